"""A revised simplex with an explicit inverse; `linear_program` says why it is not HiGHS.

It minimises `costs @ x` under `A x = rhs`, `x >= 0`. The first columns of A are the identity and
then its negative, so there is always a feasible basis. No bound rests on its accuracy: callers take
its duals as prices and work out for themselves what those prove.
"""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

FEASIBLE = 1e-9  # How far a variable may be below 0.
OPTIMAL = 1e-10  # How far a reduced cost may be below 0.
PIVOT = 1e-7  # A smaller pivot would spoil the inverse.
NEGLIGIBLE = 1e-14  # A smaller entry of the inverse is dropped, which keeps it sparse.
DEPENDENT = 1e-9  # A column with no larger pivot depends on the others.
CLEARLY_INFEASIBLE = 10 * FEASIBLE  # Dual pivots ignore what the ratio test itself lets pass.


@subroutine
def _express(
    starts: Ints, rows: Ints, values: Floats, inverse: Floats, column: int, out: Floats
) -> None:
    """Write a column in terms of the basis. `inverse` is stored transposed."""
    for i in range(len(out)):
        out[i] = 0.0
    for k in range(starts[column], starts[column + 1]):
        row, value = rows[k], values[k]
        for i in range(len(out)):
            out[i] += value * inverse[row, i]


@subroutine
def _pivot(inverse: Floats, column: Floats, leaving: int) -> None:
    for row in range(len(column)):
        factor = inverse[row, leaving] / column[leaving]
        if abs(factor) > NEGLIGIBLE:
            for i in range(len(column)):
                inverse[row, i] -= factor * column[i]
            inverse[row, leaving] = factor
        else:
            inverse[row, leaving] = 0.0


@subroutine
def _multiply(starts: Ints, rows: Ints, values: Floats, vector: Floats, out: Floats) -> None:
    for j in range(len(out)):
        total = 0.0
        for k in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            total += values[k] * vector[np.uint64(rows[k])]
        out[j] = total


@kernel("void(i8[::1], i8[::1], f8[::1], i8[::1], f8[:, ::1])")
def refactor(starts: Ints, rows: Ints, values: Floats, basis: Ints, inverse: Floats) -> None:
    """Invert the basis afresh. A column that depends on the others gives way to a slack."""
    size = len(basis)
    wanted = np.empty(size, np.int64)
    column = np.empty(size)
    for i in range(size):
        for k in range(size):
            inverse[i, k] = 1.0 if i == k else 0.0
        wanted[i] = basis[i]
        basis[i] = -1
    for turn in range(2 * size):
        entering = wanted[turn % size]
        if (entering < 2 * size) != (turn < size):
            continue
        _express(starts, rows, values, inverse, entering, column)
        leaving, largest = -1, DEPENDENT
        for i in range(size):
            if basis[i] < 0 and abs(column[i]) > largest:
                leaving, largest = i, abs(column[i])
        if leaving >= 0:
            _pivot(inverse, column, leaving)
            basis[leaving] = entering
    for i in range(size):
        if basis[i] < 0:
            basis[i] = i


@subroutine
def _entering_for_dual(reduced: Floats, row: Floats, basic: Floats) -> int:
    """Harris's ratio test: the largest pivot among the columns that are nearly first."""
    limit = np.inf
    for j in range(len(row)):
        if row[j] < -PIVOT and not basic[j]:
            limit = min(limit, (max(reduced[j], 0.0) + OPTIMAL) / -row[j])
    entering, largest = -1, PIVOT
    for j in range(len(row)):
        if -row[j] > largest and not basic[j] and reduced[j] <= -row[j] * limit:
            entering, largest = j, -row[j]
    return entering


@subroutine
def _leaving_for_primal(x: Floats, column: Floats) -> int:
    limit = np.inf
    for i in range(len(x)):
        if column[i] > PIVOT:
            limit = min(limit, (max(x[i], 0.0) + FEASIBLE) / column[i])
    leaving, largest = -1, PIVOT
    for i in range(len(x)):
        if column[i] > largest and x[i] <= column[i] * limit:
            leaving, largest = i, column[i]
    return leaving


@kernel(
    "i8(i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], i8[::1], f8[:, ::1], f8[::1], f8[::1],"
    " f8[::1], i8)"
)
def pivot(
    starts: Ints, rows: Ints, values: Floats, costs: Floats, rhs: Floats, basis: Ints,
    inverse: Floats, x: Floats, duals: Floats, reduced: Floats, most: int,
) -> int:  # fmt: skip
    """Make dual pivots until the basis is feasible, then primal ones; return how many."""
    size, count = len(rhs), len(costs)
    column, vector = np.empty(size), np.empty(size)
    row, weights, basic = np.empty(count), np.empty(count), np.empty(count)
    pivots = 0
    for phase in range(3):  # Dual pivots, primal pivots, and a last refresh of x and the duals.
        for i in range(size):
            x[i] = 0.0
            vector[i] = costs[basis[i]]
        for k in range(size):
            total = 0.0
            for i in range(size):
                x[i] += inverse[k, i] * rhs[k]
                total += inverse[k, i] * vector[i]
            duals[k] = total
        _multiply(starts, rows, values, duals, reduced)
        for j in range(count):
            reduced[j] = costs[j] - reduced[j]
            weights[j] = 1.0
            basic[j] = 0.0
        for i in range(size):
            basic[basis[i]] = 1.0
        while phase < 2 and pivots < most:
            leaving = entering = -1
            if phase == 0:
                worst = -CLEARLY_INFEASIBLE
                for i in range(size):
                    if x[i] < worst:
                        leaving, worst = i, x[i]
            else:
                best = 0.0
                for j in range(count):
                    gain = -reduced[j]
                    if gain > OPTIMAL and gain * gain > best * weights[j] and not basic[j]:
                        entering, best = j, gain * gain / weights[j]
                if entering >= 0:
                    _express(starts, rows, values, inverse, entering, column)
                    leaving = _leaving_for_primal(x, column)
            if leaving < 0:
                break
            for k in range(size):
                vector[k] = inverse[k, leaving]
            _multiply(starts, rows, values, vector, row)
            if phase == 0:
                entering = _entering_for_dual(reduced, row, basic)
                if entering < 0:
                    break
                _express(starts, rows, values, inverse, entering, column)
                reduced[entering] = max(reduced[entering], 0.0)
            step = max(x[leaving] / column[leaving], 0.0)
            shift = reduced[entering] / row[entering]
            for i in range(size):
                x[i] -= step * column[i]
            x[leaving] = step
            growth = weights[entering] / (row[entering] * row[entering])
            for j in range(count):
                reduced[j] -= shift * row[j]
                weights[j] = max(weights[j], growth * row[j] * row[j])  # Devex pricing
            _pivot(inverse, column, leaving)
            basic[basis[leaving]] = 0.0
            basic[entering] = 1.0
            basis[leaving] = entering
            pivots += 1
    return pivots
