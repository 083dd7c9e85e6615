"""Read-only tables of text, as the panels and dialogs list things."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableView

from loadbal_gui.widgets.ink import one_line
from loadbal_gui.widgets.messages import plain_tip
from solver_core.base.arrays import Ints

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_WORD_COLUMNS = ("Fleet", "On", "From", "To")


class TextModel(QAbstractTableModel):
    """Read-only rows, made only when they are seen: a name, then figures."""

    headers: tuple[str, ...] = ()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.keys: Ints = np.zeros(0, np.int64)

    def text(self, key: int, column: int) -> str:
        raise NotImplementedError

    def colour(self, key: int, column: int) -> str | None:
        return None

    def tip(self, key: int) -> str:
        return ""

    def is_current(self, key: int) -> bool:
        return False

    def show_keys(self, keys: Ints) -> None:
        self.beginResetModel()
        self.keys = keys
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return self.headers[section]
        return self._alignment(section) if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            return one_line(self.text(int(self.keys[index.row()]), index.column()))
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.ToolTipRole:
            return plain_tip(self.tip(int(self.keys[index.row()])))
        if role == Role.ForegroundRole:
            colour = self.colour(int(self.keys[index.row()]), index.column())
            return colour and QColor(colour)
        if role == Role.FontRole and self.is_current(int(self.keys[index.row()])):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_words = column == 0 or self.headers[column] in _WORD_COLUMNS
        side = Qt.AlignmentFlag.AlignLeft if is_words else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter


def plain_table(model: TextModel, figure_width: int = 9) -> QTableView:
    """A table without grid or frame in which one row is selected; `figure_width` is in digits."""
    table = QTableView(showGrid=False, wordWrap=False)
    table.setModel(model)
    table.setFrameShape(QFrame.Shape.NoFrame)
    table.setTabKeyNavigation(False)
    table.setAlternatingRowColors(True)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 7)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    header.setDefaultSectionSize(table.fontMetrics().horizontalAdvance("8" * figure_width) + 10)
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return table
