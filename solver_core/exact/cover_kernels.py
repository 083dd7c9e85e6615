"""Depth-first search for an exact cover by listed columns, within a budget of reduced cost."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)
# Rows of `levels`. Per depth: its part of `lists`, the row that it covers, and the column in hand.
BEGIN, END, ROW, AT = range(4)
LEVEL_ROWS = AT + 1
# Rows of the figures per column, of their sums per depth, and of their limits. For LOAD the sum is
# the greatest, and the limit is on the makespan's term plus the reduced cost.
REDUCED, LOAD, COST, BUDGET, MOVES = range(5)
FIGURES = MOVES + 1


@subroutine
def _scarcest_row(
    ends: Ints, members: Ints, reduced: Floats, lists: Ints, begin: int, end: int, first_group: int,
    left: Ints, needed: Ints, counts: Ints, shares: Floats, cheapest: Floats,
) -> tuple[int, float]:  # fmt: skip
    """The needed row that the fewest columns hold, or -1; and the least reduced cost to come."""
    for r in range(len(left)):
        counts[r], shares[r], cheapest[r] = 0, np.inf, np.inf
    for k in range(begin, end):
        column = lists[k]
        share = reduced[column] / (ends[column + 1] - ends[column])
        for e in range(ends[column], ends[column + 1]):
            counts[members[e]] += 1
            shares[members[e]] = min(shares[members[e]], share)
            cheapest[members[e]] = min(cheapest[members[e]], reduced[column])
    row = -1
    by_shares = by_groups = by_one = 0.0
    for r in range(len(left)):
        if left[r] > 0 and needed[r]:
            by_shares += left[r] * shares[r]
            by_groups += left[r] * cheapest[r] if r >= first_group else 0.0
            by_one = max(by_one, cheapest[r])
            if row < 0 or counts[r] < counts[row]:
                row = r
    return row, max(by_shares, by_groups, by_one)


@kernel(
    "UniTuple(i8, 3)(i8[::1], i8[::1], f8[:, ::1], i8, i8[::1], i8[::1], i8[::1], i8[:, ::1],"
    " f8[:, ::1], i8, f8, f8[::1], i8)"
)
def search(
    ends: Ints, members: Ints, figures: Floats, first_group: int, left: Ints, needed: Ints,
    lists: Ints, levels: Ints, sums: Floats, depth: int, weight: float, limits: Floats,
    most_steps: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Go on from `depth`; return what happened, the depth, and the steps taken.

    Columns come in rising order of reduced cost. Each depth has its list of those that still fit,
    and branches on the ones that hold its scarcest row. `weight` is the makespan's.
    """
    rows = len(left)
    steps = 0
    reduced = figures[REDUCED]
    loads = figures[LOAD]
    counts, shares, cheapest = np.empty(rows, np.int64), np.empty(rows), np.empty(rows)
    has_side_limits = limits[BUDGET] < np.inf or limits[MOVES] < np.inf
    while depth >= 0:
        if steps > most_steps:
            return PAUSED, depth, steps
        begin, end = levels[BEGIN, depth], levels[END, depth]
        row, at = levels[ROW, depth], levels[AT, depth]
        if row < 0:  # A new depth: choose its row, unless it is pruned or done.
            row, spent = _scarcest_row(
                ends, members, reduced, lists, begin, end, first_group, left, needed, counts,
                shares, cheapest,
            )  # fmt: skip
            steps += 2 * rows + (end - begin) * len(members) // max(len(reduced), 1)
            spent += sums[REDUCED, depth]
            term = weight * sums[LOAD, depth]
            pruned = spent > limits[REDUCED] or spent + term >= limits[LOAD]
            pruned |= sums[COST, depth] + term > limits[COST]
            pruned |= sums[BUDGET, depth] > limits[BUDGET] or sums[MOVES, depth] > limits[MOVES]
            levels[ROW, depth] = max(row, 0)
            at = end if pruned or row < 0 else begin
            if row < 0 and not pruned:
                levels[AT, depth] = end
                return FOUND, depth, steps
        else:  # Back from a deeper search: give its column back.
            if at < end:
                for e in range(ends[lists[at]], ends[lists[at] + 1]):
                    left[members[e]] += 1
                lists[at] = -1  # Every cover with this column has been tried.
            at += 1
        column = -1
        while at < end and column < 0:
            for e in range(ends[lists[at]], ends[lists[at] + 1]):
                if members[e] == row:
                    column = lists[at]
            at += column < 0
            steps += 2
        levels[AT, depth] = at
        if column < 0:
            depth -= 1
            continue
        if 2 * end - begin > len(lists):
            return OUT_OF_ROOM, depth, steps
        for e in range(ends[column], ends[column + 1]):
            left[members[e]] -= 1
        for f in range(FIGURES):
            sums[f, depth + 1] = sums[f, depth] + figures[f, column]
        depth += 1
        sums[LOAD, depth] = max(sums[LOAD, depth - 1], loads[column])
        spent = sums[REDUCED, depth]
        top = end
        spare = min(limits[REDUCED], limits[LOAD] - weight * sums[LOAD, depth]) - spent
        for k in range(begin, end):
            other = lists[k]
            if other < 0:
                continue
            if reduced[other] > spare:
                break
            fits = spent + reduced[other] + weight * loads[other] < limits[LOAD]
            run = 0
            for f in range(BUDGET, FIGURES if has_side_limits else 0):
                fits &= sums[f, depth] + figures[f, other] <= limits[f]
            for e in range(ends[other], ends[other + 1]):
                run = run + 1 if run and members[e] == members[e - 1] else 1
                if left[members[e]] < run:
                    fits = False
                    break
            lists[top] = other
            top += fits
            steps += 4
        levels[BEGIN, depth], levels[END, depth], levels[ROW, depth] = end, top, -1
    return EXHAUSTED, depth, steps
