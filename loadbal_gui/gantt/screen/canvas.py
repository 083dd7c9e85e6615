"""A chart on screen that can be zoomed, scrolled and hovered over, but not changed."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from loadbal_gui.gantt.paint.chart import paint_chart
from loadbal_gui.gantt.scene.lanes import ROW_TOLERANCE
from loadbal_gui.gantt.scene.layout import Hit, Layout, lay_out
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.gantt.screen.camera import Camera
from loadbal_gui.gantt.screen.tips import tip
from loadbal_gui.theme import colours
from loadbal_gui.widgets.ink import Ink

WHEEL_NOTCH = 120
NOTCH_ZOOM = 1.3
NOTCH_PIXELS = 72
TWO_TRAY_LINES_HEIGHT = 300


class ChartItem(pg.GraphicsWidget):
    """The one item of the scene, however many jobs there are."""

    def __init__(self, draw: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._draw = draw

    def paint(self, painter: QPainter, *_: object) -> None:
        self._draw(painter)


class Canvas(pg.GraphicsView):
    """Draws a scene through a camera.

    Ctrl+wheel zooms at the pointer, the wheel scrolls, and dragging pans.
    """

    scene_changed = Signal()

    def __init__(self) -> None:
        super().__init__(background=None)
        self.chart: Scene | None = None
        self.placeholder = ""
        self.ink = Ink(colours(), self.font())
        self.camera = Camera(self)
        self.camera.moved.connect(self.redraw)
        self._pan_from: QPointF | None = None
        self._shared_extent = 0.0
        self.setCentralItem(ChartItem(self.draw))
        self.setMinimumSize(260, 110)
        self.setAccessibleName("Gantt chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_scene(self, chart: Scene | None, extent: float = 0.0) -> None:
        """`extent` widens the time axis, for charts that must share one."""
        self.chart = chart
        self._shared_extent = extent
        self._lay_out()
        self.scene_changed.emit()

    def redraw(self) -> None:
        self.viewport().update()

    def hit(self, point: QPointF) -> Hit:
        layout = self.camera.layout
        return Hit() if layout is None else layout.hit(point)

    def remark(self, hit: Hit) -> str:
        """One more line for the tooltip."""
        return ""

    def draw(self, painter: QPainter) -> None:
        if (layout := self.camera.layout) is not None:
            self.draw_chart(painter, layout)
            return
        rect = QRectF(self.viewport().rect())
        painter.fillRect(rect, QColor(self.ink.look.surface))
        painter.setPen(QColor(self.ink.look.muted))
        painter.setFont(self.ink.plain.font)
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(rect.adjusted(40, 0, -40, 0), flags, self.placeholder)

    def draw_chart(self, painter: QPainter, layout: Layout) -> None:
        paint_chart(painter, layout, self.ink)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if "camera" in vars(self):  # pyqtgraph's constructor resizes too.
            self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
        if restyled and "camera" in vars(self):
            self.ink = Ink(colours(), self.font())
            self._lay_out()
        super().changeEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            self._show_tip(QPointF(event.pos()))
            return True
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.camera.zoom(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        point = event.position()
        if (layout := self.camera.layout) is None:
            return
        right = -event.angleDelta().x() / WHEEL_NOTCH
        down = -event.angleDelta().y() / WHEEL_NOTCH
        rows_in_view = layout.plot.bottom - layout.plot.top
        shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            rows_only = shifted or point.x() < layout.plot.rect.left()
            self.camera.zoom(NOTCH_ZOOM ** -(down or right), point, rows_only=rows_only)
        elif point.y() > layout.plot.rect.bottom():
            self.camera.pan_tray(NOTCH_PIXELS * (right or down))
        elif shifted or layout.scene.lanes.row_count <= rows_in_view + ROW_TOLERANCE:
            self.camera.pan(NOTCH_PIXELS * (right or down), 0)
        else:
            self.camera.pan(NOTCH_PIXELS * right, NOTCH_PIXELS * down)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pan_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None and event.buttons():
            step = self._pan_from - event.position()
            self._pan_from = event.position()
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.camera.pan(step.x(), step.y())
        elif QToolTip.isVisible():
            self._show_tip(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan_from = None
        self.viewport().unsetCursor()

    def _show_tip(self, point: QPointF) -> None:
        hit = self.hit(point)
        text = "" if self.chart is None else tip(self.chart, hit, self.remark(hit))
        QToolTip.showText(self.viewport().mapToGlobal(point.toPoint()), text, self.viewport())

    def _lay_out(self) -> None:
        whole = None
        if self.chart is not None:
            rect = QRectF(self.viewport().rect())
            tray_lines = 2 if rect.height() > TWO_TRAY_LINES_HEIGHT else 1
            whole = lay_out(self.chart, rect, self.ink, tray_lines)
            whole = whole.showing(0, max(whole.plot.end, self._shared_extent), 0, whole.plot.bottom)
        self.camera.attach(whole)
