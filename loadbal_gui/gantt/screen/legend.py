"""The legend above a chart on the screen."""

from PySide6.QtCore import QEvent, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from loadbal_gui.gantt.paint.legend import paint_legend
from loadbal_gui.gantt.scene.layout import PAD
from loadbal_gui.gantt.screen.canvas import Canvas
from loadbal_gui.widgets.messages import key_html

_MOST_IN_TIP = 50


class Legend(QWidget):
    """One line that explains a canvas's colours."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(self.fontMetrics().height() + 6)
        canvas.scene_changed.connect(self.update)

    def event(self, event: QEvent) -> bool:
        """The tooltip lists the entries for which the line may have no room."""
        if event.type() == QEvent.Type.ToolTip and (scene := self._canvas.chart) is not None:
            entries = scene.colouring.legend[:_MOST_IN_TIP]
            self.setToolTip("<br>".join(key_html(("■", *entry)) for entry in entries))
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        ink = self._canvas.ink
        if (scene := self._canvas.chart) is not None:
            line = ink.small.height + 4
            rect = QRectF(PAD, (self.height() - line) / 2, self.width() - 2 * PAD, line)
            with QPainter(self) as painter:
                paint_legend(painter, scene, rect, ink)
