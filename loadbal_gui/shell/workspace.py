"""Where each view goes: data on the left, the plan on the right, the rest in two drawers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from loadbal_gui import settings
from loadbal_gui.document.document import Document
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.gantt.view import GanttView
from loadbal_gui.panels.cost import CostPanel
from loadbal_gui.panels.details import DetailsPanel
from loadbal_gui.panels.progress import ProgressPanel
from loadbal_gui.panels.runs import RunsPanel
from loadbal_gui.panels.scheme.panel import SchemePanel
from loadbal_gui.panels.sweep.panel import SweepPanel
from loadbal_gui.shell.drawer import Drawer
from loadbal_gui.shell.notice import Notice
from loadbal_gui.tables.pane import TablesPane
from loadbal_gui.tables.problem_form import ProblemForm
from loadbal_gui.widgets.actions import make_action
from loadbal_gui.widgets.layouts import NO_MARGINS, Part, vbox

_ROOMY_HEIGHT = 740


class Workspace(QSplitter):
    """The central widget: it owns every view, and remembers how they share the room."""

    def __init__(self, document: Document) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self.tables = TablesPane(document)
        self.form = ProblemForm(document)
        self.notice = Notice()
        self.cost = CostPanel(document)
        self.chart = GanttView(document)
        self.details = DetailsPanel(document)
        self.progress = ProgressPanel(document)
        self.runs = RunsPanel(document)
        self.sweep = SweepPanel(document)
        self.scheme = SchemePanel(document)
        self.side = Drawer()
        self.bottom = Drawer()
        self._fill_drawers()
        self._data = _column((self.tables, 1), self.form)
        self.show_tables = make_action(
            self, "&Tables", self._toggle_tables, "F9", icon_name="table",
            tip="Show the tables, or fold them away to give the chart the room",
        )  # fmt: skip
        self.show_tables.setCheckable(True)
        self.show_tables.setIconVisibleInMenu(False)
        self.switch_pane = make_action(self, "Go to Ch&art or Tables", self._switch_pane, "F6")
        # Details open under the tables, so that a click on a job leaves the chart as it is.
        self._data_side = _split(self._data, self.side)
        self._plan_side = _split(self.chart, self.bottom)
        self.addWidget(self._data_side)
        headline = self.scheme.walk.headline
        self.addWidget(_column(self.notice, self.cost, headline, (self._plan_side, 1)))
        self.setStretchFactor(1, 1)
        self.reset_layout()
        self.side.close_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        document.replaced.connect(partial(self.side.show_panel, -1))
        self.side.changed.connect(self._fit_data_side)
        self.tables.wanted.connect(partial(self._set_tables_shown, True))
        self.chart.details_requested.connect(partial(self.side.reveal, self.details))
        self.sweep.started.connect(partial(self.bottom.reveal, self.sweep))
        self.cost.details_requested.connect(partial(self.side.reveal, self.details))
        self.scheme.walk.step_shown.connect(self._show_step)
        self.scheme.text_resized.connect(self.chart.set_illustration_text_size)
        # Queued, since a drawer that is just being shown has no height yet.
        self.scheme.height_wanted.connect(self._make_room_below, Qt.ConnectionType.QueuedConnection)
        self._show_step(None)

    def finish_typing(self) -> bool:
        """Take whatever is being typed. False if it is refused."""
        return self.tables.finish_typing() and self.form.finish_typing()

    def reveal_setting(self, feature: str) -> None:
        self._set_tables_shown(True)
        self.side.show_panel(-1)
        self.form.reveal(feature)

    def arrange_for_lesson(self) -> Callable[[], None]:
        """Give the scheme's steps the whole width, in large text. Returns what undoes that."""
        large_text = self.scheme.large_button
        has_tables, is_large = self.show_tables.isChecked(), large_text.isChecked()
        panel, heights = self.bottom.shown, self._plan_side.saveState()

        def undo() -> None:
            self._set_tables_shown(has_tables)
            self.bottom.show_panel(panel)
            large_text.setChecked(is_large)
            self._plan_side.restoreState(heights)

        self._set_tables_shown(False)
        self.bottom.reveal(self.scheme)
        large_text.setChecked(True)
        return undo

    def reset_layout(self) -> None:
        self.setSizes([470, 810])
        self._data_side.setSizes([260, 300])
        self._plan_side.setSizes([300, 260])
        self.side.show_panel(-1)
        self.bottom.show_panel(-1)
        self._set_tables_shown(True)

    def save_layout(self) -> None:
        settings.MAIN_SPLITTER.set(self.saveState())
        settings.LEFT_SPLITTER.set(self._data_side.saveState())
        settings.CHART_SPLITTER.set(self._plan_side.saveState())
        settings.SIDE_PANEL.set(self.side.shown)
        settings.BOTTOM_PANEL.set(self.bottom.shown)

    def restore_layout(self) -> None:
        self.restoreState(settings.MAIN_SPLITTER.get())
        self._data_side.restoreState(settings.LEFT_SPLITTER.get())
        self._plan_side.restoreState(settings.CHART_SPLITTER.get())
        self.side.show_panel(settings.SIDE_PANEL.get())
        self.bottom.show_panel(settings.BOTTOM_PANEL.get())

    def _show_step(self, scene: Scene | None) -> None:
        self.chart.show_illustration(scene)
        self.cost.setVisible(scene is None)
        self.scheme.walk.headline.setVisible(scene is not None)

    def _make_room_below(self, panel_height: int) -> None:
        chart, drawer = self._plan_side.sizes()
        frame = self.bottom.tabBar().sizeHint().height() + 1
        if drawer and (more := panel_height + frame - drawer) > 0:
            self._plan_side.setSizes([max(1, chart - more), drawer + more])

    def _toggle_tables(self) -> None:
        self._set_tables_shown(self._data.isHidden())
        (self.chart if self._data.isHidden() else self.tables.current).setFocus()

    def _set_tables_shown(self, shown: bool) -> None:
        self._data.setVisible(shown)
        self.show_tables.setChecked(shown)
        self._fit_data_side()

    def _fit_data_side(self) -> None:
        """The details take the settings' place: there is no room for both under the tables."""
        crowded = not self._data.isHidden() and self.height() < _ROOMY_HEIGHT
        self.form.setVisible(self.side.isHidden() or not crowded)
        self.side.close_button.setText("Back to the Settings" if crowded else "Close")
        self._data_side.setVisible(not (self._data.isHidden() and self.side.isHidden()))

    def _switch_pane(self) -> None:
        if self.chart.hasFocus():
            self._set_tables_shown(True)
            self.tables.current.setFocus()
        elif self.finish_typing():
            self.chart.setFocus()

    def _fill_drawers(self) -> None:
        tip = "The selected job's alternatives, or each machine's load"
        self.side.add_panel(self.details, "&Details", "Ctrl+3", "info", tip)
        add = self.bottom.add_panel
        add(self.progress, "Pro&gress", "Ctrl+4", "trend-down", "Cost and bound over time")
        add(self.runs, "&Runs", "Ctrl+5", "clock-counter-clockwise", "Restore and compare runs")
        add(self.sweep, "S&weep", "Ctrl+6", "chart-line", "What other limits would give")
        add(self.scheme, "Sc&heme", "Ctrl+7", "graduation-cap", "The approximation scheme's steps")


def _split(main: QWidget, drawer: QWidget) -> QSplitter:
    splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
    splitter.addWidget(main)
    splitter.addWidget(drawer)
    splitter.setStretchFactor(0, 1)
    return splitter


def _column(*parts: Part) -> QWidget:
    column = QWidget()
    vbox(*parts, on=column, margins=NO_MARGINS, spacing=0)
    return column
