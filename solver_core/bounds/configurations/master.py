"""The configuration LP for one makespan at a time, solved by column generation."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver_core.bounds.configurations.certificate import Prices, add_up, certify, consistent
from solver_core.bounds.configurations.configuration_block import ConfigurationBlock, carried_over
from solver_core.bounds.configurations.job_block import JobBlock, option_costs
from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.linear_program import LinearProgram, Tick, Vertex
from solver_core.bounds.configurations.machine_block import MachineBlock
from solver_core.bounds.configurations.pricing import Configuration, Pricer
from solver_core.bounds.configurations.region import Region
from solver_core.model.arrays import Floats

_MOST_ROUNDS = 400
_MOST_PER_KIND = 12
_MOST_STRICTNESS = 1e5
# Pricing this share of the way from the best prices to the LP's own damps their swings.
_STEP = 0.5


@dataclass(frozen=True)
class Solution:
    """A fractional solution. `value` is power term, penalties and `overdraft`: no makespan term.

    The overdraft is the fine for rows that the solution breaks.
    """

    makespan: float
    value: float
    overdraft: float
    prices: Prices  # those that proved the most
    configurations: dict[Configuration, float]
    machine_shares: Floats
    vertex: Vertex

    @property
    def cost(self) -> float:
        """The value without the reward for idle machines, paid only where nothing else counts."""
        return max(self.value, self.overdraft)


class ConfigurationLP:
    """One LP for all regions of one shape. Every free job must have an option left."""

    def __init__(self, layout: Layout, tick: Tick) -> None:
        self.layout, self.region, self._tick = layout, layout.region, tick
        self.pricer = Pricer(layout, tick)
        self.lp = lp = LinearProgram(tick)
        self._cost_unit = layout.scale.cost / layout.instance.machine_count
        self.jobs = JobBlock(layout, lp, self._cost_unit)
        self.machines = MachineBlock(layout, lp)
        self.configurations = ConfigurationBlock(
            layout, lp, self.pricer, self.machines.kind_rows, self._cost_unit
        )
        self._overtime = [lp.add_column(0, [(row, 1.0)]) for row in range(layout.row_count)]
        self._strictness = 4 * (layout.instance.phi if layout.instance.psi < 1 else 1)
        self._fines: dict[int, float] = {}
        self._support: Iterable[Configuration] = ()
        self.restrict(layout.region)

    @property
    def is_bloated(self) -> bool:
        """GLOP reads every column on each solve, so old ones come to cost more than they save."""
        return len(self.configurations) > 400 + 4 * (self.layout.row_count + len(self.layout.kinds))

    def adopt(self, source: Layout, configurations: Iterable[Configuration]) -> None:
        """Start from another LP's configurations, as far as they carry over."""
        self._support = list(carried_over(source, self.layout, configurations))
        for configuration in self._support:
            self.configurations.add(configuration)

    def restrict(self, region: Region) -> None:
        self.region = region
        self.machines.restrict(region)
        self._set_fines()

    def raise_fines(self) -> bool:
        """Make breaking a row dearer. False if the LP's precision allows no more."""
        if self._strictness >= _MOST_STRICTNESS:
            return False
        self._strictness *= 8
        self._fines.clear()
        self._set_fines()
        return True

    def bounds(self, prices: Prices, makespans: Floats) -> Floats:
        """True lower bounds on power term plus penalties, for each of the rising makespans."""
        return certify(self.layout, self.region, self.pricer, prices, makespans)

    def solve(self, makespan: float, done: Callable[[float, float], bool]) -> Solution | None:
        """Generate columns until none pays, or `done(value, estimate of the least value)`."""
        self.configurations.aim(makespan, self._support)
        best, estimate = (
            None,
            -sum(self.configurations.idle_rewards) * self.layout.instance.machine_count,
        )
        merit = -math.inf
        rounds = 0
        while True:
            rounds += 1
            vertex = self.lp.solve()
            if vertex is None:
                return None
            value = vertex.objective * self._cost_unit + self.jobs.constant
            own = self._prices(vertex)
            if done(value, estimate):
                break
            added = 0
            for prices in [own] if best is None else [best.towards(own, _STEP), own]:
                proven, added = self._price(prices, own, vertex)
                if proven > merit:
                    best, merit = prices, proven
                    estimate = max(estimate, proven)
                if added:
                    break
            if not added or rounds == _MOST_ROUNDS or done(value, estimate):
                break
        used = self.configurations.used(vertex)
        self._support = list(used)
        fines = sum(fine * vertex.values[column] for column, fine in self._fines.items())
        overdraft = max(float(fines), 0.0) * self._cost_unit
        shares = self.machines.shares(vertex)
        return Solution(makespan, value, overdraft, best or own, used, shares, vertex)

    def _set_fines(self) -> None:
        layout, fines = self.layout, {}
        if not self._fines:
            capacity = layout.scale.typical_load * float(layout.grain.speeds.mean())
            weights = np.clip(layout.unit / capacity, 1e-3, 1e2).tolist()
            fines = dict(zip(self._overtime, weights, strict=True))
        fines |= {column: 8.0 for column in self.machines.slack if column not in self._fines}
        for column, weight in fines.items():
            self._fines[column] = weight * self._strictness
            self.lp.set_cost(column, self._fines[column])

    def _prices(self, vertex: Vertex) -> Prices:
        layout, unit = self.layout, self._cost_unit
        return Prices(
            consistent(layout, vertex.duals[: layout.row_count] * unit / layout.unit),
            self.machines.budget_price(vertex) * unit,
            {key: price * unit for key, price in self.machines.quota_prices(vertex).items()},
        )

    def _price(self, prices: Prices, own: Prices, vertex: Vertex) -> tuple[float, int]:
        """Add the columns best at `prices` that pay at the LP's own; estimate the least value."""
        layout, block = self.layout, self.configurations
        costs = option_costs(layout, prices.work)
        own_costs = costs if prices is own else option_costs(layout, own.work)
        added = self.jobs.add_best_moves(costs, own_costs, vertex)
        self._tick(3e-4 + 2e-8 * costs.size)
        fixed = Counter(configuration.kind for configuration in block.fixed.elements())
        supply = block.unfixed_supply()
        net_costs = np.zeros(len(layout.kinds))
        for k, kind in enumerate(layout.kinds):
            free = int(self.region.offered[kind.machines, kind.type].sum()) - fixed[k]
            if free <= 0:
                continue
            net_costs[k] = -block.idle_rewards[k] or math.inf
            worth = (vertex.duals[self.machines.kind_rows[k]] - 1e-8) * self._cost_unit
            offers = self.pricer.best(k, prices.work, block.rooms[k], supply)
            for net_cost, configuration in islice(offers, min(free + 1, _MOST_PER_KIND)):
                net_costs[k] = min(net_costs[k], net_cost)
                if self.pricer.net_cost(configuration, own.work) >= worth:
                    break
                added += block.add(configuration)
        paid = float(costs.min(axis=1).sum())
        for configuration, machines in block.fixed.items():
            net_cost = self.pricer.net_cost(configuration, prices.work)
            paid += machines * (net_cost - net_costs[configuration.kind])
        return float(add_up(layout, self.region, prices, paid, net_costs[:, None])[0]), added
