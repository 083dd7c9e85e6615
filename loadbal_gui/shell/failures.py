"""Turns any uncaught exception, in any thread, into a log entry and a dialog."""

import contextlib
import logging
import platform
import sys
import threading
import traceback
from collections.abc import Iterator
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6 import __version__ as qt_version
from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QMainWindow

from loadbal_gui.dialogs.failure import FailureDialog
from loadbal_gui.places import log_file
from loadbal_gui.shell.status import MESSAGE_MS

_LOG_BYTES = 2**20


class FailureReporter(QObject):
    """Logs each distinct uncaught exception and shows it once, while it is `installed`."""

    failed = Signal(str)

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._dialog: FailureDialog | None = None
        self._logged: set[str] = set()
        self._shown: set[str] = set()
        # Queued, since a failure may come from another thread or from the middle of a repaint.
        self.failed.connect(self._show, Qt.ConnectionType.QueuedConnection)

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        hooks = (sys.excepthook, threading.excepthook)
        handler = _log_handler()
        logging.getLogger().addHandler(handler)
        sys.excepthook = self._report
        threading.excepthook = lambda a: self._report(a.exc_type, a.exc_value, a.exc_traceback)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook = hooks
            logging.getLogger().removeHandler(handler)
            handler.close()

    def _report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        self.failed.emit(details)
        if details not in self._logged:
            self._logged.add(details)
            logging.getLogger(__name__).error("Unexpected error\n%s", details)

    @Slot(str)
    def _show(self, details: str) -> None:
        # A fault in painting returns as soon as its dialog closes, and must not lock the user out.
        if details in self._shown:
            message = f"The same error again: see {log_file()}"
            self._window.statusBar().showMessage(message, MESSAGE_MS)
            return
        self._shown.add(details)
        if self._dialog is not None and self._dialog.isVisible():
            self._dialog.details.appendPlainText(details)
            return
        if self._dialog is not None:
            self._dialog.deleteLater()
        self._dialog = FailureDialog(log_file(), self._window)
        versions = f"Python {platform.python_version()}, Qt {qt_version}, {platform.platform()}"
        self._dialog.details.setPlainText(f"{versions}\n\n{details}")
        self._dialog.show()


def _log_handler() -> logging.Handler:
    handler: logging.Handler
    try:
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), "a", _LOG_BYTES, 1, "utf-8")
    except OSError:
        handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    return handler
