"""Keeps a recovery file of unsaved work, written in a thread after each change."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer

from loadbal_gui.document.document import Document
from loadbal_gui.document.recovery import RecoverySlot, new_slot
from loadbal_gui.document.snapshot import Snapshot, write_snapshot
from solver_core.base.errors import InputError
from solver_core.planning.state import State

_AFTER_EDIT_MS = 200
_DURING_SOLVE_MS = 3000
_AFTER_FAILURE_MS = 10_000


class Autosave(QObject):
    """Writes the document to its recovery file after each change, until it is saved or closed."""

    def __init__(
        self, document: Document, folder: Path, about: Callable[[], dict[str, Any]]
    ) -> None:
        super().__init__(document)
        self._document = document
        self._about = about
        self._slot = new_slot(folder)
        self._written: State | None = None
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._write: Future[None] | None = None
        self._closed = self._failing = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._catch_up)
        document.status_changed.connect(self._schedule)

    def take_over(self, slot: RecoverySlot) -> None:
        """Go on in the file of recovered work, so that the work is never without one."""
        self._finish_write()
        self._slot.discard()
        self._slot = slot
        self._written = None

    def flush(self) -> None:
        """Bring the file up to date before returning."""
        self._finish_write()
        self._catch_up()
        self._finish_write()

    def close(self) -> None:
        """The window is closing, and its work was saved or given up."""
        self._closed = True
        self._writer.shutdown()
        self._slot.discard()

    def _schedule(self) -> None:
        delay = _AFTER_EDIT_MS if self._document.live_run is None else _DURING_SOLVE_MS
        if not self._timer.isActive() or self._timer.remainingTime() > delay:
            self._timer.start(delay)

    def _catch_up(self) -> None:
        if self._closed:
            return
        if self._write is not None and not self._write.done():
            self._schedule()
        elif not self._finish_write():
            self._timer.start(_AFTER_FAILURE_MS)
        elif not self._document.modified:
            self._written = None
            self._slot.discard()
        elif self._document.state is not self._written:
            self._written = self._document.state
            snapshot = Snapshot(self._written, self._about())
            self._write = self._writer.submit(_write_locked, self._slot, snapshot)
            self._schedule()

    def _finish_write(self) -> bool:
        """Wait for a write that is under way. False if it failed."""
        write = self._write
        self._write = None
        if write is None:
            return True
        wait([write])
        if (error := write.exception()) is not None:
            self._written = None
            if not self._failing:
                logging.getLogger(__name__).error("Autosave failed", exc_info=error)
                self._document.notify(f"Autosave is not working, so save by hand. {error}.")
        self._failing = error is not None
        return error is None


def _write_locked(slot: RecoverySlot, snapshot: Snapshot) -> None:
    if not slot.claim():
        raise InputError(f"The folder {slot.path.parent} cannot be written")
    write_snapshot(slot.path, snapshot)
