"""The table widget: its selection is shared with the document, and it never visits every row."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QTableView

from loadbal_gui.tables.choices import Choices
from loadbal_gui.tables.columns import Moments, Numbers
from loadbal_gui.tables.editing import CellDelegate, CheckedEdit, Hint
from loadbal_gui.tables.model import TableModel
from loadbal_gui.tables.painting import PADDING, PIN_SIZE, paint_cells
from loadbal_gui.tables.sheet import Flag, SpreadsheetView
from solver_core.base.arrays import Ints
from solver_core.units.time_style import time_style

_SAMPLE = 60
_WIDEST_COLUMN = 190


class TableView(SpreadsheetView):
    """Qt's selection holds only cells chosen here. Rows chosen elsewhere may be scattered over a
    million lines, and are painted straight from the document's selection."""

    row_wanted = Signal()  # A double click, or typing, below the last row.

    def __init__(self, model: TableModel) -> None:
        super().__init__(model)
        self._echoing = False
        self._tabbed_from: int | None = None  # Enter goes back to this column.
        self._column_below: int | None = None  # Where typing goes after Enter in the last row.
        self._titles: list[str] = []
        self._widened_for: object = None
        self._delegate = CellDelegate(model, self)
        self.setItemDelegate(self._delegate)
        self.setShowGrid(False)
        self.setAccessibleName(model.kind.capitalize())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.fit_columns()
        document = model.document
        self.selectionModel().selectionChanged.connect(self._share_selection)
        document.selection.changed.connect(self._follow_selection)
        document.plan_changed.connect(self._repaint)
        document.replaced.connect(self._start_afresh)
        model.modelReset.connect(self._fit_new_columns)
        model.modelReset.connect(self.reveal_selection)
        document.plan_changed.connect(self._widen_plan)
        model.headerDataChanged.connect(self._fit_new_columns)

    def selected_cells(self) -> tuple[Ints, Ints]:
        """The lines and the columns that the selection touches."""
        model = self.table
        if not (blocks := self.blocks()):
            lines = model.lines_of(getattr(model.document.selection, model.kind))
            return lines, np.arange(len(model.columns))
        in_lines, in_columns = np.zeros(len(model.rows), bool), np.zeros(len(model.columns), bool)
        for block in blocks:
            in_lines[block.top() : block.bottom() + 1] = True
            in_columns[block.left() : block.right() + 1] = True
        return np.flatnonzero(in_lines), np.flatnonzero(in_columns)

    def reveal_selection(self) -> None:
        """Show the document's selection in place of the cells chosen here."""
        self._echoing = True
        self.selectionModel().clearSelection()
        lines = self.selected_cells()[0]
        if len(lines) and self.currentIndex().row() not in lines:
            self.selectionModel().setCurrentIndex(self.table.index(int(lines[0]), 0), Flag.NoUpdate)
        self._echoing = False
        self._repaint()

    def finish_typing(self) -> bool:
        """Take what is in an open editor. False if it is refused."""
        editor = self.indexWidget(self.currentIndex())
        return not isinstance(editor, CheckedEdit) or self._delegate.finish(editor)

    def unsort(self) -> None:
        self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)

    def fit_columns(self) -> None:
        model = self.table
        sample = model.rows[:: max(1, len(model.rows) // _SAMPLE)]
        self._titles = [column.title for column in model.columns]
        used = 0
        for number, column in enumerate(model.columns):
            texts = column.texts(model.document.state, sample, short=True)
            if isinstance(column, Choices):
                texts += column.labels(model.document.state)[-_SAMPLE:]
            elif isinstance(column, Moments) and time_style(model.document.instance).calendar:
                texts.append("Wed 00:00")
            elif isinstance(column, Numbers) and column.field not in ("activation_costs", "sizes"):
                texts.append(column.infinite)
            width = self._width_of([*texts, *column.title.split("\n")], number)
            width = min(max(width, 60 if number else 100), _WIDEST_COLUMN)
            self.setColumnWidth(number, width)
            used += width
        spare = self.viewport().width() - used - 2 * self.verticalScrollBar().sizeHint().width()
        self.setColumnWidth(0, self.columnWidth(0) + max(0, min(spare, _WIDEST_COLUMN)))

    def widen_columns(self, numbers: Iterable[int]) -> None:
        """Make room for what has just been typed or pasted."""
        for number in numbers:
            needed = min(self.sizeHintForColumn(number), _WIDEST_COLUMN)
            self.setColumnWidth(number, max(needed, self.columnWidth(number)))

    def sizeHintForColumn(self, number: int) -> int:
        model = self.table
        first = max(0, self.rowAt(0))
        rows = model.rows[first : first + _SAMPLE]
        texts = model.columns[number].texts(model.document.state, rows, short=True)
        return self._width_of(texts, number)

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, self.table, self.blocks(), event.rect())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        is_below = self._column_below is not None and not self.currentIndex().isValid()
        if _is_typing(event) and (is_below or not self.table.total):
            self._type_into_new_row(event)
        elif is_below and event.key() == Qt.Key.Key_Up:
            self.select_block(QRect(self._column_below or 0, len(self.table.rows) - 1, 1, 1))
        elif is_below and event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right):
            event.accept()
        elif not enter:
            super().keyPressEvent(event)
        elif self.state() != QTableView.State.EditingState:
            self.edit(self.currentIndex(), QTableView.EditTrigger.AllEditTriggers, event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.rowAt(event.position().toPoint().y()) < 0:
            self.row_wanted.emit()
        else:
            super().mouseDoubleClickEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Qt would read every row; the filter box does this job."""

    def closeEditor(self, editor: object, hint: Hint) -> None:
        assert isinstance(editor, CheckedEdit)
        column = max(0, self.currentIndex().column())
        first = column if self._tabbed_from is None else self._tabbed_from
        if hint == Hint.EditNextItem and self.table.columns[column + 1].planned:
            hint = Hint.SubmitModelCache
            first = 0
        super().closeEditor(editor, hint)
        self.widen_columns([column])
        still_typing = self.state() == QTableView.State.EditingState
        self._tabbed_from = first if hint == Hint.EditNextItem and still_typing else None
        if hint == Hint.SubmitModelCache:
            self._step_down(first)

    def _step_down(self, column: int) -> None:
        """Leave even the last row, as a spreadsheet does: the next value must not replace this."""
        below = self.table.index(self.currentIndex().row() + 1, column)
        self.selectionModel().setCurrentIndex(below, Flag.ClearAndSelect)
        if not below.isValid():
            self.clearSelection()
            self._column_below = column
            self.table.document.notify("Type on to add a row.")

    def _type_into_new_row(self, event: QKeyEvent) -> None:
        column = self._column_below or 0
        total = self.table.total
        self.row_wanted.emit()
        if self.table.total > total and self.finish_typing():
            self.select_block(QRect(column if total else 0, len(self.table.rows) - 1, 1, 1))
            super().keyPressEvent(event)

    def _width_of(self, texts: list[str], number: int) -> int:
        widest = max(map(self.fontMetrics().horizontalAdvance, texts), default=0)
        return widest + 2 * PADDING + 2 + (0 if number else PIN_SIZE)

    def _share_selection(self) -> None:
        if not self._echoing:
            model = self.table
            rows = model.rows[self.selected_cells()[0]] if self.blocks() else ()
            model.document.selection.select(**{model.kind: rows}, source=self)
            self._repaint()

    def _follow_selection(self, source: object) -> None:
        if source is not self:
            self.reveal_selection()

    def _repaint(self) -> None:
        self.viewport().update()

    def _widen_plan(self) -> None:
        """Once for each problem, so that the columns stand still while a solve reports."""
        plan = self.table.document.schedule
        if plan is not None and plan.instance is not self._widened_for:
            self._widened_for = plan.instance
            self.widen_columns(n for n, column in enumerate(self.table.columns) if column.planned)

    def _start_afresh(self) -> None:
        self._column_below = None
        self.table.set_filter("")
        self.unsort()
        self.fit_columns()
        self.scrollToTop()

    def _fit_new_columns(self) -> None:
        if self._titles != [column.title for column in self.table.columns]:
            self.fit_columns()


def _is_typing(event: QKeyEvent) -> bool:
    return bool(event.text().strip()) and event.text().isprintable()
