"""Step 5 (lemma 6): one type's small jobs fill the room that its machines have left.

Sizes come sorted from large to small, and each method returns a machine for each. The conversion
keeps the cheapest, so the result is never worse than the paper's next fit.
"""

import numpy as np

from solver_core.bounds.configurations.linear_program import Tick
from solver_core.eptas.small_jobs_kernels import closest_subset, into_most_room
from solver_core.model.arrays import Floats, Ints
from solver_core.model.instance import Instance

_SUBSET_STEPS = 20_000
_LAST = 4
_MOST_EXTRA = 8  # times the slack


def next_fit(sizes: Floats, rooms: Floats, speeds: Floats) -> Ints:
    """Fill the machines from fast to slow, each until its room is passed by less than one job."""
    order = np.argsort(-speeds, kind="stable")
    starts = np.cumsum(sizes) - sizes
    turns = np.searchsorted(np.cumsum(rooms[order]), starts, side="right")
    return np.append(order, order[0])[turns]


def longest_first(sizes: Floats, rooms: Floats, speeds: Floats) -> Ints:
    order = np.argsort(-rooms, kind="stable")
    return order[into_most_room(sizes, rooms[order], speeds[order])]


def exact_fit(
    sizes: Floats, rooms: Floats, speeds: Floats, slack: float, tick: Tick, *, spare_last: bool
) -> Ints:
    """Fill one machine after another, least room first, to within `slack` of load if a subset can.

    The last machines have few jobs to choose from. With `spare_last` the others each take a little
    more than their room, and never more than that, to leave about two jobs' worth of play; and a
    sample of all sizes is kept back for them.
    """
    order = np.argsort(rooms, kind="stable")
    order = order[rooms[order] > 0] if rooms.any() else order[-1:]
    machines = np.full(len(sizes), order[-1])
    waiting, carried = np.arange(len(sizes)), 0.0
    speed_left = np.cumsum(speeds[order][::-1])[::-1]
    extra = speeds * min(_MOST_EXTRA * slack, 2 * sizes.mean() / speed_left[0])
    kept = waiting[:0]
    if spare_last and len(order) > 2 * _LAST:
        stride = max(2, int(2 * sizes.sum() / rooms[order[-_LAST:]].sum()))
        kept = waiting[::-stride]
        waiting = np.delete(waiting, kept)
    for turn, machine in enumerate(order[:-1].tolist()):
        if turn == len(order) - _LAST:
            waiting = np.union1d(waiting, kept)
        room, tolerance = rooms[machine], slack * speeds[machine]
        share = carried * speeds[machine] / speed_left[turn]
        if spare_last:
            room += extra[machine] + max(share, 0.0)
            tolerance = min(tolerance, extra[machine] / 4)
        else:
            room += share
        left = sizes[waiting]
        chosen = closest_subset(left, room, tolerance, not spare_last, _SUBSET_STEPS + len(left))
        machines[waiting[chosen]] = machine
        carried += rooms[machine] - left[chosen].sum()
        waiting = np.delete(waiting, chosen)
        tick(1e-4 + 6e-9 * len(left))
    return machines


def even_level(work: Floats, speeds: Floats, extra: float) -> float:
    """The load up to which `extra` work, poured like water, fills the machines."""
    order = np.argsort(work / speeds)
    return float(((np.cumsum(work[order]) + extra) / np.cumsum(speeds[order])).min())


def best_rooms(
    instance: Instance, work: Floats, speeds: Floats, extra: float, makespan: float
) -> Floats:
    """Divide `extra` work for the least power sum within the makespan, or evenly if none counts."""
    level = even_level(work, speeds, extra)
    most = np.maximum(speeds * (level if instance.psi == 1 else max(makespan, level)), work)
    if instance.psi == 1 or level <= 0:
        return most - work
    # At equal marginal cost a machine's work goes with this power of its speed.
    exponent = instance.phi / (instance.phi - 1)
    weights = np.maximum((speeds / speeds.max()) ** exponent, 1e-100)
    total = work.sum() + extra
    low, high = np.log(max(extra, 1e-200) / weights.sum()), np.log(total / weights.min())
    for _ in range(40):
        middle = (low + high) / 2
        with np.errstate(over="ignore"):
            is_short = np.minimum(np.maximum(weights * np.exp(middle), work), most).sum() < total
        low, high = (middle, high) if is_short else (low, middle)
    with np.errstate(over="ignore"):
        return np.clip(weights * np.exp(high), work, most) - work
