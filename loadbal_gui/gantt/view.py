"""The chart as the window mounts it: legend, tools, canvas and actions."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QStackedWidget, QToolButton, QWidget

from loadbal_gui import settings
from loadbal_gui.document.document import Document
from loadbal_gui.gantt.interact.commands import Commands
from loadbal_gui.gantt.interact.editor import Editor
from loadbal_gui.gantt.interact.selecting import Picker
from loadbal_gui.gantt.scene.colouring import colour_modes
from loadbal_gui.gantt.scene.scene import SORT_MODES, Scene
from loadbal_gui.gantt.screen.camera import Camera, Span
from loadbal_gui.gantt.screen.canvas import Canvas
from loadbal_gui.gantt.screen.legend import Legend
from loadbal_gui.gantt.screen.scrolling import ScrolledCanvas
from loadbal_gui.widgets.actions import Entries, make_action, tool_button
from loadbal_gui.widgets.icons import icon
from loadbal_gui.widgets.layouts import NO_MARGINS, hbox, use_surface_colour, vbox
from loadbal_gui.widgets.mode_menu import ModeMenu
from loadbal_gui.widgets.steering import Steering

KEY_ZOOM = 1.6
# Among so few, an outline is enough to find the one selected job.
FEW_JOBS = 150
ROOMY_WIDTH = 660


class GanttView(QWidget):
    """Shows the document's plan, follows its selection, and offers the chart's menu entries."""

    details_requested = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        steering = Steering(document, self)
        self.canvas = Editor(document, steering)
        self.commands = Commands(document, steering, self)
        self._picker = Picker(document, self.canvas)
        self.colour_by = ModeMenu(
            "&Colour By", settings.CHART_COLOUR, colour_modes(document.instance), self
        )
        self.colour_by.setIcon(icon("palette"))
        self.sort_rows = ModeMenu("&Sort Rows", settings.CHART_SORT, SORT_MODES, self)
        self.sort_rows.setIcon(icon("sort-ascending"))
        self.extra_entries: Entries = ()  # What the window adds to the context menu.
        self.illustration = Canvas()
        self._make_actions()
        self._menu_buttons: list[QToolButton] = []
        self._arrange()

        self.canvas.details_requested.connect(self.details_requested)
        self.canvas.frame_requested.connect(self.frame_selection)
        self.canvas.menu_requested.connect(self._open_menu)
        self.canvas.type_menu_requested.connect(self.commands.open_type_menu)
        for signal in (self.colour_by.changed, self.sort_rows.changed, document.plan_changed):
            signal.connect(self._show_plan)
        for action in (
            self.commands.move_up,
            self.commands.move_down,
            *self.commands.order_actions,
        ):
            action.triggered.connect(self.reveal_selection)
        document.progressed.connect(self._show_placeholder)
        document.replaced.connect(self.canvas.camera.reset)
        document.selection.changed.connect(self._show_selection)
        self._show_plan()

    def show_illustration(self, scene: Scene | None) -> None:
        """Show a picture that cannot be edited in place of the plan, or for None the plan."""
        self.illustration.show_scene(scene)
        self.illustration.camera.reset()
        for stack in (self._legends, self._canvases):
            stack.setCurrentIndex(int(scene is not None))
        for button in self._menu_buttons:
            button.setVisible(scene is None)

    def set_illustration_text_size(self, points: float) -> None:
        font = self.illustration.font()
        font.setPointSizeF(points)
        self.illustration.setFont(font)
        self._legends.update()

    def reveal_selection(self) -> None:
        if (found := self._selected_span()) is not None:
            self.canvas.camera.reveal(*found)
        self._reveal_rejected(close=False)

    def frame_selection(self) -> None:
        found = self._selected_span()
        scene = self.canvas.chart
        if found is not None and scene is not None:
            self.canvas.camera.frame(found[0], found[1] or (0, scene.extent))
        elif not len(self._picker.jobs):
            self.canvas.camera.fit()
        self._reveal_rejected(close=True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow view the legend needs the room more than the buttons' texts do."""
        styles = Qt.ToolButtonStyle
        roomy = self.width() >= ROOMY_WIDTH
        style = styles.ToolButtonTextBesideIcon if roomy else styles.ToolButtonIconOnly
        for button in self._menu_buttons:
            button.setToolButtonStyle(style)

    @property
    def _camera(self) -> Camera:
        return (self.canvas if self.illustration.chart is None else self.illustration).camera

    def _make_actions(self) -> None:
        self.zoom_in, self.zoom_out, self.fit = zoom_actions(self, lambda: self._camera)
        self.frame = make_action(self, "Zoom to Selectio&n\tF", self.frame_selection)
        self.plan_actions = self.commands.entries
        self.view_actions: list[QAction | None] = [
            self.zoom_in, self.zoom_out, self.fit, self.frame, None,
            self.colour_by.menuAction(), self.sort_rows.menuAction(),
        ]  # fmt: skip
        self.addActions([action for action in self.plan_actions + self.view_actions if action])

    def _arrange(self) -> None:
        self._legends = QStackedWidget()
        self._canvases = QStackedWidget()
        for canvas in (self.canvas, self.illustration):
            self._legends.addWidget(Legend(canvas))
            self._canvases.addWidget(ScrolledCanvas(canvas))
        tools = hbox((self._legends, 1), margins=(0, 3, 6, 0))
        for menu, text in ((self.colour_by, "Colour"), (self.sort_rows, "Sort")):
            button = QToolButton(autoRaise=True)
            button.setText(text)
            button.setIcon(menu.icon())
            button.setToolTip(menu.menuAction().toolTip())
            self._menu_buttons.append(button)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
            button.setMenu(menu)
            tools.addWidget(button)
        for action in (self.zoom_out, self.zoom_in, self.fit):
            tools.addWidget(tool_button(action))
        vbox(tools, (self._canvases, 1), on=self, margins=NO_MARGINS, spacing=0)
        use_surface_colour(self)
        self.setFocusProxy(self.canvas)

    def _open_menu(self, where: QPoint) -> None:
        self.commands.open_context_menu(where, [*self.extra_entries, None, *self.view_actions[2:]])

    def _show_plan(self) -> None:
        document = self._document
        old = self.canvas.chart
        plan = document.plan
        homes = document.state.homes if document.schedule else None
        self.colour_by.offer(colour_modes(plan.instance if plan else document.instance))
        modes = self.colour_by.mode, self.sort_rows.mode
        if old is None or (plan, *modes) != (old.plan, old.colour_mode, old.sort_mode):
            scene = Scene(plan, *modes, homes) if plan else None
            self.commands.scene = scene
            self.canvas.show_scene(scene)
        self._show_selection(self.canvas)
        self._show_placeholder()

    def _show_selection(self, source: object) -> None:
        if self.canvas.chart is not None:
            jobs = self._picker.jobs
            fade = len(jobs) > 1 or self._document.instance.job_count > FEW_JOBS
            self.canvas.chart.emphasise(jobs, self._picker.machines, fade=fade)
            self.canvas.redraw()
            if source is not self.canvas:
                self.reveal_selection()

    def _show_placeholder(self) -> None:
        document = self._document
        if document.state.reason is not None:
            text = f"No plan is possible.\n\n{document.state.reason}"
        elif document.live_run is not None:
            text = "Looking for a first plan…"
        elif document.instance.job_count == 0:
            text = "Type or paste jobs into the table, then press F5 to plan them."
        else:
            text = "Press F5 to plan these jobs."
        if text != self.canvas.placeholder:
            self.canvas.placeholder = text
            self.canvas.redraw()

    def _reveal_rejected(self, *, close: bool) -> None:
        layout = self.canvas.camera.layout
        if layout is not None and layout.tray_lanes is not None:
            bars = layout.scene.emphasised_bars(layout.tray_lanes)
            if len(bars.jobs):
                self.canvas.camera.reveal_in_tray(bars.starts.min(), bars.ends.max(), close=close)

    def _selected_span(self) -> tuple[Span, Span | None] | None:
        """The rows of the selection, and its times if it has jobs."""
        if (scene := self.canvas.chart) is None:
            return None
        bars = scene.emphasised_bars(scene.lanes)
        rows = np.append(bars.rows, scene.lanes.row_of_lane[scene.machines])
        if not len(rows):
            return None
        times = (float(bars.starts.min()), float(bars.ends.max())) if len(bars.jobs) else None
        return (float(rows.min()), float(rows.max() + 1)), times


def zoom_actions(parent: QWidget, camera: Callable[[], Camera]) -> tuple[QAction, QAction, QAction]:
    """Zoom In, Zoom Out and Fit, for whichever camera is in use."""
    keys = QKeySequence.StandardKey
    zoom_in = make_action(
        parent, "Zoom &In", lambda: camera().zoom(KEY_ZOOM), keys.ZoomIn, "Ctrl+=",
        icon_name="magnifying-glass-plus", tip="Zoom in; Ctrl+wheel zooms at the pointer",
    )  # fmt: skip
    zoom_out = make_action(
        parent, "Zoom &Out", lambda: camera().zoom(1 / KEY_ZOOM), keys.ZoomOut,
        icon_name="magnifying-glass-minus",
    )  # fmt: skip
    fit = make_action(
        parent, "&Fit Whole Plan", lambda: camera().fit(), "Ctrl+0", icon_name="corners-out"
    )
    return zoom_in, zoom_out, fit
