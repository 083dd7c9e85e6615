"""The knapsack of the kinds that share a type and their access, with sizes in whole cells."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.configurations import table_kernels as kernels
from solver_core.bounds.configurations.space import ConfigurationSpace, Residual
from solver_core.model.tolerances import ROUNDING, TINY
from solver_core.run.clock import Clock

MOST_CELLS = 3_000_000  # In one table. More round the sizes less, but slow every pricing.
MOST_ROOMS = 100_000  # Cells along the room, even where sizes could be held exactly with more.
MOST_SLOTS = 40  # Cells along the capacity. Each multiplies the table.
BARRED_SIZE = 1e290  # Fits no room, yet unlike infinity gives 0 when multiplied by 0.
DEMAND_MARGIN = ROUNDING / 10  # Less than the capacity's margin, so that demands that fit still do.


class Knapsack:
    """The pricing problem for one type, solved by dynamic programming.

    Sizes and demands that are not whole cells are rounded down, which only admits more.

    Of the labels that keep an item apart it sees the first.
    """

    def __init__(
        self, space: ConfigurationSpace, residual: Residual, kinds: Ints, rooms: Floats,
        clock: Clock,
    ) -> None:  # fmt: skip
        self.kinds = kinds
        self._space = space
        self._clock = clock
        fleet, problem = space.fleet, space.problem
        type_ = fleet.types[kinds[0]]
        capacity = float(fleet.capacities[kinds].max())
        self.sizes = sizes = space.sizes[:, type_]
        fits = residual.open_options[:, type_] & (residual.counts > 0) & (sizes <= rooms.max())
        fits &= problem.sets[problem.job_sets[space.jobs], fleet.machines[kinds[0]]]
        items = np.flatnonzero(fits & (space.demands <= capacity))
        # Longest first, with the items of one label in a run.
        labels = space.labels.firsts()[items]
        runs = np.where(labels < 0, -1 - items, labels)
        longest = np.zeros(labels.max(initial=0) + space.item_count + 1)
        np.maximum.at(longest, runs, sizes[items])
        order = np.lexsort((-sizes[items], runs, -longest[runs]))
        items, runs = items[order], runs[order]
        counts = residual.counts[items]
        self._room = min(float(rooms.max()), float(sizes[items] @ counts) * (1 + ROUNDING))
        copies = np.fmin(np.where(runs < 0, counts, 1), self._room / sizes[items]).astype(np.int64)
        self.items = items.repeat(copies)
        runs = runs.repeat(copies)
        ends = np.append(np.flatnonzero(np.diff(runs)) + 1, len(runs))
        nexts = np.arange(1, len(runs) + 1)
        self._nexts = np.where(runs < 0, nexts, ends[np.searchsorted(ends, nexts)])
        self.moves = space.moves(kinds[0]) if problem.has_homes else np.zeros(space.item_count)
        self._slot = np.inf
        self.slots = np.zeros(len(kinds), dtype=np.int64)
        if 0 < capacity < np.inf:
            is_whole = 0 < capacity <= (MOST_SLOTS + 1) * space.demand_step
            self._slot = space.demand_step if is_whole else capacity / MOST_SLOTS
            self.slots = (fleet.capacities[kinds] / self._slot * (1 + ROUNDING)).astype(np.int64)
        self.depth = (len(self.items) + 1) * (int(self.slots.max()) + 1)

    def lay_out(self, most_rooms: int, rounded_rooms: int, round_up: bool) -> None:
        """Choose the cell: the sizes' own step if `most_rooms` of those suffice.

        With `round_up` every configuration truly fits, but no bound is proven.
        """
        step = self._space.problem.step
        most = MOST_CELLS // self.depth
        is_exact = step > 0 and self._room / step <= min(most_rooms, most, MOST_ROOMS)
        self.cell = step if is_exact else max(self._room / max(min(most, rounded_rooms), 1), TINY)
        self.room_count = int(self._room / self.cell) + 1
        cells = self.sizes[self.items] / self.cell
        weights = np.rint(cells) if is_exact else np.ceil(cells) if round_up else np.floor(cells)
        slots = np.floor(self._space.demands[self.items] / self._slot * (1 + DEMAND_MARGIN))
        self.layers = np.array([self.items, weights, slots, self._nexts], dtype=np.int64)
        # The sizes as the table sees them, too large for any room where an item is barred.
        self.seen_sizes = np.full(self._space.item_count, BARRED_SIZE)
        self.seen_sizes[self.items] = weights * self.cell

    def values(self, item_prices: Floats, move_price: float) -> Floats:
        """What a machine earns for each item."""
        return item_prices - move_price * self.moves

    def cells(self, rooms: Floats) -> Ints:
        """The whole cells in each room, up to the table's last; -1 for a negative room."""
        return np.clip(np.floor(rooms / self.cell), -1, self.room_count - 1).astype(np.int64)

    def table(self, values: Floats, slots: int, endings: Floats) -> Floats:
        """Fill the dynamic program's table for items of these values.

        `endings` is what it is worth to end with each number of cells left.
        """
        table = np.empty((len(self.items) + 1, slots + 1, len(endings)))
        table[-1] = endings
        kernels.fill(self.layers, values[self.items], table)
        self._clock.charge(2e-5 + 6e-10 * table.size)
        return table

    def solve(self, values: Floats, rooms: Floats) -> tuple[Floats, Ints, Floats]:
        """Net costs for (rising makespans x its kinds), the cells used at the last, the table."""
        fleet, problem, kinds = self._space.fleet, self._space.problem, self.kinds
        table = self.table(values, int(self.slots.max()), np.zeros(self.room_count))
        net_costs = np.empty(rooms.shape)
        used = np.empty(len(kinds), dtype=np.int64)
        kernels.least_net_costs(
            table[0], self.slots, np.ascontiguousarray(self.cells(rooms)), fleet.idle_loads[kinds],
            self.cell / fleet.speeds[kinds], problem.power_weight, problem.phi, net_costs, used,
        )  # fmt: skip
        self._clock.charge(3e-5 + 1e-9 * len(kinds) * self.room_count * bool(problem.power_weight))
        return net_costs, used, table
