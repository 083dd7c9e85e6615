"""Bounds that take a few passes of numpy. docs/solver.md gives the argument for each."""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.tolerances import BOUND_MARGIN
from solver_core.problem.problem import Problem
from solver_core.problem.tables import row_minimum

SAFETY = 1 - BOUND_MARGIN  # A bound is multiplied by this, so that rounding cannot make it false.
SAMPLE = 20_000  # Jobs from which the price of work is estimated. Any price gives a true bound.
MOST_SETS = 300  # The fullest sets of machines that are tried; the work is quadratic in them.
MOST_CROWDED = 200_000  # The longest jobs in the pigeonhole bound; more hardly raise it.
BISECTIONS = 50  # Each halves the range for the accepted work.


def simple_bound(problem: Problem) -> float:
    """A lower bound on the cost of every schedule; infinite if there evidently is none."""
    if not problem.allowed.any(axis=1).all() or unplaceable_jobs(problem).any():
        return np.inf
    if not problem.machine_count:
        return float(problem.penalties.sum())
    with np.errstate(all="ignore"):
        floor = least_makespan(problem)
        if floor * SAFETY > min(problem.deadline, problem.longest_load) or _is_crowded(problem):
            return np.inf
        bounds = [_total_work(problem), _single_jobs(problem, floor), _least_spend(problem)]
    return max((bound for bound in bounds if np.isfinite(bound)), default=0.0)


def unplaceable_jobs(problem: Problem) -> Bools:
    """The jobs that must run, but have no machine that may take a type on which they can."""
    types = (problem.sets.astype(np.float32) @ problem.allowed.astype(np.float32)) > 0
    left = np.isinf(problem.penalties)
    for t in np.flatnonzero(types.any(axis=0)).tolist():
        left &= np.isinf(problem.sizes[:, t]) | ~types[problem.job_sets, t]
    return left


def least_makespan(problem: Problem) -> float:
    """A lower bound on the makespan, from the pins, the moves and the jobs that must run."""
    must = np.isinf(problem.penalties)
    base = _least_base(problem)
    idle = problem.busy + base / problem.speeds
    floor = float(idle.max(where=problem.pinned, initial=0))
    if problem.has_homes:
        loads = loads_at_home(problem)
        floor = max(floor, np.sort(loads)[-1 - int(problem.max_moves)])
    if must.any():
        working = _working(problem)
        speeds = np.sort(problem.speeds[working])[::-1]
        sums = np.concatenate([[0], np.cumsum(np.sort(problem.least_sizes[must])[::-1])])
        first = min(len(speeds), len(sums) - 1)
        floor = max(
            floor,
            _least_durations(problem)[must].max() + problem.busy.min(),
            _level(sums[-1], idle[working], problem.speeds[working]),
            (sums[1 : first + 1] / np.cumsum(speeds)[:first]).max(),
            _crowding(sums, speeds),
            _fullest_set(problem, must, idle),
        )
    return problem.makespans.up(float(floor) * SAFETY)


def loads_at_home(problem: Problem) -> Floats:
    """Per entry of `homes`: the least load of that home if it keeps this one and all smaller."""
    jobs, homes = problem.homes.rows, problem.homes.values
    sizes = problem.least_sizes[jobs] / problem.homes.lengths[jobs]
    stays = problem.sets[problem.job_sets[jobs], homes] & np.isfinite(sizes)
    order = np.lexsort((sizes, ~stays, homes))
    loads = np.empty(len(jobs))
    base = _least_base(problem)
    for own in np.split(order, np.flatnonzero(np.diff(homes[order])) + 1):
        home = homes[own[0]]
        loads[own] = problem.busy[home] + (base[home] + sizes[own].cumsum()) / problem.speeds[home]
    return np.where(stays, loads, np.inf)


def _least_base(problem: Problem) -> Floats:
    return np.where(problem.allowed, problem.base, np.inf).min(axis=1)


def _working(problem: Problem) -> Bools:
    """The machines that can hold any work."""
    return (problem.allowed & problem.live).any(axis=1) | problem.pinned


def _least_durations(problem: Problem) -> Floats:
    top_speeds = np.where(problem.allowed, problem.speeds[:, None], 0.0).max(axis=0)
    by_set = np.where(problem.sets, problem.speeds, 0.0).max(axis=1)[problem.job_sets]
    return np.fmax(row_minimum(problem.sizes / top_speeds), problem.least_sizes / by_set)


def _level(work: float, loads: Floats, speeds: Floats) -> float:
    """The load up to which this work, poured like water, fills machines that start at `loads`."""
    order = np.argsort(loads)
    return float(((work + np.cumsum((loads * speeds)[order])) / np.cumsum(speeds[order])).min())


def _crowding(sums: Floats, speeds: Floats) -> float:
    """The pigeonhole bound: of the q * m + r largest jobs, some r machines hold r * (q + 1)."""
    count = np.arange(1, min(len(sums), MOST_CROWDED))
    rounds, crowded = np.divmod(count - 1, len(speeds))
    held = sums[count] * SAFETY - sums[count - (crowded + 1) * (rounds + 1)]
    return float((held / np.cumsum(speeds)[crowded]).max())


def _fullest_set(problem: Problem, must: Bools, idle: Floats) -> float:
    """A set of machines holds all the jobs that may run nowhere else."""
    work = np.bincount(problem.job_sets[must], problem.least_sizes[must], len(problem.sets))
    rows = np.argsort(-work, kind="stable")[: min(MOST_SETS, np.count_nonzero(work))]
    sets = problem.sets[rows]
    within = (~sets).astype(np.float32) @ sets.T.astype(np.float32) == 0
    levels = zip(within @ work[rows], sets, strict=True)
    return max((_level(held, idle[own], problem.speeds[own]) for held, own in levels), default=0.0)


def _is_crowded(problem: Problem) -> bool:
    """Whether the jobs that must run need more capacity, or machines apart, than there is."""
    must = np.isinf(problem.penalties)
    working = _working(problem)
    if problem.demands[must].sum() * SAFETY > problem.capacities[working].sum():
        return True
    jobs = problem.labels.rows
    labels: Ints = problem.labels.values[must[jobs]]
    places = np.zeros((labels.max(initial=-1) + 1, (problem.machine_count + 7) // 8), np.uint8)
    sets = np.packbits(problem.sets & working, axis=1)
    np.bitwise_or.at(places, labels, sets[problem.job_sets[jobs[must[jobs]]]])
    return bool((np.bincount(labels) > np.bitwise_count(places).sum(axis=1)).any())


def _single_jobs(problem: Problem, floor: float) -> float:
    """Each job costs its penalty, or at least what it would cost alone on its best machine."""
    weight = problem.makespan_weight
    durations = _least_durations(problem)
    alone = problem.power(durations)
    idle = problem.power(problem.busy + _least_base(problem) / problem.speeds).sum()
    shares = np.minimum(alone, problem.penalties)
    total = float(shares.sum() + idle) * SAFETY + weight * floor
    if not (weight and problem.may_reject):
        return total
    # One job may also pay for the makespan that it forces, unless it is rejected.
    forced = np.minimum(alone + weight * np.maximum(durations - floor, 0), problem.penalties)
    return total + float((forced * SAFETY - shares).max(initial=0))


def _total_work(problem: Problem) -> float:
    """Spread the jobs' least work over the machines, at one dual price for a unit of work."""
    phi = problem.phi
    speeds = problem.speeds[_working(problem)]
    runnable = np.isfinite(problem.least_sizes)
    sizes, penalties = problem.least_sizes[runnable], problem.penalties[runnable]
    lost = float(problem.penalties[~runnable].sum())
    pinned = float(_least_base(problem).sum())
    if not len(speeds):
        return lost * SAFETY
    # By Hoelder's inequality the power sum is at least (work / norm) ** phi.
    dual = phi / (phi - 1)
    norm = speeds.max() * ((speeds / speeds.max()) ** dual).sum() ** (1 / dual)

    def power(work: float) -> float:
        return float(problem.power(work / norm))

    def price(work: float) -> float:
        return problem.makespan_weight / speeds.sum() + (phi * power(work) / work if work else 0.0)

    low, work = 0.0, float(sizes.sum()) + pinned
    stride = 1 + len(sizes) // SAMPLE
    for _ in range(BISECTIONS if problem.may_reject and problem.power_weight else 0):
        middle = (low + work) / 2
        some = sizes[::stride]
        accepted = stride * some[some * price(middle) < penalties[::stride]].sum() + pinned
        low, work = (middle, work) if accepted > middle else (low, middle)
    paid = np.minimum(sizes * price(work), penalties).sum() + pinned * price(work) + lost
    return float(paid * SAFETY - (phi - 1) * power(work) / SAFETY)


def _least_spend(problem: Problem) -> float:
    """Each machine costs its cheapest type, and each job its share of a dearer one's room."""
    if not problem.spend.any():
        return 0.0
    spend = np.where(problem.allowed, problem.spend, np.inf)
    least = spend.min(axis=1, keepdims=True)
    rooms = (problem.deadline / SAFETY - problem.busy) * problem.speeds
    rates = np.fmin.reduce((spend - least) / np.maximum(rooms, 0)[:, None], initial=np.inf)
    shares = row_minimum(np.where(np.isfinite(problem.sizes), problem.sizes * rates, np.inf))
    return float(least.sum() + np.minimum(shares, problem.penalties).sum()) * SAFETY
