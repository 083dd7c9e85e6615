"""A type for each machine, a place for each job, and an order on each machine."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import Floats, Ints, frozen
from solver_core.base.errors import InputError, ScheduleError
from solver_core.model import views
from solver_core.model.arguments import checked, whole_number
from solver_core.model.columns import indices
from solver_core.model.cost import Breakdown, break_down, overdue, with_times
from solver_core.model.instance import Instance
from solver_core.model.precedence import topological_order
from solver_core.model.rules import REJECTED, broken_rules, check_rejections, moved_jobs
from solver_core.model.timing import Timing, time_jobs
from solver_core.units.numbers import exact

UNDECIDED = -2


class Draft(NamedTuple):
    """Unchecked choices, such as a plan from before an edit. The first two may hold UNDECIDED."""

    machine_types: Ints
    assignment: Ints
    order: Ints | None = None


@checked(instance=Instance)
class Schedule:
    """A feasible plan with its figures. In a notebook it shows as a Gantt chart.

    Args:
        instance: What it is a plan for.
        machine_types: A type's index per machine.
        assignment: A machine's index per job, or -1 for a rejected job.
        order: Jobs' indices. Each machine runs its own in this order; rejected jobs may be left
            out. By default they run by rank and then as listed, but after their predecessors.

    Attributes:
        loads: Each machine's finish.
        breakdown: The cost's `makespan_term`, `power_term`, `penalty_term`, `spend_term` and
            `lateness_term`; the `makespan` and the `budget_spent`; and the `setup_time`,
            `waiting_time`, `lateness` and number of `late_jobs`.

    Raises:
        InputError: The plan breaks a rule. The message names it.

    Examples:
        >>> plan = Schedule(Instance([6, 3, 2], [1, 1]), [0, 0], [0, 1, 1])
        >>> plan.cost, plan.loads.tolist(), plan.jobs_on(1).tolist()
        (6.0, [6.0, 5.0], [1, 2])
    """

    instance: Instance
    machine_types: Ints
    assignment: Ints
    loads: Floats
    breakdown: Breakdown
    _given_order: Ints | None

    def __init__(
        self,
        instance: Instance,
        machine_types: ArrayLike,
        assignment: ArrayLike,
        order: ArrayLike | None = None,
    ) -> None:
        vars(self).update(
            instance=instance,
            machine_types=indices(machine_types, "machine types"),
            assignment=indices(assignment, "machines in the assignment"),
        )
        self._check_types()
        self._check_places()
        vars(self)["_given_order"] = None if order is None else self._checked_order(order)
        placed = self.assignment != REJECTED
        work = np.bincount(self.assignment + 1, self._sizes(), instance.machine_count + 1)[1:]
        penalty = float(instance.penalties[~placed].sum())
        if not (np.isfinite(work).all() and np.isfinite(penalty)):
            raise self._forbidden_place()
        loads = instance.busy_until + work / instance.speeds
        working = np.diff(self.offsets) > 0
        if instance.has_time_rules:
            check_rejections(instance, self.assignment)
            loads[working] = self.ends[self.order[self.offsets[1:][working] - 1]]
        spent = instance.exact_budget.spent(self.machine_types)
        breakdown = break_down(instance, loads, penalty, spent, working)
        if instance.has_time_rules or instance.uses("dues"):
            breakdown = with_times(instance, breakdown, self._timing, self.assignment)
        for error in broken_rules(instance, self.assignment, breakdown.makespan):
            raise error
        vars(self).update(loads=frozen(loads, np.float64), breakdown=breakdown)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Schedule is frozen: make a new one")

    def __repr__(self) -> str:
        return f"<Schedule of cost {self.cost:g}>"

    def _repr_svg_(self) -> str:
        return views.as_markup(self)

    def rows(self) -> list[dict[str, Any]]:
        """A dict per job, in the jobs' order, ready for `pandas.DataFrame`.

        The keys are job, machine, type, start, end and rejected; then setup, due, late_by and
        moved, where they apply; then the jobs' own columns. A rejected job has None for its
        machine, type and times.
        """
        return views.as_rows(self)

    @property
    def cost(self) -> float:
        """What is minimised: the sum of the terms in `breakdown`."""
        return self.breakdown.cost

    @cached_property
    def moved(self) -> Ints:
        """The jobs that have a home and are placed elsewhere, or rejected."""
        return frozen(moved_jobs(self.instance, self.assignment), np.int64)

    @cached_property
    def durations(self) -> Floats:
        """Each job's time on its machine, without any pause; 0 for a rejected job."""
        speeds = np.append(self.instance.speeds, 1.0)
        return frozen(self._sizes() / speeds[self.assignment], np.float64)

    @cached_property
    def order(self) -> Ints:
        """The jobs by machine, rejected ones first, and on each machine in running order."""
        return self._by_machine(self._given_order)

    @cached_property
    def has_own_order(self) -> bool:
        """Whether the plan says more than each job's machine: its order is a choice."""
        if self._given_order is None or self.instance.order_matters:
            return self._given_order is not None
        running = slice(self.offsets[0], None)
        return not np.array_equal(self.order[running], self._by_machine(None)[running])

    @property
    def draft(self) -> Draft:
        """Its choices alone, to be tried on another instance."""
        order = self.order if self.has_own_order else None
        return Draft(self.machine_types, self.assignment, order)

    @cached_property
    def offsets(self) -> Ints:
        """Machine i runs `order[offsets[i]:offsets[i + 1]]`; the rejected come before these."""
        counts = np.bincount(self.assignment + 1, minlength=self.instance.machine_count + 1)
        return frozen(np.cumsum(counts), np.int64)

    @cached_property
    def setups(self) -> Floats:
        """The length of each job's set-up, which begins as soon as its machine is free."""
        return frozen(self._timing.setups, np.float64)

    @cached_property
    def setup_ends(self) -> Floats:
        """When each job's machine is ready for it; 0 for a rejected job."""
        return frozen(self._timing.setup_ends, np.float64)

    @cached_property
    def starts(self) -> Floats:
        """Each job's start time; 0 for a rejected job."""
        return frozen(self._timing.starts, np.float64)

    @cached_property
    def ends(self) -> Floats:
        """Each job's end time; 0 for a rejected job."""
        return frozen(self._timing.ends, np.float64)

    @cached_property
    def overdue(self) -> Floats:
        """The time by which each job ends after its due date, or 0."""
        return frozen(overdue(self.instance, self.ends, self.assignment != REJECTED), np.float64)

    @checked(machine=whole_number)
    def jobs_on(self, machine: int) -> Ints:
        """The jobs of a machine in running order, or the rejected jobs for -1."""
        if not REJECTED <= machine < self.instance.machine_count:
            raise InputError(f"No machine has the index {machine}")
        first = 0 if machine == REJECTED else self.offsets[machine]
        return self.order[first : self.offsets[machine + 1]]

    @cached_property
    def _timing(self) -> Timing:
        return time_jobs(
            self.instance, self.machine_types, self.order, self.offsets, self.durations
        )

    def _by_machine(self, order: Ints | None) -> Ints:
        instance = self.instance
        if order is None and instance.uses("ranks"):
            order = np.argsort(instance.ranks, kind="stable")
        if self._given_order is None and instance.uses("after"):
            order = topological_order(instance.predecessors, order)
        # A narrow key lets numpy use its radix sort.
        key = self.assignment.astype(np.min_scalar_type(-instance.machine_count - 1))
        if order is None:
            return frozen(np.argsort(key, kind="stable"), np.int64)
        return frozen(order[np.argsort(key[order], kind="stable")], np.int64)

    def _checked_order(self, given: ArrayLike) -> Ints:
        """With the rejected jobs first, as listed."""
        instance, order = self.instance, indices(given, "jobs in the order")
        if order.ndim != 1 or ((order < 0) | (order >= instance.job_count)).any():
            raise ScheduleError("The order must be one list of jobs' indices")
        counts = np.bincount(order, minlength=instance.job_count)
        rejected = self.assignment == REJECTED
        for j in np.flatnonzero((counts > 1) | ((counts == 0) & ~rejected))[:1].tolist():
            fault = "stands twice in" if counts[j] else "is missing from"
            raise ScheduleError(f"{instance.job_label(j)} {fault} the order")
        return np.append(np.flatnonzero(rejected), order[~rejected[order]])

    def _sizes(self) -> Floats:
        types = np.append(self.machine_types, 0)[self.assignment]
        sizes = np.take_along_axis(self.instance.sizes, types[:, None], 1)[:, 0]
        return np.where(self.assignment == REJECTED, 0.0, sizes)

    def _check_types(self) -> None:
        instance, types = self.instance, self.machine_types
        if types.shape != (instance.machine_count,):
            raise ScheduleError(
                f"The schedule has {types.size} types for {instance.machine_count} machines"
            )
        for i in np.flatnonzero((types < 0) | (types >= instance.type_count))[:1].tolist():
            raise ScheduleError(f"{instance.machine_label(i)} has a type that does not exist")
        for i in np.flatnonzero(~instance.offered[np.arange(len(types)), types])[:1].tolist():
            raise ScheduleError(
                f'{instance.machine_label(i)} cannot take type "{instance.type_names[types[i]]}"'
            )
        if not instance.exact_budget.allows(types):
            raise ScheduleError(
                f"The machines' types cost {instance.exact_budget.spent_text(types)}, "
                f"over the budget of {exact(instance.budget)}",
                "budget",
            )

    def _check_places(self) -> None:
        instance, places = self.instance, self.assignment
        if places.shape != (instance.job_count,):
            raise ScheduleError(
                f"The schedule has {places.size} places for {instance.job_count} jobs"
            )
        strays = (places < REJECTED) | (places >= instance.machine_count)
        for j in np.flatnonzero(strays)[:1].tolist():
            raise ScheduleError(f"{instance.job_label(j)} is on a machine that does not exist")

    def _forbidden_place(self) -> ScheduleError:
        instance = self.instance
        rejected = self.assignment == REJECTED
        job = int(np.isinf(np.where(rejected, instance.penalties, self._sizes())).argmax())
        if rejected[job]:
            message = f"{instance.job_label(job)} must run: it cannot be rejected"
            return ScheduleError(message, "penalties")
        machine = self.assignment[job]
        return ScheduleError(
            f'{instance.job_label(job)} cannot run on "{instance.machine_names[machine]}", '
            f'which has type "{instance.type_names[self.machine_types[machine]]}"',
            "sizes",
        )
