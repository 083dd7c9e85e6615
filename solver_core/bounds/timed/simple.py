"""Bounds under the rules of time that need only numpy. docs/time.md gives their arguments."""

import dataclasses

import numpy as np

from solver_core.base.errors import InputError
from solver_core.bounds.simple import SAFETY, simple_bound
from solver_core.bounds.timed.setups import FamilySetups, priced_makespans, with_setups
from solver_core.bounds.timed.uptime import Uptime
from solver_core.bounds.timed.windows import earliest_times, fullest_window, whole_jobs
from solver_core.model.instance import Instance
from solver_core.problem.grid import Grid
from solver_core.problem.lowering import lower
from solver_core.problem.timed import TimedProblem
from solver_core.problem.timed_lowering import without_time


def timed_bound(timed: TimedProblem) -> float:
    """A lower bound on every plan's cost, lateness apart; infinite if there evidently is none."""
    if timed.lateness_weight and np.isinf(timed.deadline):
        return 0.0
    makespan = least_timed_makespan(timed)
    if np.isinf(makespan) or makespan * SAFETY > timed.deadline:
        return np.inf
    bound = timed.makespan_weight * makespan
    if timed.is_pure_makespan or timed.lateness_weight or not timed.job_count:
        return bound
    try:
        problem = lower(_with_lost_time(timed))
    except InputError:  # The longer sizes are beyond what an instance may hold.
        return bound
    rest = simple_bound(dataclasses.replace(problem, makespan_weight=0.0))
    rest = max(rest, float(problem.power(np.array(makespan))) * SAFETY)
    return max(bound + rest, simple_bound(problem) if timed.makespan_weight else 0.0)


def least_timed_makespan(timed: TimedProblem) -> float:
    """A lower bound on the makespan of every plan, from the jobs that must run."""
    must = np.isinf(timed.penalties)
    if not must.any():
        return 0.0
    if np.isinf(timed.least_durations[must]).any() or not timed.allowed.any(axis=1).all():
        return np.inf
    uptime, setups = Uptime(timed), FamilySetups(timed)
    with np.errstate(all="ignore"):
        heads, ends = earliest_times(timed, setups.least.min(axis=0)[setups.families])
        bound = float((ends + timed.tails)[must].max()) * SAFETY
        if bound == np.inf:
            return bound
        bound = max(bound, fullest_window(timed, uptime, heads, timed.tails))
        bound = whole_jobs(timed, uptime, bound)
        if timed.has_setups or (len(timed.downtime) and timed.sizes.shape[1] > 1):
            bound = max(bound, *priced_makespans(timed, setups, bound))
    return Grid(np.array([timed.step]), np.zeros(1)).up(bound * SAFETY)


def _with_lost_time(timed: TimedProblem) -> Instance:
    """A plain relaxation: jobs carry shares of set-ups, and for spend downtime is busy time."""
    setups, sizes, deadline = FamilySetups(timed), timed.sizes.copy(), timed.deadline
    with np.errstate(all="ignore"):
        for kind in np.flatnonzero(timed.allowed.any(axis=0)).tolist():
            speed = timed.speeds[timed.allowed[:, kind]].min()
            own = sizes[:, kind]
            shared = with_setups(own, setups.families, setups.least[kind], speed, deadline)
            own[:] = np.minimum(shared, own + setups.least[kind, setups.families] * speed)
    plain = without_time(timed).replace(sizes=sizes)
    if timed.instance.minimise != "spend" or np.isinf(deadline):
        return plain
    uptime = Uptime(timed)
    rooms = uptime.until(deadline)
    if not timed.has_setups:  # Only a set-up can be done before the first release.
        rooms = np.minimum(rooms, deadline - timed.releases.min(initial=deadline) * SAFETY)
    return plain.replace(busy_until=np.maximum(deadline - rooms, 0))
