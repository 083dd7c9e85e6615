"""Evening out a plan at no cost: no machine should idle where it could take work for free."""

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.lists import Lists
from solver_core.model.tolerances import CONTRADICTION
from solver_core.problem.problem import Plan, Problem
from solver_core.search.placement import Placement

# Of a machine with more jobs only a sample is weighed, to keep a move quick.
MOST_JOBS_WEIGHED = 200


def even_out(problem: Problem, plan: Plan, effort: float) -> Plan | None:
    """Move jobs from fuller machines to emptier ones while that costs nothing. None if none can.

    Every move lowers the fuller machine and leaves the other below where that one was. No job
    leaves its home. `effort` is in nominal seconds, so the outcome is the same on every run.
    """
    # With many jobs even sorting them would take too long; a level plan needs nothing.
    effort -= 5e-8 * problem.job_count
    if effort <= 0:
        return None
    state = _Levelling(problem, plan, effort)
    state.run()
    return state.plan if state.moves else None


class _Levelling(Placement):
    def __init__(self, problem: Problem, plan: Plan, effort: float) -> None:
        super().__init__(problem, plan)
        self.moves = 0
        self._effort = effort
        places = np.append(plan.places, -1)
        places[problem.job_of[places[problem.job_of] == problem.instance.homes]] = -1
        jobs = np.flatnonzero(places[:-1] >= 0)
        self._first_jobs = Lists.gathered(
            places[jobs].astype(np.int32), jobs, problem.machine_count
        )
        self._jobs: dict[int, Ints] = {}

    def run(self) -> None:
        while self._effort > 0:
            before = self.moves
            for donor in np.argsort(-self.loads, kind="stable").tolist():
                while self._effort > 0 and self.loads[donor] > 0 and self._give(donor):
                    self.moves += 1
            if self.moves == before and not self._retype_idle_machine():
                return

    def _jobs_on(self, machine: int) -> Ints:
        """Those that may move, longest first."""
        if machine not in self._jobs:
            jobs = self._first_jobs.of(machine)
            sizes = self.problem.sizes[jobs, self.types[machine]]
            self._jobs[machine] = jobs[np.argsort(-sizes, kind="stable")]
        return self._jobs[machine]

    def _give(self, donor: int, only_to: int | None = None) -> bool:
        """Move the job of `donor` that levels two machines best; False if none does."""
        problem, loads = self.problem, self.loads
        jobs = self._jobs_on(donor)
        if len(jobs) > MOST_JOBS_WEIGHED:
            half = MOST_JOBS_WEIGHED // 2
            jobs = np.concatenate([jobs[:: len(jobs) // half], jobs[-half:]])
        self._effort -= 6e-5 + len(jobs) * (1e-8 * len(loads) + 5e-6 * problem.has_job_rules)
        if not len(jobs):
            return False
        durations = self.durations(jobs)
        left, grown = np.maximum(loads[donor] - durations[:, [donor]], 0), loads + durations
        higher = np.maximum(grown, left)
        if problem.power_weight:
            terms = problem.power(loads)
            higher[problem.power(grown) + problem.power(left) > terms[donor] + terms] = np.inf
        if problem.has_job_rules:
            higher[~np.array([self.has_room(job) for job in jobs.tolist()])] = np.inf
        k, taker = np.unravel_index(higher.argmin(), higher.shape)
        if only_to is not None:
            k, taker = higher[:, only_to].argmin(), np.intp(only_to)
        if not higher[k, taker] < loads[donor] * (1 - CONTRADICTION):
            return False
        job, machine = int(jobs[k]), int(taker)
        self._jobs[machine] = np.append(self._jobs_on(machine), job)
        self._jobs[donor] = self._jobs[donor][self._jobs[donor] != job]
        self.take(job)
        self.put(job, machine)
        return True

    def _retype_idle_machine(self) -> bool:
        """Give an empty machine another type, at no cost, if it can then take work."""
        problem = self.problem
        counts = np.bincount(self.places[self.places >= 0], minlength=len(self.loads))
        donors = [i for i in np.argsort(-self.loads, kind="stable").tolist() if counts[i]]
        is_open = problem.allowed & problem.live & ((counts == 0) & ~problem.pinned)[:, None]
        is_open &= problem.spend <= problem.chosen(problem.spend, self.types)[:, None]
        for machine, type_ in np.argwhere(is_open).tolist():
            own, self.types[machine] = self.types[machine], type_
            self._effort -= 1e-5 + 1e-7 * len(counts)
            is_new = type_ != own and problem.instance.exact_budget.allows(self.types)
            if is_new and any(self._effort > 0 and self._give(donor, machine) for donor in donors):
                self.moves += 1
                return True
            self.types[machine] = own
            if self._effort <= 0:
                break
        return False
