"""Painting a whole chart: the rows and their headers, the axis, the makespan and the tray."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from loadbal_gui.gantt.bars import paint_bars
from loadbal_gui.gantt.ink import Ink, blend, paint_pill
from loadbal_gui.gantt.lanes import Window
from loadbal_gui.gantt.layout import PAD, TYPE_MARGIN, Layout, speed_text
from solver_core.analysis.machines import sets_makespan
from solver_core.analysis.wording import amount
from solver_core.model.schedule import REJECTED

TICK_SPACING = 84


@contextmanager
def clipped(painter: QPainter, rect: QRectF) -> Iterator[None]:
    painter.save()
    try:
        painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
        yield
    finally:
        painter.restore()


def rows_are_legible(layout: Layout, ink: Ink) -> bool:
    return layout.plot.row_height >= 0.85 * ink.plain.height


def paint_chart(painter: QPainter, layout: Layout, ink: Ink, *, steerable: bool = False) -> None:
    """`steerable` adds the hints that make sense only under a mouse."""
    scene, plot = layout.scene, layout.plot
    painter.fillRect(layout.rect, QColor(ink.look.surface))
    with clipped(painter, layout.rows_rect):
        _paint_stripes(painter, layout, ink)
        if rows_are_legible(layout, ink):
            _paint_headers(painter, layout, ink, steerable)
        else:
            _paint_some_names(painter, layout, ink)
    _paint_axis(painter, layout, ink)
    with clipped(painter, plot.rect.adjusted(-1, 0, 0, 0)):
        paint_bars(painter, scene, scene.lanes, plot, ink)
    _paint_makespan_line(painter, layout, ink)
    _paint_tray(painter, layout, ink, steerable)


def ticks(window: Window) -> list[tuple[float, str]]:
    """Round times, with as many digits as tell them apart."""
    digits = math.ceil(math.log10(window.end / (window.end - window.start))) + 3
    rough = max(TICK_SPACING, 12 * digits) / window.scale
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= rough)
    counts = range(math.ceil(window.start / step), math.floor(window.end / step) + 1)
    return [(count * step, amount(count * step, digits=digits)) for count in counts]


def _rule(painter: QPainter, line: QLineF, colour: str | QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(colour), 1))
    painter.drawLine(line)


def _paint_stripes(painter: QPainter, layout: Layout, ink: Ink) -> None:
    lanes, plot = layout.scene.lanes, layout.plot
    rows = plot.rows(lanes.row_count)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    if plot.row_height >= 8:
        for machine in lanes.order[rows[rows % 2 == 1]].tolist():
            painter.fillRect(layout.band(machine), QColor(ink.look.stripe))
    chosen = rows[np.isin(lanes.order[rows], layout.scene.machines)]
    height = max(2.0, plot.row_height)
    for top in np.unique(plot.y(chosen).round()).tolist():
        band = QRectF(layout.rect.left(), top, layout.rect.width(), height)
        painter.fillRect(band, QColor(ink.look.selection))


def _paint_headers(painter: QPainter, layout: Layout, ink: Ink, steerable: bool) -> None:
    plan, look, columns = layout.scene.plan, ink.look, layout.columns
    instance, lanes = plan.instance, layout.scene.lanes
    critical, has_choice = sets_makespan(plan), steerable & (instance.offered.sum(axis=1) > 1)
    for machine in lanes.order[layout.plot.rows(lanes.row_count)].tolist():
        band, load = layout.band(machine), float(plan.loads[machine])
        box = QRectF(band.left() + PAD, band.top(), columns.name - PAD, band.height())
        name = instance.machine_names[machine]
        ink.plain.draw(painter, box, name, look.text if load else look.muted)
        if columns.kind:
            kind = instance.type_names[plan.machine_types[machine]]
            _paint_type(painter, layout.type_box(machine), kind, ink, has_choice[machine])
        box = QRectF(
            box.left() + columns.name + columns.kind, box.top(), columns.speed, box.height()
        )
        ink.small.draw(painter, box, speed_text(instance.speeds[machine]), look.muted, 1)
        colour = look.error if critical[machine] else look.muted
        ink.small.draw(painter, layout.load_box(machine), amount(load), colour, 1)


def _paint_type(painter: QPainter, box: QRectF, name: str, ink: Ink, has_choice: bool) -> None:
    look = ink.look
    if has_choice:
        spare = max(1.0, (box.height() - ink.small.height - 4) / 2)
        paint_pill(painter, box.adjusted(0, spare, 0, -spare), blend(look.surface, look.line, 0.5))
        tip = QPointF(box.right() - 8, box.center().y() + 2)
        painter.setBrush(QColor(look.muted))
        painter.drawPolygon([tip, tip + QPointF(-3, -3.5), tip + QPointF(3, -3.5)])
    label = box.adjusted(6, 0, 6 - TYPE_MARGIN, 0)
    ink.small.draw(painter, label, name, look.text if has_choice else look.muted)


def _paint_some_names(painter: QPainter, layout: Layout, ink: Ink) -> None:
    """Far out, name every so many rows as landmarks."""
    lanes, plot = layout.scene.lanes, layout.plot
    rows = plot.rows(lanes.row_count)
    every = 2 ** math.ceil(math.log2(1.2 * ink.small.height / plot.row_height))
    names = layout.scene.plan.instance.machine_names
    for row in rows[rows % every == 0].tolist():
        middle, half = plot.y(row + 0.5), ink.small.height / 2
        if plot.rect.top() + half * 0.7 <= middle <= plot.rect.bottom() - half * 0.7:
            left, right = layout.rect.left() + PAD, plot.rect.left() - PAD
            box = QRectF(left, middle - half, right - left, 2 * half)
            ink.small.draw(painter, box, names[lanes.order[row]], ink.look.muted, 1)
            _rule(painter, QLineF(right + 3, middle, right + 6, middle), ink.look.muted)


def _rows_end(layout: Layout) -> float:
    return min(layout.plot.rect.bottom(), layout.plot.y(layout.scene.lanes.row_count))


def _paint_axis(painter: QPainter, layout: Layout, ink: Ink) -> None:
    plan, plot, look, rect = layout.scene.plan, layout.plot, ink.look, layout.rect
    top, height = plot.rect.top(), plot.rect.top() - rect.top()
    unit, makespan = plan.instance.time_unit, plan.breakdown.makespan
    corner = QRectF(rect.left() + PAD, rect.top(), plot.rect.left() - rect.left() - 3 * PAD, height)
    ink.small.draw(painter, corner, f"Time ({unit})" if unit else "Time", look.muted)
    flag = QRectF()
    if plot.start <= makespan <= plot.end:
        text = f"Makespan {amount(makespan, unit)}"
        width = min(ink.small.width(text) + 12, plot.rect.width())
        left = max(plot.rect.left(), min(plot.x(makespan) - width / 2, rect.right() - width - 4))
        flag = QRectF(left, rect.top() + 4, width, height - 7)
        paint_pill(painter, flag, blend(look.surface, look.error, 0.13))
        ink.small.draw(painter, flag, text, look.error, 0.5)
    grid = blend(look.surface, look.line, 0.6)
    for time, text in ticks(plot):
        x, width = plot.x(time), ink.small.width(text)
        _rule(painter, QLineF(x, top - 3, x, _rows_end(layout)), grid)
        box = QRectF(x - width / 2, rect.top(), width, height)
        if not box.adjusted(-4, 0, 4, 0).intersects(flag) and box.left() > corner.right() - PAD:
            ink.small.draw(painter, box, text, look.muted)
    _rule(painter, QLineF(rect.left(), top - 1, rect.right(), top - 1), look.line)


def _paint_makespan_line(painter: QPainter, layout: Layout, ink: Ink) -> None:
    plot, makespan = layout.plot, layout.scene.plan.breakdown.makespan
    if plot.start <= makespan <= plot.end:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
        painter.setPen(QPen(QColor(ink.look.error), 1.3, Qt.PenStyle.DashLine))
        x = plot.x(makespan)
        painter.drawLine(QLineF(x, plot.rect.top() - 3, x, _rows_end(layout)))


def _paint_tray(painter: QPainter, layout: Layout, ink: Ink, steerable: bool) -> None:
    scene, tray, look = layout.scene, layout.tray, ink.look
    if tray is None or layout.tray_lanes is None:
        return
    band, count = layout.band(REJECTED), scene.rejected_count
    painter.fillRect(band, blend(look.surface, look.window, 0.7))
    _rule(painter, QLineF(band.topLeft(), band.topRight()), look.line)
    header = QRectF(
        band.left() + PAD, band.top(), tray.rect.left() - band.left() - PAD, band.height()
    )
    ink.plain.draw(painter, header, f"Rejected ({count:,})" if count else "Rejected", look.text)
    if count == 0:
        hint = "None. Drop a job here to reject it." if steerable else "None"
        ink.small.draw(painter, tray.rect, hint, look.muted)
    with clipped(painter, tray.rect.adjusted(-1, 0, 0, 0)):
        paint_bars(painter, scene, layout.tray_lanes, tray, ink)
