"""The linking relaxation: a job goes to a machine only as far as that machine has its type.

Pooled prices let every job run on its best type even if only a small fraction of one machine has
that type. Here each job has a dual price of its own, as in facility location, and a machine earns
each price at most once.
"""

from dataclasses import replace

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds import linking_kernels as kernels
from solver_core.bounds.cuts import Cut
from solver_core.bounds.prices import PriceSearch, Relaxation
from solver_core.bounds.region import Region, TypeChoices
from solver_core.model.tolerances import TINY

MOST_CELLS = 100_000  # Jobs x pools. Each step sorts them, so more would be too slow.
MOST_MACHINES = 200  # With more, a fraction of one machine hardly weakens pooled prices.
# A step aims above the best bound by at most this share of it, for each step that is allowed.
REACH = 2e-4
UNPLACED_PRICE = 1e3  # In multiples of what all the other jobs pay.
LEAST_WIDTH = 0.001  # Relative. A narrower range of makespans is widened, since steps divide by it.
ROW_DAMPING = 3  # Rows' prices move this many times more slowly than jobs', against oscillation.
LEAST_SCALE = 0.1  # Of the mean price: added to each job's step, so that a price of 0 can rise.


class Linking:
    """Finds a dual price for each job, and the cuts that those prove.

    Its cuts hold on any types, for all makespans up to `high`. It ignores capacity and moves.
    """

    def __init__(self, search: PriceSearch, high: float) -> None:
        self._search = search
        self._fleet = search.fleet
        self._high = high
        self._kinds = np.arange(len(self._fleet.types))
        pools, _, sizes = search.open_pools(self._kinds, high)
        self._sizes = np.ascontiguousarray(sizes[:, :-1].T)
        self._pools = search.pools.columns(pools)
        none = np.zeros(0, dtype=np.int64)
        costs = np.zeros(len(self._kinds))
        weights = np.zeros((0, len(self._kinds)))
        self._all = TypeChoices(
            np.zeros(1, np.int64), none, self._kinds, none, costs, weights, costs[:0], 0
        )

    @staticmethod
    def suits(search: PriceSearch) -> bool:
        """Whether it is quick enough here, has types to choose, and sees every priced rule."""
        problem = search.problem
        is_small = 0 < problem.job_count * search.pools.count <= MOST_CELLS
        is_small &= problem.machine_count <= MOST_MACHINES
        misses_rules = problem.has_capacities or problem.has_homes
        return is_small and not (problem.types_are_fixed or misses_rules)

    def payments(self, region: Region, relaxation: Relaxation) -> Floats:
        """Job prices that prove at least what the pooled prices do."""
        pools, _, sizes = self._search.open_pools(region.choices.kinds, region.high)
        payments = self._search.payments(relaxation.prices, pools, sizes)
        # A job with no place here gets a huge price, so the cut demands a type that runs it.
        huge = UNPLACED_PRICE * payments.sum(where=payments < np.inf) or 1.0
        return np.nan_to_num(payments, posinf=huge)

    def cut(self, payments: Floats, makespan: float, high: float = np.inf) -> Cut:
        """The cut of these job prices that is tightest at this makespan. It holds up to `high`."""
        fleet, problem = self._fleet, self._fleet.problem
        rooms = fleet.rooms(np.array([min(makespan, self._high), min(high, self._high)]))
        figures = np.array([problem.power_weight, problem.phi, 0, np.inf, 0, 0, 0])
        options = self._ascend(self._all, rooms, payments.copy(), payments, figures, 0)
        prices, rebates = options[kernels.PRICE], options[kernels.REBATE]
        return Cut.priced(fleet, float(payments.sum()), prices, rebates, makespan)

    def improve(
        self, region: Region, cutoff: float, pooled: Relaxation, start: Floats, steps: int
    ) -> tuple[Relaxation, Floats]:
        """A relaxation of the region, and its prices for jobs and rows, found from `start`."""
        problem = self._fleet.problem
        choices = region.choices
        jobs = self._sizes.shape[1]
        low, high = region.low, region.high
        reach_share = REACH * steps
        rooms = self._fleet.rooms(np.array([min(low, (1 - LEAST_WIDTH) * high), high]))
        y = np.append(start, np.zeros(len(choices.limits)))[: jobs + len(choices.limits)]
        goal = 1.0
        reach = reach_share * low / max(high - low, LEAST_WIDTH * high, TINY)
        if not problem.is_pure_makespan:
            makespan = min(max(pooled.makespan, low), high)
            rooms[0] = self._fleet.rooms(makespan)
            goal = cutoff - choices.constant - problem.makespan_weight * makespan
            reach = reach_share * pooled.bound
        # Steps in proportion to a job's price, and to a machine's earnings per unit of a row.
        weights = np.abs(choices.weights)
        usual = weights.sum(axis=1) / np.maximum(np.count_nonzero(weights, axis=1), 1) + TINY
        earnings = y[:jobs].sum() / problem.machine_count
        scales = earnings / (ROW_DAMPING * usual * np.maximum(usual, np.abs(choices.limits)))
        scales = np.append(y[:jobs] + LEAST_SCALE * y[:jobs].mean(), scales)
        figures = np.array(
            [problem.power_weight, problem.phi, 0, goal, problem.is_pure_makespan, reach, 0]
        )
        options = self._ascend(choices, rooms, y, scales, figures, steps)
        if problem.is_pure_makespan:
            makespan = low + figures[kernels.LEVEL] * (high - low)
        cut = self.cut(y[:jobs], makespan, high)
        rows = np.tile(y[jobs:], (2, 1))
        counts = region.counts(options[kernels.SHARE] * choices.counts[choices.groups])
        bound = cut.bound(region, rows)
        linked = replace(
            pooled, bound=bound, row_prices=rows, cut=cut, makespan=makespan, counts=counts
        )
        return linked, y

    def _ascend(
        self, choices: TypeChoices, rooms: Floats, y: Floats, scales: Floats, figures: Floats,
        steps: int,
    ) -> Floats:  # fmt: skip
        fleet = self._fleet
        kinds = choices.kinds
        options = np.zeros((kernels.OPTION_ROWS, len(kinds)))
        options[: kernels.PRICE] = (
            *rooms[:, kinds], fleet.idle_loads[kinds], fleet.speeds[kinds], choices.costs
        )  # fmt: skip
        pools: Ints = self._pools[kinds]
        order = np.argsort(self._sizes / (y[: self._sizes.shape[1]] + TINY))
        kernels.ascend(
            self._sizes, fleet.problem.penalties, order, options, pools, choices.starts,
            choices.counts, choices.weights, choices.limits, scales, y, figures, steps,
        )  # fmt: skip
        scanned = len(kinds) * fleet.problem.job_count / fleet.problem.machine_count
        self._search.clock.charge(2e-4 + (steps + 5) * 3e-9 * (self._sizes.size + scanned))
        return options
