"""What moving jobs would cost, and the move itself."""

import numpy as np

from solver_core.analysis.what_if.barriers import Barriers
from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.errors import ScheduleError
from solver_core.base.text import counted
from solver_core.model.cost import power_terms
from solver_core.model.instance import NO_LABEL, NO_PIN, Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.report.machines import has_jobs, prices
from solver_core.report.wording import quoted_name


class Move:
    """Some jobs, and those kept together with them, tried in every place while the others stay.

    `costs` has the plan's cost with them on each machine, and last (index -1) with them rejected;
    it is infinite where a rule bars them. `costs_without_rules` is infinite only where they cannot
    run at all. `ends` is when each machine would finish with them. Where spend is minimised, a
    machine that they leave empty takes its cheapest type.
    """

    def __init__(self, schedule: Schedule, jobs: Ints) -> None:
        instance = schedule.instance
        self.schedule = schedule
        self.jobs = with_companions(instance, jobs)
        self.companions = len(self.jobs) - len(jobs)
        places = schedule.assignment[self.jobs]
        # The one place that they all have now, if there is one.
        self.origin = int(places[0]) if len(places) and (places == places[0]).all() else None
        staying = np.ones(instance.job_count, dtype=bool)
        staying[self.jobs] = False
        # Added up afresh: taking a long job off a load would lose the digits of the short ones.
        loads = instance.busy_until + self._per_machine(schedule.durations * staying)
        working = self._per_machine(staying) > 0
        self._emptied = has_jobs(schedule) & ~working
        times = instance.sizes[self.jobs].sum(axis=0)[schedule.machine_types] / instance.speeds
        self.ends: Floats = loads + times
        costs = self._spend() if instance.minimise == "spend" else self._time(loads, working)
        costs += instance.penalties.sum(where=staying & (schedule.assignment == REJECTED))
        costs[:-1][np.isinf(self.ends)] = np.inf
        costs[-1] += instance.penalties[self.jobs].sum()
        self.barriers = Barriers(schedule, self.jobs, self.ends)
        self.costs_without_rules: Floats = costs
        self.costs: Floats = np.where(self.barriers.barred, np.inf, costs)

    @property
    def label(self) -> str:
        """The moved jobs as they stand in a sentence."""
        return jobs_label(self.schedule.instance, self.jobs)

    def best_first(self, *, barred: bool = False) -> Ints:
        """The allowed places, or the barred ones: cheapest first, then soonest done."""
        order = np.lexsort((np.append(self.ends, np.inf), self.costs_without_rules))
        order = order[self.barriers.barred[order] == barred]
        return np.where(order == len(self.ends), REJECTED, order)

    def refusal(self, target: int) -> str | None:
        """Why the jobs cannot all go to the target, or None if they can."""
        if (barrier := self.barriers.at(target)) is None:
            return None
        group = f" {self.label.capitalize()} move as one, to stay together."
        return barrier.reason + group * (self.companions > 0)

    def to(self, target: int) -> Schedule:
        """The plan with the jobs on the target, or a ScheduleError that says why not."""
        if reason := self.refusal(target):
            raise ScheduleError(reason)
        instance, types = self.schedule.instance, self.schedule.machine_types
        assignment = self.schedule.assignment.copy()
        assignment[self.jobs] = target
        if instance.minimise == "spend":
            saves = (self._savings() > 0) & (np.arange(len(types)) != target)
            types = np.where(saves, instance.activation_costs.argmin(axis=1), types)
        return Schedule(instance, types, assignment)

    def _per_machine(self, weights: Floats | Bools) -> Floats:
        count = self.schedule.instance.machine_count
        return np.bincount(self.schedule.assignment + 1, weights, count + 1)[1:].astype(float)

    def _time(self, loads: Floats, working: Bools) -> Floats:
        instance = self.schedule.instance
        raised = np.where(np.isfinite(self.ends), self.ends, loads)
        makespan = loads.max(initial=0, where=working)
        powers = power_terms(instance, loads)
        added = power_terms(instance, raised) - powers
        placed = instance.psi * np.maximum(raised, makespan) + added
        return np.asarray(np.append(placed, instance.psi * makespan) + powers.sum())

    def _savings(self) -> Floats:
        cheapest = self.schedule.instance.activation_costs.min(axis=1)
        return np.where(self._emptied, prices(self.schedule) - cheapest, 0.0)

    def _spend(self) -> Floats:
        savings = self._savings()
        return np.asarray(np.append(savings, 0.0) + (prices(self.schedule) - savings).sum())


def with_companions(instance: Instance, jobs: Ints) -> Ints:
    """The jobs, and all that must stay together with one of them."""
    if not instance.uses("together"):
        return jobs
    labels = instance.together_numbers
    chosen = np.isin(labels, labels[jobs]) & (labels != NO_LABEL)
    chosen[jobs] = True
    return np.flatnonzero(chosen)


def set_pinned(schedule: Schedule, jobs: Ints, pinned: bool) -> Schedule:
    """The same plan, for the instance with these jobs pinned where they are or set free.

    A rejected job has no machine to be pinned to, and stays free.
    """
    pins = schedule.instance.pins.copy()
    pins[jobs] = schedule.assignment[jobs] if pinned else NO_PIN
    instance = schedule.instance.replace(pins=pins)
    return Schedule(instance, schedule.machine_types, schedule.assignment)


def jobs_label(instance: Instance, jobs: Ints) -> str:
    """One job's name in quotes, or the number of several."""
    return quoted_name(instance.job_names[jobs[0]]) if len(jobs) == 1 else counted(len(jobs), "job")


def place_name(schedule: Schedule, place: int) -> str:
    """A machine's name, or "Rejected"."""
    return "Rejected" if place == REJECTED else schedule.instance.machine_names[place]
