"""The values that a makespan or a cost can take when the data are multiples of one step."""

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.tolerances import ROUNDING

RESOLUTION = 0.01  # The largest tolerance, in ticks, at which rounding to the grid is still safe.


class Grid:
    """The values 0 and `offsets[i] + k * ticks[i]`, for whole k from 0 up.

    With ticks of 0 every value is possible, and the methods change nothing. Values closer than
    `ROUNDING` count as the same, always to the safe side. So do those closer than `noise`, which is
    for sums in which large terms cancel.
    """

    def __init__(self, ticks: Floats, offsets: Floats, noise: float = 0.0) -> None:
        self.noise = noise
        pairs = np.unique(ticks + 1j * offsets)
        self._ticks, self._offsets = pairs.real, pairs.imag
        self.tick = float(ticks.min()) if len(ticks) else 0.0

    def resolves(self, value: float) -> bool:
        """Whether the steps are large beside the tolerance, at this value."""
        return value * ROUNDING < RESOLUTION * self.tick

    def count(self, low: float, high: float) -> float:
        """About how many values lie between these two."""
        return float((high - low) * (1 / self._ticks).sum()) if self.tick else np.inf

    def up(self, value: float) -> float:
        """The least possible value from this one up."""
        if not (value > 0 and self.resolves(value)):
            return value
        return self._least(np.ceil(self._counts(value * (1 - ROUNDING) - self.noise)))

    def down(self, value: float) -> float:
        """The greatest possible value from this one down."""
        if not self.resolves(value):
            return value
        return self._greatest(np.floor(self._counts(value * (1 + ROUNDING) + self.noise)))

    def above(self, value: float) -> float:
        """A lower bound on every possible value that is greater than this one."""
        if not self.resolves(value):
            return value
        # A smaller tolerance than that of a machine's room, or a makespan on the border between
        # two ranges would belong to neither.
        return self._least(np.floor(self._counts(value * (1 + ROUNDING / 4))) + 1)

    def below(self, value: float) -> float:
        """An upper bound on every possible value that is less than this one."""
        if not self.resolves(value):
            return value
        return self._greatest(np.ceil(self._counts(value * (1 - ROUNDING) - self.noise)) - 1)

    def _counts(self, value: float) -> Floats:
        return (value - self._offsets) / self._ticks

    def _least(self, counts: Floats) -> float:
        return float((self._offsets + np.maximum(counts, 0) * self._ticks).min())

    def _greatest(self, counts: Floats) -> float:
        return float((self._offsets + counts * self._ticks).max(where=counts >= 0, initial=0))
