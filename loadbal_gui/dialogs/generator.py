"""Asks which random instance to make."""

from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from loadbal_gui import settings
from loadbal_gui.dialogs.form import FormDialog
from solver_core.base.limits import MAX_JOBS, MAX_MACHINES, check_counts
from solver_core.model.generator import KINDS


class Recipe(NamedTuple):
    """The arguments of `generate`. The same four always give the same instance."""

    kind: str
    jobs: int
    machines: int
    seed: int


class GeneratorDialog(FormDialog):
    """Asks for a kind of problem, its size and a seed, starting from the last answers."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__("Generate an Instance", parent)
        self.kind = QComboBox(maxVisibleItems=len(KINDS))
        for key, kind in KINDS.items():
            self.kind.addItem(kind.title, key)
        self.kind.setCurrentIndex(max(0, self.kind.findData(settings.GENERATOR_KIND.get())))
        self.form.addRow("&Kind of problem", self.kind)
        self._note = self.add_note("")
        self.jobs = self._add_count("&Jobs", settings.GENERATOR_JOBS, 1, MAX_JOBS)
        self.machines = self._add_count("&Machines", settings.GENERATOR_MACHINES, 1, MAX_MACHINES)
        self.seed = self._add_count("&Seed", settings.GENERATOR_SEED, 0, settings.MAX_SEED)
        self.add_note("The same four choices always give the same instance.")
        self.kind.currentIndexChanged.connect(self._describe_kind)
        self._describe_kind()

    @property
    def recipe(self) -> Recipe:
        counts = (self.jobs.value(), self.machines.value(), self.seed.value())
        return Recipe(self.kind.currentData(), *counts)

    def take_values(self) -> None:
        recipe = self.recipe
        types = recipe.machines if KINDS[recipe.kind].types == "own" else 1
        check_counts(recipe.jobs, recipe.machines, types)
        settings.GENERATOR_KIND.set(recipe.kind)
        settings.GENERATOR_JOBS.set(recipe.jobs)
        settings.GENERATOR_MACHINES.set(recipe.machines)
        settings.GENERATOR_SEED.set(recipe.seed)

    def _add_count(
        self, title: str, last: settings.Setting[int], least: int, most: int
    ) -> QSpinBox:
        box = QSpinBox(minimum=least, maximum=most)
        box.setGroupSeparatorShown(True)
        box.setValue(last.get())
        self.form.addRow(title, box)
        return box

    def _describe_kind(self) -> None:
        self._note.setText(KINDS[self.kind.currentData()].description)
