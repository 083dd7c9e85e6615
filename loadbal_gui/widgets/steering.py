"""The user's changes to a plan, as undoable commands. Mouse, menus and panels all come here."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, Signal

from loadbal_gui.document.document import Document
from solver_core.analysis.what_if.moves import Move, jobs_label, place_name, set_pinned
from solver_core.analysis.what_if.retyping import displaced_jobs, retype
from solver_core.base.arrays import Ints
from solver_core.base.errors import ScheduleError
from solver_core.base.text import counted
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning import order
from solver_core.planning.state import Edit
from solver_core.report.wording import cost_change, cost_name, cost_text, moment, quoted_name

OUT_OF_DATE = "The plan is out of date. Solve again (F5) before you change it."


def cost_after(plan: Schedule, cost: float) -> str:
    instance = plan.instance
    change = cost_change(instance, plan.cost, cost)
    return f"{cost_name(instance)} {cost_text(instance, cost)} ({change})"


def move_change(move: Move, place: int) -> str:
    """The signed change in cost, marked where it is only an estimate."""
    plan = move.schedule
    text = cost_change(plan.instance, plan.cost, move.costs_without_rules[place])
    return text if move.is_exact[place] else f"{text}?"


class Steering(QObject):
    """Acts on the selected jobs. What cannot be done is said in the status bar and `refused`."""

    refused = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document

    def move_to(self, target: int) -> None:
        self._move(target, lambda moved, _: moved)

    def put_before(self, machine: int, successor: int | None) -> None:
        """Run the jobs on a machine just before another job, or last for None."""
        jobs = self._document.selection.jobs

        def in_order(moved: Schedule, group: Ints) -> Schedule:
            instance = order.run_before(moved, group, successor).instance
            return Schedule(instance, moved.machine_types, moved.assignment)

        if (plan := self._plan()) is not None and (plan.assignment[jobs] == machine).all():
            self._reorder(plan, order.run_before(plan, jobs, successor))
        elif plan is not None:
            self._move(machine, in_order)

    def run_at_end(self, *, first: bool) -> None:
        if (plan := self._plan()) is not None:
            edit = order.run_first if first else order.run_last
            self._reorder(plan, edit(plan, self._document.selection.jobs))

    def _reorder(self, plan: Schedule, edit: Edit) -> None:
        jobs = self._document.selection.jobs
        label = jobs_label(plan.instance, jobs)
        try:
            after = Schedule(edit.instance, plan.machine_types, plan.assignment)
        except ScheduleError as error:
            self.refuse(f"The order is unchanged. {error}.")
            return
        if order.started_jobs(plan.instance)[jobs].all():
            self.refuse("A job that has started keeps its turn.")
        elif not np.array_equal(after.order[plan.offsets[0] :], plan.order[plan.offsets[0] :]):
            self._document.set_plan(edit.text, after)
            start = moment(plan.instance, after.starts[jobs].min())
            cost = f" {cost_after(plan, after.cost)}." * plan.instance.order_matters
            self._document.notify(f"The start of {label} is now {start}.{cost}")
        elif plan.instance.uses("after"):
            self._document.notify("The order is unchanged. No job can pass one that it waits for.")

    def _move(self, target: int, arrange: Callable[[Schedule, Ints], Schedule]) -> None:
        jobs = self._document.selection.jobs
        if (plan := self._plan()) is None or (plan.assignment[jobs] == target).all():
            return
        move = Move(plan, jobs)
        try:
            moved = arrange(move.to(target), move.jobs)
        except ScheduleError as error:
            self.refuse(str(error))
            return
        if target == REJECTED:
            self._apply("Reject Jobs", plan, moved, f"Rejected {move.label}.")
        else:
            name = quoted_name(place_name(plan, target))
            self._apply("Move Jobs", plan, moved, f"Moved {move.label} to {name}.")

    def set_pinned(self, pinned: bool) -> None:
        if (plan := self._plan()) is None:
            return
        jobs = self._document.selection.jobs
        free = plan.instance.pins[jobs] == NO_PIN
        jobs = jobs[free & (plan.assignment[jobs] != REJECTED) if pinned else ~free]
        if len(jobs):
            verb = "Pin" if pinned else "Unpin"
            self._document.set_plan(f"{verb} Jobs", set_pinned(plan, jobs, pinned))
            hint = " Solve (F5) plans the rest around the pins." if pinned else ""
            self._document.notify(f"{verb}ned {jobs_label(plan.instance, jobs)}.{hint}")

    def retype(self, machine: int, kind: int) -> None:
        if (plan := self._plan()) is None or plan.machine_types[machine] == kind:
            return
        try:
            changed = retype(plan, machine, kind)
        except ScheduleError as error:
            self.refuse(str(error))
            return
        message = (
            f"{quoted_name(place_name(plan, machine))} is now {plan.instance.type_names[kind]}"
        )
        if count := len(displaced_jobs(plan, machine, kind)):
            message += f", and {counted(count, 'job')} had to leave it"
        self._apply("Change Type", plan, changed, f"{message}.")

    def refuse(self, reason: str) -> None:
        self._document.notify(reason)
        self.refused.emit(reason)

    def _plan(self) -> Schedule | None:
        if self._document.out_of_date:
            self.refuse(OUT_OF_DATE)
        return self._document.schedule

    def _apply(self, text: str, old: Schedule, new: Schedule, message: str) -> None:
        self._document.set_plan(text, new)
        self._document.notify(f"{message} {cost_after(old, new.cost)}.")
