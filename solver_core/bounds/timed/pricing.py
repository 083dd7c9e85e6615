"""What each class of machines would run on each of its types, at given prices of the jobs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.simple import SAFETY
from solver_core.bounds.timed import pricing_kernels as kernels
from solver_core.bounds.timed.setups import FamilySetups, with_setups
from solver_core.bounds.timed.uptime import Uptime
from solver_core.model.instance import NO_LABEL
from solver_core.model.tolerances import ROUNDING, TINY
from solver_core.problem.tables import first_of_each, row_classes
from solver_core.problem.timed import TimedProblem
from solver_core.run.clock import Clock

MOST_KINDS = 300  # Each adds a column in every round.
MOST_STEPS = 5e6  # In the knapsacks of one pricing, if times are rounded: some milliseconds.
MOST_CELLS = 20_000  # Along the time. More would hardly round less.
FEWEST_CELLS_PER_JOB = 50  # In an average job that is rounded down; else that loses too much.
MOST_ROUTE_STEPS = 3e7  # Jobs x jobs x cells of all routes. Most of them are skipped.
BARRED = 2**40  # Cells that fit no room.


class _Table(NamedTuple):
    """Kinds that differ only in their rooms, their items, and their kernel with its arguments."""

    kinds: Ints
    items: Ints
    fill: Callable[..., int]
    arguments: tuple[Ints, Ints, Ints]


class SetupPricer:
    """A kind is a class of machines on one type. Times are rounded down, which only admits more.

    The items are the jobs, and then a token for each family that needs several machines. A token
    takes no time beyond its set-up, and each of those machines holds one.

    There are no `tables` if they would be too coarse for makespans from `low` to `high`.
    """

    def __init__(
        self, timed: TimedProblem, low: float, high: float, clock: Clock, by_route: bool
    ) -> None:
        self._timed, self._clock, self._uptime = timed, clock, Uptime(timed)
        self._setups = setups = FamilySetups(timed)
        self.counts = np.bincount(timed.machine_classes)
        machines = first_of_each(timed.machine_classes)
        self.classes, self.types = np.nonzero(timed.allowed[machines])
        self.machines = machines[self.classes]
        self._advance = setups.advance[self.types] * (not by_route)
        self.tables: list[_Table] = []
        if len(self.types) > MOST_KINDS:
            return
        may_run = timed.sets[:, self.machines][timed.job_sets]
        durations = timed.sizes[:, self.types] / timed.speeds[self.machines]
        self._durations = np.where(may_run, durations, np.inf).T
        self._tokens = np.flatnonzero((self._machines_needed(low) > 1) & (not by_route))
        working = np.flatnonzero(np.isfinite(self._durations).any(axis=1))
        alike = row_classes(self.types, self._durations)[working]
        depth = max(len(np.unique(alike)), 1) * timed.job_count
        cells = (MOST_ROUTE_STEPS / timed.job_count if by_route else MOST_STEPS) / depth
        self._cell = max(timed.step, self._rooms(high).max() / min(cells, MOST_CELLS), TINY)
        usual = np.nan_to_num(timed.least_durations, posinf=0).mean()
        if self._cell <= max(timed.step, usual / FEWEST_CELLS_PER_JOB):
            tables = [self._table(working[alike == k], by_route) for k in np.unique(alike)]
            if not by_route or all(part.all() for t in tables for part in t.arguments[1:]):
                self.tables = tables

    def demands(self, makespan: float) -> Floats:
        """How often a plan that ends by then takes each item, unless it rejects it."""
        needed = self._machines_needed(makespan)[self._tokens]
        return np.append(np.ones(self._timed.job_count), needed)

    def first_prices(self) -> Floats:
        """Each item's least time. A family without a token shares its set-up among its jobs."""
        times = self._setups.times[self.types].min(axis=0)
        tokens, times[self._tokens] = times[self._tokens], 0
        least = with_setups(self._durations.min(axis=0), self._setups.families, times, 1, np.inf)
        return np.nan_to_num(np.append(least, tokens), posinf=0)

    def best_choices(self, prices: Floats, makespan: float) -> Floats:
        """Kinds x items: how often a machine that earns the most takes the item."""
        rooms = self._cells(self._rooms(makespan))
        choices = np.zeros((len(rooms), len(prices)))
        for kinds, items, fill, arguments in self.tables:
            taken = np.zeros((len(kinds), len(items)))
            steps = fill(*arguments, prices[items], rooms[kinds], taken)
            choices[kinds[:, None], items] = taken
            self._clock.charge(3e-5 + 1e-9 * steps)
        return choices

    def _rooms(self, makespan: float) -> Floats:
        return np.maximum(self._uptime.until(makespan)[self.machines] + self._advance, 0)

    def _cells(self, times: Floats) -> Ints:
        return np.minimum(times / self._cell * (1 + ROUNDING), BARRED).astype(np.int64)

    def _machines_needed(self, makespan: float) -> Floats:
        """Per family: no machine holds more than fits beside the set-up."""
        setups = self._setups
        rooms = self._rooms(makespan)[:, None] - setups.times[self.types][:, setups.families]
        shares = (self._durations / np.maximum(rooms, TINY)).min(axis=0).clip(0, 1)
        total = np.bincount(setups.families, shares * np.isinf(self._timed.penalties))
        return np.ceil(total * SAFETY)

    def _table(self, kinds: Ints, by_route: bool) -> _Table:
        setups, kind = self._setups, self.types[kinds[0]]
        durations = np.append(self._durations[kinds[0]], 0 * self._tokens)
        families = np.append(setups.families, self._tokens)
        items = np.argsort(families, kind="stable")
        items = items[np.isfinite(durations[items])]
        families, lengths = families[items], self._cells(durations[items])
        if not by_route:
            arguments = families, self._cells(setups.times[kind, families]), lengths
            return _Table(kinds, items, kernels.fill_knapsack, arguments)
        arcs = self._cells(self._shortest_changes(kind))[np.ix_(families, families)] + lengths
        arcs[np.tril(families[:, None] == families)] = BARRED  # A family's jobs go in one order.
        firsts = self._cells(setups.firsts[families]) + lengths
        return _Table(kinds, items, kernels.fill_route, (families, firsts, arcs))

    def _shortest_changes(self, kind: int) -> Floats:
        """From family to family, also by way of those that could be run twice.

        With these, a machine loses nothing if it runs all of a family when it first gets to it.
        """
        timed, setups = self._timed, self._setups
        rows = timed.changeover_rows[first_of_each(setups.families)]
        table = timed.changeovers[min(kind, len(timed.changeovers) - 1)][np.ix_(rows, rows)]
        table = np.where((rows != NO_LABEL)[:, None] & (rows != NO_LABEL), table, setups.firsts)
        np.fill_diagonal(table, 0)
        for family in np.flatnonzero(np.bincount(setups.families) > 1).tolist():
            table = np.minimum(table, table[:, family, None] + table[family])
        return table
