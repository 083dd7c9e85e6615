"""Zoom and pan, kept within the plan."""

from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, Signal

from loadbal_gui.gantt.scene.lanes import ROW_TOLERANCE
from loadbal_gui.gantt.scene.layout import CHIP_WIDTH, Layout

TALLEST_ROW = 120
READABLE_ROW = 24
# Unless asked to fit, rows scroll before they get too low for their names.
LOWEST_FITTED_ROW = 17
DEEPEST_ZOOM = 1e-9
FRAME_MARGIN = 0.3  # Shown on each side of a selection, as a share of its length.

Span = tuple[float, float]
_ALL = (0.0, 1.0)


class Camera(QObject):
    """Which times and rows of a chart are in view.

    Time is held as a fraction of the plan's extent, so that any magnitude behaves alike.
    """

    moved = Signal()
    moved_by_user = Signal(object)  # This camera, moved by the user and not by a new plan or size.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.times: Span = _ALL
        self.rows: Span = _ALL
        self._tray: Span = _ALL
        self._whole: Layout | None = None
        self._row_height: float | None = None  # None until the user zooms; 0 fits every row.

    @property
    def layout(self) -> Layout | None:
        """The chart as it is seen now."""
        if (whole := self._whole) is None:
            return None
        start, end = (part * whole.plot.end for part in self.times)
        layout = whole.showing(start, end, *self.rows)
        if whole.tray is None:
            return layout
        start, end = (part * whole.tray.end for part in self._tray)
        return replace(layout, tray=replace(whole.tray, start=start, end=end))

    def attach(self, whole: Layout | None) -> None:
        """Take a new plan or size, and keep the zoom and the position."""
        old = self._whole
        self._whole = whole
        if whole is not None:
            count = whole.plot.bottom
            height = whole.plot.rect.height()
            start, end = self.times
            if old is not None and end - start < 1:
                start, end = (part * old.plot.end / whole.plot.end for part in (start, end))
            row_height = self._row_height
            if row_height is None:
                row_height = 0 if height / count >= LOWEST_FITTED_ROW else READABLE_ROW
            top = self.rows[0]
            rows = (top, top + height / row_height) if row_height else (0, count)
            self._look_at(whole, (start, end), rows)
        self.moved.emit()

    def reset(self, row_height: float | None = None) -> None:
        self._row_height = row_height
        self.times = self.rows = self._tray = _ALL
        self.attach(self._whole)

    def fit(self) -> None:
        self.reset(0)
        self.moved_by_user.emit(self)

    def follow(self, other: "Camera") -> None:
        self._show(other.times, other.rows)

    def show(self, times: Span | None = None, rows: Span | None = None) -> None:
        self._show(times or self.times, rows or self.rows)
        self.moved_by_user.emit(self)

    def _show(self, times: Span, rows: Span) -> None:
        if self._whole is None:
            return
        before = self.rows[1] - self.rows[0]
        self._look_at(self._whole, times, rows)
        span = self.rows[1] - self.rows[0]
        if abs(span - before) > ROW_TOLERANCE:
            everything = span >= self._whole.plot.bottom - ROW_TOLERANCE
            self._row_height = 0 if everything else self._whole.plot.rect.height() / span
        self.moved.emit()

    def _look_at(self, whole: Layout, times: Span, rows: Span) -> None:
        fewest = whole.plot.rect.height() / TALLEST_ROW
        self.times = _clamped(times)
        self.rows = _clamped(rows, fewest, max(whole.plot.bottom, fewest))

    def pan(self, right: float, down: float) -> None:
        """Move the view by so many pixels."""
        if self._whole is not None:
            rect = self._whole.plot.rect
            self.show(
                _shifted(self.times, right / rect.width()),
                _shifted(self.rows, down / rect.height()),
            )

    def zoom(self, factor: float, at: QPointF | None = None, *, rows_only: bool = False) -> None:
        """Zoom in time around a point. Rows follow while they are too low to read, and shrink
        once the whole time is in view."""
        if (layout := self.layout) is None:
            return
        plot = layout.plot
        times = self.times
        at = plot.rect.center() if at is None else at
        across = min(max((at.x() - plot.rect.left()) / plot.rect.width(), 0), 1)
        down = min(max((at.y() - plot.rect.top()) / plot.rect.height(), 0), 1)
        if layout.tray is not None and at.y() > plot.rect.bottom():
            self._show_tray(_zoomed(self._tray, factor, across, 1 / layout.tray.end))
            return
        row_factor = 1.0
        if rows_only or (factor < 1 and times[1] - times[0] > 1 - 1e-9):
            row_factor = factor
        elif factor > 1:
            row_factor = min(factor, max(1, READABLE_ROW / plot.row_height))
        rows = _zoomed(self.rows, row_factor, down, plot.rect.height() / TALLEST_ROW)
        self.show(None if rows_only else _zoomed(times, factor, across, DEEPEST_ZOOM), rows)

    def pan_tray(self, right: float) -> None:
        if self._whole is not None:
            self._show_tray(_shifted(self._tray, right / self._whole.plot.rect.width()))

    def reveal_in_tray(self, first: float, last: float, *, close: bool) -> None:
        """Scroll to these positions among the rejected, and with `close` zoom in on them."""
        if self._whole is None or (tray := self._whole.tray) is None:
            return
        span = self._tray
        if close:
            span = (0, max(last - first, tray.rect.width() / CHIP_WIDTH) / tray.end)
        self._show_tray(_scrolled_to(span, first / tray.end, last / tray.end))

    def _show_tray(self, span: Span) -> None:
        self._tray = _clamped(span)
        self.moved.emit()

    def reveal(self, rows: Span, times: Span | None) -> None:
        """Scroll, without zooming, until these rows and times are in view."""
        if self._whole is not None:
            extent = self._whole.plot.end
            span = times and _scrolled_to(self.times, times[0] / extent, times[1] / extent)
            self.show(span, _scrolled_to(self.rows, *rows))

    def frame(self, rows: Span, times: Span) -> None:
        """Zoom in on these rows and times, with some of their surroundings."""
        if self._whole is None:
            return
        start, end = (time / self._whole.plot.end for time in times)
        margin = max(FRAME_MARGIN * (end - start), 1e-6 * end, DEEPEST_ZOOM)
        readable = self._whole.plot.rect.height() / READABLE_ROW
        half = max(rows[1] - rows[0], min(readable, self.rows[1] - self.rows[0])) / 2
        self.show((start - margin, end + margin), (sum(rows) / 2 - half, sum(rows) / 2 + half))


def _clamped(span: Span, narrowest: float = DEEPEST_ZOOM, whole: float = 1.0) -> Span:
    """The span, resized about its middle and then moved as far as it must be to fit."""
    width = min(max(span[1] - span[0], narrowest), whole)
    start = min(max((span[0] + span[1] - width) / 2, 0.0), whole - width)
    return float(start), float(start + width)


def _shifted(span: Span, widths: float) -> Span:
    shift = widths * (span[1] - span[0])
    return span[0] + shift, span[1] + shift


def _zoomed(span: Span, factor: float, at: float, least: float) -> Span:
    width = span[1] - span[0]
    fixed = span[0] + at * width
    width = max(width / factor, min(least, width))
    return fixed - at * width, fixed + (1 - at) * width


def _scrolled_to(span: Span, low: float, high: float) -> Span:
    """The span itself if it shows the range; else moved to its middle, or its start if wider."""
    width = span[1] - span[0]
    overlap = min(high, span[1]) - max(low, span[0])
    if overlap >= min(high - low, width) * 0.999:
        return span
    start = low - max(0, width - (high - low)) / 2
    return start, start + width
