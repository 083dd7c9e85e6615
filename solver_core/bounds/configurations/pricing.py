"""Configurations, and the search for those that pay best at given prices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.bounds.configurations.knapsack_kernels import cheapest, frontier
from solver_core.bounds.configurations.layout import NO_ROW, Kind, Layout
from solver_core.bounds.configurations.linear_program import Tick
from solver_core.model.arrays import Floats, Ints

_MOST_CELLS = 20_000
_MOST_STEPS = 6_000_000  # keeps one knapsack well within a tenth of a second
_EMPTY = np.zeros(1), np.zeros(1), np.full(1, -1)


class Configuration(NamedTuple):
    """What one machine of a kind runs beside its pinned jobs."""

    kind: int
    large: tuple[int, ...]  # a size row for each large job: the paper's l(C, .)
    large_work: float
    small_work: float  # r(C)

    @property
    def work(self) -> float:
        return self.large_work + self.small_work


class Pricer:
    """Prices are in cost per unit of work, one for each row of the layout."""

    def __init__(self, layout: Layout, tick: Tick) -> None:
        self._layout, self._tick = layout, tick
        self._factor, self._phi = 1 - layout.instance.psi, layout.instance.phi
        self._links = np.empty((0, 2), np.int32)

    def cost(self, configuration: Configuration) -> float:
        if self._factor == 0:
            return 0.0
        kind = self._layout.kinds[configuration.kind]
        load = max((kind.base + configuration.work) / kind.speed, kind.low)
        return self._factor * load**self._phi

    def net_cost(self, configuration: Configuration, prices: Floats) -> float:
        """Its cost, less what its jobs pay."""
        unit, kind = self._layout.unit, self._layout.kinds[configuration.kind]
        paid = sum(prices[row] * unit[row] for row in configuration.large)
        return self.cost(configuration) - paid - _rate(kind, prices) * configuration.small_work

    def least_net_costs(self, k: int, prices: Floats, makespans: Floats) -> Floats:
        """For each of the rising makespans, a lower bound on the net cost of a kind's machine."""
        kind = self._layout.kinds[k]
        rooms, rate = kind.room(makespans), _rate(kind, prices)
        weights, gains, *_ = self._frontier(kind, prices, self._layout.supply, rooms[-1])
        return cheapest(weights, gains, rooms, self._ideal(kind, rate), self._terms(kind, rate))[0]

    def best(
        self, k: int, prices: Floats, room: float, supply: Ints
    ) -> Iterator[tuple[float, Configuration]]:
        """Yield the least net cost and its configuration, then the same for the jobs left over.

        Configurations that share no job complete each other, which saves many rounds of pricing.
        """
        kind = self._layout.kinds[k]
        rate = _rate(kind, prices)
        ideal, rooms = self._ideal(kind, rate), np.array([room])
        while room >= 0:
            weights, gains, heads, rows, copies = self._frontier(kind, prices, supply, room)
            values, states = cheapest(weights, gains, rooms, ideal, self._terms(kind, rate))
            weight, link = float(weights[states[0]]), heads[states[0]]
            large: list[int] = []
            while link >= 0:
                item, link = self._links[link].tolist()
                large += [int(rows[item])] * int(copies[item])
            small = max(min(ideal, room) - weight, 0.0) if kind.area != NO_ROW else 0.0
            yield float(values[0]), Configuration(k, tuple(sorted(large)), weight, small)
            if not large:
                return
            supply = supply - np.bincount(large, minlength=len(supply))

    def _terms(self, kind: Kind, rate: float) -> tuple[float, float, float, float, float, float]:
        return kind.speed, kind.base, kind.low, self._factor, self._phi, rate

    def _ideal(self, kind: Kind, rate: float) -> float:
        """The work at which one more unit costs the machine `rate`."""
        if self._factor == 0:
            return np.inf
        try:
            load = (rate * kind.speed / (self._factor * self._phi)) ** (1 / (self._phi - 1))
        except OverflowError:
            return np.inf
        return max(max(load, kind.low) * kind.speed - kind.base, 0.0)

    def _frontier(
        self, kind: Kind, prices: Floats, supply: Ints, room: float
    ) -> tuple[Floats, Floats, Ints, Ints, Ints]:
        """Solve the knapsack over the large jobs that pay more than small ones in their place."""
        rate, unit, span = _rate(kind, prices), self._layout.unit, kind.large
        self._tick(2e-5)
        if span.start == span.stop:
            return *_EMPTY, _EMPTY[2], _EMPTY[2]
        useful = (prices[span] > rate) & (unit[span] <= room) & (supply[span] > 0)
        rows = span.start + useful.nonzero()[0][::-1]
        if len(rows) == 0:
            return *_EMPTY, rows, rows
        # Past this work, dropping any job saves more than the job pays.
        room = min(room, self._ideal(kind, float(prices[rows].max())) + float(unit[rows[0]]))
        mean = min(float(unit[rows].sum()) / len(rows), room)
        rows, copies = _in_powers_of_two(rows, np.minimum(supply[rows], room / unit[rows] + 1e-6))
        cells = min(_MOST_CELLS, _MOST_STEPS // len(rows) + 1)
        cell = max(self._layout.grain.cell * mean, room / cells)
        needed = len(rows) * (int(room / cell) + 3)
        if len(self._links) < needed:
            self._links = np.empty((needed, 2), np.int32)
        sizes = unit[rows] * copies
        weights, gains, heads, steps = frontier(
            sizes, (prices[rows] - rate) * sizes, room, cell, self._links
        )
        self._tick(4e-5 + 4e-9 * steps)
        return weights, gains, heads, rows, copies


def _rate(kind: Kind, prices: Floats) -> float:
    return 0.0 if kind.area == NO_ROW else float(prices[kind.area])


def _in_powers_of_two(rows: Ints, counts: Floats) -> tuple[Ints, Ints]:
    """Split each row's count into items of 1, 2, 4, ... copies, which can add up to any part."""
    left = counts.astype(np.int64)
    most = int(left.max())
    if most == 1:
        return rows, left
    powers = 1 << np.arange(most.bit_length())
    copies = np.minimum(left[:, None] - (powers - 1), powers)
    return np.repeat(rows, len(powers))[copies.ravel() > 0], copies[copies > 0]
