"""Bounds that take a few passes of numpy. docs/solver.md gives the argument for each."""

import numpy as np

from solver_core.bounds.grid import Grid
from solver_core.model.arrays import Floats
from solver_core.model.instance import Instance
from solver_core.run.problem import Problem, row_minimum

# Covers the rounding of sums over millions of jobs.
SAFETY = 1 - 1e-10
SAMPLE = 20_000


def simple_bound(instance: Instance) -> float:
    """A lower bound on the cost of every schedule."""
    problem = Problem(instance)
    if not (instance.machine_count and problem.allowed.any(axis=1).all()):
        return 0.0
    return quick_bound(problem, makespan_floor(problem))


def quick_bound(problem: Problem, floor: float) -> float:
    """The best of this module's bounds, given a lower bound `floor` on the makespan."""
    bounds = [total_work_bound(problem), single_job_bound(problem, floor)]
    return max((bound for bound in bounds if np.isfinite(bound)), default=0.0)


def least_durations(problem: Problem) -> Floats:
    with np.errstate(divide="ignore"):
        return row_minimum(problem.sizes / problem.top_speeds)


def least_base(problem: Problem) -> Floats:
    return np.where(problem.allowed, problem.base, np.inf).min(axis=1)


def working_speeds(problem: Problem) -> Floats:
    """The speeds of the machines that can hold any work."""
    return problem.speeds[(problem.allowed & (problem.live | (problem.base > 0))).any(axis=1)]


def single_job_bound(problem: Problem, floor: float) -> float:
    """Each job costs its penalty, or at least what it would cost alone on its best machine."""
    psi, durations = problem.psi, least_durations(problem)
    alone, pinned = np.zeros_like(durations), 0.0
    if psi < 1:
        alone = (1 - psi) * durations**problem.phi
        pinned = (1 - psi) * float(((least_base(problem) / problem.speeds) ** problem.phi).sum())
    shares = np.minimum(alone, problem.penalties)
    total = (float(shares.sum()) + pinned) * SAFETY + psi * floor
    if psi == 0 or not problem.may_reject:
        return total
    # One job may also pay for the makespan that it forces, unless it is rejected.
    forced = np.minimum(alone + psi * np.maximum(durations - floor, 0), problem.penalties)
    with np.errstate(invalid="ignore"):
        return total + float((forced * SAFETY - shares).max(initial=0))


def total_work_bound(problem: Problem) -> float:
    """Pour the least work that the jobs can have over the machines, at one price a unit."""
    psi, phi, speeds = problem.psi, problem.phi, working_speeds(problem)
    runnable = np.isfinite(problem.least_sizes)
    sizes, penalties = problem.least_sizes[runnable], problem.penalties[runnable]
    lost, pinned = float(problem.penalties[~runnable].sum()), float(least_base(problem).sum())
    if not len(speeds):
        return lost * SAFETY
    # By Hoelder's inequality the power sum is at least (work / norm) ** phi.
    dual = phi / (phi - 1)
    norm = speeds.max() * ((speeds / speeds.max()) ** dual).sum() ** (1 / dual)

    def power(work: float) -> float:
        return (1 - psi) * (work / norm) ** phi if psi < 1 else 0.0

    def price(work: float) -> float:
        return psi / speeds.sum() + (phi * power(work) / work if work else 0.0)

    low, work = 0.0, float(sizes.sum()) + pinned
    stride = 1 + len(sizes) // SAMPLE
    for _ in range(50 if problem.may_reject and psi < 1 else 0):
        middle, some = (low + work) / 2, sizes[::stride]
        accepted = stride * some[some * price(middle) < penalties[::stride]].sum() + pinned
        low, work = (middle, work) if accepted > middle else (low, middle)
    paid = np.minimum(sizes * price(work), penalties).sum() + pinned * price(work) + lost
    return float(paid * SAFETY - (phi - 1) * power(work) / SAFETY)


def makespan_floor(problem: Problem) -> float:
    """A lower bound on the makespan, from the pins and the jobs that must run."""
    must = np.isinf(problem.penalties) & np.isfinite(problem.least_sizes)
    base, speeds = least_base(problem), np.sort(working_speeds(problem))[::-1]
    floor = float((base / problem.speeds).max())
    if must.any():
        sums = np.concatenate([[0], np.cumsum(np.sort(problem.least_sizes[must])[::-1])])
        first = min(len(speeds), len(sums) - 1)
        floor = max(
            floor,
            least_durations(problem)[must].max(),
            (sums[-1] + base.sum()) / speeds.sum(),
            (sums[1 : first + 1] / np.cumsum(speeds)[:first]).max(),
            _crowding(sums, speeds),
        )
    return Grid(problem).up(float(floor) * SAFETY)


def _crowding(sums: Floats, speeds: Floats) -> float:
    """Of the k = q * m + r largest jobs, some r machines hold r * (q + 1) or more."""
    count = np.arange(1, min(len(sums), 200_000))
    rounds, crowded = np.divmod(count - 1, len(speeds))
    held = sums[count] * SAFETY - sums[count - (crowded + 1) * (rounds + 1)]
    return float((held / np.cumsum(speeds)[crowded]).max())
