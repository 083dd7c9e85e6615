"""Bounds on the makespan from when and where the jobs that must run can do so."""

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.simple import BISECTIONS, SAFETY
from solver_core.bounds.timed.uptime import Uptime
from solver_core.model.downtime import Downtime
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.tables import decimal_step, first_of_each, row_minimum
from solver_core.problem.timed import TimedProblem

MOST_TIMINGS = 30_000  # Of a job on a machine, in Python: some hundredths of a second.
MOST_SWEPT = 400_000  # Jobs and downtimes in all sweeps together, which take as long.
SWEEP_OVERHEAD = 1_000  # What a sweep's calls cost, in jobs.


def earliest_times(timed: TimedProblem, setups: Floats) -> tuple[Floats, Floats]:
    """No job starts or ends sooner, if it cannot begin before a set-up of this length.

    The most critical jobs are timed on every machine, with its busy time and downtime.
    """
    heads = np.maximum(timed.heads, timed.busy.min() + setups)
    ends = heads + timed.least_durations
    machines = first_of_each(timed.machine_classes)
    slack = np.where(np.isinf(timed.penalties), -ends - timed.tails, np.inf)
    pauses = len(timed.downtime) // timed.machine_count  # A long job may cross them all.
    critical = np.argsort(slack)[: MOST_TIMINGS // (len(machines) * (2 + pauses // 20) + 5)]
    jobs = timed.topological[np.isin(timed.topological, critical[slack[critical] < np.inf])]
    sizes = [row_minimum(timed.sizes[jobs][:, timed.allowed[i]]) for i in machines]
    may_run = timed.sets[:, machines][timed.job_sets[jobs]]
    durations = np.where(may_run, np.transpose(sizes) / timed.speeds[machines], np.inf)
    calendars = [timed.instance.downtimes.get(i, Downtime(())) for i in machines.tolist()]
    busy = timed.busy[machines].tolist()
    for job, row in zip(jobs.tolist(), (durations * SAFETY).tolist(), strict=True):
        head = heads[job] = ends[timed.predecessors.of(job)].max(initial=heads[job])
        ready, setup = float(head) * SAFETY, float(setups[job])
        ends[job] = min(
            down.after_work(max(ready, (free + setup) * SAFETY), work) if work < np.inf else work
            for down, free, work in zip(calendars, busy, row, strict=True)
        )
    return heads, ends


def fullest_window(timed: TimedProblem, uptime: Uptime, heads: Floats, tails: Floats) -> float:
    """A set of machines must do, between two moments, the work that fits nowhere else."""
    must = np.isinf(timed.penalties)
    sizes = row_minimum(timed.sizes)
    sets = timed.sets & (uptime.speeds > 0)
    with np.errstate(invalid="ignore"):
        loads = np.bincount(timed.job_sets[must], sizes[must], len(sets)) / (sets @ uptime.speeds)
    sweeps = max(2, MOST_SWEPT // (timed.job_count + 2 * len(timed.downtime) + SWEEP_OVERHEAD))
    fullest = np.argsort(-loads)[: min(sweeps // 4, np.count_nonzero(loads > 0))]
    chosen = np.unique(np.vstack([uptime.speeds > 0, sets[fullest]]), axis=0)
    bound = 0.0
    for machines in chosen:
        jobs = must & (sets[:, ~machines].sum(axis=1) == 0)[timed.job_sets]
        own = sizes[jobs], heads[jobs] * SAFETY, tails[jobs] * SAFETY
        bound = max(bound, _sweep(uptime, uptime.speeds * machines, *own, sweeps // len(chosen)))
    return bound


def _sweep(
    uptime: Uptime, speeds: Floats, sizes: Floats, heads: Floats, tails: Floats, count: int
) -> float:
    """Try every head as the window's opening, and `count` tails as its distance from the end."""
    openings, margins, top = np.unique(heads), np.unique(tails), speeds.max()
    if len(margins) > count:  # Machines mostly run dry near the end.
        margins = margins[np.unique(np.geomspace(1, len(margins), count).astype(np.int64)) - 1]
    before = _excess(heads, openings) * (1 + ROUNDING)
    bound = 0.0
    for margin in margins.tolist():
        lengths = np.maximum(sizes / top * SAFETY - np.maximum(margin - tails, 0), 0)
        work = (_excess(heads + lengths, openings) - before) * top
        work -= openings * (len(heads) * ROUNDING * top)
        ends = uptime.finish(speeds, openings, work)
        bound = max(bound, ends.max(where=work > 0, initial=-np.inf) + margin)
    return bound


def _excess(values: Floats, levels: Floats) -> Floats:
    """Per level, the sum of what the values have above it."""
    values = np.sort(values)
    counts = len(values) - np.searchsorted(values, levels)
    return np.append(0, np.cumsum(values[::-1]))[counts] - counts * levels


def whole_jobs(timed: TimedProblem, uptime: Uptime, low: float) -> float:
    """From `low` up, the first makespan at which the machines' rooms could hold whole jobs.

    The k largest jobs need the k largest rooms, and a room is used in whole steps of work.
    """
    sizes = row_minimum(timed.sizes)[np.isinf(timed.penalties)]
    sums = np.cumsum(np.sort(sizes)[::-1]) * SAFETY
    needs = np.append(sums[: min(timed.machine_count, len(sums)) - 1], sums[-1])
    step = decimal_step(sizes)

    def fits(makespan: float) -> bool:
        rooms = np.sort(uptime.until(makespan) * uptime.speeds)[::-1]
        rooms = np.floor(rooms / step) * step if step else rooms
        return bool((np.cumsum(rooms[: len(needs)]) >= needs).all())

    high = low if fits(low) else 2 * timed.horizon + 1
    for _ in range(BISECTIONS if high > low else 0):
        middle = (low + high) / 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return low
