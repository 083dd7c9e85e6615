"""Closing a small gap: list the patterns that a better schedule could use, and try their covers.

At any prices, a schedule's power term and penalties equal the pattern bound plus the reduced costs
of its patterns and rejections, all of which are 0 or more. A small gap so leaves few patterns.
"""

from collections.abc import Callable, Generator

import numpy as np

from solver_core.bounds.patterns import table_kernels
from solver_core.bounds.patterns.pricing import Pricer, Prices, Shelf
from solver_core.exact import cover_kernels as kernels
from solver_core.model.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED
from solver_core.run.clock import Clock

Plan = list[tuple[int, Ints]]

MOST_COLUMNS = 600_000
MOST_LISTING_STEPS = 15_000_000
SLICE_STEPS = 6_000_000
STEP_SECONDS = 2.5e-9


class Cover:
    """Searches a task with settled types, for makespans from `low` up to the pricer's."""

    def __init__(self, pricer: Pricer, prices: Prices, low: float, clock: Clock) -> None:
        self._pricer, self._space, self._task = pricer, pricer.space, pricer.task
        self._prices = pricer.clipped(Prices(prices.items, np.zeros(0)))
        self._low, self._clock = low, clock
        self._machines = np.flatnonzero(self._task.allowed.any(axis=1))
        self._kinds = self._space.kind_of[self._task.allowed]
        # Per batch of columns: their lengths, rows, reduced costs and loads.
        self._batches: list[tuple[Ints, Ints, Floats, Floats]] = []

    def search(
        self, cutoff: Callable[[], float], found: Callable[[Plan], None], effort: float
    ) -> Generator[None, None, bool]:
        """Report every plan that may cost less than `cutoff()`, which may fall meanwhile.

        True if the search was complete, False if it needs more than `effort` nominal seconds.
        """
        pricer, space, psi = self._pricer, self._space, self._space.problem.psi
        tables, best = {}, np.full((space.kind_count, 1), np.inf)
        for shelf in pricer.shelves:
            earnings = pricer.table(shelf, self._prices, np.zeros(shelf.rooms))[0]
            for kind in shelf.kinds.tolist():
                curve = pricer.curve(shelf, kind)
                tables[kind], best[kind] = shelf, (curve - earnings[: len(curve)]).min()
            yield
        bound = float(pricer.total(self._prices, best)[0])
        # Where the cost is the makespan alone, the other terms are known to be 0.
        most_spent = -bound if space.problem.is_pure_makespan else np.inf
        spare = min(most_spent, cutoff() - psi * self._low - bound)
        if spare < 0:
            return True
        room = int(min(MOST_COLUMNS, 1000 + effort * 2e5))
        for kind, shelf in tables.items():
            room -= self._list(shelf, kind, float(best[kind, 0]), spare, room)
            yield
            if room <= 0:
                return False
        items = np.flatnonzero(np.isfinite(pricer.penalties) & (self._task.demand > 0))
        reduced = pricer.penalties[items] - self._prices.items[items]
        self._batches.append((np.ones_like(items), items, reduced, np.zeros(len(items))))
        return (yield from self._cover(lambda: cutoff() - bound, most_spent, found, effort))

    def _list(self, shelf: Shelf, kind: int, best: float, spare: float, most: int) -> int:
        """Add a kind's patterns of reduced cost up to `spare`; return how many, or `most`."""
        pricer, space, prices = self._pricer, self._space, self._prices.items
        table = pricer.table(shelf, self._prices, -pricer.curve(shelf, kind)[::-1])
        sizes = space.sizes[:, space.types[kind]]
        ends, items = np.empty(most + 1, dtype=np.int64), np.empty(8 * most, dtype=np.int64)
        count, steps = table_kernels.list_patterns(
            shelf.weights, prices[shelf.items], shelf.items, sizes[shelf.items], table,
            pricer.rooms[kind], -best - spare, min(300 * most, MOST_LISTING_STEPS), ends, items,
        )  # fmt: skip
        self._clock.charge(1e-4 + 6e-9 * steps + 3e-7 * max(count, 0))
        if count < 0:
            return most
        lengths, items = np.diff(ends[: count + 1]), items[: ends[count]]
        owners = np.arange(count).repeat(lengths)
        work = np.bincount(owners, sizes[items], count).astype(float)
        reduced = space.power(kind, work) - np.bincount(owners, prices[items], count) - best
        rows = np.insert(items, ends[1 : count + 1], space.item_count + kind)
        loads = (space.base[kind] + work) / space.speeds[kind]
        self._batches.append((lengths + 1, rows, np.maximum(reduced, 0), loads))
        return count

    def _cover(
        self, most_total: Callable[[], float], most_spent: float, found: Callable[[Plan], None],
        effort: float,
    ) -> Generator[None, None, bool]:  # fmt: skip
        space = self._space
        lengths, rows, reduced, loads = map(np.concatenate, zip(*self._batches, strict=True))
        order = np.argsort(reduced, kind="stable")
        ends = np.concatenate([[0], np.cumsum(lengths[order])])
        shifts = (np.cumsum(lengths) - lengths)[order] - ends[:-1]
        rows = rows[np.arange(len(rows)) + shifts.repeat(lengths[order])]
        columns = ends, rows, reduced[order], loads[order]
        left = np.append(self._task.demand, np.bincount(self._kinds, minlength=space.kind_count))
        lists = np.empty(12 * len(order) + 100_000, dtype=np.int64)
        lists[: len(order)] = np.arange(len(order))
        levels, sums = np.zeros((4, left.sum() + 2), dtype=np.int64), np.zeros((2, left.sum() + 2))
        levels[:, 0], sums[kernels.MAKESPAN, 0], depth = (0, len(order), -1, 0), self._low, 0
        while effort > 0:
            event, depth, steps = kernels.search(
                *columns, space.item_count, left, lists, levels, sums, depth, space.problem.psi,
                most_spent, most_total(), min(SLICE_STEPS, int(effort / STEP_SECONDS)),
            )  # fmt: skip
            seconds = 2e-4 * (event == kernels.FOUND) + 1e-5 + steps * STEP_SECONDS
            self._clock.charge(seconds)
            effort -= seconds
            if event == kernels.FOUND:
                chosen = lists[levels[kernels.AT, :depth]]
                found(self._plan([rows[ends[c] : ends[c + 1]] for c in chosen]))
            elif event != kernels.PAUSED:
                return event == kernels.EXHAUSTED
            yield
        return False

    def _plan(self, columns: list[Ints]) -> Plan:
        idle, plan = np.ones(len(self._machines), dtype=bool), []
        for rows in columns:
            kind = rows[-1] - self._space.item_count
            if kind < 0:
                plan.append((REJECTED, rows))
            else:
                position = (idle & (self._kinds == kind)).argmax()
                idle[position] = False
                plan.append((int(self._machines[position]), rows[:-1]))
        return plan
