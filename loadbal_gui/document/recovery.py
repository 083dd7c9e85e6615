"""Recovery files. Each window holds a lock on its own; one without a holder is lost work."""

import contextlib
import secrets
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile

_SUFFIX = ".recovery"


class RecoverySlot:
    """A recovery file and its lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Only the death of its holder frees a lock, never its age.

    def claim(self) -> bool:
        with contextlib.suppress(OSError):
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        """Remove the file, and what a write that was cut short has left of another."""
        for path in (self.path, *self.path.parent.glob(f".{self.path.name}.*")):
            with contextlib.suppress(OSError):
                path.unlink()
        self.release()


def new_slot(folder: Path) -> RecoverySlot:
    return RecoverySlot(folder / f"{secrets.token_hex(8)}{_SUFFIX}")


def abandoned_slots(folder: Path) -> Iterator[RecoverySlot]:
    """Claim, newest first, the recovery files of windows that are gone."""
    ages = {}
    with contextlib.suppress(OSError):
        for path in folder.glob(f"*{_SUFFIX}"):
            with contextlib.suppress(OSError):
                ages[path] = -path.stat().st_mtime
    for slot in map(RecoverySlot, sorted(ages, key=ages.__getitem__)):
        if slot.claim():
            if slot.path.exists():
                yield slot
            else:
                slot.release()
