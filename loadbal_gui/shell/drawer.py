"""Panels in tabs that stay out of sight until one is asked for."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget, QWidget

from loadbal_gui.widgets.actions import make_action, tool_button


class Drawer(QTabWidget):
    """Tabs of panels that take no room while none is shown.

    `toggles` holds an action per panel, checked while that panel is in view.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.toggles: list[QAction] = []
        self.tabBar().setDrawBase(False)
        close = make_action(self, "Close", partial(self.show_panel, -1), icon_name="x")
        self.close_button = tool_button(close)
        self.setCornerWidget(self.close_button)
        self.currentChanged.connect(self._check_toggles)
        self.hide()

    @property
    def shown(self) -> int:
        """The index of the panel in view, or -1."""
        return -1 if self.isHidden() else self.currentIndex()

    def add_panel(self, panel: QWidget, text: str, key: str, icon_name: str, tip: str) -> None:
        toggle = partial(self._toggle, self.count())
        action = make_action(self, text, toggle, key, icon_name=icon_name, tip=tip)
        action.setCheckable(True)
        action.setIconVisibleInMenu(False)
        self.toggles.append(action)
        self.addTab(panel, text.replace("&", ""))

    def show_panel(self, index: int) -> None:
        if exists := 0 <= index < self.count():
            self.setCurrentIndex(index)
        self.setVisible(exists)
        self._check_toggles()
        self.changed.emit()

    def reveal(self, panel: QWidget) -> None:
        self.show_panel(self.indexOf(panel))

    def _toggle(self, index: int) -> None:
        self.show_panel(-1 if self.shown == index else index)

    def _check_toggles(self) -> None:
        for index, action in enumerate(self.toggles):
            action.setChecked(index == self.shown)
