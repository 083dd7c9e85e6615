"""What jobs and machines choose, each for itself, at given prices for a unit of work."""

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.kernels import kernel


@kernel("void(f8[:, ::1], f8[::1], f8[::1], f8[::1], i8[::1], f8[:, ::1])")
def job_demand(
    sizes: Floats, penalties: Floats, largest: Floats, prices: Floats, blocks: Ints, out: Floats
) -> None:
    """Sum per block the work put on each type and, last, the penalties (infinite if stranded)."""
    types = len(prices)
    for j in range(len(penalties)):
        best, choice, amount = penalties[j], types, penalties[j]
        for t in range(types):
            size = sizes[j, t]
            cost = size * prices[t] if size <= largest[t] else np.inf
            if cost < best:
                best, choice, amount = cost, t, size
        out[blocks[j], choice] += amount


@kernel(
    "void(f8[::1], f8[:, ::1], b1[:, ::1], f8[::1], f8[::1], f8, f8, f8[::1], f8[:, ::1],"
    " i8[::1], f8[::1], f8[::1])"
)
def machine_supply(
    speeds: Floats, base: Floats, allowed: Bools, knees: Floats, capacities: Floats, weight: float,
    phi: float, prices: Floats, fees: Floats, types: Ints, supply: Floats, costs: Floats,
) -> None:  # fmt: skip
    """Give each machine the type and the work at which `cost + fee - price * supply` is least.

    The cost is `weight * load ** phi` up to the work `knees`, and follows the tangent from there.
    """
    for i in range(len(speeds)):
        best, speed = np.inf, speeds[i]
        types[i] = -1
        for t in range(len(prices)):
            if not allowed[i, t]:
                continue
            pinned, price = base[i, t], prices[t]
            knee = max(knees[i], pinned)
            slope = weight * phi * (knee / speed) ** (phi - 1) / speed if weight > 0 else 0.0
            if price > slope:
                work = max(capacities[i], pinned)
                cost = slope * (knee / phi + (work - knee))
            elif weight > 0:
                load = (price * speed / (weight * phi)) ** (1 / (phi - 1))
                work = min(max(load * speed, pinned), knee)
                cost = weight * (work / speed) ** phi
            else:
                work, cost = pinned, 0.0
            value = cost + fees[i, t] - price * (work - pinned)
            if value < best or types[i] < 0:
                best, types[i], supply[i], costs[i] = value, t, work - pinned, cost
