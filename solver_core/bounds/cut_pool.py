"""Cuts that hold on any types, and the whole choices of types that survive them all."""

import threading

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds import cut_kernels
from solver_core.bounds.cuts import Cut, crossing
from solver_core.bounds.prices import Relaxation
from solver_core.bounds.region import Region
from solver_core.model.tolerances import ROUNDING
from solver_core.run.clock import Clock

MOST_CUTS = 2000  # More keep older proofs, but slow the choice among them.
CUTS_IN_USE = 60  # In one listing. More rule out more choices, but slow each step.
MOST_FREE_MACHINES = 200  # With more, a listing has no hope of finishing.
MOST_ENTRIES = 60_000  # Choices x machines in one list. Longer lists are better branched on.
MOST_CELLS = 1_000_000  # Cuts x kinds: limits the pool's memory.
FEWEST_CUTS = 10  # However many kinds there are.
MOST_LOOKUPS = 400_000  # List entries x cuts in one update of a list's bounds, to keep it brief.


class CutPool:
    """The latest cuts, in a ring that threads share. `count` is how many were ever added."""

    def __init__(self, kind_count: int, clock: Clock) -> None:
        self.count = 0
        self._clock = clock
        self._lock = threading.Lock()
        size = max(min(MOST_CUTS, MOST_CELLS // kind_count), FEWEST_CUTS)
        self._paid = np.empty(size)
        self._fixed, self._rates = np.empty((2, size, kind_count))

    def add(self, cut: Cut) -> None:
        """Keep a cut if it is finite. Once the pool is full, the oldest gives way."""
        if np.isfinite(cut.paid + cut.fixed.sum() + cut.rates.sum()):
            with self._lock:
                at = self.count % len(self._paid)
                self._paid[at], self._fixed[at], self._rates[at] = cut.paid, cut.fixed, cut.rates
                self.count += 1

    def survivors(self, region: Region, cutoff: float, near: Relaxation, steps: int) -> Ints | None:
        """Every choice in the region that may cost less than `cutoff`, or None if they are many.

        A choice is a row with an option per free machine. The cuts in use are the region's own,
        from `near`, and those that are strongest at its fractional choice.
        """
        choices, fleet = region.choices, region.fleet
        row_prices = near.row_prices
        free = np.flatnonzero(choices.classes[choices.starts[:-1]] >= 0)
        if not 0 < choices.counts[free].sum() <= MOST_FREE_MACHINES:
            return None
        first, values = self._tables(region, np.arange(min(self.count, len(self._paid))), near.cut)
        is_free = choices.classes >= 0
        unsettled = near.counts - region.settled
        amounts = is_free * unsettled[choices.classes, fleet.types[choices.kinds]]
        strength = (first + np.einsum("o,oek->ek", amounts, values)).min(axis=0)
        strength[-1] = np.inf
        best = np.argsort(-strength, kind="stable")[:CUTS_IN_USE]
        first, values = first[:, best], values[:, :, best]
        if fleet.problem.is_pure_makespan:
            first[0] = first[1]
            values[:, 0] = values[:, 1]
            row_prices = row_prices[[1, 1]]
            first -= ROUNDING * cutoff
        else:
            first -= cutoff
        # Add the rows to each cut at their dual prices, and test each row as a cut of its own.
        fees = row_prices @ choices.weights
        margins = ROUNDING * (1 + np.abs(choices.limits))
        first -= (row_prices @ (choices.limits + margins))[:, None]
        first = np.hstack([np.tile(-choices.limits - margins, (2, 1)), first])
        values = np.dstack([choices.weights.T[:, None].repeat(2, 1), values + fees.T[:, :, None]])

        # The most decisive machines come first: the fast ones.
        free = free[np.argsort(-fleet.speeds[choices.kinds[choices.starts[free]]], kind="stable")]
        least = values.copy()
        later = np.zeros((len(choices.counts), *first.shape))
        total = np.zeros(first.shape)
        for g in free[::-1].tolist():
            own_options = least[choices.starts[g] : choices.starts[g + 1]][::-1]
            later[g] = total
            own_options[:] = np.minimum.accumulate(own_options)
            total = total + choices.counts[g] * own_options[-1]
        sizes = choices.counts[free]
        groups = free.repeat(sizes)
        left = np.cumsum(sizes).repeat(sizes) - 1 - np.arange(len(groups))
        found = np.empty((MOST_ENTRIES // len(groups), len(groups)), dtype=np.int64)
        count, made = cut_kernels.list_choices(
            np.ascontiguousarray(values), least, later, np.ascontiguousarray(first), choices.starts,
            groups, left, found, steps,
        )  # fmt: skip
        self._clock.charge(3e-4 + 3e-8 * made)
        return None if count < 0 else found[:count].copy()

    def bounds(self, region: Region, listed: Ints, since: int) -> Floats:
        """What the latest cuts, from number `since` on, prove about each of these choices."""
        most = max(min(len(self._paid), MOST_LOOKUPS // max(listed.size, 1)), 1)
        numbers = np.arange(max(since, self.count - most), self.count) % len(self._paid)
        first, values = self._tables(region, numbers)
        low, high = (first + values[listed].sum(axis=1)).transpose(1, 0, 2)
        self._clock.charge(1e-4 + 3e-9 * listed.size * len(numbers))
        proven = np.minimum(low, high)
        if region.fleet.problem.is_pure_makespan:
            between = crossing(region.low, region.high, low, high)
            proven = np.where(high > 0, np.inf, np.where(low > 0, between, 0))
        spend = region.choices.constant + region.choices.costs[listed].sum(axis=1)
        return np.fmax(proven.max(axis=1, initial=0), spend * (1 - ROUNDING))

    def _tables(
        self, region: Region, numbers: Ints, own: Cut | None = None
    ) -> tuple[Floats, Floats]:
        """Ends x cuts for all but the free machines, and options x ends x cuts for those."""
        choices, fleet, problem = region.choices, region.fleet, region.fleet.problem
        ends = np.array([region.low if problem.makespan_weight else region.high, region.high])
        rooms = np.maximum(fleet.rooms(ends)[:, choices.kinds], 0).T[:, :, None]
        cells = np.ix_(numbers, choices.kinds)
        with self._lock:
            paid, fixed, rates = self._paid[numbers], self._fixed[cells], self._rates[cells]
        if own is not None:
            paid, fixed = np.append(paid, own.paid), np.vstack([fixed, own.fixed[choices.kinds]])
            rates = np.vstack([rates, own.rates[choices.kinds]])
        values = (fixed + choices.costs).T[:, None] - rates.T[:, None] * rooms
        values -= ROUNDING * np.abs(values)
        settled = np.count_nonzero(choices.classes < 0)
        first = np.einsum("o,oek->ek", choices.counts[:settled], values[:settled])
        first += paid - ROUNDING * np.abs(paid) + choices.constant * (1 - ROUNDING)
        if not problem.is_pure_makespan:
            first += problem.makespan_weight * ends[:, None] * (1 - ROUNDING)
        self._clock.charge(5e-5 + 1e-8 * values.size)
        return first, values
