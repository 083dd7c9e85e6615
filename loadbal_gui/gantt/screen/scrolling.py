"""A canvas with scroll bars that show only when there is more to see."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from loadbal_gui.gantt.screen.canvas import Canvas
from loadbal_gui.widgets.layouts import use_surface_colour

_STEPS = 1_000_000_000


class ScrolledCanvas(QWidget):
    """Frames a canvas with two scroll bars, and keeps them in step with its camera."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._camera = canvas.camera
        self.time_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.row_bar = QScrollBar(Qt.Orientation.Vertical)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(canvas, 0, 0)
        grid.addWidget(self.row_bar, 0, 1)
        grid.addWidget(self.time_bar, 1, 0)
        # A hidden bar keeps its room, so that zooming never resizes the chart under the pointer.
        for bar in (self.row_bar, self.time_bar):
            policy = bar.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            bar.setSizePolicy(policy)
        use_surface_colour(self)
        self.time_bar.valueChanged.connect(self._scroll_time)
        self.row_bar.valueChanged.connect(self._scroll_rows)
        self._camera.moved.connect(self._follow)
        self._follow()

    def _row_count(self) -> int:
        layout = self._camera.layout
        return 0 if layout is None else layout.scene.lanes.row_count

    def _follow(self) -> None:
        count = self._row_count()
        for bar, (low, high), whole in (
            (self.time_bar, self._camera.times, 1),
            (self.row_bar, self._camera.rows, max(1, count)),
        ):
            page = max(1, round(min(1, (high - low) / whole) * _STEPS))
            with QSignalBlocker(bar):
                bar.setRange(0, _STEPS - page)
                bar.setPageStep(page)
                bar.setSingleStep(max(1, page // 10))
                bar.setValue(round(min(1, low / whole) * _STEPS))
            bar.setVisible(count > 0 and page < 0.9999 * _STEPS)

    def _scroll_time(self, value: int) -> None:
        low, high = self._camera.times
        self._camera.show(times=(value / _STEPS, value / _STEPS + high - low))

    def _scroll_rows(self, value: int) -> None:
        low, high = self._camera.rows
        top = value / _STEPS * self._row_count()
        self._camera.show(rows=(top, top + high - low))
