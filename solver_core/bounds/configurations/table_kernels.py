"""Knapsack tables: `table[k, slots, room]` is the most that layers k and on can earn in those.

A layer is one copy of an item. `layers` has a row for each of the names below: its weight in cells
of room and in slots of capacity, and the first layer that may follow it, past those kept apart.
"""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

ITEM, WEIGHT, SLOTS, NEXT = range(4)
BLOCK = 32  # Rooms that one test can skip. Larger blocks need fewer tests, but pass fewer.
OVERLAPPING = 3  # Configurations that may share jobs; the later ones cover other jobs instead.


@kernel("void(i8[:, ::1], f8[::1], f8[:, :, ::1])")
def fill(layers: Ints, values: Floats, table: Floats) -> None:
    """Fill the table from its last layer, which says what ending with each room is worth."""
    rooms = table.shape[2]
    for k in range(len(values) - 1, -1, -1):
        value = values[k]
        for slots in range(table.shape[1]):
            weight = min(layers[WEIGHT, k], rooms) if layers[SLOTS, k] <= slots else rooms
            row, without = table[k, slots], table[k + 1, slots]
            after = table[layers[NEXT, k], max(slots - layers[SLOTS, k], 0)]
            for room in range(weight):
                row[room] = without[room]
            taken, left = row[weight:], without[weight:]
            for room in range(rooms - weight):
                with_it = after[room] + value
                taken[room] = with_it if with_it > left[room] else left[room]


@subroutine
def _power(load: float, weight: float, phi: float) -> float:
    return weight * (load * load if phi == 2 else load**phi)


@kernel("void(f8[:, ::1], i8[::1], i8[:, ::1], f8[::1], f8[::1], f8, f8, f8[:, ::1], i8[::1])")
def least_net_costs(
    earnings: Floats, slots: Ints, rooms: Ints, idle_loads: Floats, cell_times: Floats,
    weight: float, phi: float, net_costs: Floats, best_rooms: Ints,
) -> None:  # fmt: skip
    """Per rising makespan and kind, the least of power term less earnings; and the room it uses."""
    for kind in range(len(slots)):
        row = earnings[slots[kind]]
        idle = idle_loads[kind]
        time = cell_times[kind]
        best = _power(idle, weight, phi) if weight else 0.0
        done = best_rooms[kind] = 0
        for makespan in range(len(rooms)):
            last = rooms[makespan, kind]
            if last >= 0 and not weight:
                best, best_rooms[kind] = -row[last], last
            # First the ends of blocks, and then the blocks that could hold something better.
            for stride in (BLOCK, 1):
                for start in range(done, last + 1 if weight else 0, BLOCK):
                    end = min(start + BLOCK - 1, last)
                    if stride > 1 or _power(idle + start * time, weight, phi) - row[end] < best:
                        for room in range(end, start - 1, -stride):
                            net = _power(idle + room * time, weight, phi) - row[room]
                            if net < best:
                                best, best_rooms[kind] = net, room
            net_costs[makespan, kind] = best
            done = max(last + 1, 0)


@subroutine
def _with(layers: Ints, values: Floats, table: Floats, k: int, slots: int, room: int) -> float:
    """The most that can be earned from layer k on, if it is taken."""
    if layers[WEIGHT, k] > room or layers[SLOTS, k] > slots:
        return -np.inf
    return values[k] + table[layers[NEXT, k], slots - layers[SLOTS, k], room - layers[WEIGHT, k]]


@kernel("void(i8[:, ::1], f8[::1], f8[:, :, ::1], i8, i8, f8[:, ::1])")
def good_configurations(
    layers: Ints, values: Floats, table: Floats, slots: int, room: int, out: Floats
) -> None:
    """Write the best configuration, then good ones with other first jobs, as rows of `out`."""
    count = len(values)
    worth = np.empty(count)
    used = np.empty(count, np.int64)
    for k in range(count):
        is_first_copy = k == 0 or layers[ITEM, k] != layers[ITEM, k - 1]
        worth[k] = _with(layers, values, table, k, slots, room) if is_first_copy else 0
        used[k] = 0
    for c in range(len(out)):
        first, best = -1, 0.0
        disjoint = c >= OVERLAPPING
        for k in range(count):
            if worth[k] > best and not (disjoint and used[k]):
                first, best = k, worth[k]
        if first < 0:
            return
        worth[first] = 0.0
        k = first
        slots_left, left = slots, room
        while k < count:
            with_it = _with(layers, values, table, k, slots_left, left)
            is_best = with_it >= table[k + 1, slots_left, left]
            if k == first or (is_best and not (disjoint and used[k])):
                out[c, layers[ITEM, k]] += 1
                slots_left -= layers[SLOTS, k]
                left -= layers[WEIGHT, k]
                used[k] = 1
                k = layers[NEXT, k]
            else:
                k += 1


@kernel(
    "UniTuple(i8, 2)(i8[:, ::1], f8[::1], f8[:, ::1], f8[:, :, ::1], f8[::1], f8, i8, i8[::1],"
    " i8[::1])"
)
def list_configurations(
    layers: Ints, values: Floats, amounts: Floats, table: Floats, limits: Floats, least: float,
    most_steps: int, ends: Ints, members: Ints,
) -> tuple[int, int]:  # fmt: skip
    """List all that are worth `least` or more and whose real work and demand are within `limits`.

    Configuration c is `members[ends[c]:ends[c + 1]]`. Returns how many there are, or -1 if they or
    the steps are too many, and the steps taken.
    """
    size = len(values)
    path, sums = np.empty((3, size + 1), np.int64), np.empty((3, size + 1))
    chosen, slots_left, rooms = path[0], path[1], path[2]
    earned, work, demand = sums[0], sums[1], sums[2]
    slots_left[0], rooms[0] = table.shape[1] - 1, table.shape[2] - 1
    earned[0] = work[0] = demand[0] = 0.0
    ends[0] = depth = k = count = steps = 0
    arrived = True
    while depth >= 0:
        steps += 1
        slots, room = slots_left[depth], rooms[depth]
        if arrived and earned[depth] + table[size, slots, room] >= least:
            if count + 1 >= len(ends) or ends[count] + depth > len(members):
                return -1, steps
            for d in range(depth):
                members[ends[count] + d] = layers[ITEM, chosen[d]]
            ends[count + 1] = ends[count] + depth
            count += 1
        arrived = False
        if steps > most_steps:
            return -1, steps
        if k == size or earned[depth] + table[k, slots, room] < least:
            depth -= 1
            k = chosen[max(depth, 0)] + 1
            continue
        # A later copy of a job is taken only right after the one before it.
        in_turn = k == 0 or layers[ITEM, k] != layers[ITEM, k - 1]
        in_turn |= depth > 0 and chosen[depth - 1] == k - 1
        work[depth + 1] = work[depth] + amounts[0, k]
        demand[depth + 1] = demand[depth] + amounts[1, k]
        fits = in_turn and work[depth + 1] <= limits[0] and demand[depth + 1] <= limits[1]
        if fits and earned[depth] + _with(layers, values, table, k, slots, room) >= least:
            chosen[depth] = k
            earned[depth + 1] = earned[depth] + values[k]
            slots_left[depth + 1] = slots - layers[SLOTS, k]
            rooms[depth + 1] = room - layers[WEIGHT, k]
            depth += 1
            k = layers[NEXT, k]
            arrived = True
        else:
            k += 1
    return count, steps
