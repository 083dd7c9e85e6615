"""A type for each machine and a place for each job."""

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
from solver_core.model.cost import Breakdown, break_down
from solver_core.model.instance import Instance
from solver_core.model.rules import REJECTED, broken_rules, moved_jobs
from solver_core.units.numbers import exact

UNDECIDED = -2


class Draft(NamedTuple):
    """Unchecked choices, such as a plan from before an edit. Either column may hold UNDECIDED."""

    machine_types: Ints
    assignment: Ints


@checked(instance=Instance)
class Schedule:
    """A feasible plan with its figures. In a notebook it shows as a Gantt chart.

    Args:
        instance: What it is a plan for.
        machine_types: A type's index per machine.
        assignment: A machine's index per job, or -1 for a rejected job.

    Attributes:
        loads: Each machine's finish.
        breakdown: The cost's `makespan_term`, `power_term`, `penalty_term` and `spend_term`, with
            the `makespan` and the `budget_spent`.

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

    def __init__(self, instance: Instance, machine_types: ArrayLike, assignment: ArrayLike) -> None:
        vars(self).update(
            instance=instance,
            machine_types=indices(machine_types, "machine types"),
            assignment=indices(assignment, "machines in the assignment"),
        )
        self._check_types()
        self._check_places()
        placed = self.assignment != REJECTED
        work = np.bincount(self.assignment + 1, self._sizes(), instance.machine_count + 1)[1:]
        penalty = float(instance.penalties[~placed].sum())
        if not (np.isfinite(work).all() and np.isfinite(penalty)):
            raise self._forbidden_place()
        loads = frozen(instance.busy_until + work / instance.speeds, np.float64)
        spent = instance.exact_budget.spent(self.machine_types)
        breakdown = break_down(instance, loads, penalty, spent, np.diff(self.offsets) > 0)
        for error in broken_rules(instance, self.assignment, breakdown.makespan):
            raise error
        vars(self).update(loads=loads, breakdown=breakdown)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Schedule is frozen: make a new one")

    def __repr__(self) -> str:
        return f"<Schedule of cost {self.cost:g}>"

    def _repr_svg_(self) -> str:
        return views.as_markup(self)

    def rows(self) -> list[dict[str, Any]]:
        """A dict per job, in the jobs' order, ready for `pandas.DataFrame`.

        The keys are job, machine, type, start, end and rejected; then moved, if jobs have homes;
        then the jobs' own columns. A rejected job has None for its machine, type and times.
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
        """Each job's time on its machine; 0 for a rejected job."""
        speeds = np.append(self.instance.speeds, 1.0)
        return frozen(self._sizes() / speeds[self.assignment], np.float64)

    @cached_property
    def order(self) -> Ints:
        """The jobs by machine, rejected ones first; on a machine by rank, then in table order."""
        if self.instance.uses("ranks"):
            return frozen(np.lexsort((self.instance.ranks, self.assignment)), np.int64)
        # A narrow key lets numpy use its radix sort.
        key = self.assignment.astype(np.min_scalar_type(-self.instance.machine_count - 1))
        return frozen(np.argsort(key, kind="stable"), np.int64)

    @cached_property
    def offsets(self) -> Ints:
        """Machine i runs `order[offsets[i]:offsets[i + 1]]`; the rejected come before these."""
        counts = np.bincount(self.assignment + 1, minlength=self.instance.machine_count + 1)
        return frozen(np.cumsum(counts), np.int64)

    @cached_property
    def starts(self) -> Floats:
        """Each job's start time; 0 for a rejected job."""
        starts = np.zeros(self.instance.job_count)
        # Summed machine by machine, so that one machine's long jobs cost another no digits.
        for machine in np.flatnonzero(np.diff(self.offsets) > 1).tolist():
            jobs = self.jobs_on(machine)
            starts[jobs[1:]] = np.cumsum(self.durations[jobs[:-1]])
        return frozen(starts + np.append(self.instance.busy_until, 0)[self.assignment], np.float64)

    @cached_property
    def ends(self) -> Floats:
        """Each job's end time; 0 for a rejected job."""
        return frozen(self.starts + self.durations, np.float64)

    @checked(machine=whole_number)
    def jobs_on(self, machine: int) -> Ints:
        """The jobs of a machine in running order, or the rejected jobs for -1."""
        if not REJECTED <= machine < self.instance.machine_count:
            raise InputError(f"No machine has the index {machine}")
        first = 0 if machine == REJECTED else self.offsets[machine]
        return self.order[first : self.offsets[machine + 1]]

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
