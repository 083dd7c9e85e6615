"""Pages that are laid out for a printer before the printer is opened.

On Linux `QPrinter.abort()` does nothing, and whatever was painted is printed. A QPicture cannot
hold the pages meanwhile: it scrambles text that runs in both directions.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, cast

from PySide6.QtGui import QPagedPaintDevice, QPainter
from PySide6.QtPrintSupport import QPrinter

from solver_core.base.progress import Progress

_MEASUREMENTS = ("width", "height", "logicalDpiX", "paintEngine")


class Recording:
    """Stands in for a printer and its painter: it has the printer's measurements, and keeps
    every other call for `play`."""

    def __init__(self, printer: QPrinter) -> None:
        self._printer = printer
        self._calls: list[tuple[str, tuple[Any, ...]]] = []

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name in _MEASUREMENTS:
            return getattr(self._printer, name)
        return lambda *arguments: self._calls.append((name, arguments))

    def play(self, progress: Progress) -> None:
        """Open the printer and print. From here on nothing can be taken back."""
        with QPainter(self._printer) as painter:
            if not painter.isActive():
                raise OSError("The printer or the file could not be opened")
            for part in progress.slices(len(self._calls)):
                for name, arguments in self._calls[part]:
                    getattr(self._printer if name == "newPage" else painter, name)(*arguments)


def painter_on(device: QPagedPaintDevice) -> AbstractContextManager[QPainter]:
    if isinstance(device, Recording):
        return nullcontext(cast(QPainter, device))
    return QPainter(device)
