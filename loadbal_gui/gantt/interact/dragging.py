"""Jobs in mid-drag: which rows can take them, and at what cost."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from loadbal_gui.gantt.interact.ordering import drop_sets_order, successor_at
from loadbal_gui.gantt.paint.bars import boxes
from loadbal_gui.gantt.paint.chart import clipped, rows_are_legible
from loadbal_gui.gantt.scene.lanes import Bars
from loadbal_gui.gantt.scene.layout import Layout
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import Ink, blend, paint_pill, translucent
from loadbal_gui.widgets.steering import cost_after, move_change
from solver_core.analysis.what_if.moves import Move, jobs_label, place_name
from solver_core.base.arrays import Ints
from solver_core.model.schedule import REJECTED
from solver_core.report.wording import moment, quoted_name

_MOST_JOBS_TIMED = 10_000  # With more, timing the plan for each row passed would stall the pointer.


class Drag:
    """Jobs that are being dragged, and what dropping them under the pointer would do.

    `costs` is per machine, with rejection last; infinite where the jobs cannot go.
    Where the drop `sets_order`, the jobs would run before `successor`, or last for None.
    """

    def __init__(self, scene: Scene, jobs: Ints) -> None:
        self.scene = scene
        self.plan = scene.plan
        self.jobs = jobs
        self.point = QPointF()
        self.target: int | None = None
        self.successor: int | None = None
        self.message = ""
        self.move = Move(self.plan, jobs)
        self.costs = self.move.costs
        self.origin = self.move.origin

    @property
    def allowed(self) -> bool:
        return self.target is None or math.isfinite(self.costs[self.target])

    @property
    def sets_order(self) -> bool:
        if self.target in (None, REJECTED) or not self.allowed:
            return False
        return self.target == self.origin or drop_sets_order(self.plan.instance)

    def hover(self, point: QPointF, layout: Layout) -> None:
        self.point = point
        self.target = layout.hit(point).place
        if self.target is not None and self.plan.instance.job_count <= _MOST_JOBS_TIMED:
            self.move.settle(self.target)
        if self.target is not None and self.sets_order:
            jobs = self.jobs if self.target == self.origin else self.move.jobs
            time = layout.plot.time(point.x())
            self.successor = successor_at(self.scene, jobs, self.target, time)
        self.message = self._describe(self.target)

    def paint(self, painter: QPainter, layout: Layout, ink: Ink) -> None:
        lanes = layout.scene.lanes
        plot = layout.plot
        rows = plot.rows(lanes.row_count)
        with clipped(painter, layout.rows_rect):
            for machine in lanes.order[rows[:: math.ceil(1 / plot.row_height)]].tolist():
                self._mark(painter, layout, ink, machine, rows_are_legible(layout, ink))
        if layout.tray is not None:
            self._mark(painter, layout, ink, REJECTED, True)
        if self.target is not None and self.target != self.origin:
            self._paint_target(painter, layout, ink, self.target)
        if self.target is not None and self.sets_order:
            self._paint_insertion(painter, layout, ink, self.target)
        colour = ink.look.text if self.allowed else ink.look.error
        paint_bubble(painter, layout.rect, self.point, self.message, colour, ink)

    def _describe(self, target: int | None) -> str:
        instance = self.plan.instance
        move = self.move
        order = ""
        if self.sets_order and self.successor is not None:
            order = f"before {quoted_name(instance.job_names[self.successor])}"
        elif self.sets_order:
            order = "last"
        elif instance.order_matters:
            order = "at the best turn found"
        if target is None or target == self.origin == REJECTED:
            return f"Drag {move.label} to another row"
        if target == self.origin:
            return f"Run {jobs_label(instance, self.jobs)} {order}"
        is_exact = move.is_exact[target]
        if (is_exact or not self.allowed) and (reason := move.refusal(target)):
            return reason
        step = f"Move {move.label} to {place_name(self.plan, target)}{f', {order}' * bool(order)}"
        lines = [f"Reject {move.label}" if target == REJECTED else step]
        lines += ["They are kept together."] * (move.companions > 0)
        cost = cost_after(self.plan, self.costs[target]) + ", estimated" * (not is_exact)
        return "\n".join([*lines, cost])

    def _mark(self, painter: QPainter, layout: Layout, ink: Ink, place: int, legible: bool) -> None:
        look = ink.look
        band = layout.band(place)
        instance = self.plan.instance
        band.setHeight(max(1.0, band.height()))
        if place == self.origin:
            return
        if self.move.barriers.barred[place]:
            painter.fillRect(band, translucent(look.surface, 0.72))
            barrier = self.move.barriers.at(place) if legible else None
            text = barrier.label if barrier else ""
            colour = look.warning
        else:
            painter.fillRect(QRectF(band.left(), band.top(), 4, band.height()), QColor(look.good))
            text = move_change(self.move, place)
            colour = look.error if text[0] == "+" else look.good
            if instance.minimise == "spend" and text == "±0" and place != REJECTED:
                text = moment(instance, self.move.ends[place], end=True, unit=False)
        if legible:
            box = layout.load_box(place)
            painter.fillRect(box, QColor(look.surface))
            box.setLeft(min(box.left(), box.right() - ink.small.width(text) - 6))
            spare = max(1.0, (box.height() - ink.small.height - 4) / 2)
            paint_pill(
                painter, box.adjusted(0, spare, 4, -spare), blend(look.surface, colour, 0.13)
            )
            ink.small.draw(painter, box, text, colour, 1)

    def _paint_insertion(self, painter: QPainter, layout: Layout, ink: Ink, target: int) -> None:
        plan = self.plan
        band = layout.band(target)
        time = plan.loads[target] if self.successor is None else plan.starts[self.successor]
        x = layout.plot.x(float(self.scene.timeline.position(time, end=self.successor is None)))
        painter.setPen(QPen(QColor(ink.look.accent), 4))
        painter.drawLine(QLineF(x, band.top() + 3, x, band.bottom() - 3))

    def _paint_target(self, painter: QPainter, layout: Layout, ink: Ink, target: int) -> None:
        colour = ink.look.accent if self.allowed else ink.look.error
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, True)
        painter.setPen(QPen(QColor(colour), 1.5))
        painter.setBrush(translucent(colour, 0.08))
        painter.drawRoundedRect(layout.band(target).adjusted(1, 0, -1, 0), 3, 3)
        goes_last = not (self.sets_order or self.plan.instance.order_matters)
        if self.allowed and target != REJECTED and goes_last:
            start, end = self.plan.loads[[target]], self.move.ends[[target]]
            start, end = map(self.scene.timeline.position, (start, end))
            preview = Bars(self.jobs[:1], layout.scene.lanes.row_of_lane[[target]], start, end)
            with clipped(painter, layout.plot.rect):
                painter.setBrush(translucent(colour, 0.35))
                painter.drawRoundedRect(next(boxes(preview, layout.plot)), 3, 3)


def paint_bubble(
    painter: QPainter, room: QRectF, point: QPointF, text: str, colour: str, ink: Ink
) -> None:
    """A note beside a point, kept inside the room."""
    flags = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignLeft
    widest = QRectF(0, 0, min(380, room.width() - 30), 0)
    box = ink.plain.metrics.boundingRect(widest, flags, text).adjusted(0, 0, 22, 12)
    left = max(room.left() + 4, min(point.x() + 16, room.right() - box.width() - 4))
    below = point.y() + 22 + box.height() < room.bottom()
    box.moveTo(left, point.y() + 22 if below else max(room.top(), point.y() - 18 - box.height()))
    paint_pill(painter, box.translated(0, 2), translucent("#000000", 0.16), 6)
    painter.setPen(QPen(blend(ink.look.surface, colour, 0.45), 1))
    painter.setBrush(QColor(ink.look.surface))
    painter.drawRoundedRect(box, 6, 6)
    painter.setPen(QColor(colour))
    painter.setFont(ink.plain.font)
    painter.drawText(box.adjusted(10, 6, -8, 0), flags, text)
