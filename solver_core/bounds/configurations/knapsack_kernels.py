"""The knapsack that finds a machine's cheapest configuration at given prices."""

import numpy as np
from numpy.typing import NDArray

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel


@kernel(
    "Tuple((f8[::1], f8[::1], i8[::1], i8))(f8[::1], f8[::1], f8, f8, i4[:, ::1])",
)
def frontier(
    sizes: Floats, gains: Floats, room: float, cell: float, links: NDArray[np.int32]
) -> tuple[Floats, Floats, Ints, int]:
    """Return weights and gains, both rising, that dominate every subset of the items that fits.

    Subsets whose weights share a cell merge into the lower weight and the higher gain, so the
    answer is optimistic, and exact if no two collide. The third array leads into `links`, whose
    rows hold an item and the row of the rest of the subset. Last comes the count of steps taken.
    """
    most = int(room / cell) + 3
    weight, gain, link = np.zeros(most), np.zeros(most), np.full(most, -1)
    new_weight, new_gain, new_link = np.zeros(most), np.zeros(most), np.full(most, -1)
    count, used, steps, per_cell = 1, 0, 0, 1 / cell
    for item in range(len(sizes)):
        size, extra = sizes[item], gains[item]
        without, added, kept, best, last_cell = 0, 0, 0, -1.0, -1
        while True:
            heavier = weight[added] + size if added < count else np.inf
            if without < count and weight[without] <= heavier:
                w, g, source, is_new = weight[without], gain[without], without, False
                without += 1
            elif heavier <= room:
                w, g, source, is_new = heavier, gain[added] + extra, added, True
                added += 1
            else:
                break
            if g <= best:
                continue
            best = g
            if int(w * per_cell) != last_cell:
                last_cell = int(w * per_cell)
                new_weight[kept] = w
                kept += 1
            new_gain[kept - 1] = g
            new_link[kept - 1] = -2 - source if is_new else source
        for state in range(kept):
            source = new_link[state]
            if source >= 0:
                new_link[state] = link[source]
            else:
                links[used, 0], links[used, 1] = item, link[-2 - source]
                new_link[state] = used
                used += 1
        steps += without + added
        count = kept
        weight, new_weight = new_weight, weight
        gain, new_gain = new_gain, gain
        link, new_link = new_link, link
    return weight[:count], gain[:count], link[:count], steps


@kernel("Tuple((f8[::1], i8[::1]))(f8[::1], f8[::1], f8[::1], f8, UniTuple(f8, 6))")
def cheapest(
    weights: Floats,
    gains: Floats,
    rooms: Floats,
    ideal: float,
    machine: tuple[float, float, float, float, float, float],
) -> tuple[Floats, Ints]:
    """For each of the rising `rooms`, the least of cost minus earnings and the state that has it.

    Small jobs earn `rate` per unit, and top the machine up to the `ideal` work where they can.
    """
    speed, base, low, factor, phi, rate = machine
    values, states = np.full(len(rooms), np.inf), np.zeros(len(rooms), np.int64)
    state, topped, best, best_state = 0, 0, np.inf, 0
    for r in range(len(rooms)):
        if rooms[r] < 0:
            continue
        while state < len(weights) and weights[state] <= rooms[r]:
            work = weights[state]
            if work <= ideal:
                topped = state
            else:
                power = factor * max((base + work) / speed, low) ** phi if factor > 0 else 0.0
                if power - rate * work - gains[state] < best:
                    best, best_state = power - rate * work - gains[state], state
            state += 1
        work = min(ideal, rooms[r])
        power = factor * max((base + work) / speed, low) ** phi if factor > 0 else 0.0
        values[r], states[r] = power - rate * work - gains[topped], topped
        if best < values[r]:
            values[r], states[r] = best, best_state
    return values, states
