"""Which of the optional columns and settings the window shows."""

from PySide6.QtCore import QObject, Signal

from solver_core.model.fields import RULES
from solver_core.model.instance import Instance

# By their fields' names, with their titles. "types" also stands for the activation costs.
FEATURES = {
    "start_date": "Start Date and Working Hours",
    "types": "Machine Types and Prices",
    **{name: rule.title.title() for name, rule in RULES.items()},
}


class Features(QObject):
    """The optional columns and settings that are in use, and those that are shown.

    A feature appears once it is used. It then stays, so that no column vanishes while typing.
    """

    changed = Signal()

    def __init__(self, instance: Instance, parent: QObject) -> None:
        super().__init__(parent)
        self.used = self.shown = _used(instance)

    def __contains__(self, feature: object) -> bool:
        return feature in self.shown

    def follow(self, instance: Instance, *, afresh: bool) -> None:
        """Without a signal: the document announces the instance."""
        self.used = _used(instance)
        self.shown = self.used if afresh else self.shown | self.used

    def switch(self, feature: str, on: bool) -> None:
        self.shown = (self.shown | {feature} if on else self.shown - {feature}) | self.used
        self.changed.emit()


def _used(instance: Instance) -> frozenset[str]:
    buying = instance.minimise == "spend"
    priced = buying or instance.uses("activation_costs") or instance.uses("budget")
    implied = {
        "types": priced or instance.type_names != ("Standard",),
        "deadline": buying,
        "dues": instance.minimise == "lateness",
        "families": instance.uses("changeovers"),
        "start_date": any(map(instance.uses, ("working_hours", "due_column", "time_format"))),
    }
    return frozenset(
        name for name in FEATURES if implied.get(name) or (name != "types" and instance.uses(name))
    )
