"""An instance as the algorithms see it: pins folded into base work, useless types struck out."""

from __future__ import annotations

import copy
import math
from functools import cached_property

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.schedule import Schedule

EXACT_INTEGERS = 2**53
# Comparing every pair of types on every job pays only up to this many cells.
DOMINANCE_CELLS = 2e7


def usable_types(instance: Instance) -> tuple[Bools, Floats]:
    """Machines x types: whether pins and budget leave the type open, and the pinned work on it."""
    base = np.zeros(instance.activation_costs.shape)
    pinned = np.flatnonzero(instance.pins != NO_PIN)
    np.add.at(base, instance.pins[pinned], instance.sizes[pinned])
    allowed = instance.offered & np.isfinite(base)
    budget = instance.exact_budget
    if budget.limit is not None and allowed.any(axis=1).all():
        least = np.where(allowed, budget.units, math.inf).min(axis=1)
        allowed &= (budget.units - least[:, None] <= budget.limit - least.sum()).astype(bool)
    return allowed, np.where(allowed, base, 0.0)


class Problem:
    """Has the same optimum as its instance. Its jobs are the instance's unpinned ones, `free`.

    `costs` and `budget` are in whole units where floats hold those exactly, and otherwise err on
    the generous side. A budget that cannot bind is 0, with all costs 0.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.psi, self.phi = instance.psi, instance.phi
        self.free = np.flatnonzero(instance.pins == NO_PIN)
        self.sizes = instance.sizes[self.free]
        self.penalties = instance.penalties[self.free]
        self.speeds = instance.speeds.copy()
        self.allowed, self.base = usable_types(instance)
        self.costs, self.budget = self._budget_in_units()
        self._replacements: list[tuple[int, int, Bools]] = []
        self._strike_dominated_types()
        self.sizes[:, ~self.allowed.any(axis=0)] = np.inf
        self.job_count, self.type_count = self.sizes.shape
        self.machine_count = len(self.speeds)
        # Live types are those on which some job can run.
        self.live: Bools = np.array([np.isfinite(column).any() for column in self.sizes.T])
        self.may_reject = bool(np.isfinite(self.penalties).any())
        self.step = size_step(self.sizes, self.base)

    @property
    def types_are_fixed(self) -> bool:
        return bool((self.allowed.sum(axis=1) == 1).all())

    @property
    def is_pure_makespan(self) -> bool:
        """Whether the cost of every schedule is its makespan."""
        return self.psi == 1 and not self.may_reject

    @property
    def top_speeds(self) -> Floats:
        """Per type, the speed of the fastest machine that may take it, or 0."""
        return np.where(self.allowed, self.speeds[:, None], 0.0).max(axis=0, initial=0)

    @cached_property
    def least_sizes(self) -> Floats:
        return row_minimum(self.sizes)

    @cached_property
    def machine_classes(self) -> Ints:
        """A number per machine, equal for machines that nothing tells apart."""
        costs = np.where(self.allowed, self.costs, -1)
        return row_classes(np.column_stack([self.speeds, costs, self.base]))

    def with_job_types(self, job_types: Ints) -> Problem:
        """A narrower problem, in which each job is held to one type."""
        narrower = copy.copy(self)
        vars(narrower).pop("least_sizes", None)
        own = np.arange(self.type_count) == job_types[:, None]
        narrower.sizes = np.where(own, self.sizes, np.inf)
        return narrower

    def without_dominated(self, machine_types: Ints) -> Ints:
        """Replace each type that was struck out by one that is at least as good."""
        types = machine_types.copy()
        for worse, better, beaten in self._replacements:
            types[beaten & (types == worse)] = better
        return types

    def assignment_of(self, places: Ints) -> Ints:
        """The instance's assignment, given a place for each free job."""
        assignment = self.instance.pins.copy()
        assignment[self.free] = places
        return assignment

    def schedule(self, machine_types: Ints, places: Ints) -> Schedule:
        return Schedule(self.instance, machine_types, self.assignment_of(places))

    def _budget_in_units(self) -> tuple[Floats, float]:
        exact = self.instance.exact_budget
        units = np.where(self.allowed, exact.units, 0)
        most = units.max(axis=1, initial=0).sum()
        if exact.limit is None or most <= exact.limit:
            return np.zeros(units.shape), 0.0
        if most < EXACT_INTEGERS:
            unit = math.gcd(*units.ravel().tolist())
            return (units // unit).astype(float), float(exact.limit // unit)
        costs = np.where(self.allowed, self.instance.activation_costs, 0.0)
        return costs, self.instance.budget * (1 + 1e-11)

    def _strike_dominated_types(self) -> None:
        """Drop a type where the machine has another that is no dearer and no slower on any job."""
        count = self.sizes.shape[1]
        if count**2 * len(self.sizes) > DOMINANCE_CELLS:
            return
        units = self.instance.exact_budget.units
        shared = self.allowed.T.astype(float) @ self.allowed
        for worse, better in np.argwhere(shared > 0)[::-1].tolist():
            if worse != better and (self.sizes[:, better] <= self.sizes[:, worse]).all():
                beaten = self.allowed[:, better] & (self.base[:, better] <= self.base[:, worse])
                if self.costs.any():
                    beaten &= (units[:, better] <= units[:, worse]).astype(bool)
                self.allowed[beaten, worse] = False
                self._replacements.append((worse, better, beaten))


def row_minimum(table: Floats) -> Floats:
    # Column by column: numpy is slow to reduce along a short axis.
    least = np.full(len(table), np.inf)
    for column in table.T:
        np.minimum(least, column, out=least)
    return least


def row_classes(table: Floats) -> Ints:
    """A number per row, equal for equal rows and rising in their sorted order."""
    order = np.lexsort(table.T[::-1])
    ranked = table[order]
    classes = np.zeros(len(table), dtype=np.int64)
    classes[order[1:]] = np.cumsum((ranked[1:] != ranked[:-1]).any(axis=1))
    return classes


def size_step(*tables: Floats) -> float:
    """The largest decimal of which every finite size is a whole multiple, or 0 if there is none.

    Multiples are exact up to the rounding of a typed decimal, a relative 1e-15.
    """
    sizes = np.concatenate([table[np.isfinite(table) & (table > 0)] for table in tables])

    def whole(values: Floats) -> bool:
        return bool((np.abs(values - np.rint(values)) <= 1e-15 * values).all())

    for digits in range(10 if len(sizes) else 0):
        scale = 10.0**digits
        if sizes.max() * scale > 1e12:
            break
        if whole(sizes[:100] * scale) and whole(sizes * scale):
            units = np.rint(sizes * scale).astype(np.int64)
            divisor = np.gcd.reduce(units[:100])
            return float(divisor if divisor == 1 else np.gcd.reduce(units)) / scale
    return 0.0
