"""Quick plans where spend is minimised: best fit decreasing, opening machines as it must."""

from collections.abc import Callable

import numpy as np

from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import TINY
from solver_core.problem.problem import Plan, Problem
from solver_core.search.greedy import ONE_BY_ONE, undecided
from solver_core.search.placement import Placement

MOST_CELLS = 5e7  # Jobs x machines. Beyond it, best fit would delay the search too long.


def best_fit(problem: Problem, should_stop: Callable[[], bool] = bool) -> Plan | None:
    """Put each job, longest first, on the fullest machine that fits it, or open the cheapest.

    None if it runs out of machines, or would take more than a moment.
    """
    if problem.job_count * problem.machine_count > MOST_CELLS:
        return None
    spend = np.where(problem.allowed, problem.spend, np.inf)
    state = Placement(problem, undecided(problem, spend.argmin(axis=1)))
    extras = spend - spend.min(axis=1, keepdims=True) + TINY
    is_empty = np.ones(len(spend), bool)
    times = min(problem.deadline, problem.longest_load) - problem.busy
    rooms = (times * problem.speeds)[:, None] - problem.base
    for done, job in enumerate(np.argsort(-problem.least_sizes, kind="stable").tolist()):
        if done >= ONE_BY_ONE and should_stop():
            return None
        ends = state.loads + state.durations(job)
        admits = state.has_room(job)
        fits = admits & (ends <= problem.deadline) & np.isfinite(ends)
        machine = int(np.where(fits, ends, -1).argmax())
        if not fits[machine]:
            # Open the machine on which this job's share of the room is cheapest.
            admits &= is_empty & problem.sets[problem.job_sets[job]]
            is_open = admits[:, None] & (problem.sizes[job] <= rooms) & problem.allowed
            with np.errstate(invalid="ignore"):
                costs = np.where(is_open, extras * problem.sizes[job] / (rooms + TINY), np.inf)
            machine, type_ = divmod(int(costs.argmin()), problem.type_count)
            if not costs[machine, type_] < problem.penalties[job]:
                if problem.penalties[job] == np.inf:
                    return None
                state.places[job] = REJECTED
                continue
            state.types[machine] = type_
            state.loads[machine] = (
                problem.busy[machine] + problem.base[machine, type_] / problem.speeds[machine]
            )
        state.put(job, machine)
        is_empty[machine] = False
    return cheapened(problem, state.plan)


def cheapened(problem: Problem, plan: Plan) -> Plan:
    """Give each machine the cheapest type on which its jobs still meet the deadline."""
    placed = np.flatnonzero(plan.places >= 0)
    work = problem.base.copy()
    for column, sizes in zip(work.T, problem.sizes[placed].T, strict=True):
        column += np.bincount(plan.places[placed], sizes, len(column))
    ends = problem.busy[:, None] + work / problem.speeds[:, None]
    is_idle = ~problem.pinned & (np.bincount(plan.places[placed], minlength=len(work)) == 0)
    fits = problem.allowed & (((ends <= problem.deadline) & np.isfinite(ends)) | is_idle[:, None])
    spend = np.where(fits, problem.spend, np.inf)
    is_cheaper = spend.min(axis=1) < problem.chosen(problem.spend, plan.types)
    return Plan(np.where(is_cheaper, spend.argmin(axis=1), plan.types), plan.places)
