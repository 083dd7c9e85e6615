"""Sets the Python process up for a window that shares it with solvers."""

import gc
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from loadbal_gui.main_window import MainWindow
from loadbal_gui.settings import flush_settings, locate_settings
from loadbal_gui.solving.task import end_all_tasks
from solver_core.run.kernels import compile_in_background

# How long a solver in pure Python may keep the window waiting for the GIL, at each call.
_SWITCH_SECONDS = 0.0002
_COLLECT_MS = 250
_EXPOSE_SECONDS = 1.0
_LAST_WAIT_SECONDS = 3.0


@contextmanager
def running_window(path: Path | None) -> Iterator[MainWindow]:
    """Show the window; the caller runs the event loop."""
    if QApplication.instance() is None:
        QApplication(sys.argv[:1])
    locate_settings()
    sys.setswitchinterval(_SWITCH_SECONDS)
    window = MainWindow()
    _collect_garbage_here(window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: _leave_recoverable(window, number))
    with window.failures.installed():
        _show_painted(window)
        QTimer.singleShot(0, compile_in_background)
        QTimer.singleShot(0, partial(window.start, path))
        yield window
        if not end_all_tasks(_LAST_WAIT_SECONDS):
            flush_settings()
            os._exit(0)  # A normal exit would abort on the thread that is still running.


def _show_painted(window: MainWindow) -> None:
    """Get the window on the screen before any dialog or slow file can come first."""
    window.show()
    deadline = time.monotonic() + _EXPOSE_SECONDS
    while not window.windowHandle().isExposed() and time.monotonic() < deadline:
        time.sleep(0.002)
        QApplication.processEvents()
    QApplication.processEvents()


def _collect_garbage_here(window: MainWindow) -> None:
    """Collect on a timer, since a collection in a worker could destroy Qt objects there."""

    def collect() -> None:
        counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
        due = [generation for generation, (count, most) in enumerate(counts) if count > most]
        if due:
            gc.collect(due[-1])

    gc.disable()
    gc.freeze()
    timer = QTimer(window, interval=_COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()


def _leave_recoverable(window: MainWindow, number: int) -> None:
    """Ctrl+C or a shutdown: there is nobody to ask, so unsaved work goes to the recovery file."""
    window.workspace.finish_typing()
    window.autosave.flush()
    os._exit(128 + number)
