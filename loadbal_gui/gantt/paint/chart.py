"""Painting a whole chart: the rows and their headers, the axis, the makespan and the tray."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from loadbal_gui.gantt.paint import axis
from loadbal_gui.gantt.paint.bars import paint_bars
from loadbal_gui.gantt.paint.stops import paint_stops
from loadbal_gui.gantt.scene.layout import PAD, TYPE_MARGIN, Layout, speed_text
from loadbal_gui.widgets.ink import Ink, blend, paint_pill, paint_rule
from solver_core.model.schedule import REJECTED
from solver_core.report.machines import has_jobs, sets_makespan
from solver_core.report.wording import moment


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


def paint_chart(painter: QPainter, layout: Layout, ink: Ink, *, editable: bool = False) -> None:
    """`editable` adds the hints that make sense only under a mouse."""
    scene = layout.scene
    plot = layout.plot
    painter.fillRect(layout.rect, QColor(ink.look.surface))
    with clipped(painter, layout.rows_rect):
        _paint_stripes(painter, layout, ink)
        if rows_are_legible(layout, ink):
            _paint_headers(painter, layout, ink, editable)
        else:
            _paint_some_names(painter, layout, ink)
    axis.paint_axis(painter, layout, ink)
    with clipped(painter, plot.rect.adjusted(-1, 0, 0, 0)):
        axis.paint_busy_time(painter, layout, ink)
        paint_stops(painter, scene, "Set-up", plot, ink)
        paint_bars(painter, scene, scene.lanes, plot, ink)
        paint_stops(painter, scene, "Downtime", plot, ink)
        axis.paint_hours_off(painter, layout, ink)
    axis.paint_flag_lines(painter, layout, ink)
    _paint_tray(painter, layout, ink, editable)


def _paint_stripes(painter: QPainter, layout: Layout, ink: Ink) -> None:
    lanes = layout.scene.lanes
    plot = layout.plot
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


def _paint_headers(painter: QPainter, layout: Layout, ink: Ink, editable: bool) -> None:
    plan = layout.scene.plan
    look = ink.look
    columns = layout.columns
    instance = plan.instance
    lanes = layout.scene.lanes
    critical = sets_makespan(plan)
    has_choice = editable & (instance.offered.sum(axis=1) > 1)
    working = has_jobs(plan)
    notes = next(iter(instance.machine_columns.values()), None)
    two_lines = notes is not None and layout.plot.row_height >= 2.2 * ink.plain.height
    for machine in lanes.order[layout.plot.rows(lanes.row_count)].tolist():
        band = layout.band(machine)
        box = QRectF(band.left() + PAD, band.top(), columns.name - PAD, band.height())
        name = instance.machine_names[machine]
        rise = 0.0
        if two_lines and notes is not None and notes[machine]:
            rise = ink.plain.height / 2
            ink.small.draw(painter, box.translated(0, rise), notes[machine], look.muted)
        colour = look.text if working[machine] else look.muted
        ink.plain.draw(painter, box.translated(0, -rise), name, colour)
        if columns.kind:
            kind = instance.type_names[plan.machine_types[machine]]
            _paint_type(painter, layout.type_box(machine), kind, ink, has_choice[machine])
        if columns.speed:
            box.translate(columns.name + columns.kind, 0)
            box.setWidth(columns.speed)
            ink.small.draw(painter, box, speed_text(instance.speeds[machine]), look.muted, 1)
        if working[machine]:
            end = moment(instance, float(plan.loads[machine]), end=True, unit=False)
            colour = look.error if critical[machine] else look.muted
            ink.small.draw(painter, layout.load_box(machine), end, colour, 1)
        elif instance.capacities[machine] == 0:
            ink.small.draw(painter, layout.load_box(machine), "Out", look.warning, 1)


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
    """Where rows are too low for a name each, name every second, fourth, and so on."""
    lanes = layout.scene.lanes
    plot = layout.plot
    rows = plot.rows(lanes.row_count)
    every = 2 ** math.ceil(math.log2(1.2 * ink.small.height / plot.row_height))
    names = layout.scene.plan.instance.machine_names
    for row in rows[rows % every == 0].tolist():
        middle = plot.y(row + 0.5)
        half = ink.small.height / 2
        if plot.rect.top() + half * 0.7 <= middle <= plot.rect.bottom() - half * 0.7:
            left, right = layout.rect.left() + PAD, plot.rect.left() - PAD
            box = QRectF(left, middle - half, right - left, 2 * half)
            ink.small.draw(painter, box, names[lanes.order[row]], ink.look.muted, 1)
            paint_rule(painter, QLineF(right + 3, middle, right + 6, middle), ink.look.muted)


def _paint_tray(painter: QPainter, layout: Layout, ink: Ink, editable: bool) -> None:
    tray = layout.tray
    look = ink.look
    if tray is None or layout.tray_lanes is None:
        return
    band = layout.band(REJECTED)
    count = layout.scene.rejected_count
    painter.fillRect(band, blend(look.surface, look.window, 0.7))
    paint_rule(painter, QLineF(band.topLeft(), band.topRight()), look.line)
    header = band.adjusted(PAD, 0, tray.rect.left() - band.right(), 0)
    ink.plain.draw(painter, header, f"Rejected ({count:,})" if count else "Rejected", look.text)
    if count == 0:
        hint = "None. Drop a job here to reject it." if editable else "None"
        ink.small.draw(painter, tray.rect, hint, look.muted)
    with clipped(painter, tray.rect.adjusted(-1, 0, 0, 0)):
        paint_bars(painter, layout.scene, layout.tray_lanes, tray, ink)
