"""A plan's times with some jobs in another place or turn, whatever rule that would break."""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.cost import Breakdown, break_down, with_times
from solver_core.model.instance import Instance
from solver_core.model.precedence import topological_order
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.timing import NO_JOB, Timing, time_jobs

# A turn is the job before which others are put, or one of these.
LAST = NO_JOB
AS_NOW = -2  # Each job keeps its place in `sequence`.


class Trial(NamedTuple):
    """What an order gives. The cost in `terms` leaves out the penalties and the spend."""

    timing: Timing
    loads: Floats
    terms: Breakdown


def sequence(plan: Schedule) -> Ints:
    """All jobs as they start, and the rejected last. In this order no assignment can deadlock."""
    instance, running = plan.instance, plan.order[plan.offsets[0] :]
    by_start = running[np.argsort(plan.starts[running], kind="stable")]
    wanted = np.append(by_start, plan.jobs_on(REJECTED))
    if not instance.uses("after"):
        return wanted
    # Jobs of no length start at once, so the times alone do not settle who waits for whom.
    follows = np.flatnonzero(np.diff(plan.assignment[running]) == 0)
    waiting = np.append(instance.predecessors.rows, running[follows + 1])
    awaited = np.append(instance.predecessors.values, running[follows])
    return topological_order(Lists.gathered(waiting, awaited, instance.job_count), wanted)


def reordered(order: Ints, jobs: Ints, turn: int) -> Ints:
    """The order of all jobs with these in one run at this turn, which is none of them."""
    if turn == AS_NOW:
        return order
    is_moved = np.zeros(len(order), bool)
    is_moved[jobs] = True
    is_moved = is_moved[order]
    rest = order[~is_moved]
    index = len(rest) if turn == LAST else int((rest == turn).argmax())
    return np.concatenate([rest[:index], order[is_moved], rest[index:]])


def try_order(instance: Instance, types: Ints, places: Ints, order: Ints) -> Trial:
    """Time and cost all jobs as `Schedule` would. Raises ScheduleError only for a deadlock."""
    order = order[np.argsort(places[order], kind="stable")]
    counts = np.bincount(places + 1, minlength=instance.machine_count + 1)
    offsets, working = np.cumsum(counts), counts[1:] > 0
    sizes = instance.sizes[np.arange(len(places)), np.append(types, 0)[places]]
    durations = np.where(places == REJECTED, 0.0, sizes / np.append(instance.speeds, 1)[places])
    timing = time_jobs(instance, types, order, offsets, durations)
    loads = instance.busy_until.copy()
    loads[working] = timing.ends[order[offsets[1:][working] - 1]]
    terms = break_down(instance, loads, 0.0, 0.0, working)
    return Trial(timing, loads, with_times(instance, terms, timing, places))
