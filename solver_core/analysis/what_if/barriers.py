"""The rules that bar some jobs from a place while all other jobs stay where they are.

A mask has an entry for each machine, and a last one (index -1) for rejection.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.text import counted
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_LABEL
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.report.wording import moment, quoted_name
from solver_core.units.numbers import amount


class Barrier(NamedTuple):
    """`rule` is the instance's field, `label` a word or two, and `reason` a sentence."""

    rule: str
    label: str
    reason: str


class Barriers:
    """`ends` is when each machine would finish with the jobs on it.

    The deadline is judged by `finishes`, which has a time for each place.
    """

    def __init__(self, schedule: Schedule, jobs: Ints, ends: Floats, finishes: Floats) -> None:
        self._schedule = schedule
        self._instance = schedule.instance
        self._jobs = jobs
        self._ends = ends
        self._finishes = finishes
        self._others = schedule.assignment.copy()
        self._others[jobs] = REJECTED
        self._masks = dict(self._find())
        self.barred: Bools = np.logical_or.reduce(list(self._masks.values()))

    def by(self, rule: str) -> Bools:
        """The places that one rule bars."""
        return self._masks.get(rule, np.zeros_like(self.barred))

    def at(self, place: int) -> Barrier | None:
        """The first rule that bars this place."""
        rule = next((rule for rule, mask in self._masks.items() if mask[place]), None)
        if rule is None:
            return None
        label, explain = {
            "pins": ("pinned", self._pinned),
            "penalties": ("must run", self._must_run),
            "sizes": ("wrong type", self._wrong_type),
            "after": ("awaited" if place == REJECTED else "waits", self._linked),
            "only_on": ("not allowed", self._not_allowed),
            "apart": ("kept apart", self._kept_apart),
            "capacities": ("full", self._full),
            "deadline": ("too late", self._too_late),
            "max_moves": ("move limit", self._too_many_moves),
        }[rule]
        return Barrier(rule, label, explain(place))

    def _find(self) -> Iterator[tuple[str, Bools]]:
        instance, jobs = self._instance, self._jobs
        places = np.append(np.arange(instance.machine_count), REJECTED)
        if len(pins := np.setdiff1d(instance.pins[jobs], [NO_MACHINE])):
            yield "pins", (places != pins[0]) | (len(pins) > 1)
        yield "penalties", (places == REJECTED) & np.isinf(instance.penalties[jobs]).any()
        yield "sizes", np.append(np.isinf(self._ends), False)
        if instance.uses("after"):
            waits, is_awaited = (len(self._links(place)[0]) > 0 for place in (0, REJECTED))
            yield "after", np.where(places == REJECTED, is_awaited, waits)
        if instance.uses("only_on"):
            index, table = instance.machine_sets
            yield "only_on", np.append(~table[np.unique(index[jobs])].all(axis=0), False)
        if instance.uses("apart"):
            mask = np.full(len(places), len(self._twins()) > 0)
            mask[self._others[self._rivals()]] = True
            yield "apart", mask & (places != REJECTED)
        if instance.uses("capacities"):
            full = self._demands() > instance.capacities * (1 + RULE_SLACK)
            yield "capacities", np.append(full, False)
        yield "deadline", self._finishes > instance.deadline * (1 + RULE_SLACK)
        if instance.uses("max_moves"):
            yield "max_moves", self._moves() > instance.max_moves

    def _links(self, place: int) -> tuple[Ints, Ints]:
        """Pairs of a job and its predecessor, of which only the first would run."""
        places = self._schedule.assignment.copy()
        places[self._jobs] = place
        waiting, awaited = self._instance.predecessors.rows, self._instance.predecessors.values
        is_broken = (places[waiting] != REJECTED) & (places[awaited] == REJECTED)
        return waiting[is_broken], awaited[is_broken]

    def _twins(self) -> Ints:
        """Two of the jobs themselves that must stay apart, or none."""
        labels = self._instance.apart_numbers[self._jobs]
        repeated = np.flatnonzero(np.bincount(labels[labels != NO_LABEL]) > 1)
        return self._jobs[np.isin(labels, repeated[:1])][:2]

    def _rivals(self) -> Ints:
        """The other running jobs from which one of the jobs must stay apart."""
        labels = self._instance.apart_numbers
        shared = np.isin(labels, labels[self._jobs]) & (labels != NO_LABEL)
        return np.flatnonzero(shared & (self._others != REJECTED))

    def _demands(self) -> Floats:
        instance = self._instance
        held = np.bincount(self._others + 1, instance.demands, instance.machine_count + 1)[1:]
        return np.asarray(held + instance.demands[self._jobs].sum())

    def _moves(self) -> Ints:
        homes = self._instance.homes[self._jobs]
        homes = homes[homes != NO_MACHINE]
        others = np.count_nonzero(~np.isin(self._schedule.moved, self._jobs))
        return others + len(homes) - np.bincount(homes, minlength=len(self._ends) + 1)

    def _job(self, jobs: Ints) -> str:
        return quoted_name(self._instance.job_names[jobs[0]])

    def _machine(self, machine: int) -> str:
        return quoted_name(self._instance.machine_names[machine])

    def _pinned(self, place: int) -> str:
        pins = self._instance.pins
        held = self._jobs[~np.isin(pins[self._jobs], [NO_MACHINE, place])]
        where = f"{self._machine(pins[held[0]])}{_others(held)}"
        return f"{self._job(held)} is pinned to {where}. Unpin it first."

    def _must_run(self, _: int) -> str:
        needed = self._jobs[np.isinf(self._instance.penalties[self._jobs])]
        return f"{self._job(needed)} must run: it has no penalty{_others(needed)}."

    def _wrong_type(self, machine: int) -> str:
        kind = self._schedule.machine_types[machine]
        unfit = self._jobs[np.isinf(self._instance.sizes[self._jobs, kind])]
        return (
            f"{self._job(unfit)} cannot run on {self._machine(machine)}, "
            f"which has type {self._instance.type_names[kind]}{_others(unfit)}."
        )

    def _linked(self, place: int) -> str:
        waiting, awaited = self._links(place)
        link = f"{self._job(waiting)} comes after {self._job(awaited)}"
        if place == REJECTED:
            return f"{link}, and would have to be rejected too{_others(np.unique(waiting))}."
        return f"{link}, which is rejected{_others(np.unique(awaited))}."

    def _not_allowed(self, machine: int) -> str:
        index, table = self._instance.machine_sets
        unfit = self._jobs[~table[index[self._jobs], machine]]
        allowed = np.flatnonzero(table[index[unfit[0]]]).tolist()
        if not 0 < len(allowed) <= 3:
            return f"{self._job(unfit)} may not run on {self._machine(machine)}{_others(unfit)}."
        names = " or ".join(map(self._machine, allowed))
        return f"{self._job(unfit)} may run only on {names}{_others(unfit)}."

    def _kept_apart(self, machine: int) -> str:
        pair = self._twins()
        where = ""
        if not len(pair):
            rivals = self._rivals()
            labels = self._instance.apart_numbers
            rival = rivals[self._others[rivals] == machine][0]
            pair = np.array([self._jobs[labels[self._jobs] == labels[rival]][0], rival])
            where = f", which is on {self._machine(machine)}"
        return f"{self._job(pair)} must stay apart from {self._job(pair[1:])}{where}."

    def _full(self, machine: int) -> str:
        held, most = self._demands()[machine], self._instance.capacities[machine]
        load = amount(held, digits=12) if self._instance.uses("demands") else None
        return (
            f"{self._machine(machine)} would hold {load or counted(int(held), 'job')}, "
            f"over its capacity of {amount(most, digits=12)}."
        )

    def _too_late(self, place: int) -> str:
        finish = self._finishes[place]
        is_own = place != REJECTED and finish == self._ends[place]
        subject = self._machine(place) if is_own else "The plan"
        return f"{subject} {too_late(self._schedule, finish)}."

    def _too_many_moves(self, place: int) -> str:
        moves = counted(int(self._moves()[place]), "job")
        most = self._instance.max_moves
        return f"{moves} would have moved, over the limit of {most:,.0f}."


def too_late(schedule: Schedule, end: float) -> str:
    """The end of a sentence about something that would miss the deadline."""
    instance = schedule.instance
    finish, deadline = (moment(instance, time, end=True) for time in (end, instance.deadline))
    when = "just" if finish == deadline else f"at {finish},"
    return f"would finish {when} after the deadline of {deadline}"


def _others(jobs: Ints) -> str:
    return f" (the same goes for {len(jobs) - 1:,} more)" if len(jobs) > 1 else ""
