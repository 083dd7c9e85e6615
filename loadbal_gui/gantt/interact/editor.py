"""The canvas on which jobs are selected and dragged."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPen,
)
from PySide6.QtWidgets import QApplication, QToolTip

from loadbal_gui.document.document import Document
from loadbal_gui.gantt.interact import selecting
from loadbal_gui.gantt.interact.dragging import Drag, paint_bubble
from loadbal_gui.gantt.paint.chart import paint_chart
from loadbal_gui.gantt.scene.layout import Hit, Layout
from loadbal_gui.gantt.screen.canvas import Canvas
from loadbal_gui.widgets.ink import paint_pill, translucent
from loadbal_gui.widgets.steering import OUT_OF_DATE, Steering
from solver_core.model.schedule import REJECTED

NOTE_MILLISECONDS = 5000
SCROLL_MARGIN = 14  # A drag this many pixels from the top or bottom scrolls the rows.
SCROLL_MILLISECONDS = 30
GRAB_WIDTH, GRAB_HEIGHT = 4, 8  # Pixels of the smallest bar that a press picks up.
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_BY_KEY = (
    Qt.FocusReason.TabFocusReason,
    Qt.FocusReason.BacktabFocusReason,
    Qt.FocusReason.ShortcutFocusReason,
)
_TO_THE_END = 10**9
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
    Qt.Key.Key_Home: (-_TO_THE_END, 0),
    Qt.Key.Key_End: (_TO_THE_END, 0),
}


class Editor(Canvas):
    """The canvas on which the plan is changed by mouse and keys.

    A press on a bar drags it, with Shift or Ctrl it draws a box, and elsewhere it pans.
    """

    details_requested = Signal()
    frame_requested = Signal()
    menu_requested = Signal(QPoint)
    type_menu_requested = Signal(QPoint)

    drag: Drag | None = None
    _focused_by_key = False

    def __init__(self, document: Document, steering: Steering) -> None:
        super().__init__()
        self._document = document
        self._steering = steering
        self._picker = selecting.Picker(document, self)
        self._press: tuple[QPointF, Hit, bool] | None = None
        self._has_dragged = False
        self._clicked = Hit()
        self._box: QRectF | None = None
        self.note: tuple[QPointF, str] | None = None
        self._note_timer = QTimer(self, singleShot=True, interval=NOTE_MILLISECONDS)
        self._note_timer.timeout.connect(self._clear_note)
        self._scroll_timer = QTimer(self, interval=SCROLL_MILLISECONDS)
        self._scroll_timer.timeout.connect(self._scroll_at_edge)
        steering.refused.connect(self._show_note)
        self.scene_changed.connect(self._follow_plan)

    def draw_chart(self, painter: QPainter, layout: Layout) -> None:
        look = self.ink.look
        stale = self._document.out_of_date
        paint_chart(painter, layout, self.ink, editable=not stale)
        if stale:
            self._paint_out_of_date(painter, layout)
        if self.hasFocus() and self._focused_by_key:
            painter.setPen(QPen(QColor(look.accent), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(layout.rect.adjusted(1, 1, -1, -1), 3, 3)
        if self.drag is not None:
            self.drag.paint(painter, layout, self.ink)
        if self._box is not None:
            painter.setPen(QPen(QColor(look.accent), 1))
            painter.setBrush(translucent(look.accent, 0.15))
            painter.drawRect(self._box)
        if self.note is not None:
            paint_bubble(painter, layout.rect, *self.note, look.error, self.ink)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._focused_by_key = event.reason() in _BY_KEY
        self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_gesture()
        self._clear_note()
        hit = self.hit(event.position())
        adding = bool(event.modifiers() & _ADDING)
        if event.button() == Qt.MouseButton.LeftButton:
            self._press = (event.position(), hit, adding)
            self._has_dragged = False
            if adding or self._can_grab(hit):
                return
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._press is not None:
            origin, hit, adding = self._press
            if not self._has_dragged:
                if (point - origin).manhattanLength() < QApplication.startDragDistance():
                    return
                self._has_dragged = True
                if not adding and self._can_grab(hit):
                    self._begin_drag(hit)
            if adding:
                self._box = QRectF(origin, point).normalized()
            self._hover(point)
        elif not event.buttons():
            hit = self.hit(point)
            clickable = hit.job is not None or hit.in_header
            self._set_cursor(Qt.CursorShape.PointingHandCursor if clickable else None)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        drag = self.drag
        box = self._box
        self._end_gesture()
        super().mouseReleaseEvent(event)
        if press is None or (layout := self.camera.layout) is None:
            return
        if drag is not None:
            drag.hover(event.position(), layout)
            if drag.target is not None and drag.sets_order:
                self._steering.put_before(drag.target, drag.successor)
            elif drag.target is not None:
                self._steering.move_to(drag.target)
        elif box is not None:
            self._picker.choose(np.union1d(self._picker.jobs, selecting.jobs_in(layout, box)))
        elif not self._has_dragged:
            self._click(press[1], press[2], event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The first click may have opened the details and so pushed another bar under the pointer.
        if self.hit(event.position()) == self._clicked or event.modifiers() & _ADDING:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            hit = self.hit(QPointF(event.pos()))
            if hit.job is None or hit.job not in self._picker.jobs:
                self._picker.click(hit, adding=False)
        self.menu_requested.emit(event.globalPos())

    def event(self, event: QEvent) -> bool:
        # The window has these keys too, but here Esc ends a drag and Ctrl+A selects every job.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            cancels = event.key() == Qt.Key.Key_Escape and self._press is not None
            if cancels or event.matches(QKeySequence.StandardKey.SelectAll):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        layout = self.camera.layout
        if layout is None:
            event.ignore()
        elif key == Qt.Key.Key_Escape:
            if self._press is None:
                self._picker.choose(())
            self._end_gesture()
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._picker.choose(np.arange(layout.scene.plan.instance.job_count))
        elif key in _ARROWS:
            self._picker.step(layout.scene, *_ARROWS[Qt.Key(key)])
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            pages = 1 if key == Qt.Key.Key_PageDown else -1
            self.camera.pan(0, pages * layout.plot.rect.height())
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.details_requested.emit()
        elif key == Qt.Key.Key_F and not event.modifiers():
            self.frame_requested.emit()
        else:
            event.ignore()

    def _click(self, hit: Hit, adding: bool, where: QPoint) -> None:
        self._clicked = hit
        self._picker.click(hit, adding)
        plan = self._document.schedule
        if hit.on_type and not adding and plan and plan.instance.offered[hit.place].sum() > 1:
            self.type_menu_requested.emit(where)
        elif not adding and (hit.job is not None or hit.place not in (None, REJECTED)):
            self.details_requested.emit()

    def _can_grab(self, hit: Hit) -> bool:
        """Tiny bars leave no background to pan by, so they are dragged only once selected."""
        if hit.job is None or (layout := self.camera.layout) is None:
            return False
        plan = layout.scene.plan
        width = (plan.ends[hit.job] - plan.starts[hit.job]) * layout.plot.scale
        large = width >= GRAB_WIDTH and layout.plot.row_height >= GRAB_HEIGHT
        return large or hit.place == REJECTED or hit.job in self._picker.jobs

    def _begin_drag(self, hit: Hit) -> None:
        if self._document.schedule is None or self.chart is None:
            self._steering.refuse(OUT_OF_DATE)
            return
        if hit.job not in self._picker.jobs:
            self._picker.click(hit, adding=False)
        QToolTip.hideText()
        self.drag = Drag(self.chart, self._picker.jobs)
        self._scroll_timer.start()

    def _hover(self, point: QPointF) -> None:
        if self.drag is not None and (layout := self.camera.layout) is not None:
            self.drag.hover(point, layout)
            shapes = Qt.CursorShape
            shape = shapes.ClosedHandCursor if self.drag.allowed else shapes.ForbiddenCursor
            self._set_cursor(shape)
        self.redraw()

    def _set_cursor(self, shape: Qt.CursorShape | None) -> None:
        self.viewport().setCursor(shape or Qt.CursorShape.ArrowCursor)

    def _scroll_at_edge(self) -> None:
        if self.drag is None or (layout := self.camera.layout) is None:
            return
        y = self.drag.point.y()
        rows = layout.plot.rect
        depth = y - min(max(y, rows.top() + SCROLL_MARGIN), rows.bottom() - SCROLL_MARGIN)
        if depth and self.drag.target != REJECTED:
            self.camera.pan(0, depth)
            self._hover(self.drag.point)

    def _follow_plan(self) -> None:
        """A running solve may change the plan under a drag; an edit to the data ends the drag."""
        drag = self.drag
        scene = None if self._document.out_of_date else self.chart
        if drag is not None and scene is not None and scene.plan.instance is drag.plan.instance:
            self.drag = Drag(scene, drag.jobs)
            self._hover(drag.point)
        elif drag is not None or self._document.live_run is None:
            self._end_gesture()

    def _end_gesture(self) -> None:
        self._press = self.drag = self._box = None
        self._scroll_timer.stop()
        self._set_cursor(None)
        self.redraw()

    def _show_note(self, text: str) -> None:
        point = self.viewport().mapFromGlobal(self.cursor().pos())
        if not self.viewport().rect().contains(point):
            point = self.viewport().rect().center() - QPoint(190, 30)
        self.note = QPointF(point), text
        self._note_timer.start()
        self.redraw()

    def _clear_note(self) -> None:
        self.note = None
        self.redraw()

    def _paint_out_of_date(self, painter: QPainter, layout: Layout) -> None:
        look = self.ink.look
        face = self.ink.bold
        painter.fillRect(layout.rect, translucent(look.surface, 0.55))
        text = "Out of date: the data has changed. Solve again with F5."
        if self._document.state.reason is not None:
            text = "Out of date: the data now allows no plan."
        box = QRectF(0, 0, min(face.width(text) + 28, layout.rect.width()), face.height + 12)
        box.moveCenter(QPointF(layout.rect.center().x(), layout.plot.rect.top() + box.height()))
        paint_pill(painter, box, look.warning, box.height() / 2)
        face.draw(painter, box, text, look.surface, 0.5)
