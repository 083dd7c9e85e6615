"""Turning an earlier plan into a schedule of the instance as it is now."""

import numpy as np

from solver_core.model.arrays import Ints
from solver_core.model.schedule import REJECTED, UNDECIDED, Draft, Schedule
from solver_core.run.problem import Problem
from solver_core.search.greedy import complete
from solver_core.search.machine_types import can_run_all


def repair(problem: Problem, start: Schedule | Draft, fallback_types: Ints) -> Schedule | None:
    """Keep every choice of `start` that is still open, and make the others anew."""
    instance, machines = problem.instance, np.arange(problem.machine_count)
    types = _resized(start.machine_types, problem.machine_count)
    known = (types >= 0) & (types < problem.type_count)
    types = np.where(known, types, fallback_types)
    types = np.where(problem.allowed[machines, types], types, fallback_types)
    if not can_run_all(problem, types):
        types = fallback_types
    places = _resized(start.assignment, instance.job_count)[problem.free]
    on_machine = (places >= 0) & (places < problem.machine_count)
    sizes = problem.sizes[np.arange(len(places)), types[np.where(on_machine, places, 0)]]
    fits = on_machine & np.isfinite(sizes)
    fits |= (places == REJECTED) & np.isfinite(problem.penalties)
    return complete(problem, types, np.where(fits, places, UNDECIDED))


def _resized(choices: Ints, count: int) -> Ints:
    resized = np.full(count, UNDECIDED)
    resized[: len(choices)] = choices[:count]
    return resized
