"""A linear program that grows by columns and keeps its basis between solves.

It has a simplex method of its own, and not HiGHS, for two reasons. Column generation solves a small
program again and again from its last basis, and there this one is faster. And it works in short
slices, so a stop is heard, whereas HiGHS inside OR-Tools cannot be interrupted.
"""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.bounds import simplex_kernels
from solver_core.model.tolerances import LP_ZERO
from solver_core.run.clock import Clock

# Slices of pivots touch about this many numbers, a few hundredths of a second.
SLICE_CELLS = 5e7
REFACTOR_PIVOTS = 200  # Between fresh inverses, plus two a row. More let errors build up.


class LinearProgram:
    """Minimises `costs @ x` under `A x = rhs`, `x >= 0`; entries should be of order 1.

    Each row has two elastic columns, whose costs confine its dual: see `confine`.
    """

    def __init__(self, rhs: Floats, clock: Clock) -> None:
        size = self.size = len(rhs)
        self.rhs = rhs
        self._clock = clock
        self._starts = np.arange(2 * size + 1)
        self._rows = np.tile(np.arange(size), 2)
        self._values = np.repeat([1.0, -1.0], size)
        self._costs = np.zeros(2 * size)
        self._basis = np.arange(size)
        self._inverse = np.eye(size)
        self._x = np.zeros(size)
        self.duals = np.zeros(size)
        self._reduced = np.zeros(2 * size)
        self._pivots_since_refactor = 0

    @property
    def costs(self) -> Floats:
        """The added columns' costs; may be changed in place."""
        return self._costs[2 * self.size :]

    @property
    def reduced_costs(self) -> Floats:
        """Those of the added columns at the last basis; 0 for a column added since."""
        return self._reduced[2 * self.size :]

    @property
    def value(self) -> float:
        """The objective at the last basis, with the elastic columns' costs. It is no proof."""
        return float(self.duals @ self.rhs)

    def confine(self, rows: slice | Ints, low: Floats | float, high: Floats | float) -> None:
        """Keep these rows' duals from `low` to `high`. A row `<=` has `high` 0."""
        self._costs[: self.size][rows] = high
        self._costs[self.size : 2 * self.size][rows] = -low

    def add(self, columns: Floats, costs: Floats) -> None:
        """Append columns, each given as a dense row of `columns`."""
        which, rows = np.nonzero(columns)
        ends = np.searchsorted(which, np.arange(1, len(costs) + 1))
        self._starts = np.concatenate([self._starts, self._starts[-1] + ends])
        self._rows = np.concatenate([self._rows, rows])
        self._values = np.concatenate([self._values, columns[which, rows]])
        self._costs = np.concatenate([self._costs, costs])
        self._reduced = np.concatenate([self._reduced, np.zeros(len(costs))])

    def retain(self, wanted: Bools) -> Bools:
        """Drop the added columns that are neither wanted nor basic. Return which are left."""
        kept = np.concatenate([np.ones(2 * self.size, dtype=bool), wanted])
        kept[self._basis] = True
        lengths = np.diff(self._starts)
        entries = np.repeat(kept, lengths)
        self._rows, self._values = self._rows[entries], self._values[entries]
        self._starts = np.concatenate([[0], np.cumsum(lengths[kept])])
        self._costs, self._reduced = self._costs[kept], self._reduced[kept]
        self._basis = (np.cumsum(kept) - 1)[self._basis]
        return kept[2 * self.size :]

    def improve(self) -> bool:
        """Pivot for a short while. True once the basis is optimal."""
        matrix = self._starts, self._rows, self._values
        cells = self.size**2 / 4 + 2 * len(self._rows) + 3 * len(self._costs)
        interval = REFACTOR_PIVOTS + 2 * self.size
        if self._pivots_since_refactor > interval:
            simplex_kernels.refactor(*matrix, self._basis, self._inverse)
            self._pivots_since_refactor = 0
            self._clock.charge(self.size**3 * 1e-10)
        most = int(min(SLICE_CELLS / cells, interval)) + 1
        pivots = simplex_kernels.pivot(
            *matrix, self._costs, self.rhs, self._basis, self._inverse, self._x, self.duals,
            self._reduced, most,
        )  # fmt: skip
        self._pivots_since_refactor += pivots
        self._clock.charge(2e-5 + (pivots + 6) * cells * 6e-10)
        if not np.isfinite(self.duals).all():
            self._basis, self._inverse = np.arange(self.size), np.eye(self.size)
            self.duals[:] = self._x[:] = 0
        return pivots < most

    def solution(self) -> tuple[Ints, Floats]:
        """The added columns that are in use, and their values."""
        used = (self._basis >= 2 * self.size) & (self._x > LP_ZERO)
        return self._basis[used] - 2 * self.size, self._x[used]

    def elastic(self) -> Floats:
        """Per row, `rhs - A x` over the added columns: negative where a row `<=` is broken."""
        amounts = np.zeros(2 * self.size)
        used = self._basis < 2 * self.size
        amounts[self._basis[used]] = self._x[used]
        return amounts[: self.size] - amounts[self.size :]
