"""One moment of the document: frozen, so that undo and other threads can hold it as it is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.errors import ScheduleError
from solver_core.model.columns import equal
from solver_core.model.fields import FIELDS, NO_MACHINE, Effect, rules_that
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, UNDECIDED, Draft, Schedule
from solver_core.planning.rows import NEW_ROW, present_rows

_PROBLEM = tuple(field.name for field in FIELDS if not field.for_display)
# These change no cost, so a plan that obeys a new value is as current as before. A new
# budget is an exception: it asks which types to choose now. So are families, which save set-ups.
_KEEP_COSTS = frozenset(rules_that(Effect.FORBIDS, Effect.MEASURES)) - {"budget", "families"}


class Origins(NamedTuple):
    """Per job, machine and type, its earlier index or NEW_ROW. None if no row has moved."""

    jobs: Ints | None = None
    machines: Ints | None = None
    types: Ints | None = None

    def then(self, later: Origins) -> Origins:
        """The origins after a later edit, traced back through this one."""
        return Origins(*map(_chain, self, later))

    @property
    def unmoved(self) -> bool:
        """Whether every job, machine and type is still in its row."""
        return all(origin is None for origin in self)


UNMOVED = Origins()


class Edit(NamedTuple):
    """A new instance, the name of the step that made it, and where its rows came from."""

    text: str
    instance: Instance
    origins: Origins = UNMOVED


class Reordering(Edit):
    """An edit after which the jobs run by rank, whatever order of its own the plan had."""


@dataclass(frozen=True, eq=False)
class State:
    """`lower_bound` and `reason` are proven for `instance`; `plan` may be for an earlier one.

    `baseline` is each job's machine before the re-plan that gave a current `plan`. With
    `is_reordered`, the ranks have overruled the order of a plan that is out of date.
    """

    instance: Instance
    plan: Schedule | None = None
    lower_bound: float | None = None
    reason: str | None = None
    origins: Origins = UNMOVED
    baseline: Ints | None = None
    is_reordered: bool = False

    @property
    def schedule(self) -> Schedule | None:
        """The plan, unless it is out of date."""
        return self.plan if self.plan is not None and self.plan.instance is self.instance else None

    @property
    def homes(self) -> Ints | None:
        """What moves count from: the instance's homes, or else the plan before the latest edit."""
        if self.instance.uses("homes"):
            return self.instance.homes
        if self.instance.any_number:  # Machines yet to be bought are no one's home.
            return None
        if self.schedule is None and (draft := self.draft()) is not None:
            return np.maximum(draft.assignment, NO_MACHINE)
        return self.baseline

    @property
    def moved(self) -> Ints:
        """The jobs that the current plan puts elsewhere than `homes`."""
        if self.schedule is None or (homes := self.homes) is None:
            return np.zeros(0, np.int64)
        return np.flatnonzero((homes != NO_MACHINE) & (homes != self.schedule.assignment))

    def draft(self) -> Draft | None:
        """The plan's choices, carried over to the rows that there are now. New jobs come last."""
        if self.plan is None:
            return None
        old = self.plan.instance
        origins = self.origins
        types = present_rows(origins.types, old.type_count, UNDECIDED)
        machines = np.append(present_rows(origins.machines, old.machine_count, UNDECIDED), REJECTED)
        order = None if self.is_reordered else self.plan.draft.order
        if order is not None and origins.jobs is not None:
            order = present_rows(origins.jobs, old.job_count)[order]
            order = np.append(order[order != NEW_ROW], np.flatnonzero(origins.jobs == NEW_ROW))
        return Draft(
            _carry(types[self.plan.machine_types], origins.machines),
            _carry(machines[self.plan.assignment], origins.jobs),
            order,
        )

    def recosted(self) -> Schedule | None:
        """The plan on the present data, if it is still complete and feasible there."""
        if self.schedule is not None or (draft := self.draft()) is None:
            return self.schedule
        try:
            return Schedule(self.instance, *draft)
        except ScheduleError:
            return None

    def after(self, edit: Edit) -> State:
        """The plan outlives rules that it obeys; the bound only what is for display."""
        origins = self.origins.then(edit.origins)
        is_reordered = self.is_reordered or isinstance(edit, Reordering)
        state = State(edit.instance, self.plan, origins=origins, is_reordered=is_reordered)
        if not edit.origins.unmoved:
            return state
        if (changed := _changed(self.instance, edit.instance)) - _KEEP_COSTS:
            return state
        if not changed:
            state = replace(state, lower_bound=self.lower_bound)
        if self.schedule is not None and (schedule := state.recosted()) is not None:
            state = replace(state, plan=schedule, baseline=self.baseline, is_reordered=False)
        return state


def same_problem(one: Instance, other: Instance) -> bool:
    """Tell whether one bound holds for both instances."""
    return not _changed(one, other)


def _changed(one: Instance, other: Instance) -> set[str]:
    """The fields that differ and bear on the best cost, which some do only beside another."""
    names = {name for name in _PROBLEM if not equal(getattr(one, name), getattr(other, name))}
    if not one.uses("max_moves"):
        names -= {"homes"}
    if one.minimise != "lateness":
        names -= {"dues", "late_costs"}
    if one.uses("after") and other.uses("after"):  # It holds names: what counts is who bears them.
        is_same = all(map(np.array_equal, one.predecessors, other.predecessors))
        names = names - {"after"} if is_same else names | {"after"}
    return names


def _chain(first: Ints | None, second: Ints | None) -> Ints | None:
    if first is None or second is None:
        return second if first is None else first
    return np.append(first, NEW_ROW)[second]


def _carry(values: Ints, origin: Ints | None) -> Ints:
    return values if origin is None else np.append(values, UNDECIDED)[origin]
