"""Painting the bars: one by one when they are few, else each pixel column once."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from loadbal_gui.gantt.paint.labels import SMALLEST_LABEL, paint_labels
from loadbal_gui.gantt.scene.lanes import LOWEST_SHAPE_ROW, Bars, Lanes, Viewport
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.theme import Colours
from loadbal_gui.widgets.ink import LEGIBLE_SHARE, Ink, blend
from solver_core.base.arrays import Floats, Ints

# With more bars in view than this, they are drawn as pixels and not as shapes.
SHAPES_ON_SCREEN = 350
SHAPES_ON_PAPER = 20_000
MOST_OUTLINES = 300
MOST_SAMPLES = 450_000  # Pixels looked up for one frame.
MARKS = {"Moved": ("text", Qt.PenStyle.DotLine), "Late": ("error", Qt.PenStyle.SolidLine)}
_PIN_INK = "#1c2128"


class _Shades(NamedTuple):
    """Fill, text and pixel colours by colour code; a second half holds them faded."""

    fills: list[QColor]
    texts: list[QColor]
    pixels: NDArray[np.uint32]


def paint_bars(painter: QPainter, scene: Scene, lanes: Lanes, view: Viewport, ink: Ink) -> None:
    rows = view.rows(lanes.row_count)
    if not (len(rows) and len(lanes.jobs)):
        return
    shades = _shades(scene.colouring.colours, ink.look)
    limit = SHAPES_ON_PAPER if ink.vector else SHAPES_ON_SCREEN
    is_tall = view.row_height >= LOWEST_SHAPE_ROW
    slots = lanes.within(rows, view.start, view.end, limit) if is_tall else None
    labelled = view.bar_height >= LEGIBLE_SHARE * ink.small.height
    if slots is None:
        slots = _paint_pixels(painter, scene, lanes, view, shades, rows)
        slots = _wide_slots(slots) if labelled else np.zeros(0, np.int64)
    else:
        _paint_shapes(painter, scene, lanes.bars(slots), view, shades)
    if labelled:
        bars = lanes.bars(slots)
        inks = [shades.texts[code] for code in _codes(scene, bars.jobs).tolist()]
        paint_labels(painter, scene, bars, view, ink.small, inks)
    for mark in reversed(scene.marks):
        paint_outlines(painter, scene.marked_bars(lanes, mark), view, mark_pen(mark, ink), 1)
    paint_outlines(painter, scene.emphasised_bars(lanes), view, QPen(QColor(ink.look.text), 1.8))


def mark_pen(mark: str, ink: Ink) -> QPen:
    colour, style = MARKS[mark]
    return QPen(QColor(getattr(ink.look, colour)), 2.2 if mark == "Late" else 1.6, style)


def paint_outlines(
    painter: QPainter, bars: Bars, view: Viewport, pen: QPen, inset: float = 0
) -> None:
    """Outline the bars in view, however small, unless there are too many to tell apart."""
    seen = (bars.rows + 1 > view.top) & (bars.rows < view.bottom)
    seen &= (bars.ends >= view.start) & (bars.starts <= view.end)
    if not 0 < np.count_nonzero(seen) <= MOST_OUTLINES:
        return
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for box in boxes(Bars._make(column[seen] for column in bars), view):
        wider, taller = max(-inset, 2 - box.width() / 2), max(-inset, 2.5 - box.height() / 2)
        painter.drawRoundedRect(box.adjusted(-wider, -taller, wider, taller), 3, 3)


def boxes(bars: Bars, view: Viewport) -> Iterator[QRectF]:
    """The bars in pixels, cut off just outside the view and parted by a hairline."""
    reach = view.rect.left() - 6, view.rect.right() + 6
    lefts, rights = (np.clip(view.x(times), *reach) for times in (bars.starts, bars.ends))
    widths = rights - lefts
    widths = np.maximum(widths - np.clip(widths / 4, 0.2, 1.5), 0.8)
    tops = view.y(bars.rows) + view.gap
    for left, top, width in zip(lefts.tolist(), tops.tolist(), widths.tolist(), strict=True):
        yield QRectF(left, top, width, view.bar_height)


@lru_cache(maxsize=8)
def _shades(colours: tuple[str, ...], look: Colours) -> _Shades:
    full = [blend(colour, look.surface, 0.1 if look.dark else 0) for colour in colours]
    fills = full + [blend(colour, look.surface, 0.58) for colour in colours]
    texts = [QColor("#14181f" if _luma(fill) > 0.5 else "#f4f6f8") for fill in fills]
    return _Shades(fills, texts, np.array([fill.rgba() for fill in fills], dtype=np.uint32))


def _luma(colour: QColor) -> float:
    return 0.25 * colour.redF() + 0.67 * colour.greenF() + 0.08 * colour.blueF()


def _codes(scene: Scene, jobs: Ints) -> NDArray[np.uint8]:
    codes = scene.colouring.codes[jobs]
    if scene.emphasised is None or not scene.fades_others:
        return codes
    return codes + ~scene.emphasised[jobs] * np.uint8(len(scene.colouring.colours))


def _paint_shapes(
    painter: QPainter, scene: Scene, bars: Bars, view: Viewport, shades: _Shades
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    painter.setPen(Qt.PenStyle.NoPen)
    codes = _codes(scene, bars.jobs).tolist()
    pinned = scene.is_pinned(bars.jobs).tolist()
    for box, code, is_pinned in zip(boxes(bars, view), codes, pinned, strict=True):
        painter.setBrush(shades.fills[code])
        if (radius := min(3, box.width() / 10, box.height() / 7)) >= 1:
            painter.drawRoundedRect(box, radius, radius)
        else:
            painter.drawRect(box)
        if is_pinned:
            painter.fillRect(_pin_band(box), shades.texts[code])


def _pin_band(box: QRectF) -> QRectF:
    height = min(2.5, box.height() / 3)
    return QRectF(box.left(), box.bottom() - height, box.width(), height)


def _paint_pixels(
    painter: QPainter, scene: Scene, lanes: Lanes, view: Viewport, shades: _Shades, rows: Ints
) -> Ints:
    """Draw what runs under the middle of each pixel. Returns those slots, by row and column."""
    rect = view.rect
    top, bottom = view.y(rows[0]), view.y(rows[-1] + 1)
    if view.row_height < 1:
        rows = _longest_per_line(rows, lanes.lengths[rows], view.row_height)
    sharpness = max(1.0, abs(painter.deviceTransform().m11()))
    affordable = max(rect.width(), MOST_SAMPLES / len(rows))
    columns = max(1, round(min(rect.width() * sharpness, affordable)))
    times = view.time(rect.left() + (np.arange(columns) + 0.5) * rect.width() / columns)
    slots = lanes.sample(rows, times)

    # Each run of pixels is coloured once, which matters when a million jobs miss the cache.
    flat = slots.ravel()
    edges = np.flatnonzero(np.append(True, flat[1:] != flat[:-1]))
    widths = np.diff(edges, append=len(flat))
    found = flat[edges]
    jobs = lanes.jobs[found]
    colours = np.where(found < 0, np.uint32(0), shades.pixels[_codes(scene, jobs)])
    pinned = scene.is_pinned(jobs) & (found >= 0)
    if view.row_height < LOWEST_SHAPE_ROW:
        darker = ((colours >> 2) & 0x3F3F3F) * 3 | 0xFF000000
        image = np.where(pinned, darker, colours).repeat(widths).reshape(slots.shape)
        paint_image(painter, QRectF(rect.left(), top, rect.width(), bottom - top), image)
        return slots

    pixels: NDArray[np.uint32] = colours.repeat(widths)
    # A bar's last pixel parts it from the next: half transparent, or clear if the bar is wide.
    seams = (edges + widths - 1)[widths >= 3]
    pixels[seams] = (pixels[seams] >> 1) & 0x7F7F7F7F
    pixels[(edges + widths - 1)[widths >= 12]] = 0
    pixels = pixels.reshape(slots.shape)
    pins = (pinned * np.uint32(QColor(_PIN_INK).rgba())).repeat(widths).reshape(slots.shape)
    gap = round(view.gap)
    for line, row in enumerate(rows.tolist()):
        low, high = round(view.y(row)) + gap, round(view.y(row + 1)) - (gap if gap > 1 else 0)
        strip = QRectF(rect.left(), low, rect.width(), high - low)
        paint_image(painter, strip, pixels[line : line + 1])
        if pins[line].any():
            paint_image(painter, _pin_band(strip), pins[line : line + 1])
    return slots


def paint_image(painter: QPainter, box: QRectF, pixels: NDArray[np.uint32]) -> None:
    height, width = pixels.shape
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.drawImage(box, image)


def _longest_per_line(rows: Ints, lengths: Floats, row_height: float) -> Ints:
    """Of the rows that share a line of pixels the longest, so that no peak is hidden."""
    lines = (rows * row_height).astype(np.int64)
    order = np.lexsort((lengths, lines))
    return rows[order[np.append(lines[1:] != lines[:-1], True)]]


def _wide_slots(slots: Ints) -> Ints:
    """The sampled bars that may be wide enough for a label."""
    probes = slots[:, :: SMALLEST_LABEL // 2]
    return np.unique(probes[:, 1:][(probes[:, 1:] == probes[:, :-1]) & (probes[:, 1:] >= 0)])
