"""A menu for a setting that is one of several, such as the theme or the chart's colours."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from loadbal_gui.settings import Setting


class ModeMenu(QMenu):
    """Ticks the chosen mode and stores it, and returns to it whenever it is on offer again."""

    changed = Signal()

    def __init__(
        self, title: str, setting: Setting[str], modes: dict[str, str], parent: QWidget
    ) -> None:
        super().__init__(title, parent)
        self._setting = setting
        self._wanted = setting.get()
        self._modes: dict[str, str] = {}
        self._group = QActionGroup(self)
        self._group.triggered.connect(self._choose)
        self.offer(modes)

    @property
    def mode(self) -> str:
        """The one that was chosen, or the first while that is not on offer."""
        return self._wanted if self._wanted in self._modes else next(iter(self._modes))

    def offer(self, modes: dict[str, str]) -> None:
        if modes == self._modes:
            return
        self._modes = modes
        self.clear()
        for mode, text in modes.items():
            action = self._group.addAction(self.addAction(text))
            action.setData(mode)
            action.setCheckable(True)
            action.setChecked(mode == self.mode)

    def _choose(self, action: QAction) -> None:
        self._wanted = action.data()
        self._setting.set(self._wanted)
        self.changed.emit()
