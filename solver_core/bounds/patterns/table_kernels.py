"""Knapsack tables: `table[k, room]` is the most that layers k and on can earn in that room."""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel


@kernel("void(i8[::1], f8[::1], f8[:, ::1])")
def fill(weights: Ints, values: Floats, table: Floats) -> None:
    """Fill the table from its last row, which says what ending with each room is worth."""
    rooms = table.shape[1]
    for k in range(len(weights) - 1, -1, -1):
        weight, value = min(weights[k], rooms), values[k]
        row, after = table[k], table[k + 1]
        for room in range(weight):
            row[room] = after[room]
        taken, left = row[weight:], after[weight:]
        for room in range(rooms - weight):
            with_it = after[room] + value
            taken[room] = with_it if with_it > left[room] else left[room]


@kernel("void(i8[::1], f8[::1], i8[::1], f8[:, ::1], i8, f8[:, ::1])")
def good_patterns(
    weights: Ints, values: Floats, items: Ints, table: Floats, room: int, out: Floats
) -> None:
    """Write the best pattern, then good ones with other first jobs; the later ones share no job."""
    layers = len(weights)
    promise, used = np.empty(layers), np.empty(layers, np.int64)
    for k in range(layers):
        fits = weights[k] <= room and (k == 0 or items[k] != items[k - 1])
        promise[k], used[k] = values[k] + table[k + 1, room - weights[k]] if fits else 0.0, 0
    for p in range(len(out)):
        first, best, disjoint = -1, 0.0, p >= 3
        for k in range(layers):
            if promise[k] > best and not (disjoint and used[k]):
                first, best = k, promise[k]
        if first < 0:
            return
        promise[first], left = 0.0, room
        for k in range(first, layers):
            if weights[k] > left or (disjoint and used[k]):
                continue
            if k == first or values[k] + table[k + 1, left - weights[k]] >= table[k + 1, left]:
                out[p, items[k]] += 1
                left -= weights[k]
                used[k] = 1


@kernel(
    "UniTuple(i8, 2)(i8[::1], f8[::1], i8[::1], f8[::1], f8[:, ::1], f8, f8, i8, i8[::1], i8[::1])"
)
def list_patterns(
    weights: Ints, values: Floats, items: Ints, sizes: Floats, table: Floats, capacity: float,
    least: float, most_steps: int, ends: Ints, members: Ints,
) -> tuple[int, int]:  # fmt: skip
    """List every pattern within `capacity` that is worth `least` or more, with the steps taken.

    Pattern p is `members[ends[p]:ends[p + 1]]`. The count is -1 if they or the steps are too many.
    """
    layers = len(weights)
    chosen, rooms = np.empty(layers + 1, np.int64), np.empty(layers + 1, np.int64)
    earned, work = np.empty(layers + 1), np.empty(layers + 1)
    rooms[0], earned[0], work[0], ends[0] = table.shape[1] - 1, 0.0, 0.0, 0
    depth, k, count, steps, arrived = 0, 0, 0, 0, True
    while depth >= 0:
        steps += 1
        room = rooms[depth]
        if arrived and earned[depth] + table[layers, room] >= least:
            if count + 1 >= len(ends) or ends[count] + depth > len(members):
                return -1, steps
            for d in range(depth):
                members[ends[count] + d] = items[chosen[d]]
            ends[count + 1] = ends[count] + depth
            count += 1
        arrived = False
        if steps > most_steps:
            return -1, steps
        if k == layers or earned[depth] + table[k, room] < least:
            depth -= 1
            k = chosen[max(depth, 0)] + 1
            continue
        # A later copy of a job is taken only right after the one before it.
        in_turn = k == 0 or items[k] != items[k - 1] or (depth > 0 and chosen[depth - 1] == k - 1)
        fits = weights[k] <= room and work[depth] + sizes[k] <= capacity
        if (
            in_turn
            and fits
            and earned[depth] + values[k] + table[k + 1, room - weights[k]] >= least
        ):
            chosen[depth], rooms[depth + 1] = k, room - weights[k]
            earned[depth + 1], work[depth + 1] = earned[depth] + values[k], work[depth] + sizes[k]
            depth, arrived = depth + 1, True
        k += 1
    return count, steps
