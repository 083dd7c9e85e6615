"""Asking for one value, and for a set of machines."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QPushButton, QWidget

from loadbal_gui.dialogs.form import FormDialog
from solver_core.base.errors import InputError

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_FEW_MACHINES = 12


class ValueDialog(FormDialog):
    """Asks for one line of text. `take` acts on the text, or raises InputError."""

    def __init__(
        self, parent: QWidget, title: str, label: str, note: str, take: Callable[[str], object]
    ) -> None:
        super().__init__(title, parent)
        self._take = take
        self.value = QLineEdit()
        self.form.addRow(label, self.value)
        self.add_note(note)

    def ask(self, text: str = "") -> None:
        self.value.setText(text)
        self.value.selectAll()
        self.value.setFocus()
        self.exec()
        self.deleteLater()

    def take_values(self) -> None:
        self._take(self.value.text())


class MachinesDialog(FormDialog):
    """A list of machines to tick. Once it is accepted, `chosen` holds their indices."""

    def __init__(
        self, parent: QWidget, title: str, names: Sequence[str], ticked: Collection[int]
    ) -> None:
        super().__init__(title, parent)
        self.chosen: frozenset[int] = frozenset()
        self.list = QListWidget()
        self.list.setAccessibleName("Machines")
        self.list.addItems(list(names))
        self._items = [self.list.item(row) for row in range(len(names))]
        for row, item in enumerate(self._items):
            item.setCheckState(_CHECKED if row in ticked else _UNCHECKED)
        self.list.setCurrentRow(0)
        if len(names) > _FEW_MACHINES:
            search = QLineEdit(placeholderText="Find")
            search.textChanged.connect(self._filter)
            self.form.addRow(search)
        self.form.addRow(self.list)
        toggle = QPushButton("Tick &All or None", autoDefault=False)
        toggle.clicked.connect(self._toggle_shown)
        self.form.addRow(toggle)
        self.list.setFocus()

    def take_values(self) -> None:
        ticks = (item.checkState() == _CHECKED for item in self._items)
        self.chosen = frozenset(row for row, ticked in enumerate(ticks) if ticked)
        if not self.chosen:
            raise InputError("Tick at least one machine")

    def _filter(self, text: str) -> None:
        for item in self._items:
            item.setHidden(text.casefold() not in item.text().casefold())

    def _toggle_shown(self) -> None:
        shown = [item for item in self._items if not item.isHidden()]
        state = _UNCHECKED if all(item.checkState() == _CHECKED for item in shown) else _CHECKED
        for item in shown:
            item.setCheckState(state)
