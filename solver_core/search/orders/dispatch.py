"""List scheduling: the most urgent job that is ready goes where it ends soonest."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.instance import NO_LABEL
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import BOUND_MARGIN, TINY
from solver_core.problem.timed import OrderedPlan, TimedProblem, longest_paths
from solver_core.problem.timed_lowering import closure
from solver_core.search.orders.shop_floor import ShopFloor

POLL_JOBS = 2000  # Between looks at the clock.
MEMORY = 2  # Jobs per machine over which it is averaged how far jobs are behind.
GOLDEN_RATIO = (5**0.5 - 1) / 2
MOST_HASTE = 5  # As a logarithm. Beyond it only the end counts anyway.


class Policy(NamedTuple):
    """How to dispatch. Keys, `batching`, `limit` and `patience` are times."""

    keys: Floats  # per job, when it would like to start
    batching: float = 0.0  # A job follows its family unless another's key is lower by this much,
    limit: float = np.inf  # or it would end after this.
    setup_weight: float = 1.0  # A set-up counts this many more times, since it delays later jobs.
    patience: float = 0.0  # A job that is ready this much later is worth waiting for.
    haste: float = 1.0  # How much a usual job prefers an early end to an early start,
    sharpness: float = 0.0  # and by what factor's logarithm per unit of time that it is behind.
    best_fit: bool = False  # A job takes the fullest machine on which it meets the deadline.


def dispatch(
    timed: TimedProblem, types: Ints, policy: Policy, should_stop: Callable[[], bool],
    wanted: Ints | None = None,
) -> OrderedPlan | None:  # fmt: skip
    """A plan on these types, with each job in its `wanted` place where that is possible.

    Where it must, it breaks capacities, labels and limits. None if a job that must run cannot.
    """
    count = timed.job_count
    shop = ShopFloor(timed, types, policy.setup_weight, policy.best_fit)
    keys, families = policy.keys.tolist(), timed.families.tolist()
    wishes = [UNDECIDED] * count if wanted is None else wanted.tolist()
    starts, successors = timed.successors.starts.tolist(), timed.successors.values.tolist()
    missing, ready = timed.predecessors.lengths.tolist(), timed.releases.tolist()
    coming = sorted((ready[j], keys[j], j) for j in range(count) if not missing[j])
    urgent: list[tuple[float, int]] = []
    by_family = defaultdict[int, list[tuple[float, int]]](list)
    is_batching = timed.has_setups and policy.batching > 0
    places = [UNDECIDED] * count
    order: list[int] = []
    job = machine = REJECTED
    now = usual = 0.0
    while True:
        while urgent and places[urgent[0][1]] != UNDECIDED:
            heapq.heappop(urgent)
        if coming:
            now = max(shop.now(), 0 if urgent else coming[0][0]) + policy.patience
            while coming and coming[0][0] <= now:
                _, key, arrival = heapq.heappop(coming)
                heapq.heappush(urgent, (key, arrival))
                if is_batching and families[arrival] != NO_LABEL:
                    heapq.heappush(by_family[families[arrival]], (key, arrival))
        if not urgent:
            break
        if len(order) % POLL_JOBS == POLL_JOBS - 1 and should_stop():
            return None
        kin = by_family.get(families[job]) if machine != REJECTED else None
        while kin and places[kin[0][1]] != UNDECIDED:
            heapq.heappop(kin)
        is_due = kin and kin[0][0] <= urgent[0][0] + policy.batching
        if (
            kin
            and is_due
            and wishes[kin[0][1]] == UNDECIDED
            and shop.may_follow(kin[0][1], machine, policy.limit)
        ):
            job = kin[0][1]
        else:
            job = urgent[0][1]
            haste = policy.haste
            if policy.sharpness:
                behind = max(now, ready[job]) - keys[job]
                usual += (behind - usual) / min(len(order) + 1, MEMORY * len(types))
                haste *= math.exp(min((behind - usual) * policy.sharpness, MOST_HASTE))
            machine = shop.choose(job, ready[job], wishes[job], haste)
        places[job] = machine
        order.append(job)
        if machine != REJECTED:
            end = shop.place(job, machine, ready[job])
            for waiter in successors[starts[job] : starts[job + 1]]:
                ready[waiter] = max(ready[waiter], end)
                missing[waiter] -= 1
                if not missing[waiter]:
                    heapq.heappush(coming, (ready[waiter], keys[waiter], waiter))
    return _closed(timed, types, np.array(places, np.int64), np.array(order, np.int64))


def deal(
    timed: TimedProblem, types: Ints, policy: Policy, places: Ints | None
) -> OrderedPlan | None:
    """A rough plan in a few passes, for when dispatching would keep the user waiting.

    Without `places`, every job must be able to run on every machine that works.
    """
    durations = np.nan_to_num(timed.least_durations, posinf=0)
    starts = np.maximum(policy.keys - policy.keys.min(), timed.releases)
    starts = longest_paths(timed.predecessors, timed.topological, starts, durations)
    order = timed.topological[np.argsort(starts[timed.topological], kind="stable")]
    if places is None:
        shares = timed.speeds * timed.live[types] / timed.speeds[timed.live[types]].sum()
        if policy.batching == np.inf:  # Each machine takes one stretch, so families stay whole.
            changes = np.diff(timed.families[order], prepend=NO_LABEL) != 0
            at_mean_speed = durations * timed.speeds.max() / timed.speeds.mean()
            work = np.cumsum(timed.setups[order] * changes + at_mean_speed[order])
            marks = (work - work[0]) / (work[-1] + TINY)
        else:  # Steps of the golden ratio give each machine its share of any stretch.
            marks = np.arange(len(order)) * GOLDEN_RATIO % 1
        places = np.empty_like(order)
        places[order] = np.searchsorted(np.cumsum(shares), marks * (1 - BOUND_MARGIN), "right")
    return _closed(timed, types, places, order)


def _closed(timed: TimedProblem, types: Ints, places: Ints, order: Ints) -> OrderedPlan | None:
    """A rejected job takes its group and its successors along."""
    order = np.append(order, np.flatnonzero(places == UNDECIDED))
    if (rejected := places < 0).any():
        rejected = closure(rejected, timed.successors, timed.instance.together_numbers)
    if np.isinf(timed.penalties[rejected]).any():
        return None
    return OrderedPlan(types, np.where(rejected, REJECTED, places), order)
