"""The price bound: what any prices on work and on the rules prove about a region.

Each job pays for its cheapest type or its penalty, and each machine sells work on its best type.
What a schedule's jobs pay is what its machines earn, so the total is at most its cost.
"""

from dataclasses import dataclass

import numpy as np

from solver_core.bounds import price_kernels
from solver_core.bounds.grid import TOLERANCE, Grid
from solver_core.bounds.region import Region
from solver_core.model.arrays import Floats, Ints
from solver_core.run.problem import Problem

# Up to this many machines choose their types together, by a knapsack over the budget.
MOST_SHARING = 150
KNAPSACK_CELLS = 600_000


@dataclass(frozen=True)
class Supply:
    """The machines' answer to the prices at one end of the makespan's range."""

    types: Ints
    work: Floats
    costs: Floats


class Market:
    """Evaluates prices on one region. `ends` are the makespans at which the least value lies."""

    def __init__(self, problem: Problem, grid: Grid, region: Region) -> None:
        self.problem = problem
        most = grid.capacities(region.high)
        self.allowed = region.allowed & (problem.base <= most[:, None] * (1 + 1e-12))
        self.largest = np.where(self.allowed, most[:, None] * (1 + 1e-12), -1.0).max(axis=0)
        if problem.psi == 0 or region.high <= region.low:
            self.ends, self._capacities = [region.low], [most]
        else:
            self.ends = [region.low, region.high * (1 + TOLERANCE)]
            self._capacities = [end * problem.speeds for end in self.ends]
        shape = (len(region.rules), problem.base.size)
        self.weights = np.reshape([rule.weights for rule in region.rules], shape)
        self.limits = np.array([rule.limit for rule in region.rules])
        self._heft = np.abs(self.weights).sum(axis=1) + np.abs(self.limits)
        self._rows = np.arange(0, problem.base.size, problem.type_count)
        costs = np.where(self.allowed, problem.costs, np.inf)
        spare = problem.budget - costs.min(axis=1).sum() if region.rules else 0.0
        self.is_empty = not (spare >= 0 and self.allowed.any(axis=1).all())
        few = problem.machine_count <= MOST_SHARING and not self.is_empty
        self.shares_budget = few and bool(region.rules) and bool(problem.costs.any())
        self.knapsack_cells = 0
        if self.shares_budget:
            self._extra_costs, self._spare = _knapsack(costs, float(spare))
            self.knapsack_cells = self._spare * costs.size
        # Rounding in a sum of k terms is below k times 2 ** -53 of their magnitude.
        self._rounding = (problem.job_count + problem.machine_count + 1000) * 2.3e-16

    def demand(self, prices: Floats, blocks: Ints, block_count: int) -> Floats:
        """Blocks of jobs x (work on each type, then penalties)."""
        problem, demand = self.problem, np.zeros((block_count, len(prices) + 1))
        price_kernels.job_demand(
            problem.sizes, problem.penalties, self.largest, prices, blocks, demand
        )
        return demand

    def supply(self, end: int, prices: Floats, tolls: Floats) -> Supply:
        """`tolls` are the prices of the rules."""
        problem = self.problem
        work, costs = np.empty(self.allowed.shape), np.empty(self.allowed.shape)
        price_kernels.machine_offers(
            problem.speeds, problem.base, self.allowed, self._capacities[0], self._capacities[end],
            1 - problem.psi, problem.phi, prices, work, costs,
        )  # fmt: skip
        values = costs - prices * work + (tolls @ self.weights).reshape(work.shape)
        types = values.argmin(axis=1)
        if self.shares_budget:
            price_kernels.affordable_types(values, self._extra_costs, self._spare, types)
        cells = self._rows + types
        return Supply(types, work.ravel()[cells], costs.ravel()[cells])

    def usage(self, supply: Supply) -> Floats:
        """Rules x machines: each machine's weight in each rule."""
        return self.weights[:, self._rows + supply.types]

    def bound(self, prices: Floats, tolls: Floats, demand: Floats, supplies: list[Supply]) -> float:
        """What these answers prove, for any `prices` and `tolls` (ends x rules) from 0 up."""
        totals = demand.sum(axis=0)
        paid, values = totals[:-1] @ prices + totals[-1], []
        for makespan, toll, supply in zip(self.ends, tolls, supplies, strict=True):
            costs = paid + self.problem.psi * makespan + supply.costs.sum()
            earned = prices[supply.types] @ supply.work
            fees = toll @ (self.usage(supply).sum(axis=1) - self.limits)
            magnitude = costs + earned + toll @ self._heft
            values.append(costs - earned + fees - self._rounding * magnitude)
        return float(min(values)) if np.isfinite(values).all() else -np.inf


def _knapsack(costs: Floats, spare: float) -> tuple[Ints, int]:
    """Each type's cost above its machine's cheapest, and the money for those, in whole units.

    Costs are rounded down, which only widens the choice.
    """
    most = KNAPSACK_CELLS // costs.size + 1
    extra = costs - costs.min(axis=1, keepdims=True)
    whole = spare <= most and bool((costs == np.rint(costs)).all())
    unit = 1.0 if whole else spare / most * (1 + 1e-9) + 1e-300
    with np.errstate(over="ignore"):
        return np.minimum(extra / unit, most + 1).astype(np.int64), int(spare) if whole else most
