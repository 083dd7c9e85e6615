"""The two tables in tabs, with their filter and the actions of the Edit menu."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QLineEdit, QMenu, QStackedWidget, QTabBar, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.tables import commands
from loadbal_gui.tables.columns import Column
from loadbal_gui.tables.model import TableModel
from loadbal_gui.tables.view import TableView
from loadbal_gui.widgets.actions import Entries, fill_menu, make_action, tool_button
from loadbal_gui.widgets.icons import icon
from loadbal_gui.widgets.layouts import NO_MARGINS, hbox, vbox
from loadbal_gui.widgets.messages import warn
from solver_core.base.errors import InputError
from solver_core.files.vocabulary.headers import has_header
from solver_core.units.notation import is_quantity

_TYPING_PAUSE_MS = 150
_FIND_TIP = "Part of any text, a whole machine or type name, or “rejected”, “moved” or “late”"


class TablesPane(QWidget):
    """Holds the Jobs and Machines tables, and sends the Edit menu to the one in view."""

    # Text that is a whole list rather than a range of cells, and whether it is of machines.
    list_pasted = Signal(str, bool)
    wanted = Signal()  # A command needs the tables in view.
    column_chosen = Signal()  # A header's menu is about to open.

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.jobs = TableView(TableModel(document, "jobs", self))
        self.machines = TableView(TableModel(document, "machines", self))
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.addAction(icon("magnifying-glass"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setToolTip(_FIND_TIP)
        # What others add to the context menus of the jobs, the machines and the headers.
        self.job_entries: Entries = ()
        self.machine_entries: Entries = ()
        self.column_entries: Entries = ()
        self._stack = QStackedWidget()
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._make_actions()
        self._lay_out()
        self.tabs.currentChanged.connect(self._switch)
        self.search.textChanged.connect(lambda: self._typing.start())
        self.search.returnPressed.connect(self._find_next)
        self._typing.timeout.connect(self._filter)
        document.replaced.connect(self._start_afresh)
        document.selection.changed.connect(self._follow_selection)
        self._count_rows()

    @property
    def current(self) -> TableView:
        return (self.jobs, self.machines)[self.tabs.currentIndex()]

    @property
    def column(self) -> Column:
        return self.current.table.columns[max(0, self.current.currentIndex().column())]

    def finish_typing(self) -> bool:
        return self.current.finish_typing()

    def _make_actions(self) -> None:
        command = self._command
        self._row_actions = [
            command("&Add Row", commands.add_row, "Ins", "Ctrl+I", icon_name="plus"),
            command("Dupl&icate Rows", commands.duplicate_rows, "Ctrl+Shift+D", icon_name="copy"),
            command("De&lete Rows", commands.delete_rows, "Ctrl+Del", icon_name="trash"),
        ]
        cut = command("Cu&t", commands.cut, "Ctrl+X")
        clear = command("Cl&ear", commands.clear, "Del")
        fill_down = command("Fill &Down", commands.fill_down, "Ctrl+D")
        for action in (cut, clear, fill_down):
            # Pressed in the chart or a panel, these keys must not destroy data in a table.
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.addAction(action)
        self._cell_actions = [
            cut,
            command("&Copy", commands.copy, "Ctrl+C", "Ctrl+Ins"),
            command("&Paste", self._paste, "Ctrl+V", "Shift+Ins"),
            clear,
            fill_down,
            command("&Select All", TableView.selectAll, "Ctrl+A"),
        ]
        self.edit_entries: Entries = [
            *self._cell_actions,
            None,
            *self._row_actions,
            None,
            make_action(self, "&Find…", self._begin_search, "Ctrl+F", icon_name="magnifying-glass"),
            make_action(self, "Find &Next", self._find_next, "F3", "Ctrl+G"),
        ]
        self._sort_menu = fill_menu(
            QMenu("Sort Ta&ble", self),
            [
                command("&Ascending by This Column", partial(_sort, Qt.SortOrder.AscendingOrder)),
                command("&Descending by This Column", partial(_sort, Qt.SortOrder.DescendingOrder)),
                command("In the &File's Order", TableView.unsort),
            ],
        )
        self.view_entries: Entries = [
            make_action(self, "&Jobs", partial(self._show_table, 0), "Ctrl+1"),
            make_action(self, "&Machines", partial(self._show_table, 1), "Ctrl+2"),
            self._sort_menu,
        ]

    def _command(
        self, text: str, command: Callable[[TableView], None], *keys: str, icon_name: str = ""
    ) -> QAction:
        def run() -> None:
            self.wanted.emit()
            try:
                if self.finish_typing():
                    command(self.current)
            except InputError as error:
                self._document.notify(f"{error}.")

        return make_action(self, text, run, *keys, icon_name=icon_name)

    def _lay_out(self) -> None:
        for view in (self.jobs, self.machines):
            self.tabs.addTab("")
            self._stack.addWidget(view)
            view.table.modelReset.connect(self._count_rows)
            view.row_wanted.connect(self._row_actions[0].trigger)
            view.customContextMenuRequested.connect(self._show_menu)
            view.titles.customContextMenuRequested.connect(self._show_column_menu)
        buttons = map(tool_button, self._row_actions)
        top = hbox(self.tabs, (self.search, 1), *buttons, margins=(0, 0, 6, 0), spacing=2)
        top.insertSpacing(1, 8)
        vbox(top, self._stack, on=self, margins=NO_MARGINS, spacing=0)

    def _paste(self, view: TableView) -> None:
        text = QGuiApplication.clipboard().text().encode(errors="replace").decode()
        if not text:
            raise InputError("The clipboard holds no text")
        whole_list = view is self.jobs and view.table.total == 0 and "\n" in text.strip()
        if whole_list or has_header(text):
            self.list_pasted.emit(text, view is self.machines)
            return
        try:
            commands.paste(view, text)
        except InputError as error:
            if _starts_with_headers(text):
                self.list_pasted.emit(text, view is self.machines)
            else:
                warn(self, "Nothing was pasted.", f"{error}.")

    def _show_menu(self, position: QPoint) -> None:
        own = self.job_entries if self.current is self.jobs else self.machine_entries
        entries = [*self._cell_actions[:5], None, *self._row_actions, None, *own]
        self._pop_up(entries, self.current.viewport().mapToGlobal(position))

    def _show_column_menu(self, position: QPoint) -> None:
        view = self.current
        if (number := view.titles.column_at(position.x())) >= 0:
            view.select_block(QRect(number, max(0, view.rowAt(0)), 1, 1))
        self.column_chosen.emit()
        entries = [*self.column_entries, None, self._sort_menu]
        self._pop_up(entries, view.titles.viewport().mapToGlobal(position))

    def _pop_up(self, entries: Entries, where: QPoint) -> None:
        menu = fill_menu(QMenu(self), entries)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(where)

    def _count_rows(self) -> None:
        for tab, model in enumerate((self.jobs.table, self.machines.table)):
            shown = f"{len(model.rows):,} of " if model.filter_text else ""
            self.tabs.setTabText(tab, f"{model.kind.capitalize()} ({shown}{model.total:,})")

    def _show_table(self, tab: int) -> None:
        self.wanted.emit()
        self.tabs.setCurrentIndex(tab)
        self.current.setFocus()

    def _switch(self) -> None:
        self._stack.setCurrentWidget(self.current)
        self.search.setText(self.current.table.filter_text)

    def _follow_selection(self, source: object) -> None:
        selection = self._document.selection
        is_of_one_kind = bool(len(selection.jobs)) != bool(len(selection.machines))
        if source is not self._document and is_of_one_kind:
            self.tabs.setCurrentIndex(0 if len(selection.jobs) else 1)

    def _start_afresh(self) -> None:
        self.tabs.setCurrentIndex(0)
        self.search.clear()
        if not self._document.instance.job_count:
            self._show_table(0)

    def _begin_search(self) -> None:
        self.wanted.emit()
        self.search.setFocus()
        self.search.selectAll()

    def _filter(self) -> None:
        """Filter, and select the first match so that the chart shows where it is."""
        self._typing.stop()
        view = self.current
        if self.search.text().strip() != view.table.filter_text:
            view.table.set_filter(self.search.text())
            if view.table.filter_text:
                self._select_line(0)
            else:
                view.reveal_selection()

    def _find_next(self) -> None:
        if self._typing.isActive():
            self._filter()
        else:
            self._select_line(int(np.max(self.current.selected_cells()[0], initial=-1)) + 1)

    def _select_line(self, line: int) -> None:
        model = self.current.table
        if len(model.rows):
            self.current.select_block(QRect(0, line % len(model.rows), len(model.columns), 1))


def _starts_with_headers(text: str) -> bool:
    """Headers that are not known by name show only in that they do not fit the columns."""
    first, _, rest = text.strip().partition("\n")
    cells = [cell.strip() for cell in first.split("\t")]
    return bool(rest) and len(cells) > 1 and not any(map(is_quantity, cells))


def _sort(order: Qt.SortOrder, view: TableView) -> None:
    view.sortByColumn(max(0, view.currentIndex().column()), order)
