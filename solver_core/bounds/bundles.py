"""Jobs whose sizes and penalties are nearly in proportion, joined so that prices come quicker."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.pools import Pools
from solver_core.model.tolerances import TINY
from solver_core.problem.tables import row_minimum

FEWEST_JOBS = 500
# With more jobs than this, their proportions are taken to fill each bundle's whole spread.
MANY_JOBS = 20_000
# How far apart the proportions in one bundle may be, as a logarithm. The finest that pays is used.
SPREADS = 0.12, 0.03, 0.007


@dataclass(frozen=True)
class Bundles:
    """No bound rests on these: prices found on them are proven on the jobs themselves."""

    sizes: Floats  # bundles x (pools, then the penalty)
    demands: Floats
    counts: Ints
    softness: float  # Smoothing less than this would see ties that the jobs do not have.

    @classmethod
    def if_few(cls, pools: Pools) -> Bundles | None:
        problem, bundles = pools.problem, None
        if problem.job_count < FEWEST_JOBS or problem.has_homes or problem.types_are_fixed:
            return None
        table = pools.sizes(np.arange(pools.count), np.full(pools.count, np.inf))
        least, weights = row_minimum(table) + TINY, np.random.default_rng(0).random(pools.count + 2)
        columns = [*table.T, problem.demands]
        for spread in SPREADS:
            hashes = np.zeros(len(table))
            for weight, column in zip(weights, columns, strict=True):
                hashes += weight * np.fmin(np.rint(np.log(column / least + TINY) / spread), 1e6)
            _, numbers, counts = np.unique(hashes, return_inverse=True, return_counts=True)
            if len(counts) > min(len(table) / 4, 40_000):
                break
            *sizes, demands = (np.bincount(numbers, column).astype(float) for column in columns)
            is_blurred = spread > SPREADS[-1] and len(table) > MANY_JOBS
            bundles = cls(np.column_stack(sizes), demands, counts, spread / 3 * is_blurred)
            if len(counts) > min(len(table) / 20, 4000):
                break
        return bundles

    def open_sizes(self, pools: Ints, largest: Floats) -> Floats:
        sizes = self.sizes[:, np.append(pools, -1)]
        is_barred = sizes > self.counts[:, None] * np.append(largest, np.inf)
        return np.ascontiguousarray(
            np.where(is_barred & ~is_barred.all(axis=1)[:, None], np.inf, sizes)
        )
