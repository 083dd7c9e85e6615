"""Turning an earlier plan, or the jobs' homes, into a plan for the problem as it is now."""

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.bounds.simple import loads_at_home
from solver_core.model.schedule import REJECTED, UNDECIDED, Draft, Schedule
from solver_core.problem.problem import Plan, Problem
from solver_core.search.greedy import complete
from solver_core.search.machine_types import can_run_all


def repair(problem: Problem, start: Schedule | Draft, fallback_types: Ints) -> Plan | None:
    """Keep every choice of `start` that is still open, and make the others anew."""
    types = _resized(start.machine_types, problem.machine_count)
    types = np.where((types >= 0) & (types < problem.type_count), types, fallback_types)
    types, places = problem.plan_of(types, _resized(start.assignment, problem.instance.job_count))
    types = np.where(problem.chosen(problem.allowed, types), types, fallback_types)
    return retyped(problem, places, types if can_run_all(problem, types) else fallback_types)


def retyped(problem: Problem, places: Ints, types: Ints) -> Plan | None:
    """Keep each job in its place if it can run there on these types, and place the others."""
    on_machine = (places >= 0) & (places < problem.machine_count)
    machines = np.where(on_machine, places, 0)
    fits = on_machine & problem.sets[problem.job_sets, machines]
    fits &= np.isfinite(problem.sizes[np.arange(len(places)), types[machines]])
    fits |= (places == REJECTED) & np.isfinite(problem.penalties)
    return complete(problem, Plan(types, np.where(fits, places, UNDECIDED)))


def from_homes(problem: Problem, types: Ints, makespan: float) -> Plan | None:
    """Jobs stay at home. Under a limit on moves, the largest leave homes that end too late."""
    places = problem.preferred.firsts()
    if problem.has_homes:
        loads = loads_at_home(problem)
        latest = np.argsort(-loads, kind="stable")[: int(problem.max_moves)]
        places[problem.homes.rows[latest[loads[latest] > makespan]]] = -1
    return retyped(problem, np.where(places < 0, UNDECIDED, places), types)


def _resized(choices: Ints, count: int) -> Ints:
    resized = np.full(count, UNDECIDED)
    resized[: len(choices)] = choices[:count]
    return resized
