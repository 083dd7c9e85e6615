"""The left margin of a table. Qt's own asks the model about hundreds of rows at each change."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from loadbal_gui.tables.model import TableModel
from loadbal_gui.tables.painting import PADDING, RIGHT
from loadbal_gui.theme import colours


class RowNumbers(QHeaderView):
    """Shows each row's number in the file, whatever the sorting and the filter."""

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
        first, height = max(0, self.logicalIndexAt(0)), self.defaultSectionSize()
        cell = QRect(0, self.sectionViewportPosition(first), self.width() - PADDING, height)
        with QPainter(self.viewport()) as painter:
            painter.setPen(QColor(colours().muted))
            for row in self._model.rows[first : first + self.height() // height + 2].tolist():
                painter.drawText(cell, RIGHT, str(row + 1))
                cell.translate(0, height)
