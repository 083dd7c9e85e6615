"""Painting what belongs to time rather than to a job: ticks, hours off, busy time and flags."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from loadbal_gui.gantt.paint.bars import boxes
from loadbal_gui.gantt.scene.lanes import Bars
from loadbal_gui.gantt.scene.layout import PAD, Layout
from loadbal_gui.widgets.ink import LEGIBLE_SHARE, Ink, blend, paint_pill, paint_rule, translucent

_LABEL_GAP = 7


def paint_axis(painter: QPainter, layout: Layout, ink: Ink) -> None:
    timeline = layout.scene.timeline
    plot = layout.plot
    look = ink.look
    rect = layout.rect
    top = plot.rect.top()
    height = top - rect.top()
    corner = QRectF(rect.left() + PAD, rect.top(), plot.rect.left() - rect.left() - 3 * PAD, height)
    title = "" if timeline.style.calendar else timeline.style.titled(layout.scene.axis_title)
    corner.setWidth(ink.small.draw(painter, corner, title, look.muted))
    flags = _paint_flags(painter, layout, ink)
    labels = [corner]
    grid = blend(look.surface, look.line, 0.6)
    for position, text in timeline.ticks(plot.start, plot.end, plot.rect.width()):
        x = plot.x(position)
        width = ink.small.width(text)
        box = QRectF(x - width / 2, rect.top(), width, height)
        room = box.adjusted(-_LABEL_GAP, 0, _LABEL_GAP, 0)
        if position and any(map(room.intersects, labels)):
            continue
        paint_rule(painter, QLineF(x, top - 3, x, layout.rows_end), grid)
        if not any(map(room.intersects, flags + labels)) and box.right() <= rect.right():
            ink.small.draw(painter, box, text, look.muted)
        labels.append(box)
    paint_rule(painter, QLineF(rect.left(), top - 1, rect.right(), top - 1), look.line)


def paint_busy_time(painter: QPainter, layout: Layout, ink: Ink) -> None:
    scene = layout.scene
    plot = layout.plot
    look = ink.look
    if not scene.plan.instance.uses("busy_until"):
        return
    rows = plot.rows(scene.lanes.row_count)[:: max(1, int(1 / plot.row_height))]
    busy_until = scene.plan.instance.busy_until[scene.lanes.order[rows]]
    ends = scene.timeline.position(busy_until, end=True)
    rows, ends = rows[ends > plot.start], ends[ends > plot.start]
    for box in boxes(Bars(rows, rows, np.zeros(len(rows)), ends), plot):
        painter.fillRect(box, blend(look.surface, look.muted, 0.2))
        is_legible = box.height() >= LEGIBLE_SHARE * ink.small.height
        if is_legible and box.width() >= ink.small.width("Busy") + 6:
            ink.small.draw(painter, box, "Busy", look.muted, 0.5)


def paint_hours_off(painter: QPainter, layout: Layout, ink: Ink) -> None:
    """Over the bars, since a job that spans a night is paused during it."""
    plot = layout.plot
    bands = layout.scene.timeline.bands
    bands = plot.x(bands[(bands[:, 1] > plot.start) & (bands[:, 0] < plot.end)])
    shade = translucent("#000000" if ink.look.dark else "#3c4658", 0.3)
    top = plot.rect.top()
    for left, right in bands.clip(plot.rect.left(), plot.rect.right()).tolist():
        painter.fillRect(QRectF(left, top, right - left, layout.rows_end - top), shade)


def paint_flag_lines(painter: QPainter, layout: Layout, ink: Ink) -> None:
    plot = layout.plot
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
    for flag in layout.scene.flags:
        if plot.start <= flag.position <= plot.end:
            style = Qt.PenStyle.SolidLine if flag.is_limit else Qt.PenStyle.DashLine
            painter.setPen(QPen(QColor(_colour(flag.is_limit, ink)), 1.3, style))
            x = plot.x(flag.position)
            painter.drawLine(QLineF(x, plot.rect.top() - 3, x, layout.rows_end))


def _colour(is_limit: bool, ink: Ink) -> str:
    return ink.look.warning if is_limit else ink.look.error


def _paint_flags(painter: QPainter, layout: Layout, ink: Ink) -> list[QRectF]:
    """From right to left without overlap. A limit beyond the plan is shown at the right edge."""
    plot = layout.plot
    rect = layout.rect
    taken = []
    right = rect.right() - 4
    for position, text, is_limit in sorted(layout.scene.flags, key=lambda f: (-f[0], -f[2])):
        beyond = is_limit and position > plot.end >= layout.scene.extent * 0.999
        if not (beyond or plot.start <= position <= plot.end):
            continue
        text += " →" * beyond
        width = min(ink.small.width(text) + 12, plot.rect.width())
        colour = _colour(is_limit, ink)
        left = min(max(plot.rect.left(), plot.x(position) - width / 2), right - width)
        taken.append(QRectF(left, rect.top() + 4, width, plot.rect.top() - rect.top() - 7))
        paint_pill(painter, taken[-1], blend(ink.look.surface, colour, 0.13))
        ink.small.draw(painter, taken[-1], text, colour, 0.5)
        right = left - 4
    return taken
