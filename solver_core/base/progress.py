"""Progress and cancelling, for reading and writing in a thread."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

OnProgress = Callable[[float], None]
# Rows per step: no single call then holds the GIL for more than a few milliseconds.
SLICE = 4096


@runtime_checkable
class Stop(Protocol):
    """A request to stop, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Cancelled(Exception):
    """Reading or writing was stopped on request. No file has changed.

    Examples:
        >>> import threading
        >>> write("plan.json", Instance([6, 3], [1]))
        >>> (stop := threading.Event()).set()
        >>> try:
        ...     read("plan.json", stop=stop)
        ... except Cancelled:
        ...     print("stopped")
        stopped
    """


@dataclass(frozen=True)
class Progress:
    """Call it with the fraction done of this part of the work; it raises Cancelled if asked to."""

    on_progress: OnProgress | None = None
    stop: Stop | None = None
    start: float = 0.0
    width: float = 1.0

    def __call__(self, fraction: float) -> None:
        if self.stop is not None and self.stop.is_set():
            raise Cancelled
        if self.on_progress is not None:
            self.on_progress(self.start + self.width * min(fraction, 1.0))

    def part(self, start: float, end: float) -> Progress:
        """The progress of a step that takes up this stretch of the work."""
        return replace(
            self, start=self.start + self.width * start, width=self.width * (end - start)
        )

    def slices(self, rows: int, columns: int = 1) -> Iterator[slice]:
        """Batches of rows, with a report and a chance to cancel before each."""
        step = max(1, SLICE // max(1, columns // 4))
        for first in range(0, rows, step):
            self(first / rows)
            yield slice(first, min(first + step, rows))
        self(1.0)


SILENT = Progress()
