"""What is done with a whole column: run the jobs in its order, or keep due dates in it."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from loadbal_gui.dialogs.value import ValueDialog
from loadbal_gui.document.document import Document
from loadbal_gui.tables.columns import Column, Own
from loadbal_gui.tables.pane import TablesPane
from loadbal_gui.widgets.actions import Entries, fill_menu, make_action
from loadbal_gui.widgets.steering import cost_after
from solver_core.base.text import counted
from solver_core.planning import edits, order
from solver_core.planning.due_dates import due_times
from solver_core.planning.state import Edit

_NOTE = "A column of your own, such as Customer. It is saved and exported, and changes no plan."


class ColumnActions(QObject):
    """The Column menu, which acts on the column that holds the table's cursor."""

    def __init__(self, document: Document, window: QWidget, tables: TablesPane) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        self._tables = tables
        self.run_order = QMenu("Run in the &Order Of", window)
        self.run_order.aboutToShow.connect(self._list_columns)
        self._run_by = make_action(self, "Run Jobs in This &Order", self._run_by_current)
        self._rename = make_action(self, "&Rename Column…", self._rename_current)
        self._remove = make_action(self, "Re&move Column", self._remove_current)
        self._due = make_action(self, "Holds &Due Dates", self._toggle_due)
        self._due.setCheckable(True)
        add = make_action(self, "&Add Column…", partial(self._ask_name, None))
        self.entries: Entries = [self._run_by, self._due, None, add, self._rename, self._remove]
        self.menu = fill_menu(QMenu("C&olumn", window), self.entries)
        self.menu.aboutToShow.connect(self._enable)
        tables.column_chosen.connect(self._enable)

    def _enable(self) -> None:
        column = self._tables.column
        of_jobs = self._tables.current is self._tables.jobs
        is_own = isinstance(column, Own)
        self._run_by.setEnabled(of_jobs and not column.planned)
        self._due.setEnabled(of_jobs and is_own)
        self._due.setChecked(is_own and column.title == self._document.instance.due_column)
        self._rename.setEnabled(is_own)
        self._remove.setEnabled(is_own)

    def _list_columns(self) -> None:
        menu = self.run_order
        menu.clear()
        for column in self._tables.jobs.table.columns:
            if not column.planned:
                text = column.name.replace("&", "&&")
                menu.addAction(make_action(menu, text, partial(self._run_by_column, column)))
        as_shown = make_action(menu, "The Table as It Is Sorted", self._run_as_shown)
        fill_menu(menu, [None, as_shown])

    def _run_by_current(self) -> None:
        self._run_by_column(self._tables.column)

    def _run_by_column(self, column: Column) -> None:
        self._reorder(column.sort_keys(self._document.state), column.name)

    def _run_as_shown(self) -> None:
        model = self._tables.jobs.table
        places = np.full(model.total, model.total)
        places[model.rows] = np.arange(len(model.rows))
        self._reorder(places, "the table")

    def _reorder(self, keys: np.ndarray, name: str) -> None:
        document = self._document
        before = document.schedule
        document.apply(order.run_by(before or document.instance, keys, "Reorder jobs"))
        news = f"Each machine now runs its jobs in the order of {name}"
        if not document.instance.order_matters:
            document.notify(f"{news}.")
        elif before and (after := document.schedule):
            waits = ", but after those that they wait for" * document.instance.uses("after")
            document.notify(f"{news}{waits}. {cost_after(before, after.cost)}.")
        else:
            document.notify("No plan is in this order. Solve (F5) chooses the order itself.")

    def _ask_name(self, old: str | None) -> None:
        document = self._document
        kind = self._tables.current.table.kind

        def take(name: str) -> None:
            document.apply(edits.name_column(document.instance, kind, old, name))

        title = "Add Column" if old is None else "Rename Column"
        ValueDialog(self._window, title, "Name", _NOTE, take).ask(old or "")

    def _rename_current(self) -> None:
        self._ask_name(self._tables.column.title)

    def _remove_current(self) -> None:
        kind = self._tables.current.table.kind
        header = self._tables.column.title
        self._document.apply(edits.remove_column(self._document.instance, kind, header))

    def _toggle_due(self) -> None:
        document = self._document
        header = self._tables.column.title
        header = "" if header == document.instance.due_column else header
        document.apply(Edit("Choose due dates", document.instance.replace(due_column=header)))
        if unread := int(np.isnan(due_times(document.instance)).sum()):
            remedy = "Write them as 2026-03-02" if document.instance.start_date else "Fill in Start"
            document.notify(f"{counted(unread, 'due date')} cannot be placed in time. {remedy}.")
