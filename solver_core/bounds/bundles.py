"""Jobs whose sizes and penalties are nearly in proportion, joined so that prices come quicker."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.pools import Pools
from solver_core.model.tolerances import TINY
from solver_core.problem.tables import row_minimum

FEWEST_JOBS = 500  # With fewer, prices come quickly enough from the jobs themselves.
# With more jobs than this, their proportions are taken to fill each bundle's whole spread.
MANY_JOBS = 20_000
# How far apart the proportions in one bundle may be, as a logarithm. The finest that pays is used.
SPREADS = 0.12, 0.03, 0.007
LEAST_SAVING, MOST_BUNDLES = 4, 40_000  # With fewer jobs in each, or more bundles, they do not pay.
AMPLE_SAVING, AMPLE_BUNDLES = 20, 4000  # Past either of these, no finer spread is tried.
SPREADS_PER_SOFTNESS = 3  # A coarse bundle's softness is its spread divided by this.
BARRED = 1e6  # Stands for an infinite size in a job's hash.


@dataclass(frozen=True)
class Bundles:
    """Similar jobs added up, as a smaller table for Newton's method.

    No bound rests on these: prices found on them are proven on the jobs themselves.
    """

    sizes: Floats  # bundles x (pools, then the penalty)
    demands: Floats
    counts: Ints
    softness: float  # Smoothing less than this would see ties that the jobs do not have.

    @classmethod
    def if_few(cls, pools: Pools) -> Bundles | None:
        """Bundle the jobs, or None if that would save little."""
        problem = pools.problem
        bundles = None
        if problem.job_count < FEWEST_JOBS or problem.has_homes or problem.types_are_fixed:
            return None
        table = pools.sizes(np.arange(pools.count), np.full(pools.count, np.inf))
        least = row_minimum(table) + TINY
        weights = np.random.default_rng(0).random(pools.count + 2)
        columns = [*table.T, problem.demands]
        for spread in SPREADS:
            hashes = np.zeros(len(table))
            for weight, column in zip(weights, columns, strict=True):
                hashes += weight * np.fmin(np.rint(np.log(column / least + TINY) / spread), BARRED)
            _, numbers, counts = np.unique(hashes, return_inverse=True, return_counts=True)
            if len(counts) > min(len(table) / LEAST_SAVING, MOST_BUNDLES):
                break
            *sizes, demands = (np.bincount(numbers, column).astype(float) for column in columns)
            is_blurred = spread > SPREADS[-1] and len(table) > MANY_JOBS
            softness = spread / SPREADS_PER_SOFTNESS * is_blurred
            bundles = cls(np.column_stack(sizes), demands, counts, softness)
            if len(counts) > min(len(table) / AMPLE_SAVING, AMPLE_BUNDLES):
                break
        return bundles

    def open_sizes(self, pools: Ints, largest: Floats) -> Floats:
        """Like `Pools.sizes`, by each bundle's mean job. No bundle is left without an option."""
        sizes = self.sizes[:, np.append(pools, -1)]
        is_barred = sizes > self.counts[:, None] * np.append(largest, np.inf)
        is_barred &= ~is_barred.all(axis=1)[:, None]
        return np.ascontiguousarray(np.where(is_barred, np.inf, sizes))
