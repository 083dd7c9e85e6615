"""Cutting a region in two, so that neither part holds a given fractional choice of types."""

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.region import Region
from solver_core.problem.symmetry import GroupedFleet
from solver_core.problem.tables import decimal_step

# Smoothed and averaged solutions are never quite whole.
NEARLY_WHOLE = 0.02
MOST_SPEED_STEPS = 100  # With finer speeds, a branch on a type's total speed cuts off too little.
MOST_SHARED_SPEEDS = 200  # With more, weighing a branch for each speed would take too long.
LEAST_DOUBT = 0.1  # A type nearer than this to closed or open is not branched on first.
USED_SCORE = 1e-3  # If nothing is fractional, branch on a type that the relaxation uses,
ALLOWED_SCORE = 1e-6  # or else on any that is allowed.
OFF_WEIGHT = 0.1  # A branch on a type that runs no job tells less.


class TypeBranching:
    """Branches on sums over many machines first, and on single classes last.

    Fixing one machine merely moves the fraction to a similar one. So first comes a type's number of
    machines, if all pay the same for it; then its total speed; then its machines of one speed.
    """

    def __init__(self, fleet: GroupedFleet) -> None:
        problem = fleet.problem
        self._live = problem.live
        self._speeds = problem.speeds[fleet.class_machines]
        step = decimal_step(self._speeds)
        # Sums over the classes that are whole in every schedule, in the order of trial.
        self._sums = []
        money = (problem.costs + problem.spend)[fleet.class_machines]
        if len(money) > 1 and money.any() and (money == money[0]).all():
            self._sums.append(np.ones((1, len(money))))
        if len(self._speeds) > 1 and step > 0 and self._speeds.max() / step <= MOST_SPEED_STEPS:
            self._sums.append(np.rint(self._speeds / step)[None])
        distinct, repeats = np.unique(self._speeds, return_counts=True)
        if 0 < np.count_nonzero(repeats > 1) < MOST_SHARED_SPEEDS:
            self._sums.append(1.0 * (self._speeds == distinct[repeats > 1, None]))

    def split(self, region: Region, counts: Floats, *, open_first: bool = False) -> list[Region]:
        """Two regions that together hold all of this one's schedules.

        `counts` is classes x types. The region must have a free machine.

        With `open_first` it asks before all else whether a type is open at all.
        """
        totals = counts.sum(axis=0)
        is_open = region.settled.any(axis=0) | (region.weights < 0).any(axis=(0, 1))
        doubts = np.minimum(totals, 1 - totals) * (self._live & ~is_open)
        weights = -1.0 * (np.arange(len(totals)) == doubts.argmax()) * np.ones((len(counts), 1))
        if open_first and doubts.max() > LEAST_DOUBT:
            return [region.allowing(region.allowed & (weights == 0)), region.with_row(weights, -1)]
        for units in [] if open_first else self._sums:
            totals = units @ counts
            scores = _fraction(totals) * self._live * (units * self._speeds).max(axis=1)[:, None]
            row, type_ = np.unravel_index(scores.argmax(), scores.shape)
            if scores[row, type_] > 0:
                weights = np.zeros(counts.shape)
                weights[:, type_] = units[row]
                most = float(np.floor(totals[row, type_]))
                return [region.with_row(weights, most), region.with_row(-weights, -most - 1)]
        extra = counts - region.settled
        scores = _fraction(extra) + USED_SCORE * np.minimum(extra, 1) + ALLOWED_SCORE
        scores *= region.allowed
        scores *= self._speeds[:, None] * np.where(self._live, 1, OFF_WEIGHT)
        class_, type_ = np.unravel_index(scores.argmax(), scores.shape)
        more = int(np.clip(np.ceil(extra[class_, type_] - NEARLY_WHOLE), 1, region.free[class_]))
        return self._split_count(region, int(class_), int(type_), more)

    def _split_count(self, region: Region, class_: int, type_: int, more: int) -> list[Region]:
        """Either this many more machines of the class take the type, or fewer do."""
        cell = np.zeros(region.allowed.shape, dtype=bool)
        cell[class_, type_] = True
        fewer = region.allowing(region.allowed & ~cell)
        if more > 1:
            fewer = region.with_row(1.0 * cell, region.settled[class_, type_] + more - 1)
        return [fewer, region.allowing(region.allowed, region.settled + more * cell)]


def _fraction(values: Floats) -> Floats:
    distances = np.abs(values - np.rint(values))
    return distances * (distances > NEARLY_WHOLE)
