"""The best turn for some jobs on each machine, as far as there is time to look for it."""

from contextlib import suppress

import numpy as np

from solver_core.analysis.what_if.estimates import estimate
from solver_core.analysis.what_if.trials import AS_NOW, Trial, reordered, sequence, try_order
from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.errors import ScheduleError
from solver_core.model.cost import break_down, with_times
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.timing import Timing
from solver_core.model.tolerances import RULE_SLACK

# A trial times the whole plan, so effort is counted in jobs and links timed, at about two
# microseconds each. A drag should begin within a few tenths of a second.
_OVERHEAD = 150  # of one trial
_FOR_PLACES = 120_000  # to time one turn on each machine
_FOR_TURNS = 40_000  # to time further turns, if that leaves any
_FOR_ONE_PLACE = 15_000  # once a place that has only an estimate is asked for


class Turns:
    """The arrays have an entry for each machine, and a last one for rejection.

    Attributes:
        best: The turn that keeps the deadline, if any does, at the least cost.
        costs: The cost at that turn, without the penalties and the spend.
        ends: When the machine then finishes.
        makespans: When the plan then finishes; 0 until the place is timed.
        is_exact: Whether the place has been timed. If not, its cost and its end are estimates.
        is_complete: Whether every turn in every place has been timed. Never so for several jobs.
    """

    def __init__(self, plan: Schedule, jobs: Ints, is_possible: Bools, is_barred: Bools) -> None:
        """Places that are not possible are left out, and the barred ones come last."""
        self._plan, self._jobs, self._order = plan, jobs, sequence(plan)
        self._effort = _OVERHEAD + len(self._order) + len(plan.instance.predecessors.values)
        count = len(is_possible)
        self._merits: dict[int, tuple[float, ...]] = {}
        self.best: Ints = np.full(count, AS_NOW)
        self.costs: Floats = np.full(count, np.inf)
        self.ends: Floats = np.zeros(count)
        self.makespans: Floats = np.zeros(count)
        self.is_exact: Bools = ~is_possible
        is_moved = np.zeros(len(self._order), bool)
        is_moved[jobs] = True
        base = self._try(REJECTED, AS_NOW) if is_possible[REJECTED] else self._lightened(is_moved)
        self._turns, costs, self.ends[:-1] = estimate(plan, self._order, is_moved, base)
        machines = np.flatnonzero(is_possible[:-1])
        self.costs[machines] = costs[machines]
        machines = machines[np.lexsort((self.ends[machines], costs[machines], is_barred[machines]))]
        trials = max(_FOR_TURNS // self._effort, min(_FOR_PLACES // self._effort, len(machines)), 1)
        # The machines share the trials in rounds of one each.
        gaps = self._turns.take(machines)
        rounds = np.arange(len(gaps.values)) - gaps.starts[gaps.rows]
        shares = np.bincount(gaps.rows[np.argsort(rounds, kind="stable")[:trials]]).tolist()
        for machine, share in zip(machines.tolist(), shares, strict=False):
            self._search(machine, share)
        self.is_complete = len(rounds) <= trials and len(jobs) == 1

    def settle(self, place: int) -> None:
        """Time a place that has only an estimate."""
        if not self.is_exact[place]:
            self._search(place, max(1, _FOR_ONE_PLACE // self._effort))

    def _search(self, machine: int, trials: int) -> None:
        for turn in self._turns.of(machine)[:trials].tolist():
            with suppress(ScheduleError):
                self._try(machine, turn)
        # Several jobs may do better apart than in one run, or may have no other way.
        if not self.is_exact[machine] or len(self._jobs) > 1:
            self._try(machine, AS_NOW)

    def _try(self, place: int, turn: int) -> Trial:
        plan = self._plan
        places = plan.assignment.copy()
        places[self._jobs] = place
        order = reordered(self._order, self._jobs, turn)
        trial = try_order(plan.instance, plan.machine_types, places, order)
        terms, end = trial.terms, 0.0 if place == REJECTED else trial.loads[place]
        is_over = terms.makespan > plan.instance.deadline * (1 + RULE_SLACK)
        merit = is_over * terms.makespan, terms.cost, terms.lateness, terms.makespan, end
        if not self.is_exact[place] or merit < self._merits[place]:
            self._merits[place], self.best[place], self.is_exact[place] = merit, turn, True
            self.costs[place], self.makespans[place] = terms.cost, terms.makespan
            self.ends[place] = end
        return trial

    def _lightened(self, is_moved: Bools) -> Trial:
        """Stands in for the plan without the jobs, which has no times if others wait for them."""
        plan, instance = self._plan, self._plan.instance
        work = (plan.durations + plan.setups) * is_moved
        loads = plan.loads - np.bincount(plan.assignment + 1, work, len(plan.offsets))[1:]
        timing = Timing(plan.setups, plan.setup_ends, plan.starts, plan.ends)
        places = np.where(is_moved, REJECTED, plan.assignment)
        loads = loads.clip(instance.busy_until)
        terms = with_times(instance, break_down(instance, loads, 0.0, 0.0), timing, places)
        return Trial(timing, loads, terms)
