"""A guess at the cost of some jobs in every turn on every machine, to choose which to time.

It follows a delay along the machine only, and takes no account of downtime.
"""

from typing import NamedTuple

import numpy as np

from solver_core.analysis.what_if.trials import LAST, Trial
from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.cost import power_terms
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.timing import NO_JOB, setup_times


class Estimates(NamedTuple):
    """Per machine, its turns from the most promising on; and the cost and its end at the first."""

    turns: Lists
    costs: Floats
    ends: Floats


def estimate(plan: Schedule, order: Ints, is_moved: Bools, base: Trial) -> Estimates:
    """`order` is the plan's `sequence`, and `base` has the times without the moved jobs."""
    instance, jobs = plan.instance, order[is_moved[order]]
    stays = ~is_moved & (plan.assignment != REJECTED)
    staying = plan.order[stays[plan.order]]
    counts = np.bincount(plan.assignment[staying], minlength=instance.machine_count)
    # There is a gap before each job and after each machine's last. The arrays below follow them.
    machines = np.arange(len(counts)).repeat(counts + 1)
    stops = np.cumsum(counts + 1)
    turns = np.insert(staying, np.cumsum(counts), LAST)
    previous = np.roll(turns, 1)
    types = plan.machine_types[machines]
    _, setup_ends, starts, ends = (np.append(times, 0.0) for times in base.timing)

    def from_here_on(values: Floats) -> Floats:
        sums = np.cumsum(values := np.where(turns == LAST, 0.0, values))
        return np.asarray(sums[stops - 1][machines] - sums + values)

    linked = instance.predecessors.take(jobs).values, instance.successors.take(jobs).values
    earlier, later = (others[stays[others]] for others in linked)
    ready = max(instance.releases[jobs].max(), ends[earlier].max(initial=0))
    free = np.where(previous == NO_JOB, instance.busy_until[machines], ends[previous])
    sizes = instance.sizes[jobs].sum(axis=0)[types]
    work = np.where(np.isinf(sizes), 0.0, sizes) / instance.speeds[machines]
    end = np.maximum(free + setup_times(instance, types, previous, jobs[:1]), ready) + work
    delay = (end + setup_times(instance, types, jobs[-1:], turns) - setup_ends[turns]).clip(0)
    held_up = (end - starts[later].min(initial=np.inf)).clip(0)
    loads = base.loads[machines]
    idle = from_here_on((starts - setup_ends)[turns])
    raised = np.where(turns == LAST, end, loads + (delay - idle).clip(0))
    makespan = np.maximum(raised, base.terms.makespan + held_up)

    # A job counts as pushed past its due date if it has less than half of the new work to spare.
    is_tight = instance.dues[turns] - ends[turns] < work / 2
    lateness = (delay + held_up) * from_here_on(is_tight * instance.late_costs[turns])
    lateness += instance.late_costs[jobs].sum() * (end - instance.dues[jobs].min()).clip(0)
    costs = np.full(len(turns), base.terms.cost)
    if instance.minimise == "lateness":
        costs += lateness
    elif instance.minimise == "time":
        costs += instance.psi * (makespan - base.terms.makespan)
        costs += power_terms(instance, raised) - power_terms(instance, loads)

    # A gap that `order` has after all predecessors and before all successors cannot deadlock.
    ranks = np.argsort(order)
    may_lock = (turns != LAST) & (ranks[turns] <= ranks[earlier].max(initial=-1))
    may_lock |= (previous != NO_JOB) & (ranks[previous] >= ranks[later].min(initial=len(ranks)))
    overrun = (makespan - instance.deadline).clip(0)
    best = np.lexsort((raised, lateness, costs, overrun, may_lock, machines))
    firsts = best[stops - counts - 1]
    return Estimates(Lists(np.append(0, stops), turns[best]), costs[firsts], raised[firsts])
