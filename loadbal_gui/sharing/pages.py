"""Text that flows down columns and over the pages of a PDF."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPdfWriter

from loadbal_gui.gantt.ink import Face, Ink

MARGIN = 44
GUTTER = 26
LEADING = 1.08

# A text, and the width of its right-aligned box.
Cell = tuple[str, float]


class Pages:
    """`y` is how far the present column is filled. `on_break` may repeat a heading."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, ink: Ink, title: str) -> None:
        self.painter, self.ink = painter, ink
        self._writer, self._title = writer, title
        self.body = QRectF(
            MARGIN, MARGIN, writer.width() - 2 * MARGIN, writer.height() - 2 * MARGIN
        )
        self.on_break: Callable[[], None] | None = None
        self._number, self._column, self._columns = 1, 0, 1
        self.y = self._top = self.body.top()
        self._paint_footer()

    @property
    def room(self) -> float:
        return self.body.bottom() - self.y

    @property
    def width(self) -> float:
        return (self.body.width() + GUTTER) / self._columns - GUTTER

    def begin_columns(self, count: int) -> None:
        self._column, self._columns, self._top = 0, count, self.y

    def need(self, height: float) -> None:
        """Go on to the next column or page unless this much room is left."""
        if height <= self.room:
            return
        self._column = (self._column + 1) % self._columns
        if self._column == 0:
            self._writer.newPage()
            self._number, self._top = self._number + 1, self.body.top()
            self._paint_footer()
        self.y = self._top
        if self.on_break is not None:
            self.on_break()

    def take(self, height: float) -> QRectF:
        self.need(height)
        left = self.body.left() + self._column * (self.width + GUTTER)
        self.y += height
        return QRectF(left, self.y - height, self.width, height)

    def write(self, text: str, face: Face, colour: str, cells: Sequence[Cell] = ()) -> QRectF:
        """Write a text, wrapped and never cut, with figures at the right of its first line."""
        width = self.width - sum(size for _, size in cells)
        for line in face.wrap(text, width):
            box = self.take(face.height * LEADING)
            face.draw(self.painter, box, line, colour)
            left = box.left() + width
            for figure, size in cells:
                face.draw(
                    self.painter, QRectF(left, box.top(), size, box.height()), figure, colour, 1
                )
                left += size
            cells = ()
        return box

    def _paint_footer(self) -> None:
        face, colour = self.ink.small, self.ink.look.muted
        box = QRectF(self.body.left(), self.body.bottom() + 10, self.body.width(), face.height)
        face.draw(self.painter, box.adjusted(0, 0, -100, 0), self._title, colour)
        face.draw(self.painter, box, f"Page {self._number:,}", colour, 1)
