"""The rows as they are read: a role above each column, and unreadable cells in red."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from loadbal_gui.theme import colours
from loadbal_gui.widgets.messages import plain_tip
from solver_core.files.formats.sheet import column_letter
from solver_core.files.lists.roles.role import Role
from solver_core.files.lists.values.reading import Fault, Reading
from solver_core.units.quantities import first_true

Index = QModelIndex | QPersistentModelIndex
Item = Qt.ItemDataRole

_ROOT = QModelIndex()
_NARROWEST, _WIDEST = 140, 380
_SHOWN_CHARACTERS = 300


class PreviewModel(QAbstractTableModel):
    """The file's cells as text, with left-out rows struck through and faults in red."""

    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self.reading = reading

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.reading.sheet)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.reading.roles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Item.DisplayRole and orientation == Qt.Orientation.Vertical:
            return str(self.reading.sheet.numbers[section] or "")
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        row = index.row()
        column = index.column()
        reading = self.reading
        is_header = row == reading.table.header_index
        if role == Item.DisplayRole:
            return reading.sheet.columns[column][row][:_SHOWN_CHARACTERS]
        if role == Item.TextAlignmentRole and column in reading.cells:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Item.FontRole:
            font = QFont()
            font.setBold(is_header)
            font.setStrikeOut(not is_header and not reading.kept[row])
            return font
        if role == Item.ForegroundRole:
            if self._fault(row, column):
                return QColor(colours().error)
            if reading.roles[column] is Role.IGNORE or not (is_header or reading.kept[row]):
                return QColor(colours().muted)
        if role == Item.BackgroundRole and self._fault(row, column):
            tint = QColor(colours().error)
            tint.setAlpha(48)
            return tint
        if role == Item.ToolTipRole:
            if fault := self._fault(row, column):
                return plain_tip(reading.describe(row, fault))
            if not (is_header or reading.kept[row]):
                return plain_tip(f"Left out: {reading.left_out.get(row, 'a heading')}")
        return None

    def _fault(self, row: int, column: int) -> Fault | None:
        return next((f for f in self.reading.faults if f.column == column and f.rows[row]), None)


class RoleHeader(QHeaderView):
    """A header whose sections are drop-down lists."""

    role_chosen = Signal(int, object)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.boxes: list[QComboBox] = []
        self.setMinimumSectionSize(_NARROWEST)
        self.setFixedHeight(QComboBox().sizeHint().height() + 8)
        self.sectionResized.connect(self.place_boxes)
        self.geometriesChanged.connect(self.place_boxes)

    def show_roles(self, roles: Sequence[Role], offered: Sequence[Role]) -> None:
        while len(self.boxes) > len(roles):
            self.boxes.pop().deleteLater()
        for column in range(len(self.boxes), len(roles)):
            box = QComboBox(self.viewport())
            box.setAccessibleName(f"Role of column {column_letter(column)}")
            box.setMaxVisibleItems(len(Role))
            box.activated.connect(partial(self._on_activated, column))
            self.boxes.append(box)
            box.show()
        for box, role in zip(self.boxes, roles, strict=True):
            box.clear()
            box.addItems([each.value for each in offered])
            box.setCurrentText(role.value)
        self.place_boxes()

    def place_boxes(self, *_: object) -> None:
        for column, box in enumerate(self.boxes):
            left = self.sectionViewportPosition(column)
            box.setGeometry(left + 4, 4, self.sectionSize(column) - 9, self.height() - 8)

    def _on_activated(self, column: int, *_: object) -> None:
        self.role_chosen.emit(column, Role(self.boxes[column].currentText()))


class Preview(QTableView):
    """Shows the file under a header in which each column's role can be chosen."""

    def __init__(self) -> None:
        super().__init__()
        self.roles = RoleHeader()
        self._model: PreviewModel | None = None
        self.setAccessibleName("Preview")
        self.setHorizontalHeader(self.roles)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalScrollBar().valueChanged.connect(self.roles.place_boxes)

    def show_reading(self, reading: Reading, offered: Sequence[Role]) -> None:
        if self._model is not None and self._model.reading.sheet is reading.sheet:
            self._model.reading = reading
            self.viewport().update()
        else:
            model = PreviewModel(reading)
            self.setModel(model)
            self._model = model
            for column, texts in enumerate(reading.sheet.columns):
                longest = max(texts[:100].tolist(), key=len)[:_SHOWN_CHARACTERS]
                width = self.fontMetrics().horizontalAdvance(longest) + 32
                self.setColumnWidth(column, min(max(width, _NARROWEST), _WIDEST))
        self.roles.show_roles(reading.roles, offered)

    def show_first_fault(self) -> None:
        assert self._model is not None
        reading = self._model.reading
        if (row := first_true(reading.unreadable)) is not None:
            column = next(fault.column for fault in reading.faults if fault.rows[row])
            self.scrollTo(self._model.index(row, column))
