"""A table that is worked like a spreadsheet, and whose first column stays in view."""

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, QRect, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QTableView

from loadbal_gui.tables.headers import RowNumbers, Titles
from loadbal_gui.tables.model import TableModel
from loadbal_gui.widgets.text_table import Index
from solver_core.base.arrays import Bools

Flag = QItemSelectionModel.SelectionFlag
Key = Qt.Key
_STEPS: dict[int, tuple[int, int]] = {
    Key.Key_Up: (-1, 0),
    Key.Key_Down: (1, 0),
    Key.Key_Left: (0, -1),
    Key.Key_Right: (0, 1),
}
_PAGES: dict[int, int] = {Key.Key_PageUp: -1, Key.Key_PageDown: 1}


class SpreadsheetView(QTableView):
    """A table with a spreadsheet's keys, and a first column that stays in view.

    Qt moves the frame without the selection under Ctrl. Here the two never part.
    """

    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self.table = model
        self.titles = Titles()
        self._anchor = (0, 0)  # The line and column from which Shift or a drag extends.
        self.setHorizontalHeader(self.titles)
        self.setVerticalHeader(RowNumbers(model))
        self.setModel(model)
        for header in (self.titles, self.verticalHeader()):
            # A header that saw the real selection would test every cell of it at each repaint.
            header.setSelectionModel(QItemSelectionModel(model, header))
            header.setHighlightSections(False)
        self.setSortingEnabled(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.selectionModel().currentChanged.connect(self._drop_anchor)
        self.horizontalScrollBar().valueChanged.connect(self._keep_first_column)
        self._extending = False

    def blocks(self) -> list[QRect]:
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.count()))
        return [QRect(r.left(), r.top(), r.width(), r.height()) for r in ranges]

    def select_block(self, block: QRect) -> None:
        self.selectionModel().setCurrentIndex(self._at(block.top(), block.left()), Flag.NoUpdate)
        self._anchor = (block.top(), block.left())
        self._select_to(block.bottom(), block.right(), Flag.ClearAndSelect)

    def indexAt(self, point: QPoint) -> QModelIndex:
        return self.table.index(self.rowAt(point.y()), self.titles.column_at(point.x()))

    def visualRect(self, index: Index) -> QRect:
        box = super().visualRect(index)
        return box.translated(-box.left(), 0) if index.column() == 0 else box

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        hidden = self.columnWidth(0) - self.columnViewportPosition(index.column())
        bar.setValue(bar.value() - max(hidden, 0) if index.column() > 0 else before)

    def setSelection(self, area: QRect, flags: Flag) -> None:
        """For the mouse. Qt's own finds the anchor by its place, which may be under the names."""
        if (target := self.indexAt(area.bottomRight())).isValid():
            self._select_to(target.row(), target.column(), flags)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._extending = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._drop_anchor(self.indexAt(event.position().toPoint()))
        super().mousePressEvent(event)
        self._extending = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._extending = True
        super().mouseMoveEvent(event)
        self._extending = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        jump = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        extend = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not len(self.table.rows) or self.state() == QTableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.key() == Key.Key_Space and (jump or extend):
            self._select_whole(columns=jump, rows=extend)
        elif (target := self._target(event.key(), jump)) is None:
            super().keyPressEvent(event)
        else:
            self._extending = extend
            self.selectionModel().setCurrentIndex(self._at(*target), Flag.NoUpdate)
            self._drop_anchor(self.currentIndex())
            self._extending = False
            self._select_to(*target, Flag.ClearAndSelect)
            if target[1] == 0 and event.key() in (Key.Key_Home, Key.Key_Left):
                self.horizontalScrollBar().setValue(0)

    def _target(self, key: int, jump: bool) -> tuple[int, int] | None:
        model = self.table
        current = self.currentIndex()
        line, column = max(current.row(), 0), max(current.column(), 0)
        if key == Key.Key_Home:
            return 0 if jump else line, 0
        if key == Key.Key_End:
            return len(model.rows) - 1 if jump else line, len(model.columns) - 1
        if key in _PAGES:
            return line + _PAGES[key] * (self.viewport().height() // self.rowHeight(0)), column
        if key not in _STEPS:
            return None
        down, right = _STEPS[key] if current.isValid() else (0, 0)
        if jump and down:
            line += down * _edge(model.filled(column)[line::down])
        elif jump and right:
            across = np.array(
                [bool(model.index(line, n).data()) for n in range(len(model.columns))]
            )
            column += right * _edge(across[column::right])
        else:
            line, column = line + down, column + right
        return line, column

    def _select_whole(self, *, columns: bool, rows: bool) -> None:
        block = (self.blocks() or [QRect(*self._anchor[::-1], 1, 1)])[-1]
        top, bottom = (0, len(self.table.rows)) if columns else (block.top(), block.bottom())
        left, right = (0, len(self.table.columns)) if rows else (block.left(), block.right())
        cells = QItemSelection(self._at(top, left), self._at(bottom, right))
        self.selectionModel().select(cells, Flag.ClearAndSelect)

    def _select_to(self, line: int, column: int, flags: Flag) -> None:
        cells = QItemSelection()
        cells.select(self._at(*self._anchor), self._at(line, column))
        self.selectionModel().select(cells, flags)

    def _at(self, line: int, column: int) -> QModelIndex:
        """The nearest cell that exists."""
        model = self.table
        line, column = min(line, len(model.rows) - 1), min(column, len(model.columns) - 1)
        return model.index(max(line, 0), max(column, 0))

    def _drop_anchor(self, index: QModelIndex) -> None:
        if not self._extending and index.isValid():
            self._anchor = (index.row(), index.column())

    def _keep_first_column(self) -> None:
        self.viewport().update()
        self.titles.viewport().update()
        self.updateEditorGeometries()


def _edge(filled: Bools) -> int:
    """How far Ctrl and an arrow go: to the end of a run of filled cells, or to the next run."""
    if len(filled) > 1 and filled[0] and filled[1]:
        return int(np.append(filled, False).argmin()) - 1
    return 1 + int(filled[1:].argmax()) if filled[1:].any() else len(filled) - 1
