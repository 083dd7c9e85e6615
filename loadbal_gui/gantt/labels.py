"""Names and pins on the bars. A label vanishes before it would overlap its neighbour."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QTransform

from loadbal_gui.gantt.ink import Face
from loadbal_gui.gantt.lanes import Bars, Window
from solver_core.model.arrays import Bools, Texts

SMALLEST_LABEL = 24
SMALLEST_SHORTENED = 42
PIN_WIDTH = 11
# Beyond this many labels the shortened ones are noise, and cost more time than a frame has.
CROWD = 260


def paint_labels(
    painter: QPainter,
    bars: Bars,
    window: Window,
    face: Face,
    names: Texts,
    inks: list[QColor],
    pinned: Bools,
) -> None:
    lefts = np.maximum(window.x(bars.starts), window.rect.left())
    widths = np.minimum(window.x(bars.ends), window.rect.right()) - lefts - 1
    middles = window.y(bars.rows + 0.5)
    shown = np.flatnonzero(widths >= np.where(pinned, 1.6 * PIN_WIDTH, SMALLEST_LABEL))
    tall = window.row_height >= 2 * face.height + 10
    shortest = SMALLEST_SHORTENED * (2 if len(shown) > CROWD else 1)
    columns = (shown, names[shown], lefts[shown], middles[shown], widths[shown], pinned[shown])
    painter.setFont(face.font)
    for bar, name, left, middle, width, pin in zip(*(c.tolist() for c in columns), strict=True):
        if pin:
            paint_pin(painter, QPointF(left + 8, middle), inks[bar])
            left, width = left + PIN_WIDTH, width - PIN_WIDTH
        lines = [face.fit(name, 1_000_000)]
        if lines[0][1] > width - 6:
            if width < shortest:
                continue
            # Widths go in steps, so that zooming finds the shortened names remembered.
            room = int(width - 6) // 4 * 4
            parts = _halves(lines[0][0]) if tall else [name]
            lines = [face.fit(part, room) for part in parts]
        painter.setPen(inks[bar])
        left += min(6, (width - max(advance for _, advance in lines)) / 2)
        baseline = middle + face.drop - 0.45 * face.height * (len(lines) - 1)
        for text, _ in lines:
            face.put(painter, QPointF(left, baseline), text)
            baseline += 0.9 * face.height


def _halves(name: str) -> list[str]:
    """Two lines, parted at the space that is nearest to the middle."""
    spaces = [index for index, letter in enumerate(name) if letter == " "]
    cut = min(spaces, key=lambda index: abs(2 * index - len(name)), default=None)
    return [name] if cut is None else [name[:cut], name[cut + 1 :]]


def paint_pin(painter: QPainter, centre: QPointF, colour: QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    painter.fillPath(_pin_shape().translated(centre), colour)


@lru_cache(maxsize=1)
def _pin_shape() -> QPainterPath:
    half = [(2.8, -5.5), (2.8, -4.2), (1.8, -4.2), (1.8, -1), (3.8, 1.6), (0.6, 1.6), (0.4, 6)]
    path = QPainterPath()
    path.addPolygon([QPointF(x, y) for x, y in half + [(-x, y) for x, y in reversed(half)]])
    return QTransform().rotate(30).map(path)
