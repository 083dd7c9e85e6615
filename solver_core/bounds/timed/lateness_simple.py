"""A bound on lateness that needs no compiled code, and pools of machines for the stronger ones."""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import BOUND_MARGIN, ROUNDING
from solver_core.problem.tables import row_classes, row_minimum
from solver_core.problem.timed import TimedProblem

SLICES = 32  # Of time; each takes a pass over the jobs, and twice as many add a few percent.
POOL_CELLS = 20_000  # Jobs times pools, beyond which a step of the prices takes too long.
POOL_COUNTS = 6, 48  # The limit on pools stays between these, whatever the number of jobs.


class MachinePools(NamedTuple):
    """Machines that are priced as one. Each job takes as long as on the best of its pool."""

    numbers: Ints  # per machine
    paces: Floats  # per machine: its speed as a share of its pool's highest
    durations: Floats  # jobs x pools; infinite where it may not run
    opens: Floats  # per pool: none of its machines is free sooner


def pool_machines(timed: TimedProblem) -> MachinePools:
    """Tell machines apart by as much as leaves few pools."""
    speeds, octaves = timed.speeds, np.floor(np.log2(timed.speeds))
    kinds, skills = (row_classes(np.packbits(t, axis=1)) for t in (timed.allowed, timed.sets.T))
    most = np.clip(POOL_CELLS // timed.job_count, *POOL_COUNTS)
    keys = [timed.busy, skills, speeds, kinds, octaves, np.zeros(len(speeds))]
    numbers = next(n for k in range(len(keys)) if (n := row_classes(*keys[k:])).max() < most)
    paces, durations, opens = np.ones(len(speeds)), [], []
    for pool in range(numbers.max() + 1):
        own = numbers == pool
        paces[own] = speeds[own] / speeds[own].max()
        sizes = row_minimum(timed.sizes[:, timed.allowed[own].any(axis=0)])
        may_run = timed.sets[:, own].sum(axis=1)[timed.job_sets] > 0
        durations.append(np.where(may_run, sizes / speeds[own].max(), np.inf))
        opens.append(timed.busy[own].min())
    return MachinePools(numbers, paces, np.column_stack(durations), np.array(opens))


def safe_dues(timed: TimedProblem) -> Floats:
    """Later by more than rounding can move an end, so that no punctual job counts as late."""
    return timed.dues + ROUNDING * np.abs(timed.dues)


@np.errstate(all="ignore")
def simple_lateness_bound(timed: TimedProblem) -> float:
    """What each job costs alone, plus the cheapest work that must be overdue at each moment."""
    opens = timed.busy.min(initial=np.inf)
    ends = np.maximum(timed.heads, opens) + timed.least_durations
    jobs = np.flatnonzero((timed.late_costs > 0) & np.isfinite(ends))
    rates, dues, penalties = timed.late_costs[jobs], safe_dues(timed)[jobs], timed.penalties[jobs]
    total = np.minimum(rates * np.maximum(ends[jobs] - dues, 0), penalties).sum()
    total += timed.penalties[np.isinf(timed.least_durations)].sum()

    work, speed = row_minimum(timed.sizes)[jobs], timed.speeds.sum()
    order = np.argsort(work / rates)
    # Between these times a job that is not done costs more than was counted above.
    since, until = np.maximum(dues, ends[jobs])[order], (dues + penalties / rates)[order]
    work, rates = work[order], rates[order]
    first = timed.heads[jobs].min(initial=np.inf).clip(opens)
    span = work.sum() / speed / SLICES
    for begin in since.min(initial=np.inf) + span * np.arange(SLICES):
        overdue = np.flatnonzero((since <= begin) & (until >= begin + span))
        # What is left is convex in time, so the middle of a slice understates its mean.
        room = (begin * (1 + ROUNDING) + span / 2 - first) * speed
        left = np.nan_to_num((np.cumsum(work[overdue]) - room) / work[overdue]).clip(0, 1)
        total += span * (left * rates[overdue]).sum() if len(overdue) else 0
    return float(total * (1 - BOUND_MARGIN)) if np.isfinite(total) else 0.0
