"""Work in a thread, behind a progress bar that can cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from loadbal_gui.widgets.messages import plain_label
from solver_core.base.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")

_STEPS = 1000
_NO_BAR_SECONDS = 0.08  # A bar for quicker work would only flash.
_POLL_MS = 30


def run_with_progress(
    parent: QWidget | None,
    label: str,
    work: Callable[[Progress], Outcome],
    *,
    cancellable: bool = True,
) -> Outcome:
    """Return what `work` returns, or raise what it raises. After Cancel, raise Cancelled."""
    stop = threading.Event()
    latest = 0.0

    def note(fraction: float) -> None:
        nonlocal latest
        latest = fraction

    with ThreadPoolExecutor(1, "background") as pool:
        future = pool.submit(work, Progress(note, stop))
        if wait([future], _NO_BAR_SECONDS).done:
            return future.result()
        dialog = _progress_dialog(parent, label, cancellable)

        def refresh() -> None:
            if dialog.isHidden():  # Cancel was pressed a moment ago, and must stand.
                return
            if future.done():
                dialog.accept()
            else:
                dialog.setValue(min(int(latest * _STEPS), _STEPS - 1))

        timer = QTimer(dialog, interval=_POLL_MS)
        timer.timeout.connect(refresh)
        timer.start()
        # Esc closes even a dialog without a button.
        while not (finished := dialog.exec()) and not cancellable:
            pass
        timer.stop()
        dialog.deleteLater()
        if finished:
            return future.result()
        stop.set()
        while not wait([future], _POLL_MS / 1000).done:  # Keep painting until the work stops.
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        raise Cancelled


def _progress_dialog(parent: QWidget | None, label: str, cancellable: bool) -> QProgressDialog:
    dialog = QProgressDialog("", "Cancel", 0, _STEPS, parent)
    if not cancellable:
        dialog.setCancelButton(None)
    dialog.setLabel(plain_label(label))
    dialog.setWindowTitle("loadbal")
    dialog.setMinimumWidth(380)
    dialog.setAutoClose(False)
    return dialog
