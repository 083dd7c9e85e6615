"""A function in a QThread, whose news arrives in the window's thread."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, Signal, Slot

from solver_core.base.errors import InputError

Work = Callable[[Callable[[Any], None], threading.Event], Any]

# macOS gives a thread 512 KB, which is too little for the compiler and the solvers.
_STACK_BYTES = 16 * 2**20
# Destroying a running QThread aborts the process, so a task has no parent and is held here.
_running: set[Task] = set()


class _Worker(QThread):
    """The thread behind a `Task`. It keeps the latest report and the outcome for the window."""

    has_news = Signal()

    def __init__(self, work: Work, stop: threading.Event) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self._work = work
        self._stop = stop
        self._lock = threading.Lock()
        self._news: list[Any] = []
        self.value: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.value = self._work(self._report, self._stop)
        except Exception as error:
            self.error = error

    def take_news(self) -> list[Any]:
        with self._lock:
            news = self._news
            self._news = []
        return news

    def _report(self, news: Any) -> None:
        with self._lock:
            waiting = bool(self._news)
            self._news = [news]
        if not waiting:
            self.has_news.emit()


class Task(QObject):
    """Runs `work(report, stop)`. Of reports that pile up only the latest is delivered.

    An InputError arrives as `refused`; any other exception goes to `sys.excepthook`.
    """

    progressed = Signal(object)
    succeeded = Signal(object)
    refused = Signal(str)
    finished = Signal()  # Always, and last.

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._stop = threading.Event()
        self._abandoned = False
        self._worker = _Worker(work, self._stop)
        self._worker.has_news.connect(self._deliver_news, Qt.ConnectionType.QueuedConnection)
        self._worker.finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> bool:
        return self in _running

    def start(self) -> None:
        _running.add(self)
        self._worker.start(QThread.Priority.LowPriority)

    def stop(self) -> None:
        """Ask the work to end; its outcome is still delivered."""
        self._stop.set()

    def abandon(self) -> None:
        """Ask the work to end, and hear no more of it."""
        self._abandoned = True
        self._stop.set()

    def wait(self, seconds: float) -> bool:
        """Block until the thread ends, and deliver its outcome at once."""
        if ended := self._worker.wait(max(0, round(1000 * seconds))):
            self._finish()
        return ended

    @Slot()
    def _deliver_news(self) -> None:
        for news in self._worker.take_news():
            if not self._abandoned:
                self.progressed.emit(news)

    @Slot()
    def _finish(self) -> None:
        if not self.running:
            return
        self._worker.wait()
        _running.remove(self)
        value, error = self._worker.value, self._worker.error
        self._worker.value = self._worker.error = None
        if self._abandoned:
            return
        if error is None:
            self.succeeded.emit(value)
        elif isinstance(error, InputError):
            self.refused.emit(str(error))
        self.finished.emit()
        if error is not None and not isinstance(error, InputError):
            sys.excepthook(type(error), error, error.__traceback__)


def end_all_tasks(seconds: float) -> bool:
    """Abandon every task and wait for its thread. False if one is still running."""
    tasks = list(_running)
    deadline = time.monotonic() + seconds
    for task in tasks:
        task.abandon()
    for task in tasks:
        task.wait(deadline - time.monotonic())
    return not _running
