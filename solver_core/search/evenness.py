"""Evening out a plan at no cost: no machine should idle where it could take work for free."""

import numpy as np

from solver_core.model.arrays import Ints
from solver_core.model.cost import power_terms
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule

# Nominal seconds, counted from the work done, so that the outcome is the same on every run.
EFFORT = 0.15
TOLERANCE = 1 - 1e-9


def even_out(schedule: Schedule) -> Schedule:
    """Move jobs from fuller machines to emptier ones while that costs nothing.

    Every move lowers the fuller machine and leaves the other below where that one was.
    """
    state = _Levelling(schedule)
    state.run()
    if not state.moves:
        return schedule
    return Schedule(schedule.instance, state.types, state.places)


class _Levelling:
    def __init__(self, schedule: Schedule) -> None:
        self.instance = schedule.instance
        self.types, self.places = schedule.machine_types.copy(), schedule.assignment.copy()
        self.loads = schedule.loads.copy()
        self.moves, self._effort = 0, EFFORT
        self._movable = self.instance.pins == NO_PIN
        self._jobs: dict[int, Ints] = {}
        self._schedule = schedule

    def run(self) -> None:
        # With many jobs even sorting them would take too long; a level plan needs nothing.
        self._effort -= 2e-8 * self.instance.job_count
        while self._effort > 0:
            before = self.moves
            for donor in np.argsort(-self.loads, kind="stable").tolist():
                while self._effort > 0 and self.loads[donor] > 0 and self._give(donor):
                    self.moves += 1
            if self.moves == before and not self._wake_a_machine():
                return

    def _jobs_on(self, machine: int) -> Ints:
        """Its free jobs; the longest and the shortest, if they are very many."""
        if machine not in self._jobs:
            jobs = self._schedule.jobs_on(machine)
            jobs = jobs[self._movable[jobs]]
            self._jobs[machine] = jobs[np.argsort(-self._schedule.durations[jobs], kind="stable")]
        jobs = self._jobs[machine]
        return (
            jobs if len(jobs) <= 200 else np.concatenate([jobs[:: len(jobs) // 100], jobs[-100:]])
        )

    def _give(self, donor: int, only_to: int | None = None) -> bool:
        instance, loads, jobs = self.instance, self.loads, self._jobs_on(donor)
        takers = np.flatnonzero(loads < loads[donor]) if only_to is None else np.array([only_to])
        self._effort -= 6e-5 + 1e-8 * len(jobs) * len(takers)
        if not (len(jobs) and len(takers)):
            return False
        sizes = instance.sizes[jobs]
        left = np.maximum(loads[donor] - sizes[:, self.types[donor]] / instance.speeds[donor], 0)
        grown = loads[takers] + sizes[:, self.types[takers]] / instance.speeds[takers]
        higher = np.maximum(grown, left[:, None])
        if instance.psi < 1:
            after = power_terms(instance, grown) + power_terms(instance, left)[:, None]
            terms = power_terms(instance, loads)
            higher[after > terms[donor] + terms[takers]] = np.inf
        job, taker = np.unravel_index(higher.argmin(), higher.shape)
        if not higher[job, taker] < loads[donor] * TOLERANCE:
            return False
        moved, machine = jobs[job], int(takers[taker])
        self._jobs_on(machine)
        self._jobs[machine] = np.append(self._jobs[machine], moved)
        self._jobs[donor] = self._jobs[donor][self._jobs[donor] != moved]
        loads[donor], loads[machine], self.places[moved] = left[job], grown[job, taker], machine
        return True

    def _wake_a_machine(self) -> bool:
        """Give an empty machine another type that the budget allows, if it can then take work."""
        instance = self.instance
        counts = np.bincount(self.places[self.places != REJECTED], minlength=len(self.loads))
        busy = np.argsort(-self.loads, kind="stable")[: np.count_nonzero(self.loads)].tolist()
        for machine, kind in np.argwhere(instance.offered & (counts == 0)[:, None]).tolist():
            own, self.types[machine] = self.types[machine], kind
            self._effort -= 1e-5 + 1e-7 * len(counts)
            is_open = kind != own and instance.exact_budget.allows(self.types)
            if is_open and any(self._effort > 0 and self._give(donor, machine) for donor in busy):
                self.moves += 1
                return True
            self.types[machine] = own
            if self._effort <= 0:
                break
        return False
