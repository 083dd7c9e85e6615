"""One moment of the document: frozen, so that undo and other threads can hold it as it is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.model.arrays import Ints
from solver_core.model.errors import ScheduleError
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, UNDECIDED, Draft, Schedule

NEW = -1
_NUMBERS = ("speeds", "activation_costs", "budget", "psi", "phi", "sizes", "penalties")


class Origins(NamedTuple):
    """Per job, machine and type, its index in an earlier instance or NEW. None: no row moved."""

    jobs: Ints | None = None
    machines: Ints | None = None
    types: Ints | None = None

    def then(self, later: Origins) -> Origins:
        return Origins(*map(_chain, self, later))

    @property
    def unmoved(self) -> bool:
        return all(origin is None for origin in self)


UNMOVED = Origins()


class Edit(NamedTuple):
    """A new instance, the name of the step that made it, and where its rows came from."""

    text: str
    instance: Instance
    origins: Origins = UNMOVED


@dataclass(frozen=True, eq=False)
class State:
    """`lower_bound` and `reason` are proven for `instance`; `plan` may be for an earlier one."""

    instance: Instance
    plan: Schedule | None = None
    lower_bound: float | None = None
    reason: str | None = None
    origins: Origins = UNMOVED

    @property
    def schedule(self) -> Schedule | None:
        """The plan, unless it is out of date."""
        return self.plan if self.plan is not None and self.plan.instance is self.instance else None

    def draft(self) -> Draft | None:
        """The plan's choices, carried over to the rows that there are now."""
        if self.plan is None:
            return None
        old, origins = self.plan.instance, self.origins
        types = present_rows(origins.types, old.type_count, UNDECIDED)
        machines = np.append(present_rows(origins.machines, old.machine_count, UNDECIDED), REJECTED)
        return Draft(
            _carry(types[self.plan.machine_types], origins.machines),
            _carry(machines[self.plan.assignment], origins.jobs),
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
        """The plan outlives new names and pins that it obeys; the bound outlives names only."""
        state = State(edit.instance, self.plan, origins=self.origins.then(edit.origins))
        if not (edit.origins.unmoved and _equal(self.instance, edit.instance, _NUMBERS)):
            return state
        if _equal(self.instance, edit.instance, ("pins",)):
            state = replace(state, lower_bound=self.lower_bound)
        if self.schedule is not None and (schedule := state.recosted()) is not None:
            state = replace(state, plan=schedule)
        return state


def present_rows(origin: Ints | None, earlier_count: int, gone: int = NEW) -> Ints:
    """The inverse of an origin: per earlier row, its index now."""
    if origin is None:
        return np.arange(earlier_count)
    rows = np.full(earlier_count, gone)
    kept = np.flatnonzero(origin != NEW)
    rows[origin[kept]] = kept
    return rows


def same_problem(one: Instance, other: Instance) -> bool:
    """Tell whether two instances differ in names at most, so that one bound holds for both."""
    return _equal(one, other, (*_NUMBERS, "pins"))


def _equal(one: Instance, other: Instance, fields: tuple[str, ...]) -> bool:
    pairs = ((getattr(one, field), getattr(other, field)) for field in fields)
    return all(a is b or np.array_equal(a, b) for a, b in pairs)


def _chain(first: Ints | None, second: Ints | None) -> Ints | None:
    if first is None or second is None:
        return second if first is None else first
    return np.append(first, NEW)[second]


def _carry(values: Ints, origin: Ints | None) -> Ints:
    return values if origin is None else np.append(values, UNDECIDED)[origin]
