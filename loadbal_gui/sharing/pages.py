"""Text and tables that flow down columns and over the pages of a PDF or a printer."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QBuffer, QLineF, QLocale, QMarginsF, QPointF, QRectF
from PySide6.QtGui import QColor, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from loadbal_gui.widgets.ink import Face, Ink, one_line
from solver_core.base.arrays import Bools, Floats
from solver_core.base.progress import Progress

MARGIN = 44
GUTTER = 26
LEADING = 1.08
DOTS_PER_INCH = 96
_CELL_GAP = 12
_MOST_MEASURED = 5
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class PrintedColumn(NamedTuple):
    """A table's column. Figures are right-aligned and never wrapped; words share the room left."""

    header: str
    texts: Sequence[str]
    is_figure: bool = False


class Pages:
    """Flows text and tables down the columns of one page after another.

    `y` is how far the present column is filled.
    """

    def __init__(self, device: QPagedPaintDevice, painter: QPainter, ink: Ink, title: str) -> None:
        self.painter = painter
        self.ink = ink
        self._device = device
        self._title = title
        scale = device.logicalDpiX() / DOTS_PER_INCH
        painter.scale(scale, scale)
        paper = QRectF(0, 0, device.width() / scale, device.height() / scale)
        self.body = paper.adjusted(MARGIN, MARGIN, -MARGIN, -MARGIN)
        self._number = 1
        self._column = 0
        self._columns = 1
        self.y = self._top = self.body.top()
        self._paint_footer()

    @property
    def room(self) -> float:
        return self.body.bottom() - self.y

    @property
    def width(self) -> float:
        return (self.body.width() + GUTTER) / self._columns - GUTTER

    @property
    def left(self) -> float:
        return self.body.left() + self._column * (self.width + GUTTER)

    def begin_columns(self, count: int) -> None:
        self._column = 0
        self._columns = count
        self._top = self.y

    def need(self, height: float) -> None:
        """Go on to the next column or page unless this much room is left."""
        if height <= self.room:
            return
        self._column = (self._column + 1) % self._columns
        if self._column == 0:
            self._device.newPage()
            self._number += 1
            self._top = self.body.top()
            self._paint_footer()
        self.y = self._top

    def take(self, height: float) -> QRectF:
        self.need(height)
        self.y += height
        return QRectF(self.left, self.y - height, self.width, height)

    def write(self, text: str, face: Face, colour: str) -> None:
        """Write a text, wrapped and never cut."""
        for line in face.wrap(text, self.width):
            face.draw(self.painter, self.take(face.height * LEADING), line, colour)

    def table(
        self, title: str, columns: list[PrintedColumn], progress: Progress, padding: float = 0.0
    ) -> None:
        """Rows that are wrapped and never cut. With `padding` a line parts them."""
        face = self.ink.plain
        widths = self._widths(columns)
        lines, ends_row = _wrapped(columns, widths, face)
        line_height = face.height * LEADING
        heights = line_height + 2 * padding * ends_row
        self.need(4 * line_height)
        first = 0
        while first < len(heights):
            progress(first / len(heights))
            if first:
                self.need(math.inf)
                box = self.take(self.ink.bold.height)
                self.ink.bold.draw(self.painter, box, f"{title} (continued)", self.ink.look.text)
            self._headers(columns, widths)
            bottoms = self.y + np.cumsum(heights[first : first + int(self.room / line_height) + 1])
            count = max(1, int(bottoms.searchsorted(self.body.bottom())))
            part = slice(first, first + count)
            bottoms = bottoms[:count]
            baselines = bottoms - heights[part] + padding + line_height / 2 + face.baseline_offset
            self._put_lines([c._replace(texts=c.texts[part]) for c in lines], widths, baselines)
            if padding:
                self._rules(bottoms[ends_row[part]].tolist())
            self.y = float(bottoms[-1])
            first += count

    def _put_lines(
        self, columns: list[PrintedColumn], widths: list[float], baselines: Floats
    ) -> None:
        """Kept lean: on 100,000 jobs this draws half a million texts."""
        face = self.ink.plain
        painter = self.painter
        painter.setFont(face.font)
        painter.setPen(QColor(self.ink.look.text))
        edges = (self.left + np.cumsum([0, *widths])).tolist()
        cells = list(zip(columns, edges, edges[1:], strict=False))
        for line, y in enumerate(baselines.tolist()):
            for (_, texts, is_figure), start, end in cells:
                if text := texts[line]:
                    x = end - _CELL_GAP - face.figure_width(text) if is_figure else start
                    face.put(painter, QPointF(x, y), text)

    def _widths(self, columns: list[PrintedColumn]) -> list[float]:
        """If the columns do not fit, the widest columns of words are narrowed."""
        face = self.ink.plain
        widths = []
        for header, texts, is_figure in columns:
            longest = sorted(texts, key=len)[-_MOST_MEASURED:]
            measure = face.figure_width if is_figure else face.width
            widest = max([self.ink.small.width(header), *map(measure, longest)])
            widths.append(widest + _CELL_GAP + 3)
        words = [index for index, column in enumerate(columns) if not column.is_figure]
        words.sort(key=widths.__getitem__)
        room = self.width + _CELL_GAP - sum(widths) + sum(widths[k] for k in words)
        for done, index in enumerate(words):
            widths[index] = min(widths[index], max(room / (len(words) - done), 4 * _CELL_GAP))
            room -= widths[index]
        widths[min(words)] += max(room, 0)
        return widths

    def _headers(self, columns: list[PrintedColumn], widths: list[float]) -> None:
        face = self.ink.small
        self.y += 3
        box = self.take(face.height * LEADING)
        for column, width in zip(columns, widths, strict=True):
            box.setWidth(width - _CELL_GAP)
            face.draw(self.painter, box, column.header, self.ink.look.muted, column.is_figure)
            box.translate(width, 0)
        self._rules([self.y])
        self.y += 2

    def _rules(self, heights: list[float]) -> None:
        left, right = self.left, self.left + self.width
        self.painter.setPen(QColor(self.ink.look.line))
        self.painter.drawLines([QLineF(left, y, right, y) for y in heights])

    def _paint_footer(self) -> None:
        face = self.ink.small
        colour = self.ink.look.muted
        box = QRectF(self.body.left(), self.body.bottom() + 10, self.body.width(), face.height)
        face.draw(self.painter, box.adjusted(0, 0, -100, 0), self._title, colour)
        face.draw(self.painter, box, f"Page {self._number:,}", colour, 1)


def _wrapped(
    columns: list[PrintedColumn], widths: list[float], face: Face
) -> tuple[list[PrintedColumn], Bools]:
    """The table line by line, and which lines are the last of their row."""
    wraps = {
        index: [face.wrap(text, widths[index] - _CELL_GAP) for text in column.texts]
        for index, column in enumerate(columns)
        if not column.is_figure
    }
    counts = np.max([list(map(len, cells)) for cells in wraps.values()], axis=0)
    stops = counts.cumsum()
    ends_row = np.zeros(stops[-1], bool)
    ends_row[stops - 1] = True
    starts = (stops - counts).tolist()
    wrapped = []
    for index, column in enumerate(columns):
        lines = [""] * len(ends_row)
        if column.is_figure:
            for start, text in zip(starts, column.texts, strict=True):
                lines[start] = text
        else:
            for start, cell in zip(starts, wraps[index], strict=True):
                lines[start : start + len(cell)] = cell
        wrapped.append(column._replace(texts=lines))
    return wrapped, ends_row


def as_pdf(
    title: str, orientation: QPageLayout.Orientation, paint: Callable[[QPagedPaintDevice], None]
) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(DOTS_PER_INCH)
    writer.setTitle(one_line(title))
    writer.setCreator("loadbal")
    sizes = QPageSize.PageSizeId
    paper = QPageSize(sizes.Letter if QLocale().territory() in _LETTER_COUNTRIES else sizes.A4)
    writer.setPageLayout(QPageLayout(paper, orientation, QMarginsF()))
    paint(writer)
    return bytes(buffer.data().data())
