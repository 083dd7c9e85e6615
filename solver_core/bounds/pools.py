"""Pools: the kinds of machine that share a dual price for work, and one for capacity."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.problem.symmetry import GroupedFleet
from solver_core.problem.tables import first_of_each, row_classes

MOST_POOLS = 256  # More pools give a tighter bound, but Newton's method is cubic in them.
MOST_CELLS = 4e6  # Jobs x pools: limits the table of sizes.
MOST_PRODUCTS = 4e7  # Jobs x (prices that one job touches) ** 2: limits the work on the Hessian.
LEAST_WIDTH = 1e-3  # Keeps the prices that a job touches, per pool, above 0.


class Pools:
    """A pool per type, cut further where machines differ in access or in capacity for their speed.

    A job may use a pool if one of its machines would take it, so merging pools only relaxes.
    """

    def __init__(self, fleet: GroupedFleet) -> None:
        problem = self.problem = fleet.problem
        groups = row_classes(fleet.capacities / fleet.speeds, fleet.access[fleet.machines])
        jobs = max(problem.job_count, 1)
        share = problem.sets.mean(axis=1)[problem.job_sets]
        prices = 1 + problem.has_capacities + problem.has_homes
        width = prices * np.sqrt(np.square(share).sum() / jobs) + LEAST_WIDTH
        most = min(MOST_POOLS, MOST_CELLS / jobs, np.sqrt(MOST_PRODUCTS / jobs) / width)
        most = max(int(most / max(problem.live.sum(), 1)), 1)
        count = groups.max() + 1
        self.of_kind = row_classes(fleet.types, groups * min(most, count) // count)
        self.types = fleet.types[first_of_each(self.of_kind)]
        self.count = len(self.types)
        machines, types = np.nonzero(problem.allowed)
        self._members = np.zeros((problem.machine_count, self.count), dtype=bool)
        self._members[machines, self.of_kind[fleet.kind_of[machines, types]]] = True
        self._open = problem.sets.astype(np.float32) @ self._members.astype(np.float32) > 0
        self._capacities = self.greatest(np.arange(len(fleet.types)), fleet.capacities)

    def greatest(self, kinds: Ints, values: Floats) -> Floats:
        """Per pool, the greatest of these kinds' values, or -1."""
        result = np.full(self.count, -1.0)
        np.maximum.at(result, self.of_kind[kinds], values)
        return result

    def columns(self, pools: Ints) -> Ints:
        """Per kind, the position of its pool among these, or -1."""
        columns = np.full(self.count, -1)
        columns[pools] = np.arange(len(pools))
        return columns[self.of_kind]

    def sizes(self, pools: Ints, largest: Floats) -> Floats:
        """Jobs x (these pools, then the penalty): infinite where barred, or over `largest`."""
        problem = self.problem
        table = np.empty((problem.job_count, len(pools) + 1))
        sizes = table[:, :-1]
        table[:, -1] = problem.penalties
        sizes[:] = problem.sizes[:, self.types[pools]]
        barred = sizes > largest
        if not self._open.all():
            barred |= ~self._open[:, pools][problem.job_sets]
        if problem.has_capacities:
            barred |= problem.demands[:, None] > self._capacities[pools]
        sizes[barred] = np.inf
        return table

    def moves(self, pools: Ints) -> Floats:
        """Jobs x (these pools, then rejection): the least number of moves. Empty without homes."""
        homes = self.problem.homes
        if not self.problem.has_homes:
            return np.zeros((0, len(pools) + 1))
        table = np.repeat(homes.lengths.astype(float), len(pools) + 1).reshape(-1, len(pools) + 1)
        np.subtract.at(table[:, :-1], homes.rows, self._members[homes.values][:, pools])
        return table
