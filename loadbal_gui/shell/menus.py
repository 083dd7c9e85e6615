"""The menu bar and the toolbar. Every action of every view is in a menu."""

from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from loadbal_gui import settings
from loadbal_gui.document.document import Document
from loadbal_gui.sharing.actions import ShareActions
from loadbal_gui.shell.column_actions import ColumnActions
from loadbal_gui.shell.exports import Exports
from loadbal_gui.shell.help import show_about, show_page
from loadbal_gui.shell.opening import Opening
from loadbal_gui.shell.replan_actions import ReplanActions
from loadbal_gui.shell.rule_actions import RuleActions
from loadbal_gui.shell.saving import Saving
from loadbal_gui.shell.solve_controls import SolveControls
from loadbal_gui.shell.workspace import Workspace
from loadbal_gui.style_sheet import apply_theme
from loadbal_gui.widgets.actions import Entries, fill_menu, make_action, with_mnemonics
from loadbal_gui.widgets.mode_menu import ModeMenu
from solver_core.files.resources import examples

_THEMES = {"system": "&System", "light": "&Light", "dark": "&Dark"}


class Menus(QObject):
    """Gathers the views' actions into the menu bar, the toolbar and the context menus."""

    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        views: Workspace,
        solving: SolveControls,
        opening: Opening,
        saving: Saving,
    ) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._views = views
        self._solving = solving
        self._opening = opening
        self._saving = saving
        self._open = make_action(
            self, "&Open…", opening.choose_file, "Ctrl+O", icon_name="folder-open"
        )
        self._save = make_action(self, "&Save", saving.save, "Ctrl+S", icon_name="floppy-disk")
        self._undo = make_action(
            self, "&Undo", document.undo, "Ctrl+Z", icon_name="arrow-u-up-left"
        )
        redo_keys = (QKeySequence.StandardKey.Redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self._redo = make_action(
            self, "&Redo", document.redo, *redo_keys, icon_name="arrow-u-up-right"
        )
        self._recent = QMenu("Open &Recent", window)
        self._recent.aboutToShow.connect(self._list_recent)
        self._rules = RuleActions(document, window)
        self._replan = ReplanActions(document, window)
        self._columns = ColumnActions(document, window, views.tables)
        self._fill_context_menus()
        for title, entries in (
            ("&File", self._file_entries()),
            ("&Edit", self._edit_entries()),
            ("&Rules", self._rule_entries()),
            ("&Solve", self._solve_entries()),
            ("&Plan", [*views.chart.plan_actions, None, self._columns.run_order]),
            ("Re-p&lan", self._replan_entries()),
            ("&View", self._view_entries()),
            ("&Help", self._help_entries()),
        ):
            fill_menu(window.menuBar().addMenu(title), entries)
        window.addToolBar(self._toolbar())
        self._document.status_changed.connect(self._name_undo_steps)
        self._document.progressed.connect(self._name_undo_steps)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        self._name_undo_steps()

    def _file_entries(self) -> Entries:
        opening = self._opening
        samples = QMenu("E&xamples", self._window)
        for example in examples():
            show = partial(opening.open_example, example)
            samples.addAction(make_action(self, example.title, show))
        share = ShareActions(self._document, self._views.chart, self._saving)
        self._views.sweep.export_requested.connect(share.export_table)
        exports = Exports(self._document, self._window, self._saving)
        return [
            make_action(self, "&New", opening.new, "Ctrl+N", icon_name="file"),
            make_action(self, "New from &Clipboard", opening.open_clipboard, "Ctrl+Shift+V"),
            make_action(self, "&Generate…", opening.generate, icon_name="dice-five"),
            samples,
            None,
            self._open,
            self._recent,
            make_action(self, "A&dd or Refresh Jobs from a File…", opening.choose_more_jobs),
            make_action(self, "Reco&ver Unsaved Work…", opening.recover_on_request),
            None,
            self._save,
            make_action(self, "Save &As…", self._saving.save_as, "Ctrl+Shift+S"),
            fill_menu(QMenu("&Export", self._window), [*share.actions, None, *exports.entries]),
            share.print_action,
            None,
            make_action(self, "&Quit", self._window.close, "Ctrl+Q"),
        ]

    def _edit_entries(self) -> Entries:
        tables = self._views.tables.edit_entries
        form = self._views.form.types.entries
        return [self._undo, self._redo, None, *tables, None, self._columns.menu, *form]

    def _rule_entries(self) -> Entries:
        reveal = self._views.reveal_setting
        entries = [
            *self._rules.entries,
            None,
            make_action(self, "&Deadline", partial(reveal, "deadline")),
            make_action(self, "&Budget", partial(reveal, "budget")),
            make_action(self, "Start Date and &Working Hours", partial(reveal, "start_date")),
            self._views.form.features,
        ]
        return with_mnemonics(entries)

    def _replan_entries(self) -> Entries:
        sweeps = (each for each in self._views.sweep.sweep_actions if "Moves" in each.iconText())
        return [*self._replan.entries, None, *sweeps]

    def _fill_context_menus(self) -> None:
        tables = self._views.tables
        rules = self._rules
        of_jobs = fill_menu(QMenu("Rule&s", self._window), rules.of_jobs)
        of_machines = [*rules.of_machines, None, *self._replan.of_machines]
        plan = fill_menu(QMenu("Pla&n", self._window), self._views.chart.plan_actions)
        tables.job_entries = [*rules.of_jobs, None, plan, self._columns.run_order]
        tables.machine_entries = of_machines
        tables.column_entries = [*self._columns.entries, self._views.form.features]
        machine = fill_menu(QMenu("Machi&ne", self._window), of_machines)
        self._views.chart.extra_entries = [of_jobs, machine, self._columns.run_order]

    def _solve_entries(self) -> Entries:
        controls = self._solving
        return [
            controls.solve,
            controls.keep_improving,
            controls.stop,
            None,
            controls.method_menu,
            controls.options,
            None,
            *self._views.sweep.sweep_actions,
            None,
            *self._views.runs.run_actions,
        ]

    def _view_entries(self) -> Entries:
        views = self._views
        themes = ModeMenu("Th&eme", settings.THEME, _THEMES, self._window)
        themes.changed.connect(lambda: apply_theme(themes.mode))
        return [
            *views.tables.view_entries,
            views.switch_pane,
            None,
            views.show_tables,
            *views.side.toggles,
            *views.bottom.toggles,
            None,
            *views.chart.view_actions,
            None,
            themes,
            make_action(self, "Reset La&yout", views.reset_layout),
        ]

    def _help_entries(self) -> Entries:
        return [
            make_action(self, "&Guide", partial(show_page, self._window, "guide.md"), "F1"),
            make_action(self, "&About loadbal", partial(show_about, self._window)),
        ]

    def _toolbar(self) -> QToolBar:
        controls = self._solving
        views = self._views
        bar = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
        bar.toggleViewAction().setVisible(False)
        bar.addActions([self._open, self._save, self._undo, self._redo])
        bar.addSeparator()
        running = [controls.solve, controls.stop, controls.keep_improving]
        bar.addActions(running)
        bar.addSeparator()
        bar.addWidget(controls.method_box)
        bar.addAction(controls.options)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        toggles = [*views.side.toggles, *views.bottom.toggles]
        bar.addActions([views.show_tables, *toggles])
        for action in (*running, controls.options, *toggles):
            button = bar.widgetForAction(action)
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setObjectName("primary" if action is controls.solve else "")
        return bar

    def _name_undo_steps(self) -> None:
        document = self._document
        undo, redo = document.history.undo_text, document.history.redo_text
        if document.live_run is not None and not document.live_run.incidental:
            undo = "Solve"
            redo = None
        for action, verb, step in ((self._undo, "&Undo", undo), (self._redo, "&Redo", redo)):
            action.setEnabled(step is not None)
            action.setText(f"{verb} {step.replace('&', '&&')}" if step else verb)

    def _list_recent(self) -> None:
        menu = self._recent
        menu.clear()
        for path in settings.recent_files():
            text = f"{path.name}  ({path.parent})".replace("&", "&&")
            menu.addAction(make_action(menu, text, partial(self._opening.open_file, path)))
        if menu.isEmpty():
            menu.addAction("No files yet").setEnabled(False)
        else:
            menu.addSeparator()
            menu.addAction(
                make_action(menu, "Clear the List", partial(settings.RECENT_FILES.set, []))
            )

    def _follow_system_theme(self) -> None:
        if settings.THEME.get() == "system":
            apply_theme("system")
