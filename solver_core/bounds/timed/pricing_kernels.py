"""The most that one machine can earn at the jobs' prices, with set-ups, in whole cells of time.

For each of the `rooms`, both kernels add the jobs of a best choice to its row of `taken`. Jobs come
sorted by family.
"""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.run.kernels import kernel, subroutine

NONE = -1


@subroutine
def _better(kept: Floats, other: Floats, gain: float, out: Floats, is_other: Bools) -> None:
    for room in range(len(out)):
        is_other[room] = other[room] + gain > kept[room]
    for room in range(len(out)):
        one, two = kept[room], other[room] + gain
        out[room] = two if two > one else one


@kernel("i8(i8[::1], i8[::1], i8[::1], f8[::1], i8[::1], f8[:, ::1])")
def fill_knapsack(
    families: Ints, setups: Ints, lengths: Ints, prices: Floats, rooms: Ints, taken: Floats
) -> int:
    """A knapsack that pays each family's set-up once. Returns the steps taken."""
    count, cells = len(prices), rooms.max() + 1
    # Each row begins with negative rooms, in which nothing can be earned.
    rows = np.full((4, 2 * cells), -np.inf)
    rows[0, cells:] = 0
    best, opened = 0, 2
    takes, opens = np.empty((count, cells), np.bool_), np.empty((count, cells), np.bool_)
    for job in range(count):
        if job == 0 or families[job] != families[job - 1]:
            shift = max(cells - setups[job], 0)
            for room in range(cells):
                rows[opened, cells + room] = rows[best, shift + room]
        row, out = rows[opened], rows[opened ^ 1, cells:]
        _better(row[cells:], row[max(cells - lengths[job], 0) :], prices[job], out, takes[job])
        opened ^= 1
        if job == count - 1 or families[job] != families[job + 1]:
            _better(rows[best, cells:], out, 0.0, rows[best ^ 1, cells:], opens[job])
            best ^= 1
    for row in range(len(rooms)):
        room, is_open = rooms[row], False
        for job in range(count - 1, -1, -1):
            if job == count - 1 or families[job] != families[job + 1]:
                is_open = opens[job, room]
            if is_open and takes[job, room]:
                taken[row, job] += 1
                room -= lengths[job]
            if is_open and (job == 0 or families[job] != families[job - 1]):
                room -= setups[job]
    return count * cells


@subroutine
def _rank(values: Floats, tags: Ints, at: int, value: float, tag: int) -> int:
    """Keep at `at` and the next index the two best values of different tags. Gives its index."""
    if value > values[at]:
        if tag != tags[at]:
            values[at + 1], tags[at + 1] = values[at], tags[at]
    elif value > values[at + 1] and tag != tags[at]:
        at += 1
    else:
        return NONE
    values[at], tags[at] = value, tag
    return at


@kernel("i8(i8[::1], i8[::1], i8[:, ::1], f8[::1], i8[::1], f8[:, ::1])")
def fill_route(
    families: Ints, firsts: Ints, arcs: Ints, prices: Floats, rooms: Ints, taken: Floats
) -> int:
    """A path from job to job, which may repeat a family but not after just one other.

    `firsts` and `arcs` are positive, and include the job that they lead to. Each time and last job
    has two labels, tagged with the family before the last one. Returns the steps taken.
    """
    count, cells = len(prices), rooms.max() + 1
    width = 2 * count
    values, so_far = np.full(cells * width, -np.inf), np.full(width, -np.inf)
    tags, tags_so_far = np.full(cells * width, NONE), np.full(width, NONE)
    parents, ends = np.full(cells * width, NONE), np.full(cells, NONE)
    for job in range(count):
        if firsts[job] < cells:
            values[firsts[job] * width + 2 * job] = prices[job]
    best, end, steps = 0.0, NONE, 4 * len(values)
    for label in range(len(values)):
        time, job = label // width, label % width // 2
        value = values[label]
        if value > best:
            best, end = value, label
        ends[time] = end
        if _rank(so_far, tags_so_far, 2 * job, value, tags[label]) == NONE:
            continue
        steps += 4 * count
        for other in range(count):
            later, earned = time + arcs[job, other], value + prices[other]
            if later < cells and earned > so_far[2 * other + 1] and families[other] != tags[label]:
                at = later * width + 2 * other
                tag = tags[label] if families[other] == families[job] else families[job]
                if earned > values[at] and tag != tags[at]:
                    parents[at + 1] = parents[at]
                kept = _rank(values, tags, at, earned, tag)
                if kept != NONE:
                    parents[kept] = label
    for row in range(len(rooms)):
        label = ends[rooms[row]]
        while label != NONE:
            taken[row, label % width // 2] += 1
            label = parents[label]
    return steps
