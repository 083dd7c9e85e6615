"""The Scheme panel's small drawings."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from loadbal_gui.theme import colours
from loadbal_gui.widgets.messages import plain_tip
from solver_core.units.numbers import amount

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_GAP = 8


class Bar(NamedTuple):
    """One row of a `BarList`. Lengths are drawn relative to the longest."""

    label: str
    length: float
    figure: str


class BarList(QWidget):
    """Labelled bars with a figure each."""

    bars: Sequence[Bar] = ()

    def show_bars(self, bars: Sequence[Bar]) -> None:
        self.bars = bars
        self.setAccessibleDescription("; ".join(f"{bar.label}: {bar.figure}" for bar in bars))
        self.setFixedHeight(len(bars) * self._row_height)
        self.update()

    @property
    def _row_height(self) -> int:
        return self.fontMetrics().height() + 3

    def _row(self, row: int, left: float, right: float) -> QRectF:
        return QRectF(left, row * self._row_height, right - left, self._row_height)

    def _widest(self, texts: Sequence[str]) -> int:
        return max((self.fontMetrics().horizontalAdvance(text) for text in texts), default=0) + 2

    def _write(self, painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag) -> None:
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.drawText(box, align, shown)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        look = colours()
        end = self.width() - self._widest([bar.figure for bar in self.bars]) - _GAP
        start = min(self._widest([bar.label for bar in self.bars]) + _GAP, end - 16)
        longest = max((bar.length for bar in self.bars), default=0)
        for row, bar in enumerate(self.bars):
            painter.setPen(QColor(look.muted))
            self._write(painter, self._row(row, 0, start - _GAP), bar.label, _LEFT)
            painter.setPen(QColor(look.text))
            self._write(painter, self._row(row, end, self.width()), bar.figure, _RIGHT)
            share = max(bar.length, 0) / longest if longest > 0 else 0
            box = self._row(row, start, start + max(share * (end - start), 1))
            painter.fillRect(box.adjusted(0, 5, 0, -5), QColor(look.accent))


class RoundingPlot(QWidget):
    """A dot for each size: across by its rank, and down by how much rounding changed it."""

    def __init__(self) -> None:
        super().__init__()
        self.losses: list[float] = []
        self._eps = 1.0
        self._ends = "", ""
        self.setFixedHeight(4 * self.fontMetrics().height())

    def show_sizes(self, sample: Sequence[tuple[float, float]], eps: float) -> None:
        self.losses = [max(pair) / min(pair) - 1 if min(pair) else 0.0 for pair in sample]
        self._eps = eps
        self._ends = (amount(sample[0][0]), amount(sample[-1][0])) if sample else ("", "")
        self.setToolTip(plain_tip("How far each size was rounded, smallest size first"))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        look = colours()
        line = self.fontMetrics().height()
        left = self.fontMetrics().horizontalAdvance("rounded by ε") + _GAP
        top = line / 2
        bottom = self.height() - 1.5 * line
        right = self.width() - 3
        for y, label in ((top, "unchanged"), (bottom, "rounded by ε")):
            painter.setPen(QColor(look.muted))
            painter.drawText(QRectF(0, y - line / 2, left, line), _LEFT, label)
            painter.setPen(QColor(look.line))
            painter.drawLine(QPointF(left, y), QPointF(right, y))
        painter.setPen(QColor(look.muted))
        for text, align in zip(self._ends, (_LEFT, _RIGHT), strict=True):
            painter.drawText(QRectF(left, self.height() - line, right - left, line), align, text)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(look.accent), 3, c=Qt.PenCapStyle.RoundCap))
        for rank, loss in enumerate(self.losses):
            x = left + (right - left) * (rank + 0.5) / len(self.losses)
            painter.drawPoint(QPointF(x, top + (bottom - top) * loss / self._eps))
