"""A set of schedules, marked out by the makespan and by rules on the machines' types."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver_core.bounds.grid import Grid
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.problem import Problem, size_step

WHOLE = 1e-4


@dataclass(frozen=True)
class Rule:
    """The sum over the machines of `weights[machine, its type]` is at most `limit`."""

    weights: Floats
    limit: float


@dataclass(frozen=True)
class Region:
    """The schedules with a makespan from `low` to `high`, on allowed types that obey `rules`."""

    low: float
    high: float
    allowed: Bools
    rules: tuple[Rule, ...]

    @classmethod
    def whole(cls, problem: Problem, low: float, cost: float) -> Region:
        """Holds every schedule that costs no more than `cost`, given a floor on the makespan."""
        budget = (Rule(problem.costs, problem.budget),) if problem.costs.any() else ()
        return cls(low, max(low, longest_makespan(problem, cost)), problem.allowed, budget)

    @classmethod
    def of_types(cls, problem: Problem, types: Ints, cost: float) -> Region:
        """Holds every schedule on these types that costs no more than `cost`."""
        allowed = np.arange(problem.type_count) == types[:, None]
        return cls(0.0, longest_makespan(problem, cost), allowed, ())

    def between(self, low: float, high: float) -> Region:
        return replace(self, low=low, high=high)

    def split_makespan(self, grid: Grid, at: float) -> list[Region]:
        at = max(grid.down(at), self.low)
        return [self.between(self.low, at), self.between(min(grid.above(at), self.high), self.high)]

    def with_rule(self, rule: Rule) -> Region:
        """Add a rule; it takes the place of a looser one with the same weights."""
        others = [
            old
            for old in self.rules
            if old.limit < rule.limit or not np.array_equal(old.weights, rule.weights)
        ]
        return replace(self, rules=(*others, rule))


def longest_makespan(problem: Problem, cost: float) -> float:
    """No schedule that costs this much or less has a longer makespan."""
    psi, limits = problem.psi, []
    if psi > 0:
        limits.append(cost / psi)
    if psi < 1:
        limits.append((cost / (1 - psi)) ** (1 / problem.phi))
    return min(limits) * (1 + 1e-13)


class TypeSplitter:
    """Cuts a region in two so that neither part holds a given fractional choice of types.

    It counts before it names: first a type's total speed, then its machines of one speed, and only
    then single machines, since fixing one machine merely moves the fraction to its twin.
    """

    def __init__(self, problem: Problem) -> None:
        self._speeds = problem.speeds
        self._live, self._classes = problem.live, problem.machine_classes
        distinct, groups = np.unique(problem.speeds, return_inverse=True)
        self._groups = (
            (groups == np.arange(len(distinct))[:, None]) if len(distinct) < 200 else None
        )
        step = size_step(problem.speeds)
        coarse = step > 0 and problem.speeds.max() / step <= 100
        self._speed_units = np.rint(problem.speeds / step) if coarse else None

    def split(self, region: Region, shares: Floats) -> list[Region]:
        """`shares` is machines x types. Returns no parts if they are whole."""
        if _fraction(shares).max() < WHOLE:
            return []
        if self._speed_units is not None:
            totals = self._speed_units @ shares
            kind = int((_fraction(totals) * self._live).argmax())
            if _fraction(totals)[kind] > 0.01:
                return self._split_sum(region, self._speed_units, kind, totals[kind])
        if self._groups is not None:
            counts = self._groups @ shares
            scores = _fraction(counts) * (_fraction(counts) > 0.01) * self._live
            scores *= np.unique(self._speeds)[:, None]
            group, kind = divmod(int(scores.argmax()), shares.shape[1])
            if scores[group, kind] > 0 and self._groups[group].sum() > 1:
                return self._split_sum(region, self._groups[group], kind, counts[group, kind])
        scores = _fraction(shares) * (_fraction(shares) >= WHOLE) * self._speeds[:, None]
        machine, kind = divmod(int(scores.argmax()), shares.shape[1])
        return self._split_machine(region, machine, kind)

    def settle(self, region: Region, shares: Floats) -> list[Region]:
        """Split on the fastest machine that still has a choice, even if its shares are whole."""
        machine = int(np.where(region.allowed.sum(axis=1) > 1, self._speeds, 0).argmax())
        kind = int(np.where(region.allowed[machine], shares[machine], -1).argmax())
        return self._split_machine(region, machine, kind)

    def _split_machine(self, region: Region, machine: int, kind: int) -> list[Region]:
        """Either this machine has the type, or none of its twins has: twins can trade places."""
        allowed = region.allowed
        if not allowed[machine, kind] or allowed[machine].sum() < 2:
            return []
        twins = (self._classes == self._classes[machine]) & (allowed == allowed[machine]).all(1)
        without, only = allowed.copy(), allowed.copy()
        without[twins, kind] = False
        only[machine] = np.arange(allowed.shape[1]) == kind
        return [replace(region, allowed=without), replace(region, allowed=only)]

    def _split_sum(self, region: Region, units: Floats, kind: int, total: float) -> list[Region]:
        weights = np.zeros(region.allowed.shape)
        weights[:, kind] = units
        at_most = float(np.floor(total))
        return [
            region.with_rule(Rule(weights, at_most)),
            region.with_rule(Rule(-weights, -at_most - 1)),
        ]


def _fraction(values: Floats) -> Floats:
    return np.abs(values - np.rint(values))
