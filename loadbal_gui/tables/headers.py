"""The two margins of a table."""

from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from loadbal_gui.tables.model import TableModel
from loadbal_gui.tables.painting import PADDING, RIGHT
from loadbal_gui.theme import colours


class Titles(QHeaderView):
    """Keeps the first title in place while the others scroll under it."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setSectionsClickable(True)
        self.setStretchLastSection(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setSortIndicatorClearable(True)
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._shift = 0

    def column_at(self, x: int) -> int:
        return 0 if x < self.sectionSize(0) else self.logicalIndexAt(x)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.offset():
            with QPainter(self.viewport()) as painter:
                self.paintSection(painter, QRect(0, 0, self.sectionSize(0), self.height()), 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._shift = self.offset() if event.position().x() < self.sectionSize(0) else 0
        super().mousePressEvent(self._shifted(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(self._shifted(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(self._shifted(event))
        self._shift = 0

    def _shifted(self, event: QMouseEvent) -> QMouseEvent:
        """A click on the first title, at the place where Qt believes that title to be."""
        place = event.position() - QPointF(self._shift, 0)
        state = event.button(), event.buttons(), event.modifiers()
        return QMouseEvent(event.type(), place, event.globalPosition(), *state)


class RowNumbers(QHeaderView):
    """Shows each row's number in the file, whatever the sorting and the filter.

    Qt's own asks the model about hundreds of rows at each change.
    """

    def __init__(self, model: TableModel) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._model = model
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 8)

    def sizeHint(self) -> QSize:
        widest = "0" * max(2, len(str(self._model.total)))
        return QSize(self.fontMetrics().horizontalAdvance(widest) + 2 * PADDING, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        first = max(0, self.logicalIndexAt(0))
        height = self.defaultSectionSize()
        cell = QRect(0, self.sectionViewportPosition(first), self.width() - PADDING, height)
        with QPainter(self.viewport()) as painter:
            painter.setPen(QColor(colours().muted))
            for row in self._model.rows[first : first + self.height() // height + 2].tolist():
                painter.drawText(cell, RIGHT, str(row + 1))
                cell.translate(0, height)
