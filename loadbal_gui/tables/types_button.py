"""Lists the machine types; its menu adds, renames and removes them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QSizePolicy

from loadbal_gui.document.document import Document
from loadbal_gui.widgets.actions import Entries, fill_menu, make_action
from loadbal_gui.widgets.messages import warn
from solver_core.base.errors import InputError
from solver_core.planning import edits
from solver_core.planning.state import Edit

_ARROW_ROOM = 36


class TypesButton(QPushButton):
    """Shows the types' names on its face, and opens the menu that edits them."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._names: tuple[str, ...] = ()
        self.setAccessibleName("Types")
        self.setToolTip("The types that a machine can take. Click to add, rename or remove one")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._rename = QMenu("Rena&me Type", self)
        self._remove = QMenu("Remo&ve Type", self)
        add = make_action(self, "Add T&ype…", self._add_type)
        self.entries: Entries = [add, self._rename, self._remove]
        self.setMenu(fill_menu(QMenu(self), self.entries))
        document.instance_changed.connect(self._list_types)
        self._list_types()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_text()

    def _fit_text(self) -> None:
        room = self.width() - _ARROW_ROOM
        elide = Qt.TextElideMode.ElideRight
        text = self.fontMetrics().elidedText(", ".join(self._names), elide, room)
        self.setText(text.replace("&", "&&"))

    def _list_types(self) -> None:
        if self._names == self._document.instance.type_names:
            return
        self._names = self._document.instance.type_names
        for menu, command in ((self._rename, self._rename_type), (self._remove, self._remove_type)):
            for old in menu.actions():
                menu.removeAction(old)
                old.deleteLater()  # Not at once: it may be the one that is running.
            for index, name in enumerate(self._names):
                menu.addAction(make_action(menu, name.replace("&", "&&"), partial(command, index)))
        self._remove.setEnabled(len(self._names) > 1)
        self._fit_text()

    def _add_type(self) -> None:
        instance = self._document.instance
        name = edits.unused_type_name(instance)
        self._ask_name("Add Type", name, partial(edits.add_type, instance))

    def _rename_type(self, index: int) -> None:
        rename = partial(edits.rename_type, self._document.instance, index)
        self._ask_name("Rename Type", self._names[index], rename)

    def _remove_type(self, index: int) -> None:
        name = self._names[index]
        self._document.apply(edits.remove_type(self._document.instance, index))
        self._document.notify(f'Removed the type "{name}". Undo brings it back.')

    def _ask_name(self, title: str, name: str, make_edit: Callable[[str], Edit]) -> None:
        while True:
            name, accepted = QInputDialog.getText(self, title, "Name of the type:", text=name)
            try:
                if accepted:
                    self._document.apply(make_edit(name))
                return
            except InputError as error:
                warn(self, "The type cannot be used.", f"{error}.")
