"""Colours and fonts, and text that is always plain and never leaves its box."""

import re
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QStaticText,
    QTextLayout,
    QTextOption,
)

from loadbal_gui.theme import Colours
from solver_core.report.wording import has_right_to_left

LONGEST_NAME = 300  # Characters; a name is cut there before it is measured or shown.
LEGIBLE_SHARE = 0.68  # Of a line's height: the least in which its text can be read.
_LONGEST_TEXT = 1000
_NO_LIMIT = 1_000_000
_LAST_LATIN = "\xff"
_ZEROS = str.maketrans("123456789", "0" * 9)
_CONTROLS = re.compile(r"[\x00-\x1f\ufffe\uffff]")


@lru_cache(maxsize=256)
def blend(colour: str, other: str, part: float) -> QColor:
    """The colour with this part of the other mixed in."""
    a, b = QColor(colour), QColor(other)
    pairs = ((a.redF(), b.redF()), (a.greenF(), b.greenF()), (a.blueF(), b.blueF()))
    red, green, blue = (x + part * (y - x) for x, y in pairs)
    return QColor.fromRgbF(red, green, blue)


def translucent(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def one_line(text: str) -> str:
    """Without line breaks, and without the control characters that an SVG file may not hold."""
    return " ".join(_CONTROLS.sub(" ", text).split())


def menu_text(text: str) -> str:
    """A name as a menu shows it literally: no mnemonic, no column, and not too long."""
    line = one_line(text)
    return (line if len(line) <= 60 else f"{line[:40]}…{line[-19:]}").replace("&", "&&")


def _shaped(text: str) -> QStaticText:
    shaped = QStaticText(text)
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    return shaped


class Face:
    """A font with its measurements remembered: shaping text costs more than drawing it."""

    def __init__(
        self, font: QFont, scale: float = 1.0, bold: bool = False, reuse: bool = False
    ) -> None:
        """`reuse` caches laid-out text from frame to frame."""
        self._shaped = lru_cache(maxsize=5000)(_shaped) if reuse else None
        self.font = QFont(font)
        self.font.setBold(bold)
        if font.pixelSize() > 0:
            self.font.setPixelSize(round(font.pixelSize() * scale))
        else:
            self.font.setPointSizeF(font.pointSizeF() * scale)
        self.metrics = metrics = QFontMetricsF(self.font)
        self.height = metrics.height()
        self._widest_letter = max(map(metrics.horizontalAdvance, "W@M%m"))
        self._rise = QPointF(0, metrics.ascent())
        self.baseline_offset = metrics.capHeight() / 2  # Down from the middle of a line.

        @lru_cache(maxsize=20_000)
        def fit(text: str, width: int) -> tuple[str, float]:
            line = one_line(text[:_LONGEST_TEXT])
            # Numbered names and paths differ at the end, so there the middle is what can go.
            keeps_end = line[-1:].isdigit() or (len(line) > 24 and " " not in line)
            mode = Qt.TextElideMode.ElideMiddle if keeps_end else Qt.TextElideMode.ElideRight
            fitted = metrics.elidedText(line, mode, width)
            return fitted, metrics.horizontalAdvance(fitted)

        self.fit = fit

    def width(self, text: str) -> float:
        return self.fit(text, _NO_LIMIT)[1]

    def figure_width(self, text: str) -> float:
        """Digits are equally wide, so a few measurements serve for all numbers."""
        return self.fit(text.translate(_ZEROS), _NO_LIMIT)[1]

    def wrap(self, text: str, width: float) -> list[str]:
        """Break a text into lines that fit, between words where it can. There is at least one."""
        text = one_line(text)
        surely_fits = text.isascii() and len(text) * self._widest_letter <= width
        if surely_fits or self.metrics.horizontalAdvance(text) <= width:
            return [text]
        layout = QTextLayout(text, self.font)
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        units = text.encode("utf-16-le")  # Qt counts in these.
        lines = []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width - 2)
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le"))
        layout.endLayout()
        return lines

    def draw(
        self, painter: QPainter, box: QRectF, text: str, colour: str | QColor, align: float = 0.0
    ) -> float:
        """Draw one line and return its width. `align` runs from 0, left, to 1, right."""
        fitted, width = self.fit(text, int(box.width() + 1))
        painter.setFont(self.font)
        painter.setPen(QColor(colour))
        left = box.left() + align * (box.width() - width)
        self.put(painter, QPointF(left, box.center().y() + self.baseline_offset), fitted)
        return width

    def put(self, painter: QPainter, start: QPointF, text: str) -> None:
        """Draw text from a point on its baseline, with the painter's pen and font."""
        if self._shaped is not None and max(text, default=" ") <= _LAST_LATIN:
            # Other scripts may take a fallback font, whose baseline static text would shift.
            painter.drawStaticText(start - self._rise, self._shaped(text))
        elif has_right_to_left(text) and painter.paintEngine().type() == QPaintEngine.Type.SVG:
            # Qt writes the runs without their direction, so viewers would turn brackets round.
            outline = QPainterPath()
            outline.addText(start, self.font, text)
            painter.fillPath(outline, painter.pen().color())
        else:
            painter.drawText(start, text)


class Ink:
    """The colours and fonts that something is drawn with.

    `vector` output draws more bars one by one before it falls back on an image.
    """

    def __init__(self, look: Colours, font: QFont, *, vector: bool = False) -> None:
        self.look = look
        self.vector = vector
        self.plain = Face(font, reuse=not vector)
        self.bold = Face(font, bold=True)
        self.small = Face(font, 0.9, reuse=not vector)


def paint_pill(painter: QPainter, box: QRectF, fill: str | QColor, radius: float = 4.0) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(box, radius, radius)


def paint_rule(painter: QPainter, line: QLineF, colour: str | QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(colour), 1))
    painter.drawLine(line)
