"""A price per job, which each machine collects by a fractional knapsack; subgradient steps."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

# Rows of the table per option. Those from PRICE on are filled in here.
LOW_ROOM, HIGH_ROOM, IDLE_LOAD, SPEED, COST, PRICE, REBATE, NET, STOP, PART, SHARE = range(11)
OPTION_ROWS = SHARE + 1
# Entries of the figures. LEVEL places the makespan between the two rooms; a step aims at no more
# than REACH above the best.
POWER_WEIGHT, PHI, LEVEL, GOAL, IS_PACKING, REACH, BEST = range(7)

FIRST_PACE = 0.3  # The factor on Polyak's step length. Higher is quicker, but overshoots.
PACE_GROWTH = 1.1  # After each better bound.
MOST_PACE = 2.0  # Beyond it Polyak's steps diverge.
PACE_DECAY = 0.7  # After a run of steps with no better bound.
PATIENCE = 3  # The length of such a run,
STEPS_PER_PATIENCE = 40  # plus one for each this many steps allowed.
LEAST_BLEND = 0.08  # A new subgradient's least weight in the average. Lower is steadier but slower.
FLOOR_SHARE = 0.8  # Jobs that pay less than this share of the last price are not sorted.
OVERSHOOT = 0.1  # Steps aim this share of the first gap past the goal, so that they reach it.
REBATE_MARGIN = 1e-12  # Covers the rounding of what a machine earns, to keep the bound true.
NEAR_ZERO = 1e-250  # Keeps a divisor above 0.


@subroutine
def _rank(sizes: Floats, prices: Floats, floors: Floats, order: Ints, ratios: Floats) -> None:
    """Sort each pool's jobs by price per unit of work. Those under its floor need no order."""
    for p in range(len(sizes)):
        for k in range(sizes.shape[1]):
            job = order[p, k]
            at = k
            ratio = max(prices[job] / (sizes[p, job] + NEAR_ZERO), floors[p])
            while at > 0 and ratios[p, at - 1] < ratio:
                ratios[p, at], order[p, at] = ratios[p, at - 1], order[p, at - 1]
                at -= 1
            ratios[p, at], order[p, at] = ratio, job


@subroutine
def _slope(load: float, speed: float, figures: Floats) -> float:
    weight, phi = figures[POWER_WEIGHT], figures[PHI]
    return weight * phi * (load if phi == 2 else load ** (phi - 1)) / speed if weight else 0.0


@subroutine
def _fill(
    sizes: Floats, prices: Floats, floors: Floats, order: Ints, ratios: Floats, options: Floats,
    pools: Ints, figures: Floats,
) -> None:  # fmt: skip
    """Per option: the price of work at which it is full, and what its jobs pay beyond that."""
    weight, phi = figures[POWER_WEIGHT], figures[PHI]
    for o in range(len(pools)):
        p = pools[o]
        speed = options[SPEED, o]
        idle = options[IDLE_LOAD, o]
        largest = options[HIGH_ROOM, o]
        room = max(options[LOW_ROOM, o] + figures[LEVEL] * (largest - options[LOW_ROOM, o]), 0.0)
        work = earned = price = part = 0.0
        stop = 0
        previous = np.inf
        if p >= 0:
            price = floors[p]
            while stop < sizes.shape[1] and ratios[p, stop] > floors[p]:
                size, ratio = sizes[p, order[p, stop]], ratios[p, stop]
                if size <= largest:
                    more = work + size
                    if more > room or _slope(idle + more / speed, speed, figures) > ratio:
                        price = ratio
                        part = size
                        break
                    work = more
                    earned += prices[order[p, stop]]
                    previous = ratio
                stop += 1
        sold = room
        power = 0.0
        if weight:
            price = max(price, min(_slope(idle + work / speed, speed, figures), previous))
            load = (price * speed / (weight * phi)) ** (1 / (phi - 1))
            sold = min(max(load - idle, 0.0) * speed, room)
            power = weight * (idle + sold / speed) ** phi
        options[PRICE, o] = price
        options[REBATE, o] = max(earned - price * work, 0.0) + REBATE_MARGIN * earned
        options[NET, o] = options[COST, o] + power - price * sold - options[REBATE, o]
        options[STOP, o] = stop
        options[PART, o] = min(max(sold - work, 0.0) / part, 1.0) if part else 0.0


@kernel(
    "void(f8[:, ::1], f8[::1], i8[:, ::1], f8[:, ::1], i8[::1], i8[::1], i8[::1], f8[:, ::1],"
    " f8[::1], f8[::1], f8[::1], f8[::1], i8)"
)
def ascend(
    sizes: Floats, penalties: Floats, order: Ints, options: Floats, pools: Ints, starts: Ints,
    counts: Ints, weights: Floats, limits: Floats, scales: Floats, best: Floats, figures: Floats,
    steps: int,
) -> None:  # fmt: skip
    """The volume algorithm on `best`: the jobs' prices, then the rows'. `sizes` is pools x jobs.

    With no steps it only fills in the options. When packing, the measure of success is the level
    at which the machines would earn just what the jobs pay; otherwise it is the bound.
    """
    jobs = sizes.shape[1]
    size = len(best)
    ratios, floors = np.empty(sizes.shape), np.empty(len(sizes))
    y, gradient, direction = np.empty(size), np.empty(size), np.empty(size)
    for p in range(len(floors)):
        floors[p] = 0.0
    pace = FIRST_PACE
    length = overshoot = 0.0
    idle = 0
    figures[BEST] = -np.inf
    for step in range(steps + 1):
        value = rise = 0.0
        for k in range(size):
            y[k] = max(best[k] + length * scales[k] * direction[k], 0.0) if step else best[k]
            if k < jobs:
                y[k] = min(y[k], penalties[k])
            gradient[k] = 1.0 if k < jobs else -limits[k - jobs]
            value += y[k] * gradient[k]
        _rank(sizes, y, floors, order, ratios)
        _fill(sizes, y, floors, order, ratios, options, pools, figures)
        blend = max(1 / (step + 1), LEAST_BLEND)
        for g in range(len(counts)):
            chosen, least = starts[g], np.inf
            for o in range(starts[g], starts[g + 1]):
                net = options[NET, o]
                for r in range(len(limits)):
                    net += y[jobs + r] * weights[r, o]
                if net < least:
                    chosen, least = o, net
                options[SHARE, o] *= 1 - blend
            options[SHARE, chosen] += blend
            value += counts[g] * least
            extra = options[HIGH_ROOM, chosen] - options[LOW_ROOM, chosen]
            rise += counts[g] * options[PRICE, chosen] * extra
            for r in range(len(limits)):
                gradient[jobs + r] += counts[g] * weights[r, chosen]
            p = pools[chosen]
            stop = int(options[STOP, chosen])
            for k in range(min(stop + 1, jobs) if p >= 0 else 0):
                if sizes[p, order[p, k]] <= options[HIGH_ROOM, chosen]:
                    part = 1.0 if k < stop else options[PART, chosen]
                    gradient[order[p, k]] -= counts[g] * part
        for p in range(len(floors)):
            floors[p] = np.inf
        for o in range(len(pools)):
            if pools[o] >= 0:
                floors[pools[o]] = min(floors[pools[o]], FLOOR_SHARE * options[PRICE, o])

        score, unit = (figures[LEVEL] + value / rise, rise) if figures[IS_PACKING] else (value, 1.0)
        idle += 1
        if score > figures[BEST]:
            figures[BEST] = score
            idle = 0
            pace = min(PACE_GROWTH * pace, MOST_PACE)
            for k in range(size):
                best[k] = y[k]
            if figures[IS_PACKING]:
                figures[LEVEL] = min(max(score, 0.0), 1.0)
            if score > figures[GOAL]:
                return
        elif idle % (PATIENCE + steps // STEPS_PER_PATIENCE) == 0:
            pace *= PACE_DECAY
        norm = NEAR_ZERO
        for k in range(size):
            direction[k] = (
                direction[k] + blend * (gradient[k] - direction[k]) if step else gradient[k]
            )
            is_held = best[k] <= 0 if direction[k] < 0 else k < jobs and best[k] >= penalties[k]
            norm += 0.0 if is_held else scales[k] * direction[k] ** 2
        overshoot = overshoot if step else OVERSHOOT * (figures[GOAL] - score)
        length = pace * min(figures[GOAL] + overshoot - figures[BEST], figures[REACH]) * unit / norm
        if not np.isfinite(length):
            return
