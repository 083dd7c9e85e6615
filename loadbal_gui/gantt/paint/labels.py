"""Names and pins on the bars. A name is shortened only while it stays recognisable."""

import re
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QTransform

from loadbal_gui.gantt.scene.lanes import Bars, Viewport
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import LONGEST_NAME, Face, one_line

SMALLEST_LABEL = 15
PIN_WIDTH = 11
# Beyond this many labels the narrow ones are left out: they clutter, and slow the frame.
MOST_LABELS = 260
_FEWEST_LETTERS = 5
_LINE_SPACING = 0.92
_PLACES_TO_BREAK = re.compile(r"(?<=[ /])|(?<=::)|(?<=[-_.])(?=[^\W\d])")
_SERIAL_NUMBER = re.compile(r"(?<![\d.,])\d{3,}(?![\d.,])")


def paint_labels(
    painter: QPainter, scene: Scene, bars: Bars, view: Viewport, face: Face, inks: list[QColor]
) -> None:
    """`inks` holds each bar's text colour."""
    height = view.bar_height
    names = scene.plan.instance.job_names[bars.jobs]
    pinned = scene.is_pinned(bars.jobs)
    lefts = np.maximum(view.x(bars.starts), view.rect.left())
    widths = np.minimum(view.x(bars.ends), view.rect.right()) - lefts - 1
    middles = view.y(bars.rows + 0.5)
    shown = np.flatnonzero(widths >= SMALLEST_LABEL)
    if len(shown) > MOST_LABELS:
        shown = np.flatnonzero(widths >= 3 * SMALLEST_LABEL)
    columns = (shown, names[shown], lefts[shown], middles[shown], widths[shown], pinned[shown])
    painter.setFont(face.font)
    for bar, name, left, middle, width, pin in zip(*(c.tolist() for c in columns), strict=True):
        tall = height
        if pin and height >= 5 * PIN_WIDTH:
            paint_pin(painter, QPointF(left + 8, middle - height / 2 + 9), inks[bar])
            middle += PIN_WIDTH / 2
            tall = height - 1.5 * PIN_WIDTH
        elif pin:
            paint_pin(painter, QPointF(left + 8, middle), inks[bar])
            left, width = left + PIN_WIDTH, width - PIN_WIDTH
        # Sizes are rounded to 4 pixels, so that zooming hits the cache of `fit_label`.
        room = min(int(width - 4) // 4 * 4, 1000), int(tall - 2) // 4 * 4
        lines, upright = fit_label(face, name, scene.short_name(name), *room)
        if not lines:
            continue
        painter.setPen(inks[bar])
        widest = max(map(face.width, lines))
        if upright:
            left += min(6, (width - widest) / 2)
            _put_lines(painter, face, lines, QPointF(left, middle))
        else:
            painter.save()
            painter.translate(left + width / 2, middle)
            painter.rotate(-90)
            _put_lines(painter, face, lines, QPointF(-widest / 2, 0))
            painter.restore()


@lru_cache(maxsize=20_000)
def fit_label(face: Face, name: str, short: str, width: int, height: int) -> tuple[list[str], bool]:
    """The lines for a bar, and whether they are upright; none if too little of the name fits."""
    name, short = one_line(name[:LONGEST_NAME]), one_line(short[:LONGEST_NAME])
    turnable = width + 4 >= 0.8 * face.height and height > width
    for text in dict.fromkeys([name, short, *_SERIAL_NUMBER.findall(short)[-1:]]):
        if lines := _wrapped(face, text, width, height):
            return lines, True
        if turnable and (lines := _wrapped(face, text, height - 4, width)):
            return lines, False
    along, across = (height - 4, width) if turnable else (width, height)
    parts = short.split(" ", 1) if across >= 2 * _LINE_SPACING * face.height else [short]
    lines = [face.fit(part, along)[0] for part in parts]
    letters = [len(line.replace("…", "").strip()) for line in lines]
    is_recognisable = sum(letters) >= _FEWEST_LETTERS and min(letters) > _FEWEST_LETTERS // 2
    return lines * is_recognisable, not turnable


def _wrapped(face: Face, text: str, width: int, height: int) -> list[str]:
    """The whole text in lines that fit, or no lines."""
    if face.width(text) <= width:
        return [text]
    most = int(height / (_LINE_SPACING * face.height))
    lines = [""]
    if most < 2:
        return []
    for word in _PLACES_TO_BREAK.split(text):
        if face.width(word) > width:
            return []
        if face.width(lines[-1] + word) > width:
            lines.append("")
        lines[-1] += word
    return [line.strip() for line in lines] if len(lines) <= most else []


def _put_lines(painter: QPainter, face: Face, lines: list[str], middle_left: QPointF) -> None:
    step = _LINE_SPACING * face.height
    first = face.baseline_offset - step * (len(lines) - 1) / 2
    for index, line in enumerate(lines):
        face.put(painter, middle_left + QPointF(0, first + index * step), line)


def paint_pin(painter: QPainter, centre: QPointF, colour: QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    painter.fillPath(_pin_shape().translated(centre), colour)


@lru_cache(maxsize=1)
def _pin_shape() -> QPainterPath:
    half = [(2.8, -5.5), (2.8, -4.2), (1.8, -4.2), (1.8, -1), (3.8, 1.6), (0.6, 1.6), (0.4, 6)]
    path = QPainterPath()
    path.addPolygon([QPointF(x, y) for x, y in half + [(-x, y) for x, y in reversed(half)]])
    return QTransform().rotate(30).map(path)
