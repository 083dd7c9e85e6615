"""The actions that start and stop a solve, and the choice of how."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from loadbal_gui import settings
from loadbal_gui.dialogs.solve_options import SolveOptionsDialog, limits_text
from loadbal_gui.document.document import Document
from loadbal_gui.panels.sweep.panel import SweepPanel
from loadbal_gui.solving.controller import SolveController
from loadbal_gui.solving.methods import METHOD_NOTES, METHOD_TITLES, with_method, with_titles
from loadbal_gui.widgets.actions import make_action
from loadbal_gui.widgets.icons import icon
from loadbal_gui.widgets.messages import warn
from solver_core.model.result import Options

_LEAST_BOX_WIDTH = 110  # In a narrow window the box gives way before the toolbar's buttons do.


class SolveControls(QObject):
    """Connects Solve, Stop and the options to the controller, and remembers the options."""

    def __init__(
        self,
        document: Document,
        window: QWidget,
        sweep: SweepPanel,
        finish_typing: Callable[[], bool],
    ) -> None:
        super().__init__(window)
        self._sweep = sweep
        self._document = document
        self._window = window
        self._finish_typing = finish_typing
        self._own_options: Options | None = None  # Set while others are borrowed.
        self.controller = controller = SolveController(document, self)
        self.solve = make_action(self, "&Solve", partial(self._start, controller.solve), "F5")
        self.solve.setIcon(icon("play-fill", "on_accent"))
        self.solve.setIconVisibleInMenu(False)
        self.keep_improving = make_action(
            self,
            "&Keep Improving",
            partial(self._start, controller.keep_improving),
            "Shift+F5",
            icon_name="fast-forward",
            tip="Go on from this plan until it is optimal or the time is up",
        )
        tip = "Stop, and keep the best plan so far"
        self.stop = make_action(self, "S&top", controller.stop, "Esc", icon_name="stop", tip=tip)
        self.stop.triggered.connect(sweep.stop)
        self.options = make_action(
            self, "&Options…", self._ask_options, "Ctrl+,", icon_name="sliders-horizontal"
        )
        self.method_menu = QMenu("&Method", window)
        methods = QActionGroup(self)
        self.method_box = QComboBox()
        self.method_box.setAccessibleName("Method")
        self.method_box.setMinimumWidth(_LEAST_BOX_WIDTH)
        self.method_box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for index, (method, title) in enumerate(METHOD_TITLES.items()):
            action = make_action(methods, title, partial(self._choose_method, method))
            action.setCheckable(True)
            self.method_menu.addAction(methods.addAction(action))
            self.method_box.addItem(title, method)
            self.method_box.setItemData(index, METHOD_NOTES[method], Qt.ItemDataRole.ToolTipRole)
        self.method_box.activated.connect(lambda index: methods.actions()[index].trigger())
        # Queued, so that the run has ended before the dialog opens.
        controller.refused.connect(self._explain_refusal, Qt.ConnectionType.QueuedConnection)
        controller.options_changed.connect(self._show_options)
        controller.set_options(settings.SOLVE_OPTIONS.get())
        document.progressed.connect(self._enable)
        document.plan_changed.connect(self._enable)
        sweep.running_changed.connect(self._enable)
        self._enable()

    def borrow_options(self, options: Options) -> None:
        """Until `restore_options`, neither these nor any change to them is remembered."""
        self._own_options = self.controller.options
        self.controller.set_options(options)

    def restore_options(self) -> None:
        if (options := self._own_options) is not None:
            self._own_options = None
            self.controller.set_options(options)

    def _start(self, start: Callable[[], None]) -> None:
        if self._finish_typing():
            start()

    def _explain_refusal(self, reason: str) -> None:
        warn(self._window, "Nothing was solved.", f"{with_titles(reason).rstrip('.')}.")

    def _choose_method(self, method: str) -> None:
        self.controller.set_options(with_method(self.controller.options, method))

    def _ask_options(self) -> None:
        dialog = SolveOptionsDialog(self.controller.options, self._window)
        if dialog.exec():
            self.controller.set_options(dialog.options)
        dialog.deleteLater()

    def _show_options(self) -> None:
        options = self.controller.options
        settings.SOLVE_OPTIONS.set(self._own_options or options)
        index = self.method_box.findData(options.method)
        self.method_box.setCurrentIndex(index)
        self.method_menu.actions()[index].setChecked(True)
        self.options.setIconText(limits_text(options))

    def _enable(self) -> None:
        run = self._document.live_run
        # An example's automatic solve does not block one that the user asks for.
        idle = run is None or run.incidental
        self.solve.setEnabled(idle)
        self.keep_improving.setEnabled(idle and self._document.plan is not None)
        self.stop.setEnabled(run is not None or self._sweep.running)
