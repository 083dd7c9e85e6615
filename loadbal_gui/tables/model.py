"""A table over the document's columns. Sorting and filtering only choose `rows`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from loadbal_gui.document.document import Document
from loadbal_gui.tables.catalogue import columns_of
from loadbal_gui.tables.columns import Changes, Column, Numbers
from loadbal_gui.widgets.messages import plain_tip
from loadbal_gui.widgets.text_table import ROOT, Index, Role
from solver_core.base.arrays import Bools, Ints
from solver_core.base.errors import InputError
from solver_core.planning import edits
from solver_core.planning.due_dates import late_jobs
from solver_core.planning.rows import NEW_ROW, present_rows, renamed, row_count
from solver_core.planning.state import UNMOVED, Edit
from solver_core.units.cells import CellError

_READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READABLE | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    """The jobs or the machines as a table.

    `rows` holds, per line on the screen, the index of its job or machine.
    As in a spreadsheet, an edit does not sort or filter again, so no row jumps away under the
    cursor.
    """

    def __init__(self, document: Document, kind: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.kind = kind
        self.columns = columns_of(document.instance, kind, document.features)
        self.filter_text = ""
        self._order: Ints = np.arange(self.total)
        self._sorted = False
        self._shown = np.ones(self.total, bool)
        self.rows = self._order
        document.instance_changed.connect(self._follow_instance)
        document.features.changed.connect(self._follow_columns)

    @property
    def total(self) -> int:
        return row_count(self.document.instance, self.kind)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READABLE if self.columns[index.column()].planned else _EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole) or not index.isValid():
            return None
        rows = self.rows[index.row() : index.row() + 1]
        short = role == Role.DisplayRole
        text = self.columns[index.column()].texts(self.document.state, rows, short=short)[0]
        if role != Role.ToolTipRole:
            return text
        return plain_tip(self._summary(index.row()) if index.column() == 0 else text)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            shown = role == Role.DisplayRole and section < len(self.rows)
            return str(self.rows[section] + 1) if shown else None
        if role == Role.DisplayRole:
            return self.columns[section].title
        if role == Role.TextAlignmentRole and not isinstance(self.columns[section], Numbers):
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        return plain_tip(self.columns[section].tip) if role == Role.ToolTipRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Column -1 restores the order of the file."""
        self._sorted = 0 <= column < len(self.columns)
        self._order = np.arange(self.total)
        if self._sorted:
            keys = self.columns[column].sort_keys(self.document.state)
            descending = order == Qt.SortOrder.DescendingOrder
            self._order = np.argsort(-keys if descending else keys, kind="stable")
        self._reset()

    def set_filter(self, text: str) -> None:
        """Keep the rows that hold the text, or whose machine or type is named so."""
        self.filter_text = text.strip()
        text = self.filter_text.casefold()
        state = self.document.state
        self._shown = np.full(self.total, not text)
        for column in self.columns if text else ():
            self._shown |= column.matches(state, text)
        has_dues = state.instance.uses("dues") or state.instance.due_column
        if self.kind == "jobs" and text == "late" and state.schedule and has_dues:
            self._shown = late_jobs(state.schedule)
        elif self.kind == "jobs" and text == "moved" and state.homes is not None:
            self._shown = np.isin(np.arange(self.total), state.moved)
        self._reset()

    def filled(self, column: int) -> Bools:
        """Per line, whether its cell shows anything."""
        shown = self.columns[column]
        if isinstance(shown, Numbers):
            return ~np.isnan(shown.values(self.document.state)[self.rows])
        return np.fromiter(map(bool, shown.texts(self.document.state, self.rows)), bool)

    def lines_of(self, rows: Ints) -> Ints:
        """Where on the screen these rows are, from the top."""
        wanted = np.zeros(self.total, bool)
        wanted[rows] = True
        return np.flatnonzero(wanted[self.rows])

    def edit_for(
        self, text: str, lines: Ints, cells: Sequence[tuple[Column, Sequence[str]]]
    ) -> Edit:
        """The edit that types texts into lines; a single text fills them all.

        Lines past the end become new rows. Columns of the plan are passed over.
        """
        instance = self.document.instance
        origins = UNMOVED
        rows = self.rows
        if (extra := int(lines.max()) + 1 - len(rows)) > 0:
            _, instance, origins = edits.add_rows(instance, self.kind, extra)
            rows = np.append(rows, np.arange(self.total, self.total + extra))
        rows = rows[lines]
        changes: Changes = {}
        for column, texts in cells:
            if column.planned:
                continue
            try:
                values = column.read(instance, texts)
            except CellError as error:
                if len(lines) == len(cells) == 1:
                    raise
                place = f"Row {rows[error.index] + 1}, {column.name}"
                raise InputError(f"{place}: {error}") from None
            column.write(instance, changes, rows, values)
        if not changes:
            raise InputError("This column shows the plan. Change the plan in the chart")
        if "job_names" in changes and "after" not in changes:
            changes |= renamed(instance, changes["job_names"])
        for value in changes.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False  # The instance then takes it without a copy.
        return Edit(text, instance.replace(**changes), origins)

    def _summary(self, line: int) -> str:
        """The whole row, since most of its columns may be out of view."""
        state = self.document.state
        rows = self.rows[line : line + 1]
        name, *cells = (column.texts(state, rows, short=True)[0] for column in self.columns)
        pairs = zip(self.columns[1:], cells, strict=True)
        return "\n".join([name, *(f"{column.name}: {cell}" for column, cell in pairs if cell)][:30])

    def _wanted_columns(self) -> list[Column]:
        return columns_of(self.document.instance, self.kind, self.document.features)

    def _follow_columns(self) -> None:
        columns = self._wanted_columns()
        if len(columns) != len(self.columns):
            self._reset(columns)
        elif columns != self.columns:
            self.columns = columns
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)

    def _follow_instance(self) -> None:
        origin = getattr(self.document.last_moves, self.kind)
        if origin is None:
            self._follow_columns()
            return
        if self._sorted:
            kept = present_rows(origin, len(self._order))[self._order]
            self._order = np.append(kept[kept != NEW_ROW], np.flatnonzero(origin == NEW_ROW))
        else:
            self._order = np.arange(len(origin))
        self._shown = np.append(self._shown, True)[origin]
        self._reset(self._wanted_columns())

    def _reset(self, columns: list[Column] | None = None) -> None:
        self.beginResetModel()
        self.columns = columns or self.columns
        self.rows = self._order[self._shown[self._order]]
        self.endResetModel()
