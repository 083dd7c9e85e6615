"""Depth-first search for an exact cover by listed columns, within a budget of reduced cost."""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel

PAUSED, FOUND, EXHAUSTED, OUT_OF_ROOM = range(4)
# Rows of the tables per depth.
BEGIN, END, ROW, AT = range(4)
SPENT, MAKESPAN = range(2)


@kernel(
    "UniTuple(i8, 3)(i8[::1], i8[::1], f8[::1], f8[::1], i8, i8[::1], i8[::1], i8[:, ::1],"
    " f8[:, ::1], i8, f8, f8, f8, i8)"
)
def search(
    ends: Ints, members: Ints, reduced: Floats, loads: Floats, first_kind: int, left: Ints,
    lists: Ints, levels: Ints, sums: Floats, depth: int, psi: float, most_spent: float,
    most_total: float, most_steps: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Go on from `depth`; return what happened, the depth, and the steps taken.

    Columns come in rising order of reduced cost. A cover may spend `most_spent` of it, and that
    plus `psi` times its greatest load must stay under `most_total`. Each depth has its list of
    columns that still fit, and branches on those that hold its scarcest row.
    """
    rows, steps = len(left), 0
    counts, shares, cheapest = np.empty(rows, np.int64), np.empty(rows), np.empty(rows)
    while depth >= 0:
        if steps > most_steps:
            return PAUSED, depth, steps
        begin, end, row, at = (
            levels[BEGIN, depth],
            levels[END, depth],
            levels[ROW, depth],
            levels[AT, depth],
        )
        if row < 0:  # A new depth: choose its row, unless it is hopeless or done.
            for r in range(rows):
                counts[r], shares[r], cheapest[r] = 0, np.inf, np.inf
            for k in range(begin, end):
                column = lists[k]
                size = ends[column + 1] - ends[column]
                for e in range(ends[column], ends[column + 1]):
                    counts[members[e]] += 1
                    shares[members[e]] = min(shares[members[e]], reduced[column] / size)
                    cheapest[members[e]] = min(cheapest[members[e]], reduced[column])
                steps += size
            by_shares = by_kinds = by_one = 0.0
            for r in range(rows):
                if left[r] > 0:
                    by_shares += left[r] * shares[r]
                    by_kinds += left[r] * cheapest[r] if r >= first_kind else 0.0
                    by_one = max(by_one, cheapest[r])
                    if row < 0 or counts[r] < counts[row]:
                        row = r
            steps += 2 * rows
            spent = sums[SPENT, depth] + max(by_shares, by_kinds, by_one)
            hopeless = spent > most_spent or spent + psi * sums[MAKESPAN, depth] >= most_total
            levels[ROW, depth], at = max(row, 0), end if hopeless or row < 0 else begin
            if row < 0 and not hopeless:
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
        spent = sums[SPENT, depth] + reduced[column]
        makespan, top = max(sums[MAKESPAN, depth], loads[column]), end
        spare = min(most_spent, most_total - psi * makespan) - spent
        for k in range(begin, end):
            other = lists[k]
            if other < 0:
                continue
            if reduced[other] > spare:
                break
            fits, run = spent + reduced[other] + psi * loads[other] < most_total, 0
            for e in range(ends[other], ends[other + 1]):
                run = run + 1 if run and members[e] == members[e - 1] else 1
                if left[members[e]] < run:
                    fits = False
                    break
            lists[top] = other
            top += fits
            steps += 4
        depth += 1
        levels[BEGIN, depth], levels[END, depth], levels[ROW, depth] = end, top, -1
        sums[SPENT, depth], sums[MAKESPAN, depth] = spent, makespan
    return EXHAUSTED, depth, steps
