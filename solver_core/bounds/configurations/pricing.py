"""Pricing for the configuration LP: what any dual price for each item proves.

Each job pays its price, and each machine earns the prices of its best configuration.
"""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.configurations import table_kernels
from solver_core.bounds.configurations.knapsack import MOST_CELLS, Knapsack
from solver_core.bounds.configurations.space import ConfigurationSpace, Residual
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import ROUNDING
from solver_core.run.clock import Clock

# Cells along the room where sizes are rounded. More give a tighter bound, but slower pricing.
FEWEST_ROOMS, MOST_ROUNDED_ROOMS = 400, 10_000
MOST_CELLS_IN_ALL = 4 * MOST_CELLS  # Of all the knapsacks, to bound the time of one pricing.
KINDS_PER_GROUP = 2  # Kinds that get new columns in a round. More save rounds, but slow each.
FEWEST_KINDS = 3  # For each knapsack.


class Duals(NamedTuple):
    """The configuration LP's dual prices: per item, per row of the region, and of a move."""

    items: Floats
    rows: Floats = np.zeros(0)
    move: float = 0.0


class Pricer:
    """Prices a residual's configurations for makespans up to `makespan`.

    Rounding costs a machine about `precision` of its room. Its bounds leave out the makespan's
    term. If nothing else is left to minimise, it `only_fits`: a bound above the settled machines'
    cost then shows that the jobs do not fit.
    """

    def __init__(
        self, space: ConfigurationSpace, residual: Residual, makespan: float, clock: Clock,
        precision: float = 0.0, round_up: bool = False,
    ) -> None:  # fmt: skip
        self.space = space
        self.residual = residual
        self.makespan = makespan
        self._clock = clock
        fleet, problem = space.fleet, space.problem
        choices = residual.choices
        self.only_fits = not (problem.power_weight or problem.may_reject or choices.costs.any())
        self.rooms = fleet.rooms(makespan)
        self.penalties = np.where(residual.open_options[:, -1], space.penalties, np.inf)
        self.rejection_moves = space.moves(REJECTED)
        is_used = (choices.counts[choices.groups] > 0) & (self.rooms[choices.kinds] >= 0)
        is_used &= problem.live[fleet.types[choices.kinds]]
        self.working = int(choices.counts[np.unique(choices.groups[is_used])].sum())
        kinds = np.unique(choices.kinds[is_used])
        tables = np.unique(space.table_of[kinds])
        self.knapsack_of = np.full(len(self.rooms), -1)
        self.knapsack_of[kinds] = np.searchsorted(tables, space.table_of[kinds])
        shared = [kinds[space.table_of[kinds] == table] for table in tables]
        self.knapsacks = [Knapsack(space, residual, own, self.rooms[own], clock) for own in shared]
        most = MOST_CELLS_IN_ALL // (sum(knapsack.depth for knapsack in self.knapsacks) + 1)
        wanted = residual.counts.sum() / max(self.working, 1) / 2 / max(precision, ROUNDING)
        rounded = int(min(max(wanted, FEWEST_ROOMS), MOST_ROUNDED_ROOMS, most))
        for knapsack in self.knapsacks:
            knapsack.lay_out(max(most // len(shared), rounded), rounded, round_up)
        self._idle_costs = fleet.power(slice(None), 0.0)
        clock.charge(1e-4 * (1 + len(shared)))

    def clipped(self, duals: Duals) -> Duals:
        """Prices that give a true bound: none below 0, and no job's above its rejection's cost."""
        move = max(float(np.nan_to_num(duals.move)), 0.0) if self.space.problem.has_homes else 0.0
        items = np.clip(np.nan_to_num(duals.items), 0, self.penalties + move * self.rejection_moves)
        rows = np.zeros(len(self.residual.choices.limits))
        rows[: len(duals.rows)] = np.maximum(duals.rows[: len(rows)], 0)
        return Duals(items * (self.residual.counts > 0), rows, move)

    def net_costs(self, duals: Duals, makespans: Floats) -> Floats:
        """Rising makespans x kinds: the least of a machine's power term less its earnings."""
        rooms = self.space.fleet.rooms(makespans)
        net_costs = self.idle_costs(rooms)
        for knapsack in self.knapsacks:
            values = knapsack.values(duals.items, duals.move)
            kinds = knapsack.kinds
            net = knapsack.solve(values, rooms[:, kinds])[0]
            net_costs[:, kinds] = np.where(rooms[:, kinds] < 0, net_costs[:, kinds], net)
        return net_costs

    def total(self, duals: Duals, net_costs: Floats) -> Floats:
        """The Lagrangian bound at each makespan of `net_costs`."""
        paid = float(duals.items @ self.residual.counts) * (1 - ROUNDING)
        paid -= duals.move * self.residual.moves if duals.move else 0.0
        return self.residual.choices.lagrangian(paid, net_costs, duals.rows)

    def proven(self, totals: Floats) -> Floats:
        """The bounds that these totals prove. If it `only_fits`, that is all or nothing."""
        constant = self.residual.choices.constant
        return np.where(totals > constant, np.inf, constant) if self.only_fits else totals

    def best_configurations(
        self, duals: Duals, offsets: Floats, count: int
    ) -> tuple[float, Ints, Floats]:
        """The total at `makespan`, and good configurations: their kinds, and counts per item.

        A kind's reduced cost is its net cost plus its offset. Each knapsack serves its best kinds.
        """
        net_costs = self.idle_costs(self.rooms[None])
        found = []
        groups = np.count_nonzero(self.residual.choices.counts)
        most = max(KINDS_PER_GROUP * groups // max(len(self.knapsacks), 1), FEWEST_KINDS)
        for knapsack in self.knapsacks:
            values = knapsack.values(duals.items, duals.move)
            kinds = knapsack.kinds
            net, used, table = knapsack.solve(values, self.rooms[None, kinds])
            net_costs[:, kinds] = net
            for k in np.argsort(net[0] + offsets[kinds], kind="stable")[:most].tolist():
                found.append((kinds[k], np.zeros((count, self.space.item_count))))
                table_kernels.good_configurations(
                    knapsack.layers, values[knapsack.items], table, knapsack.slots[k], used[k],
                    found[-1][1],
                )  # fmt: skip
        self._clock.charge(1e-4 + len(found) * (1e-5 + 1e-8 * count * self.space.item_count))
        kinds = np.array([kind for kind, _ in found], dtype=np.int64).repeat(count)
        rows = np.reshape([rows for _, rows in found], (-1, self.space.item_count))
        return float(self.total(duals, net_costs)[0]), kinds, rows

    def idle_costs(self, rooms: Floats) -> Floats:
        """Per kind, the power term with no more jobs; infinite if its pinned jobs do not fit."""
        return np.where(self.space.fleet.pinned & (rooms < 0), np.inf, self._idle_costs)
