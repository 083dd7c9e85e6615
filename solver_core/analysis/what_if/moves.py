"""What moving jobs would cost, and the move itself."""

import numpy as np

from solver_core.analysis.what_if.barriers import Barriers, too_late
from solver_core.analysis.what_if.trials import AS_NOW, LAST, reordered, sequence, try_order
from solver_core.analysis.what_if.turns import Turns
from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.errors import ScheduleError
from solver_core.base.text import counted
from solver_core.model.cost import power_terms
from solver_core.model.instance import NO_LABEL, NO_PIN, Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import ROUNDING, RULE_SLACK
from solver_core.report.machines import has_jobs, prices
from solver_core.report.wording import quoted_name


class Move:
    """Some jobs, and those kept together with them, tried in every place while the others stay.

    `costs` has the plan's cost with them on each machine, and last (index -1) with them rejected;
    it is infinite where a rule bars them. `costs_without_rules` is infinite only where they cannot
    run at all. `ends` is when each machine would finish with them. Where spend is minimised, a
    machine that they leave empty takes its cheapest type.

    Where the order matters, each machine has them at the best turn found, and their own has them
    as they are. On a large plan only the likeliest turns are timed, so `is_complete` is false. On a
    very large one, a place that is not `is_exact` has an estimate until it is settled.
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
        costs = self._spend() if instance.minimise == "spend" else np.zeros(len(loads) + 1)
        if instance.minimise == "time" and not instance.order_matters:
            costs = self._time(loads, working)
        costs += instance.penalties.sum(where=staying & (schedule.assignment == REJECTED))
        costs[:-1][np.isinf(self.ends)] = np.inf
        costs[-1] += instance.penalties[self.jobs].sum()
        self.barriers = Barriers(schedule, self.jobs, self.ends, np.append(self.ends, 0.0))
        self.costs_without_rules: Floats = costs
        self.costs: Floats = np.where(self.barriers.barred, np.inf, costs)
        self.is_exact: Bools = np.ones(len(costs), bool)
        self.is_complete = True
        self._turns: Turns | None = None
        if instance.order_matters and len(self.jobs):
            is_possible = ~(self.barriers.by("sizes") | self.barriers.by("after"))
            self._untimed_costs = costs.copy()
            self._turns = Turns(schedule, self.jobs, is_possible, self.barriers.barred)
            self.is_complete = self._turns.is_complete
            self._take_times(self._turns)

    @property
    def label(self) -> str:
        """The moved jobs as they stand in a sentence."""
        return jobs_label(self.schedule.instance, self.jobs)

    def best_first(self, *, barred: bool = False) -> Ints:
        """The allowed places, or the barred ones: cheapest first, then soonest done.

        Those that have only an estimate come last.
        """
        is_guess = ~self.is_exact | np.isinf(self.costs_without_rules)
        order = np.lexsort((np.append(self.ends, np.inf), self.costs_without_rules, is_guess))
        order = order[self.barriers.barred[order] == barred]
        return np.where(order == len(self.ends), REJECTED, order)

    def settle(self, target: int) -> None:
        """Replace the target's estimate, if it has one, by its true cost and barrier."""
        if self._turns is not None and not self.is_exact[target]:
            self._turns.settle(target)
            self._take_times(self._turns)

    def refusal(self, target: int) -> str | None:
        """Why the jobs cannot all go to the target, or None if they can. This settles it."""
        self.settle(target)
        if (barrier := self.barriers.at(target)) is None:
            return None
        group = f" {self.label.capitalize()} move as one, to stay together."
        return barrier.reason + group * (self.companions > 0)

    def to(self, target: int) -> Schedule:
        """The plan with the jobs on the target, or a ScheduleError that says why not."""
        if reason := self.refusal(target):
            raise ScheduleError(reason)
        return self.schedule if target == self.origin else self.at_best_turn(target)

    def at_best_turn(self, target: int) -> Schedule:
        """The plan with the jobs at their best turn in an allowed place, their own included."""
        if self._turns is None:
            return self._placed(target, LAST if self.schedule.has_own_order else None)
        self.settle(target)
        return self._placed(target, int(self._turns.best[target]))

    def turn_text(self, machine: int) -> str:
        """The best turn on a settled machine: "last", or before which job."""
        turn = LAST if self._turns is None else self._turns.best[machine]
        if turn in (LAST, AS_NOW):
            return "last" if turn == LAST else "in the present order"
        return f"before {quoted_name(self.schedule.instance.job_names[turn])}"

    def better_turn_cost(self) -> float | None:
        """The cost at another turn on the jobs' own machine, if a lower one is found."""
        plan, turns, machine = self.schedule, self._turns, self.origin
        if turns is None or machine is None or machine == REJECTED:
            return None
        turns.settle(machine)
        cost = float(self._untimed_costs[machine] + turns.costs[machine])
        is_over = turns.makespans[machine] > plan.instance.deadline * (1 + RULE_SLACK)
        return None if is_over or cost >= plan.cost * (1 - ROUNDING) else cost

    def before(self, machine: int, successor: int | None) -> Schedule:
        """The plan with the jobs on a machine just before another job there, or last for None.

        A ScheduleError says why not, such as that jobs would wait for each other.
        """
        plan = self.schedule
        if (barrier := self.barriers.at(machine)) and barrier.rule != "deadline":
            raise ScheduleError(self.refusal(machine) or barrier.reason, barrier.rule)
        if successor is not None and (
            plan.assignment[successor] != machine or successor in self.jobs
        ):
            raise ScheduleError("Jobs can be put only before one that stays on that machine.")
        return self._placed(machine, LAST if successor is None else successor)

    def _take_times(self, turns: Turns) -> None:
        """In place, since views hold the arrays."""
        plan, finishes = self.schedule, turns.makespans.copy()
        self.costs_without_rules[:] = self._untimed_costs + turns.costs
        self.is_exact[:] = turns.is_exact
        np.copyto(self.ends, turns.ends[:-1], where=np.isfinite(turns.costs[:-1]))
        if self.origin is not None:
            self.costs_without_rules[self.origin], self.is_exact[self.origin] = plan.cost, True
            finishes[self.origin] = plan.breakdown.makespan
            if self.origin != REJECTED:
                self.ends[self.origin] = plan.loads[self.origin]
        self.barriers = Barriers(plan, self.jobs, self.ends, finishes)
        self.costs[:] = np.where(self.barriers.barred, np.inf, self.costs_without_rules)

    def _placed(self, target: int, turn: int | None) -> Schedule:
        plan = self.schedule
        instance, types, assignment = plan.instance, plan.machine_types, plan.assignment.copy()
        assignment[self.jobs] = target
        if instance.minimise == "spend":
            saves = (self._savings() > 0) & (np.arange(len(types)) != target)
            types = np.where(saves, instance.activation_costs.argmin(axis=1), types)
        if turn is None:
            return Schedule(instance, types, assignment)
        order = reordered(sequence(plan), self.jobs, turn)
        try:
            return Schedule(instance, types, assignment, order)
        except ScheduleError as error:
            reason = str(error)
            if error.rule == "deadline":
                finish = try_order(instance, types, assignment, order).terms.makespan
                reason = f"The plan {too_late(plan, finish)}"
            raise ScheduleError(f"{reason}.", error.rule) from None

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
    return Schedule(schedule.instance.replace(pins=pins), *schedule.draft)


def jobs_label(instance: Instance, jobs: Ints) -> str:
    """One job's name in quotes, or the number of several."""
    return quoted_name(instance.job_names[jobs[0]]) if len(jobs) == 1 else counted(len(jobs), "job")


def place_name(schedule: Schedule, place: int) -> str:
    """A machine's name, or "Rejected"."""
    return "Rejected" if place == REJECTED else schedule.instance.machine_names[place]
