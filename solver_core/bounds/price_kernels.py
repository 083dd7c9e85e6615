"""What jobs and machines choose, each for itself, at given prices for a unit of work."""

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.kernels import kernel

HUGE = 1e307


@kernel("void(f8[:, ::1], f8[::1], f8[::1], f8[::1], i8[::1], f8[:, ::1])")
def job_demand(
    sizes: Floats, penalties: Floats, largest: Floats, prices: Floats, blocks: Ints, out: Floats
) -> None:
    """Sum per block the work put on each type and, last, the penalties (infinite if stranded)."""
    types = len(prices)
    for j in range(len(penalties)):
        # Arithmetic in place of branches: which option wins cannot be predicted.
        best, choice = penalties[j], types
        for t in range(types):
            size = sizes[j, t]
            cost = max(min(size, HUGE) * prices[t], (size > largest[t]) * HUGE)
            choice += (t - choice) * (cost < min(best, HUGE))
            best = min(best, cost)
        out[blocks[j], choice] += penalties[j] if choice == types else sizes[j, choice]


@kernel(
    "void(f8[::1], f8[:, ::1], b1[:, ::1], f8[::1], f8[::1], f8, f8, f8[::1], f8[:, ::1],"
    " f8[:, ::1])"
)
def machine_offers(
    speeds: Floats, base: Floats, allowed: Bools, knees: Floats, capacities: Floats, weight: float,
    phi: float, prices: Floats, supply: Floats, costs: Floats,
) -> None:  # fmt: skip
    """For each machine and type, find the work at which `cost - price * supply` is least.

    The cost is `weight * load ** phi` up to the work `knees`, and follows the tangent from there.
    """
    for i in range(len(speeds)):
        speed = speeds[i]
        for t in range(len(prices)):
            pinned, price = base[i, t], prices[t]
            work, cost = pinned, np.inf
            if allowed[i, t]:
                knee = max(knees[i], pinned)
                slope = weight * phi * (knee / speed) ** (phi - 1) / speed if weight > 0 else 0.0
                cost = 0.0
                if price > slope:
                    work = max(capacities[i], pinned)
                    cost = slope * (knee / phi + (work - knee))
                elif weight > 0:
                    load = (price * speed / (weight * phi)) ** (1 / (phi - 1))
                    work = min(max(load * speed, pinned), knee)
                    cost = weight * (work / speed) ** phi
            supply[i, t], costs[i, t] = work - pinned, cost


@kernel("b1(f8[:, ::1], i8[:, ::1], i8, i8[::1])")
def affordable_types(values: Floats, costs: Ints, budget: int, types: Ints) -> bool:
    """Choose a type per machine, of least total value within the budget. False if none fits."""
    machines, kinds = values.shape
    least = np.empty((machines + 1, budget + 1))
    for left in range(budget + 1):
        least[machines, left] = 0.0
    for i in range(machines - 1, -1, -1):
        after = least[i + 1]
        for left in range(budget + 1):
            least[i, left] = np.inf
        for t in range(kinds):
            if values[i, t] < np.inf and costs[i, t] <= budget:
                value, row = values[i, t], least[i, costs[i, t] :]
                for left in range(len(row)):
                    total = after[left] + value
                    row[left] = total if total < row[left] else row[left]
    left = budget
    for i in range(machines):
        best = np.inf
        for t in range(kinds):
            if costs[i, t] <= left and values[i, t] + least[i + 1, left - costs[i, t]] < best:
                best, types[i] = values[i, t] + least[i + 1, left - costs[i, t]], t
        if best == np.inf:
            return False
        left -= costs[i, types[i]]
    return True
