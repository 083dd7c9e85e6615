"""The settings that are not rows: name, time unit, types, budget and goal."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QHBoxLayout, QInputDialog

from loadbal_gui.actions import Entries, make_action, tool_button
from loadbal_gui.document import edits
from loadbal_gui.document.document import Document
from loadbal_gui.document.state import Edit
from loadbal_gui.messages import plain_label, warn
from loadbal_gui.tables.fields import SettingField
from loadbal_gui.tables.objective import ObjectiveRows
from solver_core.model.errors import InputError


class ProblemForm(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("form")
        self._document = document
        self.name = SettingField(document, "name", "name")
        self.time_unit = SettingField(document, "time_unit", "time unit")
        self.time_unit.setToolTip("A label, such as s, min or h. The sizes are not converted")
        self.budget = SettingField(document, "budget", "budget", "no limit")
        self.budget.setToolTip("The most that the machines' types may cost together")
        self.types = QComboBox(minimumContentsLength=6)
        self.types.setAccessibleName("Types")
        self.types.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.types.setToolTip("The types that a machine can take. Choose one to rename or remove")
        self._remove = make_action(self, "Remo&ve Type", self._remove_type, icon_name="minus")
        self._type_actions = [
            make_action(self, "Add T&ype…", self._add_type, icon_name="plus"),
            make_action(self, "Rena&me Type…", self._rename_type, icon_name="pencil-simple"),
            self._remove,
        ]
        self.edit_entries: Entries = self._type_actions
        label_width = self.fontMetrics().horizontalAdvance("Types ")
        self.objective = ObjectiveRows(document, label_width)
        self._lay_out(label_width)
        document.instance_changed.connect(self._list_types)
        self._list_types()

    def finish_typing(self) -> bool:
        return all(field.finish_typing() for field in self.findChildren(SettingField))

    def _lay_out(self, label_width: int) -> None:
        types = QHBoxLayout()
        types.setSpacing(0)
        types.addWidget(self.types, 1)
        for action in self._type_actions:
            types.addWidget(tool_button(action))
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 8, 8, 8)
        grid.setColumnMinimumWidth(0, label_width)
        grid.addWidget(plain_label("Name"), 0, 0)
        grid.addWidget(self.name, 0, 1)
        grid.addWidget(plain_label("Types"), 1, 0)
        grid.addLayout(types, 1, 1)
        for row, (title, field) in enumerate(
            (("Time unit", self.time_unit), ("Budget", self.budget))
        ):
            field.setFixedWidth(96)
            grid.addWidget(plain_label(title), row, 2)
            grid.addWidget(field, row, 3)
        grid.addWidget(self.objective, 2, 0, 1, 4)
        grid.setColumnStretch(1, 1)

    def _list_types(self) -> None:
        names, chosen = self._document.instance.type_names, self.types.currentIndex()
        self.types.clear()
        self.types.addItems(names)
        self.types.setCurrentIndex(min(max(chosen, 0), len(names) - 1))
        self._remove.setEnabled(len(names) > 1)

    def _add_type(self) -> None:
        instance = self._document.instance
        name = edits.unused_type_name(instance)
        if self._ask_name("Add Type", name, lambda name: edits.add_type(instance, name)):
            self.types.setCurrentIndex(instance.type_count)

    def _rename_type(self) -> None:
        instance, index = self._document.instance, self.types.currentIndex()
        name = instance.type_names[index]
        self._ask_name("Rename Type", name, lambda name: edits.rename_type(instance, index, name))

    def _remove_type(self) -> None:
        name = self.types.currentText()
        self._document.apply(edits.remove_type(self._document.instance, self.types.currentIndex()))
        self._document.notify(f'Removed the type "{name}". Undo brings it back.')

    def _ask_name(self, title: str, name: str, make_edit: Callable[[str], Edit]) -> bool:
        while True:
            name, accepted = QInputDialog.getText(self, title, "Name of the type:", text=name)
            try:
                if accepted:
                    self._document.apply(make_edit(name))
                return accepted
            except InputError as error:
                warn(self, "This name cannot be used.", f"{error}.")
