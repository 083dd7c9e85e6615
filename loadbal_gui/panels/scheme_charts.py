"""The Scheme panel's three small drawings."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from loadbal_gui.messages import plain_tip
from loadbal_gui.theme import colours
from solver_core.analysis.wording import amount
from solver_core.files.messages import counted
from solver_core.model.trace import TracedConfiguration

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_GAP = 8
_MOST_LISTED = 12
_WEIGHTS = {
    True: "Heavy: only whole copies get a machine, and a fraction's jobs are placed as small ones",
    False: "Light: any count will do",
}


class Bar(NamedTuple):
    label: str
    length: float
    figure: str


class _Rows(QWidget):
    """Rows of one height, each with a label on the left."""

    def _set_row_count(self, count: int) -> None:
        self.setFixedHeight(count * self._row_height)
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


class BarList(_Rows):
    """Labelled bars with a figure each."""

    def __init__(self) -> None:
        super().__init__()
        self.bars: Sequence[Bar] = ()

    def show_bars(self, bars: Sequence[Bar]) -> None:
        self.bars = bars
        self.setAccessibleDescription("; ".join(f"{bar.label}: {bar.figure}" for bar in bars))
        self._set_row_count(len(bars))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, look = QPainter(self), colours()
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


class ConfigurationBars(_Rows):
    """A bar for each configuration: pinned work, a block per large job, then the small jobs."""

    def __init__(self) -> None:
        super().__init__()
        self.configurations: Sequence[TracedConfiguration] = ()
        self._labels: list[str] = []
        self._guess: float | None = None

    def show_configurations(
        self, configurations: Sequence[TracedConfiguration], guess: float | None
    ) -> None:
        self.configurations, self._guess = configurations, guess
        is_typed = len({c.type_name for c in configurations}) > 1
        self._labels = [
            f"{amount(c.machines, digits=2)} × speed {amount(c.speed, digits=3)}"
            + f", {c.type_name}" * is_typed
            for c in configurations
        ]
        self._set_row_count(len(configurations))

    def describe(self, row: int) -> str:
        configuration = self.configurations[row]
        large = ", ".join(amount(time, digits=4) for time in configuration.large[:_MOST_LISTED])
        large += ", …" * (len(configuration.large) > _MOST_LISTED)
        lines = [
            f"{configuration.type_name}, speed {amount(configuration.speed)}",
            f"Machines that follow it: {amount(configuration.machines, digits=3)}",
            counted(len(configuration.large), "large job") + f": {large}" * bool(large),
            f"Room for small jobs: {amount(configuration.small)}",
            *[f"Pinned jobs: {amount(configuration.pinned)}"] * (configuration.pinned > 0),
            f"Load: {amount(configuration.load)}",
            _WEIGHTS[configuration.heavy],
        ]
        return "\n".join(lines)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            row = event.pos().y() // self._row_height
            if 0 <= row < len(self.configurations):
                QToolTip.showText(event.globalPos(), plain_tip(self.describe(row)), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, look = QPainter(self), colours()
        start = min(self._widest(self._labels) + _GAP, self.width() * 0.55)
        longest = max([self._guess or 0.0, *(c.load for c in self.configurations)])
        scale = (self.width() - start - 2) / longest if longest > 0 else 0.0
        sand = QColor(look.accent)
        sand.setAlpha(80)
        first, last = (y // self._row_height for y in (event.rect().top(), event.rect().bottom()))
        for row in range(max(first, 0), min(last + 1, len(self.configurations))):
            configuration, left = self.configurations[row], float(start)
            painter.setPen(QColor(look.muted))
            self._write(painter, self._row(row, 0, start - _GAP), self._labels[row], _LEFT)
            for time, colour in (
                (configuration.pinned, QColor(look.muted)),
                *((time, QColor(look.accent)) for time in configuration.large),
                (configuration.small, sand),
            ):
                box = self._row(row, left, left + time * scale)
                painter.fillRect(box.adjusted(0, 2, -1 if box.width() > 3 else 0, -2), colour)
                left = box.right()
        if self._guess:
            x = start + self._guess * scale
            painter.setPen(QPen(QColor(look.warning), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(x, 0), QPointF(x, self.height()))


class RoundingPlot(QWidget):
    """A dot for each size: across by its rank, and down by the share that rounding took off."""

    def __init__(self) -> None:
        super().__init__()
        self.losses: list[float] = []
        self._eps = 1.0
        self._ends = "", ""
        self.setFixedHeight(4 * self.fontMetrics().height())

    def show_sizes(self, sample: Sequence[tuple[float, float]], eps: float) -> None:
        self.losses = [real / rounded - 1 if rounded else 0.0 for real, rounded in sample]
        self._eps = eps
        self._ends = (amount(sample[0][0]), amount(sample[-1][0])) if sample else ("", "")
        self.setToolTip(plain_tip("How far each size was rounded down, smallest size first"))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, look, line = QPainter(self), colours(), self.fontMetrics().height()
        left = self.fontMetrics().horizontalAdvance("rounded by ε") + _GAP
        top, bottom, right = line / 2, self.height() - 1.5 * line, self.width() - 3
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
