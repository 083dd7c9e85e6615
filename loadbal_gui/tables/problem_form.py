"""The settings that are not rows. Each appears once it is used, or switched on under More."""

from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QMenu, QPushButton, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.features import FEATURES
from loadbal_gui.tables.fields import (
    AnyNumberBox,
    CalendarField,
    DeadlineField,
    MovesField,
    SettingField,
    StartField,
)
from loadbal_gui.tables.objective import Objective
from loadbal_gui.tables.types_button import TypesButton
from loadbal_gui.tables.unit_box import UnitBox
from loadbal_gui.widgets.actions import make_action, with_mnemonics
from loadbal_gui.widgets.messages import plain_label
from solver_core.model.fields import FIELD, RULES, Content, Owner, rules_of


class ProblemForm(QFrame):
    """The fields under the tables, such as goal and deadline, laid out two to a line."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("form")
        self._document = document
        self._make_fields()
        self.objective = goal = Objective(document, self)
        self.features = QMenu("&Show", self)
        for feature, title in FEATURES.items():
            action = make_action(self.features, title, partial(self._toggle, feature))
            action.setCheckable(True)
            self.features.addAction(action)
        with_mnemonics(self.features.actions())
        self.more = QPushButton("More")
        self.more.setToolTip("Show further settings and columns")
        self.more.setMenu(self.features)
        self._places: list[tuple[QWidget, QWidget, str]] = [
            (plain_label(title), widget, feature)
            for title, widget, feature in (
                ("Name", self.name, ""),
                ("Times in", self.time_unit, ""),
                ("Goal", goal.goal, ""),
                ("", self.more, ""),
                ("Weight ψ", goal.mix, "psi"),
                ("Power φ", goal.phi, "phi"),
                ("Start", self.start_date, "start_date"),
                ("Hours", self.working_hours, "start_date"),
                ("Types", self.types, "types"),
                ("Machines", self.any_number, "any_number"),
                *((RULES[name].title, field, name) for name, field in self.limits.items()),
                (RULES["changeovers"].title, self.changeovers, "changeovers"),
            )
        ]
        self._visible: list[bool] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 8, 8, 8)
        self._grid.setColumnStretch(1, 4)
        self._grid.setColumnStretch(3, 3)
        goal.deadline_wanted.connect(partial(self.reveal, "deadline"))
        document.instance_changed.connect(self._lay_out)
        document.features.changed.connect(self._lay_out)
        self._lay_out()

    def finish_typing(self) -> bool:
        return all(field.finish_typing() for field in self.findChildren(SettingField))

    def reveal(self, feature: str) -> None:
        """Show a feature, and put the cursor into its field if it has one."""
        self._document.features.switch(feature, True)
        if isinstance(
            field := self.limits.get(feature) or getattr(self, feature, None), SettingField
        ):
            field.setFocus()
            field.selectAll()

    def _make_fields(self) -> None:
        document = self._document
        self.name = SettingField(document, "name", "name")
        self.time_unit = UnitBox(document)
        self.types = TypesButton(document)
        self.any_number = AnyNumberBox(document)
        self.start_date = StartField(document, "start_date", "start date", "such as Mon 8:00")
        self.start_date.setToolTip("When the plan starts. Times are then shown as on the clock")
        self.working_hours = CalendarField(
            document, "working_hours", "working hours", "such as Mon-Fri 8-16"
        )
        self.working_hours.setToolTip(
            "When the machines work, such as Mon-Fri 8-12, 13-17; Sat 8-12. Blank is always"
        )
        self.changeovers = plain_label()
        self.changeovers.setToolTip(f"{RULES['changeovers'].tip}. Edit them in the saved file")
        self.limits: dict[str, SettingField] = {}
        for name, rule in rules_of(Owner.PLAN, Content.NUMBER).items():
            kind = {"deadline": DeadlineField, "max_moves": MovesField}.get(name, SettingField)
            self.limits[name] = kind(document, name, FIELD[name].label, rule.infinite)
            self.limits[name].setToolTip(rule.tip)

    def _toggle(self, feature: str) -> None:
        if feature in self._document.features:
            self._document.features.switch(feature, False)
        else:
            self.reveal(feature)

    def _lay_out(self) -> None:
        features, instance = self._document.features, self._document.instance
        for feature, action in zip(FEATURES, self.features.actions(), strict=True):
            action.setChecked(feature in features)
            action.setEnabled(feature not in features.used)
        families = instance.changeovers.families if instance.changeovers else ()
        self.changeovers.setText(
            f"{len(families):,} × {len(families):,} in use" if families else "None"
        )
        psi = instance.psi if instance.minimise == "time" else 1
        is_buying = instance.any_number or instance.minimise == "spend"
        shown = {"": True, "psi": 0 < psi < 1, "phi": psi < 1, "any_number": is_buying}
        visible = [shown.get(feature, feature in features) for _, _, feature in self._places]
        if visible == self._visible:
            return
        self._visible = visible
        place = 0
        previous = None
        for (label, widget, _), show in zip(self._places, visible, strict=True):
            for offset, each in enumerate((label, widget)):
                self._grid.removeWidget(each)
                self._grid.addWidget(each, place // 2, place % 2 * 2 + offset)
                each.setVisible(show)
            place += show
            if previous is not None:
                self.setTabOrder(previous, widget)
            previous = widget
