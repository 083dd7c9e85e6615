"""The pattern bound: what any price for each item proves.

Each job pays its price, and each machine earns the prices of its best pattern. Sizes are rounded
down to whole cells, which can only let a machine earn more.
"""

from typing import NamedTuple

import numpy as np

from solver_core.bounds.patterns import table_kernels
from solver_core.bounds.patterns.space import PatternSpace, Task
from solver_core.model.arrays import Floats, Ints
from solver_core.run.clock import Clock

MOST_CELLS = 3_000_000
# Sizes without a common step get this many cells; with one, as many as it takes up to the second.
ROUNDED_ROOMS, MOST_ROOMS = 8000, 100_000
ROUNDING = 1e-11


class Prices(NamedTuple):
    items: Floats
    tolls: Floats  # per rule


class Shelf(NamedTuple):
    """One type's knapsack: a layer for each copy of an item that may go on it, longest first."""

    kinds: Ints
    items: Ints
    weights: Ints
    cell: float
    rooms: int


class Pricer:
    """Prices a task's patterns for makespans up to `makespan`."""

    def __init__(self, space: PatternSpace, task: Task, makespan: float, clock: Clock) -> None:
        self.space, self.task, self.makespan, self._clock = space, task, makespan, clock
        self.rooms = space.rooms(makespan)
        self.in_use = np.zeros(space.kind_count, dtype=bool)
        self.in_use[space.kind_of[task.allowed]] = True
        self.in_use &= self.rooms >= 0
        self.penalties = np.where(task.open_options[:, -1], space.penalties, np.inf)
        # Kinds x items: the sizes as the tables see them, infinite where barred.
        self.seen_sizes = np.full((space.kind_count, space.item_count), np.inf)
        self.shelves = [self._shelf(t) for t in np.unique(space.types[self.in_use]).tolist()]
        self._curves: dict[int, Floats] = {}
        self._machines = task.allowed.any(axis=1)
        self._weights = np.reshape([r.weights for r in task.rules], (-1, *task.allowed.shape))
        self._limits = np.array([rule.limit for rule in task.rules])
        clock.charge(1e-4 * (1 + len(self.shelves)))

    def _shelf(self, kind: int) -> Shelf:
        space, task, step = self.space, self.task, self.space.problem.step
        kinds = np.flatnonzero(self.in_use & (space.types == kind))
        sizes = space.sizes[:, kind]
        fits = task.open_options[:, kind] & (task.demand > 0) & (sizes <= self.rooms[kinds].max())
        items = np.flatnonzero(fits)
        items = items[np.argsort(-sizes[items], kind="stable")]
        total = float(sizes[items] @ task.demand[items]) * (1 + ROUNDING)
        room = min(float(self.rooms[kinds].max()), total)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            copies = np.fmin(task.demand[items], room / sizes[items]).astype(np.int64)
        most = MOST_CELLS // (int(copies.sum()) + 1)
        exact = step > 0 and room / step <= min(most, MOST_ROOMS)
        cell = step if exact else max(room / max(min(most, ROUNDED_ROOMS), 1), 1e-300)
        weights = (np.rint if exact else np.floor)(sizes[items] / cell).astype(np.int64)
        self.seen_sizes[np.ix_(kinds, items)] = weights * cell
        return Shelf(
            kinds, items.repeat(copies), weights.repeat(copies), cell, int(room / cell) + 1
        )

    def clipped(self, prices: Prices) -> Prices:
        """No job pays more than its penalty, and none is paid."""
        items = np.clip(np.nan_to_num(prices.items), 0, self.penalties) * (self.task.demand > 0)
        tolls = np.zeros(len(self._limits))
        tolls[: len(prices.tolls)] = np.maximum(prices.tolls[: len(tolls)], 0)
        return Prices(items, tolls)

    def table(self, shelf: Shelf, prices: Prices, last_row: Floats) -> Floats:
        table = np.empty((len(shelf.items) + 1, len(last_row)))
        table[-1] = last_row
        table_kernels.fill(shelf.weights, prices.items[shelf.items], table)
        self._clock.charge(2e-5 + 6e-10 * table.size)
        return table

    def curve(self, shelf: Shelf, kind: int) -> Floats:
        """A kind's power term for each number of cells that fits it."""
        if kind not in self._curves:
            cells = int(min(self.rooms[kind] / shelf.cell, shelf.rooms - 1))
            self._curves[kind] = self.space.power(kind, np.arange(cells + 1.0) * shelf.cell)
        return self._curves[kind]

    def bounds(self, prices: Prices, makespans: Floats) -> Floats:
        """For each makespan, a lower bound on power term plus penalties within it."""
        prices, rooms = self.clipped(prices), self.space.rooms(makespans)
        net_costs = np.full(rooms.shape, np.inf)
        for shelf in self.shelves:
            earnings = self.table(shelf, prices, np.zeros(shelf.rooms))[0]
            for kind in shelf.kinds.tolist():
                curve = self.curve(shelf, kind)
                least = np.minimum.accumulate(curve - earnings[: len(curve)])
                cells = np.clip(rooms[kind] / shelf.cell, 0, len(curve) - 1).astype(np.int64)
                net_costs[kind] = np.where(rooms[kind] < 0, np.inf, least[cells])
                self._clock.charge(3e-5 + 5e-9 * len(curve))
        return self.total(prices, net_costs)

    def best_patterns(self, prices: Prices, count: int) -> tuple[float, Ints, Floats]:
        """The bound at `makespan`, and good patterns: their kinds, and a row of counts for each."""
        net_costs = np.full((self.space.kind_count, 1), np.inf)
        kinds = np.flatnonzero(self.in_use)
        patterns = np.zeros((self.space.kind_count, count, self.space.item_count))
        for shelf in self.shelves:
            table, values = (
                self.table(shelf, prices, np.zeros(shelf.rooms)),
                prices.items[shelf.items],
            )
            for kind in shelf.kinds.tolist():
                curve = self.curve(shelf, kind)
                room = len(curve) - 1
                if self.space.problem.psi < 1:
                    room = int((curve - table[0, : len(curve)]).argmin())
                net_costs[kind] = curve[room] - table[0, room]
                table_kernels.good_patterns(
                    shelf.weights, values, shelf.items, table, room, patterns[kind]
                )
        self._clock.charge(1e-4 + len(kinds) * (1e-5 + 1e-8 * patterns[0].size))
        bound = float(self.total(prices, net_costs)[0])
        return bound, kinds.repeat(count), patterns[kinds].reshape(-1, self.space.item_count)

    def total(self, prices: Prices, net_costs: Floats) -> Floats:
        """Add up the jobs' payments and each machine's net cost on its best type."""
        task, machines = self.task, self._machines
        fees = np.where(task.allowed, np.tensordot(prices.tolls, self._weights, 1), np.inf)
        choices = net_costs[self.space.kind_of[machines]] + fees[machines, :, None]
        least, paid = choices.min(axis=1), prices.items @ task.demand
        tolls = prices.tolls @ (np.abs(self._weights).sum(axis=(1, 2)) + np.abs(self._limits))
        magnitude = paid + tolls + np.abs(least).sum(axis=0, where=np.isfinite(least))
        return paid + least.sum(axis=0) - prices.tolls @ self._limits - ROUNDING * magnitude
