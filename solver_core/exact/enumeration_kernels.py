"""Branch and bound over the jobs, one by one, on machines of settled types, with real sizes."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

PAUSED, FOUND, EXHAUSTED = range(3)
# Rows of the table per machine. WORK includes the busy time; ROOM is the capacity left.
SPEED, WORK, ROOM, PRICE, NET_PRICE, IDEAL = range(6)
# Columns of the table per depth: totals before that depth's job is placed, and what to undo.
MAKESPAN, POWER, PENALTY, PRICED, MOVES, OLD_WORK, OLD_ROOM = range(7)
TOTALS = OLD_ROOM + 1
# Entries of the figures.
MAKESPAN_WEIGHT, POWER_WEIGHT, PHI, DEADLINE, MAX_MOVES, SPARE_WEIGHT, MARGIN, CUTOFF, LEAST = (
    range(9)
)
PRICE_MARGIN = 1e-12  # Covers the rounding of the running sums, to keep the bound true.


@subroutine
def _power(work: float, speed: float, figures: Floats) -> float:
    return figures[POWER_WEIGHT] * (work / speed) ** figures[PHI] if figures[POWER_WEIGHT] else 0.0


@kernel(
    "UniTuple(i8, 3)(f8[:, ::1], f8[:, ::1], f8[::1], i8[::1], i8[::1], f8[:, ::1], i8[::1],"
    " i8[::1], b1, f8[:, ::1], i8[::1], f8[:, ::1], f8[::1], i8, i8)"
)
def search(
    sizes: Floats, moves: Floats, demands: Floats, conflict_starts: Ints, conflicts: Ints,
    rest: Floats, repeats: Ints, twins: Ints, only_work_counts: bool, machines: Floats,
    places: Ints, totals: Floats, figures: Floats, depth: int, most_steps: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Go on from `depth`; return what happened, the depth, and the steps taken.

    `sizes` and `moves` are jobs x (machines, then rejection). A job's conflicts are the earlier
    jobs that it is kept apart from. From job k on, the jobs pay `rest[0, k]` at the prices and cost
    at least `rest[1, k]`. `twins[i]` is the previous machine of i's kind, or -1. Of symmetric
    schedules only the first in dictionary order is visited.
    """
    jobs = len(sizes)
    rejection = machines.shape[1]
    for step in range(most_steps):
        if depth < 0:
            return EXHAUSTED, depth, step
        i = places[depth]
        if 0 <= i < rejection:
            machines[WORK, i], machines[ROOM, i] = totals[depth, OLD_WORK], totals[depth, OLD_ROOM]
        i = places[depth - 1] if i < 0 and repeats[depth] else i + 1
        if i > rejection:
            places[depth] = -1
            depth -= 1
            continue
        places[depth] = i
        size = sizes[depth, i]
        makespan, power = totals[depth, MAKESPAN], totals[depth, POWER]
        penalty, priced = totals[depth, PENALTY], totals[depth, PRICED]
        moved = totals[depth, MOVES] + moves[depth, i]
        is_barred = size == np.inf or moved > figures[MAX_MOVES]
        if i < rejection:
            old, room = machines[WORK, i], machines[ROOM, i]
            totals[depth, OLD_WORK], totals[depth, OLD_ROOM] = old, room
            new = old + size
            speed = machines[SPEED, i]
            ideal = machines[IDEAL, i]
            is_barred |= demands[depth] > room or new / speed > figures[DEADLINE]
            for r in range(conflict_starts[depth], conflict_starts[depth + 1]):
                is_barred |= places[conflicts[r]] == i
            twin = twins[i]
            if only_work_counts:
                while twin >= 0 and machines[WORK, twin] != old:
                    twin = twins[twin]
            for earlier in range(0 if only_work_counts or twin < 0 else depth):
                twin = -1 if places[earlier] == twin else twin
            if is_barred or twin >= 0:
                continue
            machines[WORK, i], machines[ROOM, i] = new, room - demands[depth]
            makespan = max(makespan, new / speed)
            new_power = _power(new, speed, figures)
            rise = new_power - _power(old, speed, figures)
            power += rise
            priced += machines[PRICE, i] * size
            if new > ideal:
                rise = rise if old >= ideal else new_power - _power(ideal, speed, figures)
                priced += rise - machines[NET_PRICE, i] * (new - max(old, ideal))
        elif is_barred:
            continue
        else:
            penalty += size
        bound = figures[MAKESPAN_WEIGHT] * makespan + power + penalty + rest[1, depth + 1]
        if depth + 1 < jobs:
            by_prices = figures[SPARE_WEIGHT] * makespan + priced + penalty + rest[0, depth + 1]
            if by_prices < np.inf:
                bound = max(bound, by_prices * (1 - PRICE_MARGIN) - figures[MARGIN])
        if bound >= figures[CUTOFF] or depth + 1 == jobs:
            figures[LEAST] = min(figures[LEAST], bound)
            if bound < figures[CUTOFF]:
                return FOUND, depth, step
            continue
        depth += 1
        totals[depth, MAKESPAN], totals[depth, POWER], totals[depth, MOVES] = makespan, power, moved
        totals[depth, PENALTY], totals[depth, PRICED] = penalty, priced
    return PAUSED, depth, most_steps
