"""Finding the prices that prove the most about a region, by column generation.

Jobs and machines are pooled in a few blocks each. A column is one block's answer to some prices;
the program mixes answers so that demand meets supply, and its duals are the next prices. These
stay in a box around the best prices so far, which grows while it holds them back.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solver_core.bounds import price_kernels
from solver_core.bounds.grid import Grid
from solver_core.bounds.linear_program import LinearProgram
from solver_core.bounds.prices import Market, Supply
from solver_core.bounds.region import Region
from solver_core.bounds.simple import working_speeds
from solver_core.model.arrays import Floats, Ints
from solver_core.run.clock import Clock
from solver_core.run.problem import Problem

LARGE = 1e5
MOST_ROUNDS = 400
MOST_SLICES = 20
INHERITED = 12
# From this many types on, the box must also shrink, or the prices swing too wildly.
MANY_TYPES = 8


@dataclass(frozen=True)
class Answer:
    """The jobs' demand at some prices, kept because it serves neighbouring regions too."""

    prices: Floats
    largest: Floats
    demand: Floats


@dataclass
class Relaxation:
    """A region's bound, the prices that prove it, and the fractional plan behind them."""

    bound: float
    prices: Floats
    makespan: float = 0.0
    shares: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # machines x types
    work: Floats = field(default_factory=lambda: np.zeros(0))  # per machine, pins left out
    choices: list[Ints] = field(default_factory=list)  # whole types behind the shares, if any
    answers: list[Answer] = field(default_factory=list)
    mix: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # job blocks x answers


class PriceSearch:
    def __init__(self, problem: Problem, clock: Clock, should_stop: Callable[[], bool]) -> None:
        self.problem, self.clock, self.should_stop = problem, clock, should_stop
        self.grid = Grid(problem)
        live = int(problem.live.sum())
        self.largest_sizes = problem.sizes.max(axis=0, where=np.isfinite(problem.sizes), initial=0)
        self.job_blocks = np.zeros(problem.job_count, dtype=np.int64)
        if live > 1:
            self.job_blocks = _merged(problem.sizes.argmin(axis=1), 60)
        if 4 < live < 30:
            self.job_blocks = 2 * self.job_blocks + np.arange(problem.job_count) % 2
        self.job_block_count = int(self.job_blocks.max(initial=0)) + 1
        self._by_speed = _merged(problem.speeds, 6)

    def machine_blocks(self, market: Market) -> Ints:
        """Machines in one block answer as one; more blocks take fewer rounds, but longer ones."""
        settled = (market.allowed.sum(axis=1) == 1).all()
        if settled and self.problem.psi < 1:
            return _merged(market.allowed.argmax(axis=1), 50)
        return np.zeros_like(self._by_speed) if settled or market.shares_budget else self._by_speed

    def relax(
        self, region: Region, cutoff: float, near: Relaxation | None = None, precision: float = 0.0
    ) -> Relaxation:
        """Stop at `cutoff`, or when the bound could rise by only `precision` of the way there."""
        market = Market(self.problem, self.grid, region)
        prices = self.natural_prices(cutoff) if near is None else near.prices
        if market.is_empty:
            return Relaxation(np.inf, prices)
        with np.errstate(all="ignore"):
            return _Master(self, market, cutoff, prices).run(near, precision)

    def natural_prices(self, cost: float) -> Floats:
        """Prices at which the jobs would pay about `cost` in all."""
        sizes = self.problem.least_sizes[:: 1 + self.problem.job_count // 5000]
        work = sizes[np.isfinite(sizes)].sum() * self.problem.job_count / max(len(sizes), 1)
        price = cost / work if work > 0 else 1 / max(working_speeds(self.problem).sum(), 1e-300)
        return np.where(self.problem.live, price, 0.0)


def _merged(keys: Floats | Ints, most: int) -> Ints:
    """Number the distinct keys, giving neighbours one number if there are more than `most`."""
    classes = np.unique(keys, return_inverse=True)[1]
    return classes * min(most, classes.max(initial=0) + 1) // (classes.max(initial=0) + 1)


class _Master:
    """Rows: one per job block; one per type; per end of the range one per machine block and one
    per rule; last, the two ends' weights sum to 1. Costs are in units of `scale`."""

    def __init__(self, search: PriceSearch, market: Market, cutoff: float, prices: Floats) -> None:
        self.search, self.market, self.cutoff, self.scale = search, market, cutoff, cutoff
        problem, ends = search.problem, len(market.ends)
        self.live = problem.live & (market.largest >= 0)
        self.first_prices = np.where(self.live, prices, 0.0)
        self.unit = np.maximum(self.first_prices, 1e-3 * search.natural_prices(cutoff).max())
        self.rule_units = np.abs(market.weights).max(axis=1, initial=0) * problem.machine_count**0.5
        self.work_rows = slice(search.job_block_count, search.job_block_count + len(prices))
        self.blocks = search.machine_blocks(market)
        self.members = (self.blocks == np.arange(self.blocks.max() + 1)[:, None]).astype(float)
        per_end = len(self.members) + len(market.limits)
        rows = self.work_rows.stop + np.arange(ends * per_end).reshape(ends, per_end)
        self.block_rows, self.rule_rows = np.hsplit(rows, [len(self.members)])
        rhs = np.zeros(self.work_rows.stop + ends * per_end + 1)
        rhs[: search.job_block_count] = rhs[-1] = 1
        self.program = LinearProgram(rhs, search.clock)
        self.program.confine(slice(None), -LARGE, LARGE)
        columns = np.zeros((ends, len(rhs)))
        for end, column in enumerate(columns):
            column[self.block_rows[end]], column[-1] = -1, 1
            column[self.rule_rows[end]] = -market.limits / self.rule_units
        self.program.add(columns, problem.psi * np.array(market.ends) / self.scale)
        # Per column after these: the answer or supply that it came from, and its block.
        self.origins: list[tuple[Answer | Supply, int]] = []
        self._pending: list[tuple[Floats, Floats]] = []

    def run(self, near: Relaxation | None, precision: float) -> Relaxation:
        program = self.program
        prices, tolls = self.first_prices, np.zeros(self.rule_rows.shape)
        best = Relaxation(-np.inf, prices)
        for answer in near.answers[-INHERITED:] if near else []:
            if self._still_fits(answer):
                self._add_demand(answer)
        radius, most_toll = (0.05 if near else 0.5), 1.0
        for _ in range(MOST_ROUNDS):
            bound = self._try(prices, tolls)
            if bound > best.bound:
                best = Relaxation(bound, prices)
            if best.bound >= self.cutoff or not self._pending:
                return best
            program.add(*map(np.concatenate, zip(*self._pending, strict=True)))
            self._pending.clear()
            centre = best.prices / self.unit
            reach = radius * np.maximum(centre, 0.1)
            low = np.maximum(centre - reach, 0) * self.live
            program.confine(self.work_rows, -(centre + reach) * self.live, -low)
            program.confine(self.rule_rows.ravel(), -most_toll, 0.0)
            for _ in range(MOST_SLICES):
                if program.improve() or self.search.should_stop():
                    break
            elastic = program.elastic()
            spare = elastic[self.work_rows]
            boxed_in = bool((((spare < -1e-9) | ((spare > 1e-9) & (low > 0))) & self.live).any())
            rules_broken = bool((elastic[self.rule_rows] < -1e-9).any())
            shortfall = program.value * self.scale - best.bound
            tolerance = min(precision * (self.cutoff - best.bound), 1e-4 * self.scale)
            close = shortfall <= max(tolerance, 1e-9 * self.scale)
            if (close and not (boxed_in or rules_broken)) or self.search.should_stop():
                break
            if boxed_in and (close or (bound == best.bound and len(prices) < MANY_TYPES)):
                radius *= 3
            if rules_broken:
                most_toll *= 4
            if max(radius, most_toll, centre.max()) > 1e9:
                break
            prices = np.maximum(-program.duals[self.work_rows], 0) * self.unit * self.live
            tolls = np.maximum(-program.duals[self.rule_rows], 0) * self.scale / self.rule_units
            if len(prices) >= MANY_TYPES and not close and bound < best.bound - 0.5 * shortfall:
                radius *= 0.7
        return self._with_plan(best)

    def _still_fits(self, answer: Answer) -> bool:
        largest = self.search.largest_sizes
        return bool(
            (np.minimum(answer.largest, largest) <= self.market.largest)[self.live].all()
            and not answer.demand[:, :-1][:, ~self.live].any()
        )

    def _try(self, prices: Floats, tolls: Floats) -> float:
        """Queue everyone's answer to these prices as columns, and return the bound."""
        search, market, problem = self.search, self.market, self.search.problem
        search.clock.charge(
            3.5e-4
            + 2.5e-9 * problem.sizes.size
            + 2e-8 * problem.base.size
            + 5e-10 * market.knapsack_cells
        )
        demand = market.demand(prices, search.job_blocks, search.job_block_count)
        if np.isinf(demand[:, -1]).any():
            # A job has no option left, unless it is the prices that have overflowed.
            return np.inf if (prices * market.largest < price_kernels.HUGE).all() else -np.inf
        self._add_demand(Answer(prices, market.largest, demand))
        supplies = [market.supply(end, prices, toll) for end, toll in enumerate(tolls)]
        for end, supply in enumerate(supplies):
            self._add_supply(end, supply)
        return market.bound(prices, tolls, demand, supplies)

    def _add_demand(self, answer: Answer) -> None:
        count = len(answer.demand)
        columns = np.eye(count, self.program.size)
        columns[:, self.work_rows] = answer.demand[:, :-1] * (self.unit / self.scale)
        self._pending.append((columns, answer.demand[:, -1] / self.scale))
        self.origins += [(answer, block) for block in range(count)]

    def _add_supply(self, end: int, supply: Supply) -> None:
        count, types = len(self.members), len(self.unit)
        columns = np.eye(count, self.program.size, self.block_rows[end, 0])
        cells = self.blocks * types + supply.types
        work = np.bincount(cells, supply.work, count * types).reshape(count, types)
        columns[:, self.work_rows] = work * (-self.unit / self.scale)
        columns[:, self.rule_rows[end]] = (
            self.members @ self.market.usage(supply).T / self.rule_units
        )
        self._pending.append((columns, self.members @ supply.costs / self.scale))
        self.origins += [(supply, block) for block in range(count)]

    def _with_plan(self, best: Relaxation) -> Relaxation:
        search, ends = self.search, self.market.ends
        best.shares = np.zeros(self.market.allowed.shape)
        best.work = np.zeros(search.problem.machine_count)
        mixes: dict[int, tuple[Answer, Floats]] = {}
        for column, weight in zip(*self.program.solution(), strict=True):
            if column < len(ends):
                best.makespan += weight * ends[column]
                continue
            origin, block = self.origins[column - len(ends)]
            if isinstance(origin, Supply):
                machines = np.flatnonzero(self.members[block])
                best.shares[machines, origin.types[machines]] += weight
                best.work[machines] += weight * origin.work[machines]
                if self.market.shares_budget:
                    best.choices.append(origin.types)
            else:
                empty = (origin, np.zeros(search.job_block_count))
                mixes.setdefault(id(origin), empty)[1][block] += weight
        best.answers = [answer for answer, _ in mixes.values()]
        best.mix = np.reshape([mix for _, mix in mixes.values()], (-1, search.job_block_count)).T
        return best
