"""The settings that are not rows: name, time unit, types, budget and goal."""

from PySide6.QtWidgets import QFrame, QGridLayout

from loadbal_gui.document.document import Document
from loadbal_gui.messages import plain_label
from loadbal_gui.tables.fields import SettingField
from loadbal_gui.tables.objective import ObjectiveRows
from loadbal_gui.tables.types_button import TypesButton


class ProblemForm(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("form")
        self.name = SettingField(document, "name", "name")
        self.time_unit = SettingField(document, "time_unit", "time unit")
        self.time_unit.setToolTip("A label, such as s, min or h. The sizes are not converted")
        self.budget = SettingField(document, "budget", "budget", "no limit")
        self.budget.setToolTip("The most that the machines' types may cost together")
        self.types = TypesButton(document)
        label_width = self.fontMetrics().horizontalAdvance("Types ")
        self.objective = ObjectiveRows(document, label_width)
        self._lay_out(label_width)

    def finish_typing(self) -> bool:
        return all(field.finish_typing() for field in self.findChildren(SettingField))

    def _lay_out(self, label_width: int) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 8, 8, 8)
        grid.setColumnMinimumWidth(0, label_width)
        grid.addWidget(plain_label("Name"), 0, 0)
        grid.addWidget(self.name, 0, 1)
        grid.addWidget(plain_label("Types"), 1, 0)
        grid.addWidget(self.types, 1, 1)
        for row, (title, field) in enumerate(
            (("Time unit", self.time_unit), ("Budget", self.budget))
        ):
            field.setFixedWidth(96)
            grid.addWidget(plain_label(title), row, 2)
            grid.addWidget(field, row, 3)
        grid.addWidget(self.objective, 2, 0, 1, 4)
        grid.setColumnStretch(1, 1)
