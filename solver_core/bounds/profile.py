"""A lower bound on the cost for each interval of makespans."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.problem.grid import Grid

PARTS = 24  # Per split of an interval. More reach a narrow one sooner, but each must be bounded.
LAST_DIGITS = 1e-15  # Two ways of computing one grid value may differ by this, relatively.


@dataclass(frozen=True)
class Profile:
    """A schedule with a makespan from `lows[k]` to `highs[k]` costs at least `bounds[k]`."""

    lows: Floats
    highs: Floats
    bounds: Floats

    @classmethod
    def flat(cls, low: float, high: float, bound: float) -> Profile:
        """A single interval."""
        return cls(np.array([low]), np.array([high]), np.array([bound]))

    @property
    def bound(self) -> float:
        """The bound on all the intervals together; infinite if none is left."""
        return float(self.bounds.min(initial=np.inf))

    def raised(self, bounds: Floats) -> Profile:
        """With each bound lifted to the given one where that is higher. NaN lifts nothing."""
        return Profile(self.lows, self.highs, np.fmax(self.bounds, bounds))

    def only(self, kept: Bools) -> Profile:
        """Without the other intervals, which the caller must close or keep elsewhere."""
        return Profile(self.lows[kept], self.highs[kept], self.bounds[kept])

    def refined(self, k: int, grid: Grid) -> Profile:
        """Cut interval k into shorter ones, leaving out the values that no makespan can take."""
        low, high = float(self.lows[k]), float(self.highs[k])
        lows, highs = [], []
        start = low
        for cut in np.linspace(low, high, PARTS + 1)[1:].tolist():
            if start <= cut or cut == high and grid.down(high) >= start * (1 - LAST_DIGITS):
                lows.append(start)
                highs.append(max(grid.down(cut), start))
                start = grid.above(highs[-1])
        return Profile(
            np.concatenate([self.lows[:k], lows, self.lows[k + 1 :]]),
            np.concatenate([self.highs[:k], highs, self.highs[k + 1 :]]),
            np.insert(self.bounds, k, np.full(len(lows) - 1, self.bounds[k])),
        )
