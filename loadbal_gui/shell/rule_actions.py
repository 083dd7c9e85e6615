"""The Rules menu: set a rule on the selected jobs or machines."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from loadbal_gui.dialogs.value import MachinesDialog, ValueDialog
from loadbal_gui.document.document import Document
from loadbal_gui.tables.catalogue import rule_column
from loadbal_gui.widgets.actions import Entries, make_action
from solver_core.base.arrays import Ints
from solver_core.base.text import counted
from solver_core.model.fields import FIELD, RULES, Content, Owner, rules_of
from solver_core.planning import rule_edits
from solver_core.planning.state import Edit

# Their labels only tie jobs to each other, so the window makes them up.
_GROUPINGS = ("together", "apart")


class RuleActions(QObject):
    """Menu entries that do for a whole selection what typing into a rule's column does."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        actions = {name: self._action(name) for name in RULES if FIELD[name].is_column}
        self._groupings = [actions[name] for name in _GROUPINGS]
        self.of_jobs = [actions[name] for name in rules_of(Owner.JOB)]
        self.of_jobs.append(
            make_action(self, "Clear the &Jobs' Rules", partial(self._clear, "jobs"))
        )
        self.of_machines = [actions[name] for name in rules_of(Owner.MACHINE)]
        self.of_machines.append(
            make_action(self, "Clear the &Machines' Rules", partial(self._clear, "machines"))
        )
        self.entries: Entries = [*self.of_jobs, None, *self.of_machines]
        document.selection.changed.connect(self._enable)
        self._enable()

    def _action(self, name: str) -> QAction:
        text = RULES[name].menu_title or RULES[name].title.title()
        if name in _GROUPINGS:
            return make_action(self, text, partial(self._group, name), tip=RULES[name].tip)
        if FIELD[name].content is Content.MACHINE_SET:
            return make_action(self, f"{text}…", partial(self._choose_machines, name))
        return make_action(self, f"{text}…", partial(self._ask_value, name), tip=RULES[name].tip)

    def _enable(self) -> None:
        selection = self._document.selection
        for action in self.of_jobs:
            action.setEnabled(len(selection.jobs) >= (2 if action in self._groupings else 1))
        for action in self.of_machines:
            action.setEnabled(len(selection.machines) > 0)

    def _ask_value(self, name: str) -> None:
        document = self._document
        kind = FIELD[name].owner.value
        column = rule_column(document.instance, name)
        rows: Ints = getattr(document.selection, kind)

        def take(text: str) -> None:
            value = column.read(document.instance, [text])
            self._apply(rule_edits.set_rule(document.instance, name, rows, value))

        title = f"Rule for {counted(len(rows), kind[:-1])}"
        dialog = ValueDialog(self._window, title, column.title, f"{column.tip}.", take)
        dialog.ask(column.texts(document.state, rows[:1])[0])

    def _choose_machines(self, name: str) -> None:
        instance = self._document.instance
        jobs = self._document.selection.jobs
        title = f"Machines That Can Run {counted(len(jobs), 'Job')}"
        ticked = getattr(instance, name)[jobs[0]] or ()
        dialog = MachinesDialog(self._window, title, instance.machine_names, ticked)
        if dialog.exec():
            allowed = None if len(dialog.chosen) == instance.machine_count else dialog.chosen
            self._apply(rule_edits.set_rule(self._document.instance, name, jobs, allowed))
        dialog.deleteLater()

    def _group(self, name: str) -> None:
        instance = self._document.instance
        jobs = self._document.selection.jobs
        members, label = rule_edits.group_of(instance, name, jobs)
        news = f'{counted(len(members), "job")} have the {FIELD[name].label} "{label}"'
        if len(members) > len(jobs):
            news += f", {len(members) - len(jobs)} of them through an earlier label"
        self._apply(rule_edits.set_rule(instance, name, members, label), f"{news}. ")

    def _clear(self, kind: str) -> None:
        rows = getattr(self._document.selection, kind)
        edit = rule_edits.clear_rules(self._document.instance, kind, rows)
        if not edit.instance.same_data(self._document.instance):
            self._apply(edit)

    def _apply(self, edit: Edit, news: str = "") -> None:
        self._document.apply(edit)
        fits = self._document.schedule is not None
        self._document.notify(news + ("The plan keeps this rule." if fits else "Solve with F5."))
