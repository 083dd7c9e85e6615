"""Where the parts of a chart lie in a rectangle, and what lies under a point."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from loadbal_gui.gantt.scene.lanes import Lanes, Viewport
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import Face, Ink
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED
from solver_core.report.wording import moment
from solver_core.units.numbers import amount

PAD = 8
CHIP_WIDTH = 120
NARROWEST_CHIP = 84
TYPE_MARGIN = 22
_MOST_MEASURED = 40
_HEADER_SHARE, _HEADER_SHARE_ON_PAPER = 0.36, 0.5  # The most of the width that names may take.


class Hit(NamedTuple):
    """What lies under a point of the chart.

    `place` is a machine, REJECTED, or None off the rows.
    """

    place: int | None = None
    job: int | None = None
    in_header: bool = False
    on_type: bool = False


class HeaderWidths(NamedTuple):
    """The widths of the three parts of a row's header. What does not vary gets none."""

    name: float
    kind: float
    speed: float


@dataclass(frozen=True)
class Layout:
    """A time axis on top; headers, bars and loads in each row; the rejected jobs underneath."""

    scene: Scene
    rect: QRectF
    columns: HeaderWidths
    plot: Viewport
    tray: Viewport | None
    tray_lanes: Lanes | None

    def showing(self, start: float, end: float, top: float, bottom: float) -> Layout:
        return replace(self, plot=Viewport(self.plot.rect, start, end, top, bottom))

    @property
    def rows_rect(self) -> QRectF:
        plot = self.plot.rect
        return QRectF(self.rect.left(), plot.top(), self.rect.width(), plot.height())

    @property
    def rows_end(self) -> float:
        return float(min(self.plot.rect.bottom(), self.plot.y(self.scene.lanes.row_count)))

    def band(self, place: int) -> QRectF:
        """The whole width of a machine's row, or of the tray."""
        if place == REJECTED and self.tray is not None:
            top = self.plot.rect.bottom()
            return QRectF(self.rect.left(), top, self.rect.width(), self.rect.bottom() - top)
        top = self.plot.y(int(self.scene.lanes.row_of_lane[place]))
        return QRectF(self.rect.left(), top, self.rect.width(), self.plot.row_height)

    def load_box(self, place: int) -> QRectF:
        band = self.band(place)
        band.setLeft(self.plot.rect.right() + 2)
        return band.adjusted(0, 0, -PAD, 0)

    def type_box(self, machine: int) -> QRectF:
        band = self.band(machine)
        left = band.left() + PAD + self.columns.name
        return QRectF(left, band.top(), max(0, self.columns.kind - PAD / 2), band.height())

    def hit(self, point: QPointF) -> Hit:
        if not self.rect.contains(point) or point.y() < self.plot.rect.top():
            return Hit()
        if self.tray and self.tray_lanes and point.y() >= self.plot.rect.bottom():
            place = REJECTED
            view = self.tray
            lanes = self.tray_lanes
            row = min(max(0, math.floor(view.row(point.y()))), lanes.row_count - 1)
        else:
            view = self.plot
            lanes = self.scene.lanes
            row = math.floor(view.row(point.y()))
            if not 0 <= row < lanes.row_count:
                return Hit()
            place = int(lanes.order[row])
        if point.x() < view.rect.left():
            on_type = place != REJECTED and self.type_box(place).contains(point)
            return Hit(place, in_header=True, on_type=on_type)
        if point.x() > view.rect.right():
            return Hit(place)
        return Hit(place, lanes.job_at(row, view.time(point.x()), 3 / view.scale))


def axis_height(ink: Ink) -> float:
    return math.ceil(ink.small.height) + 12


def tray_height(scene: Scene, width: float, ink: Ink, most_lines: int) -> float:
    """The height that `lay_out` gives to the rejected jobs."""
    layout = lay_out(scene, QRectF(0, 0, width, 10_000), ink, most_lines)
    return layout.rect.bottom() - layout.plot.rect.bottom()


def lay_out(scene: Scene, rect: QRectF, ink: Ink, tray_lines: int = 2) -> Layout:
    """The layout that shows the whole plan; `tray_lines` is 0 for no rejected jobs."""
    room = rect.width() * (_HEADER_SHARE_ON_PAPER if ink.vector else _HEADER_SHARE)
    columns = _header_widths(scene.plan.instance, ink, room)
    left = math.ceil(rect.left() + sum(columns) + 2 * PAD)
    loads = _load_width(scene, ink) + PAD + 6
    width = max(20, math.floor(rect.right() - loads - left))
    top, bottom = rect.top() + axis_height(ink), rect.bottom()
    tray = lanes = None
    if scene.has_tray and tray_lines:
        count = scene.rejected_count
        lines = min(tray_lines, max(1, math.ceil(count * NARROWEST_CHIP / width)))
        per_line = max(1, width // CHIP_WIDTH, math.ceil(count / lines))
        lanes = scene.tray(per_line)
        height = lanes.row_count * (math.ceil(ink.small.height) + 11)
        bottom -= height + PAD
        box = QRectF(left, bottom + PAD / 2, width, height)
        tray = Viewport(box, 0, per_line, 0, lanes.row_count)
    plot = QRectF(left, top, width, max(10, bottom - top))
    view = Viewport(plot, 0, scene.extent, 0, max(1, scene.lanes.row_count))
    return Layout(scene, rect, columns, view, tray, lanes)


def speed_text(speed: float) -> str:
    return f"{amount(speed, digits=3)}×"


def _load_width(scene: Scene, ink: Ink) -> float:
    instance = scene.plan.instance
    makespan = scene.plan.breakdown.makespan
    plain = "+88,888" if 0.1 <= makespan < 1e5 or instance.time_format else "+88,888,888"
    end = moment(instance, makespan, end=True, unit=False) if scene.timeline.style.calendar else ""
    return max(ink.small.width(plain), ink.small.width(end) + PAD)


@lru_cache(maxsize=2)
def _header_widths(instance: Instance, ink: Ink, room: float) -> HeaderWidths:
    speeds = np.unique(instance.speeds)
    texts = [speed_text(speed) for speed in speeds[:: 1 + len(speeds) // _MOST_MEASURED].tolist()]
    speed = _widest(ink.small, texts) + PAD / 2 if instance.uses("speeds") else 0.0
    name = _widest(ink.plain, list(instance.machine_names)) + PAD
    kind = 0.0
    for cells in list(instance.machine_columns.values())[:1]:
        name = max(name, min(_widest(ink.small, cells.tolist()) + PAD, 2 * name))
    if instance.type_count > 1:
        kind = _widest(ink.small, list(instance.type_names)) + TYPE_MARGIN + PAD / 2
        kind = min(kind, max(room - speed - name, (room - speed) * 0.5))
    least = ink.plain.width("Rejected (888)" if instance.uses("penalties") else "Time (h:mm)")
    least -= kind + speed
    return HeaderWidths(max(min(name, room - kind - speed), least, 30), kind, speed)


def _widest(face: Face, texts: list[str]) -> float:
    return max((face.width(text) for text in sorted(texts, key=len)[-_MOST_MEASURED:]), default=0)
