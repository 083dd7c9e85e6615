"""Branch and bound over the jobs, one by one, on machines of settled types. Scales nothing."""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

PAUSED, FOUND, EXHAUSTED = range(3)
# Rows of the table per machine.
SPEED, WORK, PRICE, NET_PRICE, IDEAL = range(5)
# Columns of the table per depth: totals before that depth's job is placed, and what to undo.
MAKESPAN, POWER, PENALTY, PRICED, OLD_WORK = range(5)
# Entries of the figures.
PSI, PHI, SPARE_PSI, MARGIN, CUTOFF, LEAST_PRUNED = range(6)


@subroutine
def _power(work: float, speed: float, psi: float, phi: float) -> float:
    return (1 - psi) * (work / speed) ** phi if psi < 1 else 0.0


@kernel(
    "UniTuple(i8, 3)(f8[:, ::1], f8[::1], f8[::1], i8[::1], i8[::1], f8[:, ::1], i8[::1],"
    " f8[:, ::1], f8[::1], i8, i8)"
)
def search(
    sizes: Floats, rest: Floats, least_rest: Floats, repeats: Ints, twins: Ints, machines: Floats,
    places: Ints, totals: Floats, figures: Floats, depth: int, most_steps: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Go on from `depth`; return what happened, the depth, and the steps taken.

    `sizes` is jobs x (machines, then the penalty). From job k on, the jobs pay `rest[k]` at the
    prices and cost at least `least_rest[k]`. `twins[i]` is the previous machine of i's type and
    speed, or -1. Of symmetric schedules only the first in dictionary order is visited.
    """
    jobs, pool = len(sizes), machines.shape[1]
    psi, phi = figures[PSI], figures[PHI]
    for step in range(most_steps):
        if depth < 0:
            return EXHAUSTED, depth, step
        i = places[depth]
        if 0 <= i < pool:
            machines[WORK, i] = totals[depth, OLD_WORK]
        i = places[depth - 1] if i < 0 and repeats[depth] else i + 1
        if i > pool:
            places[depth] = -1
            depth -= 1
            continue
        places[depth], size = i, sizes[depth, i]
        makespan, power = totals[depth, MAKESPAN], totals[depth, POWER]
        penalty, priced = totals[depth, PENALTY], totals[depth, PRICED]
        if i < pool:
            old = totals[depth, OLD_WORK] = machines[WORK, i]
            twin = twins[i]
            while twin >= 0 and machines[WORK, twin] != old:
                twin = twins[twin]
            if twin >= 0 or size == np.inf:
                continue
            new, speed, ideal = old + size, machines[SPEED, i], machines[IDEAL, i]
            machines[WORK, i], makespan = new, max(makespan, new / speed)
            new_power = _power(new, speed, psi, phi)
            rise = new_power - _power(old, speed, psi, phi)
            power += rise
            priced += machines[PRICE, i] * size
            if new > ideal:
                rise = rise if old >= ideal else new_power - _power(ideal, speed, psi, phi)
                priced += rise - machines[NET_PRICE, i] * (new - max(old, ideal))
        else:
            penalty += size
        bound = psi * makespan + power + penalty + least_rest[depth + 1]
        if depth + 1 < jobs:
            by_prices = figures[SPARE_PSI] * makespan + priced + penalty + rest[depth + 1]
            if by_prices < np.inf:
                bound = max(bound, by_prices * (1 - 1e-12) - figures[MARGIN])
        if bound >= figures[CUTOFF] or depth + 1 == jobs:
            figures[LEAST_PRUNED] = min(figures[LEAST_PRUNED], bound)
            if bound < figures[CUTOFF]:
                return FOUND, depth, step
            continue
        depth += 1
        totals[depth, MAKESPAN], totals[depth, POWER] = makespan, power
        totals[depth, PENALTY], totals[depth, PRICED] = penalty, priced
    return PAUSED, depth, most_steps
