"""The values that a makespan can take when all sizes are multiples of one step."""

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.run.problem import Problem

# Far above rounding error; values closer than this count as the same, always to the safe side.
TOLERANCE = 1e-11


class Grid:
    """A makespan is `k * step / speed` for a whole k and some machine's speed.

    Without a step every value is possible, and the methods change nothing.
    """

    def __init__(self, problem: Problem) -> None:
        self.step = problem.step
        self._speeds = problem.speeds
        self._ticks = problem.step / np.unique(problem.speeds)

    def up(self, makespan: float) -> float:
        """The least possible makespan from this one up."""
        if not self.step:
            return makespan
        return float((np.ceil(makespan / self._ticks * (1 - TOLERANCE)) * self._ticks).min())

    def down(self, makespan: float) -> float:
        """The greatest possible makespan from this one down."""
        if not self.step:
            return makespan
        return float((np.floor(makespan / self._ticks * (1 + TOLERANCE)) * self._ticks).max())

    def above(self, makespan: float) -> float:
        """A value that no makespan greater than this one falls short of."""
        if not self.step:
            return makespan
        # It must skip less than `capacities` admits, or a value on the edge would be lost to both.
        counts = np.floor(makespan / self._ticks * (1 + TOLERANCE / 4)) + 1
        return float((counts * self._ticks).min()) if self.resolves(makespan) else makespan

    def below(self, makespan: float) -> float:
        """A value that no makespan less than this one exceeds."""
        if not self.step:
            return makespan
        counts = np.ceil(makespan / self._ticks * (1 - TOLERANCE)) - 1
        return float((counts * self._ticks).max()) if self.resolves(makespan) else makespan

    def resolves(self, makespan: float) -> bool:
        """Whether the steps are large beside the tolerance, at this makespan."""
        return bool(self.step) and makespan * TOLERANCE < 0.01 * self._ticks[-1]

    def capacities(self, makespan: float) -> Floats:
        """The most work that each machine can hold within this makespan."""
        work = makespan * self._speeds * (1 + TOLERANCE)
        return np.floor(work / self.step) * self.step if self.step else work
