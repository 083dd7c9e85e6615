"""A set of schedules, marked out by the makespan and by the machines' types."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.symmetry import GroupedFleet


@dataclass(frozen=True)
class TypeChoices:
    """Groups of interchangeable machines, and the options of each: a type that they may take.

    Group g has `counts[g]` machines and the options from `starts[g]` to `starts[g + 1]`. What the
    settled machines cost is in `constant`, and what they weigh is taken from `limits`.
    """

    starts: Ints
    counts: Ints
    kinds: Ints  # per option, like the next three
    classes: Ints  # -1 for a settled group
    costs: Floats
    weights: Floats  # rows x options
    limits: Floats
    constant: float

    @cached_property
    def groups(self) -> Ints:
        """Each option's group."""
        return np.arange(len(self.counts)).repeat(np.diff(self.starts))

    def values(self, net_costs: Floats, row_prices: Floats) -> Floats:
        """(Makespans x) options: a machine's net cost by kind, with its type's cost and rows."""
        return net_costs[..., self.kinds] + self.costs + row_prices @ self.weights

    def least(self, values: Floats) -> Floats:
        """Per group, the least of its options' values, along the last axis."""
        return np.minimum.reduceat(values, self.starts[:-1], axis=-1)

    def breaks_a_row(self) -> bool:
        """Whether some row is over its limit even if every machine takes its lightest option."""
        return bool((self.least(self.weights) @ self.counts > self.limits).any())

    def excess(self, net_costs: Floats, row_prices: Floats) -> Floats:
        """By how much the Lagrangian bound rises if a machine must take each option."""
        values = self.values(net_costs, row_prices)
        excess = values - self.least(values)[..., self.groups]
        return np.nan_to_num(excess * (1 - ROUNDING), posinf=np.inf)

    def lagrangian(self, paid: float, net_costs: Floats, row_prices: Floats) -> Floats:
        """The Lagrangian bound on all but the makespan's term, at each makespan.

        The jobs pay `paid`. `net_costs` is makespans x kinds: the least that a machine's power
        term can be above what its jobs pay it. Each machine takes its best option.
        """
        least = np.where(self.counts > 0, self.least(self.values(net_costs, row_prices)), 0)
        total = paid + self.constant + least @ self.counts - row_prices @ self.limits
        magnitude = abs(paid) + self.constant + row_prices @ np.abs(self.limits)
        magnitude += np.abs(np.where(np.isfinite(least), least, 0)) @ self.counts
        return np.where(np.isnan(total), -np.inf, total - ROUNDING * magnitude)


@dataclass(frozen=True)
class Region:
    """The schedules with a makespan from `low` to `high`, on types as follows.

    Of class c, `settled[c, t]` machines have type t, and the others one that is `allowed[c]`. Row r
    holds the sum over the machines of `weights[r, class, type]` to `limits[r]`. Where the budget
    can bind, it is the first row.
    """

    fleet: GroupedFleet
    low: float
    high: float
    settled: Ints
    allowed: Bools
    weights: Floats
    limits: Floats

    @classmethod
    def whole(cls, fleet: GroupedFleet, low: float, high: float) -> Region:
        """Every choice of types within the budget."""
        problem, machines = fleet.problem, fleet.class_machines
        allowed = problem.allowed[machines]
        rows = int(problem.costs.any())
        budget = problem.costs[None, machines][:rows], np.full(rows, problem.budget)
        settled = np.zeros(allowed.shape, dtype=np.int64)
        return cls(fleet, low, high, settled, allowed, *budget).allowing(allowed)

    @classmethod
    def of_types(cls, fleet: GroupedFleet, types: Ints, low: float, high: float) -> Region:
        """One choice of types, which must fit the budget: the region has no row for that."""
        counts = fleet.counts_of(types)
        return cls(fleet, low, high, counts, counts < 0, np.zeros((0, *counts.shape)), np.zeros(0))

    @cached_property
    def free(self) -> Ints:
        """Per class, the machines that still have a choice."""
        return self.fleet.class_sizes - self.settled.sum(axis=1)

    @cached_property
    def is_settled(self) -> bool:
        """Whether every machine's type is decided."""
        return not self.free.any()

    @cached_property
    def is_empty(self) -> bool:
        """Whether it evidently holds no schedule. False does not prove that it holds one."""
        if self.low > self.high * (1 + ROUNDING) or self.free.min() < 0:
            return True
        return bool(self.free @ ~self.allowed.any(axis=1)) or self.choices.breaks_a_row()

    @cached_property
    def choices(self) -> TypeChoices:
        """The machines in groups with their options, as the Lagrangian bound reads them."""
        fleet = self.fleet
        held = np.nonzero(self.settled)
        spend = fleet.problem.spend[fleet.class_machines]
        amounts = self.settled[held]
        counts = np.bincount(fleet.class_kinds[held], amounts).astype(np.int64)
        kinds = np.flatnonzero(counts)
        classes, types = open_ = np.nonzero(self.allowed)
        firsts = np.flatnonzero(np.diff(classes, prepend=-1))
        padding = np.zeros((len(self.limits), len(kinds)))
        return TypeChoices(
            starts=np.append(np.arange(len(kinds)), len(kinds) + np.append(firsts, len(types))),
            counts=np.append(counts[kinds], self.free[classes[firsts]]),
            kinds=np.append(kinds, fleet.class_kinds[open_]),
            classes=np.append(np.full(len(kinds), -1), classes),
            costs=np.append(np.zeros(len(kinds)), spend[open_]),
            weights=np.ascontiguousarray(np.hstack([padding, self.weights[:, classes, types]])),
            limits=self.limits - self.weights[:, held[0], held[1]] @ amounts,
            constant=float(spend[held] @ amounts),
        )

    def counts(self, amounts: Floats | Ints) -> Floats:
        """Classes x types: the settled machines, and these amounts of each option."""
        choices = self.choices
        counts = self.settled.astype(float)
        open_ = choices.classes >= 0
        counts[choices.classes[open_], self.fleet.types[choices.kinds[open_]]] += amounts[open_]
        return counts

    def between(self, low: float, high: float) -> Region:
        """The same types, over another range of makespans."""
        return replace(self, low=low, high=high)

    def split_makespan(self, at: float) -> list[Region]:
        """The parts up to `at` and above it, without the impossible makespans in between."""
        grid = self.fleet.problem.makespans
        at = max(grid.down(at), self.low)
        return [self.between(self.low, at), self.between(min(grid.above(at), self.high), self.high)]

    def allowing(self, allowed: Bools, settled: Ints | None = None) -> Region:
        """With these types for the free machines. Those that are left one are settled on it."""
        settled = self.settled if settled is None else settled
        free = self.fleet.class_sizes - settled.sum(axis=1)
        forced = (allowed.sum(axis=1) == 1) & (free > 0)
        settled = settled + allowed * (free * forced)[:, None]
        return replace(self, settled=settled, allowed=allowed & ((free > 0) & ~forced)[:, None])

    def without(self, options: Bools) -> Region:
        """With these options taken from the free machines."""
        choices = self.choices
        allowed = self.allowed.copy()
        options = options & (choices.classes >= 0)
        allowed[choices.classes[options], self.fleet.types[choices.kinds[options]]] = False
        return self.allowing(allowed) if options.any() else self

    def tightened(self, cost: float) -> Region:
        """Without what evidently breaks a row, or costs `cost` or more. It may be left empty."""
        fleet, problem = self.fleet, self.fleet.problem
        high = problem.makespans.down(problem.longest_makespan(cost))
        if problem.is_pure_makespan:
            high = min(high, problem.makespans.below(cost))
        region = self.between(self.low, high) if high < self.high else self
        if region.is_empty:
            return region
        choices = region.choices
        forced = np.where(fleet.pinned, fleet.idle_loads * (1 - ROUNDING), 0)[choices.kinds]
        if (low := problem.makespans.up(choices.least(forced).max())) > region.low:
            region = region.between(low, region.high)
        table = np.vstack([choices.weights, choices.costs])
        least = choices.least(table)
        limits = np.append(choices.limits, cost * (1 + ROUNDING) - choices.constant)
        excess = table - least[:, choices.groups] > (limits - least @ choices.counts)[:, None]
        return region.without(excess.any(axis=0) | (forced > region.high))

    def with_row(self, weights: Floats, limit: float) -> Region:
        """Add a row, or tighten the one that has these weights."""
        same = (self.weights == weights).all(axis=(1, 2))
        if same.any():
            return replace(self, limits=np.where(same, np.minimum(self.limits, limit), self.limits))
        return replace(
            self, weights=np.vstack([self.weights, [weights]]), limits=np.append(self.limits, limit)
        )
