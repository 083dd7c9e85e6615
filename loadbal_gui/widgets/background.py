"""Work in a thread, behind a progress bar that can cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from solver_core.base.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")

_STEPS = 1000
_AT_ONCE_SECONDS = 0.08


def run_with_progress(
    parent: QWidget | None, label: str, work: Callable[[Progress], Outcome]
) -> Outcome:
    """Return what `work` returns, or raise what it raises. Quick work shows no bar."""
    stop = threading.Event()
    fractions = [0.0]

    def note(fraction: float) -> None:
        fractions[0] = fraction

    with ThreadPoolExecutor(1, "import") as pool:
        future = pool.submit(work, Progress(note, stop))
        if not wait([future], _AT_ONCE_SECONDS).done:
            dialog = _progress_dialog(parent, label)

            def refresh() -> None:
                if future.done():
                    dialog.accept()
                else:
                    dialog.setValue(min(int(fractions[0] * _STEPS), _STEPS - 1))

            timer = QTimer(dialog, interval=30)
            timer.timeout.connect(refresh)
            timer.start()
            dialog.exec()
            timer.stop()
            dialog.deleteLater()
            if not future.done():
                stop.set()
                while not wait([future], 0.02).done:  # Keep painting until the work has heard.
                    QCoreApplication.processEvents(
                        QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents
                    )
                raise Cancelled
    return future.result()


def _progress_dialog(parent: QWidget | None, label: str) -> QProgressDialog:
    dialog = QProgressDialog("", "Cancel", 0, _STEPS, parent)
    text = QLabel(label)
    text.setTextFormat(Qt.TextFormat.PlainText)
    dialog.setLabel(text)
    dialog.setWindowTitle("loadbal")
    dialog.setMinimumWidth(380)
    dialog.setAutoClose(False)
    return dialog
