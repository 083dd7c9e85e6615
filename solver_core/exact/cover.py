"""Closing a small gap: list the configurations of low reduced cost, and try each exact cover.

At any prices, a schedule costs at least the Lagrangian bound plus the reduced costs of its
configurations and rejections, all of which are 0 or more. So with a small gap, a better schedule
can use only a few of them.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.lists import Lists
from solver_core.bounds.configurations import table_kernels
from solver_core.bounds.configurations.pricing import Duals, Pricer
from solver_core.bounds.configurations.space import Filled
from solver_core.exact import cover_kernels as kernels
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import ROUNDING
from solver_core.run.clock import Clock

MOST_COLUMNS = 600_000  # Limits the memory of one search.
# For one option. Listing cannot pause, so this bounds the wait for a stop.
MOST_LISTING_STEPS = 15_000_000
SLICE_STEPS = 6_000_000  # Of the search, between two looks for a stop.
STEP_SECONDS = 2.5e-9  # Nominal seconds for one of those steps.
FEWEST_COLUMNS = 1000  # Listed however small the effort,
COLUMNS_PER_SECOND = 2e5  # plus these for each second of it: more could not be searched in time.
ITEMS_PER_COLUMN = 8  # The mean that the buffer allows. Beyond it the listing gives up.
STEPS_PER_COLUMN = 300  # The same for the steps of the listing.
LIST_COPIES = 12  # The search's stack holds the columns this many times over,
SPARE_ENTRIES = 100_000  # plus these entries. If it fills up, the search proves nothing.
IDLE_TOLERANCE = 1e-3  # Of the gap. Cheaper idling counts as free, which only admits more.


class _Columns(NamedTuple):
    lengths: Ints
    rows: Ints  # the items of each in turn, and then its group of machines
    options: Ints
    figures: Floats  # a row for each of the kernel's names


class Cover:
    """Searches a pricer's residual, for makespans from `low` up to the pricer's."""

    def __init__(self, pricer: Pricer, duals: Duals, low: float, clock: Clock) -> None:
        self._pricer = pricer
        self._space = pricer.space
        choices = self._choices = pricer.residual.choices
        self._duals = pricer.clipped(duals)
        self._low = low
        self._clock = clock
        # Money counts from each group's cheapest option, which is what its idle machines take.
        has_budget = pricer.space.problem.costs.any() and choices.weights.size
        money = np.array([choices.weights[0] if has_budget else 0 * choices.costs, choices.costs])
        least = choices.least(money)
        self._money = money - least[:, choices.groups]
        self._budget = choices.limits[0] - least[0] @ choices.counts if money[0].any() else np.inf
        self._least_spend = choices.constant + least[1] @ choices.counts

    def search(
        self, cutoff: Callable[[], float], found: Callable[[Filled], None], effort: float
    ) -> Generator[None, None, bool]:
        """Report every plan that may cost less than `cutoff()`, which may fall meanwhile.

        True if the search was complete, False if it needs more than `effort` nominal seconds.
        """
        pricer, space, choices, duals = self._pricer, self._space, self._choices, self._duals
        net_costs = pricer.net_costs(duals, np.array([pricer.makespan]))
        bound = float(pricer.total(duals, net_costs)[0])
        yield
        most_reduced = choices.constant - bound if pricer.only_fits else np.inf
        spare = min(most_reduced, cutoff() - space.problem.makespan_weight * self._low - bound)
        if not spare >= 0:
            return spare < 0
        fees = choices.values(0 * net_costs[0], duals.rows)
        least = choices.least(choices.values(net_costs[0], duals.rows))[choices.groups]
        # A group need not be used up if its machines can idle at no cost of any sort.
        is_idle = ~self._money.any(axis=0) & ~space.fleet.pinned[choices.kinds]
        is_idle &= fees <= least + IDLE_TOLERANCE * spare
        is_idle &= space.fleet.power(choices.kinds, 0.0) == 0
        is_optional = np.bincount(choices.groups, is_idle, len(choices.counts)) > 0
        items = np.flatnonzero(np.isfinite(pricer.penalties) & (pricer.residual.counts > 0))
        figures = np.zeros((kernels.FIGURES, len(items)))
        figures[kernels.COST] = pricer.penalties[items]
        figures[kernels.MOVES] = pricer.rejection_moves[items]
        figures[kernels.REDUCED] = (
            figures[kernels.COST] + duals.move * figures[kernels.MOVES] - duals.items[items]
        )
        batches = [_Columns(np.ones_like(items), items, np.full(len(items), REJECTED), figures)]
        room = int(min(MOST_COLUMNS, FEWEST_COLUMNS + effort * COLUMNS_PER_SECOND))
        is_open = net_costs[0, choices.kinds] + fees - least <= spare
        is_open &= choices.counts[choices.groups] > 0
        for option in np.flatnonzero(is_open).tolist():
            columns = self._list(option, fees[option] - least[option], spare, room)
            yield
            if columns is None or (room := room - len(columns.lengths)) <= 0:
                return False
            if is_optional[choices.groups[option]]:
                columns.figures[kernels.REDUCED, columns.lengths == 1] = np.inf
            batches.append(columns)
        merged = _Columns(*(np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True)))
        needed = np.append(np.ones(space.item_count), ~is_optional).astype(np.int64)
        return (yield from self._cover(merged, needed, bound, most_reduced, cutoff, found, effort))

    def _list(self, option: int, offset: float, spare: float, most: int) -> _Columns | None:
        """An option's configurations of reduced cost up to `spare`; None if they are too many."""
        pricer, space, duals, fleet = self._pricer, self._space, self._duals, self._space.fleet
        kind = self._choices.kinds[option]
        lists = Lists.empty(1)
        values = sizes = moves = np.zeros(space.item_count)
        if pricer.knapsack_of[kind] >= 0:
            knapsack = pricer.knapsacks[pricer.knapsack_of[kind]]
            values = knapsack.values(duals.items, duals.move)
            sizes, moves = knapsack.sizes, knapsack.moves
            work = np.arange(knapsack.cells(pricer.rooms[kind]), -1, -1) * knapsack.cell
            slots = knapsack.slots[np.searchsorted(knapsack.kinds, kind)]
            table = knapsack.table(values, slots, -fleet.power(kind, work))
            layers = knapsack.items
            ends = np.empty(most + 1, dtype=np.int64)
            items = np.empty(ITEMS_PER_COLUMN * most, dtype=np.int64)
            count, steps = table_kernels.list_configurations(
                knapsack.layers, values[layers], np.array([sizes[layers], space.demands[layers]]),
                table, np.array([pricer.rooms[kind], fleet.capacities[kind]]), offset - spare,
                min(STEPS_PER_COLUMN * most, MOST_LISTING_STEPS), ends, items,
            )  # fmt: skip
            self._clock.charge(1e-4 + 6e-9 * steps + 3e-7 * max(count, 0))
            if count < 0:
                return None
            lists = self._kept_apart(Lists(ends[: count + 1], items[: ends[count]]))
        lengths, owners = lists.lengths, lists.rows
        work, earned, moved = (
            np.bincount(owners, of[lists.values], len(lengths)).astype(float)
            for of in (sizes, values, moves)
        )
        figures = np.empty((kernels.FIGURES, len(lengths)))
        power = fleet.power(kind, work)
        figures[kernels.REDUCED] = power - earned + offset
        figures[kernels.MOVES] = moved
        figures[kernels.LOAD] = fleet.idle_loads[kind] + work / fleet.speeds[kind]
        figures[kernels.LOAD] *= fleet.pinned[kind] | (lengths > 0)
        figures[kernels.BUDGET] = self._money[0, option]
        figures[kernels.COST] = self._money[1, option] + power
        group_row = space.item_count + self._choices.groups[option]
        rows = np.insert(lists.values, lists.starts[1:], group_row)
        return _Columns(lengths + 1, rows, np.full(len(lengths), option), figures)

    def _kept_apart(self, lists: Lists) -> Lists:
        """Without the configurations in which a label repeats, which the knapsack may not see."""
        if self._space.labels.lengths.max() < 2:
            return lists
        labels = self._space.labels.take(lists.values)
        size = self._space.labels.values.max() + 1
        pairs = np.sort(lists.rows[labels.rows] * size + labels.values)
        clashing = pairs[1:][np.diff(pairs) == 0] // size
        return lists.take(np.setdiff1d(np.arange(len(lists.lengths)), clashing))

    def _cover(
        self, columns: _Columns, needed: Ints, bound: float, most_reduced: float,
        cutoff: Callable[[], float], found: Callable[[Filled], None], effort: float,
    ) -> Generator[None, None, bool]:  # fmt: skip
        space, residual = self._space, self._pricer.residual
        reduced = columns.figures[kernels.REDUCED]
        np.maximum(reduced, 0, out=reduced)
        order = np.argsort(reduced, kind="stable")[: np.count_nonzero(reduced < np.inf)]
        rows = Lists(np.append(0, np.cumsum(columns.lengths)), columns.rows).take(order)
        figures = np.ascontiguousarray(columns.figures[:, order])
        left = np.append(residual.counts, self._choices.counts)
        lists = np.empty(LIST_COPIES * len(order) + SPARE_ENTRIES, dtype=np.int64)
        lists[: len(order)] = np.arange(len(order))
        depths = int(left @ needed) + 2
        levels = np.zeros((kernels.LEVEL_ROWS, depths), dtype=np.int64)
        sums = np.zeros((kernels.FIGURES, depths))
        levels[:, 0] = (0, len(order), -1, 0)
        sums[kernels.LOAD, 0] = self._low
        depth = 0
        while effort > 0:
            most_cost = cutoff() * (1 + ROUNDING) - self._least_spend
            limits = np.array(
                [most_reduced, cutoff() - bound, most_cost, self._budget, residual.moves]
            )
            event, depth, steps = kernels.search(
                *rows, figures, space.item_count, left, needed, lists, levels, sums, depth,
                space.problem.makespan_weight, limits, min(SLICE_STEPS, int(effort / STEP_SECONDS)),
            )  # fmt: skip
            seconds = 2e-4 * (event == kernels.FOUND) + 1e-5 + steps * STEP_SECONDS
            self._clock.charge(seconds)
            effort -= seconds
            if event == kernels.FOUND:
                chosen = lists[levels[kernels.AT, :depth]].tolist()
                filled = [(int(columns.options[order[c]]), rows.of(c)) for c in chosen]
                found([(option, own[own < space.item_count]) for option, own in filled])
            elif event != kernels.PAUSED:
                return event == kernels.EXHAUSTED
            yield
        return False
