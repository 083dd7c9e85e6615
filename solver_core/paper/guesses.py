"""Section 4: the guesses of the makespan O, and for each type t of mu(t) and L_t."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass, field, replace

import numpy as np

from solver_core.model.schedule import Schedule
from solver_core.paper.nice import make_nice
from solver_core.paper.rounding import ZERO, Rounded


@dataclass(frozen=True)
class Guesses:
    """A box of guesses: a range for each guessed value. With one value in each, it is a guess.

    Attributes:
        makespans: The exponents of O. The lowest of all stands for O = 0.
        fastest: mu(t), the first machine of each type. One past the last machine is "none".
        loads: L_t, the load of mu(t), in multiples of eps * O / tau.
    """

    rounded: Rounded = field(compare=False, repr=False)
    zero: int
    makespans: range
    fastest: tuple[range, ...]
    loads: tuple[range, ...]

    @classmethod
    def all(cls, rounded: Rounded, plan: Schedule | None = None) -> Guesses:
        """Every guess that can be right. The best nice solution is no dearer than a known one."""
        instance = rounded.instance
        nice_cost = math.inf
        if plan is not None:
            plan = Schedule(instance, plan.machine_types, plan.assignment)
            nice_cost = make_nice(plan, rounded.eps).cost
        sizes = [size for counts in rounded.size_counts for size in counts]
        makespans = range(1)
        if sizes and rounded.speeds:
            work = instance.sizes.max(axis=1, where=np.isfinite(instance.sizes), initial=0).sum()
            longest = math.ceil(rounded.log(work) - rounded.speeds[-1]) + 1
            makespans = range(int(min(sizes) - rounded.speeds[0]) - 1, longest + 1)

        def least_cost(exponent: int) -> float:
            makespan = rounded.base**exponent
            power = (1 - instance.psi) * makespan**instance.phi if instance.psi < 1 else 0
            return float(instance.psi * makespan + power)

        makespans = makespans[: bisect_right(makespans, nice_cost, 1, key=least_cost) + 1]
        fastest = (range(instance.machine_count + 1),) * instance.type_count
        steps = math.ceil(instance.type_count / rounded.eps)
        loads = tuple(range(steps + 1 if counts else 1) for counts in rounded.size_counts)
        return cls(rounded, makespans[0], makespans, fastest, loads)

    @property
    def count(self) -> int:
        """The number of guesses in the box."""
        return math.prod(map(len, (self.makespans, *self.fastest, *self.loads)))

    def makespan(self, end: int = -1) -> float:
        """The exponent of the largest O, or with `end` 0 of the least."""
        return ZERO if self.makespans[end] == self.zero else self.makespans[end]

    def load(self, type_: int, end: int = -1) -> float:
        """The exponent of the largest L_t, or of the least. No L_t is above O."""
        share = self.loads[type_][end] * self.rounded.eps / len(self.loads)
        return self.makespan(end) + self.rounded.log(min(share, 1))

    def speed(self, type_: int) -> float:
        """The exponent of the highest speed that mu(t) may have; that of 0 if there is none."""
        first, speeds = self.fastest[type_][0], self.rounded.speeds
        return speeds[first] if first < len(speeds) else ZERO

    def work(self, type_: int, end: int = -1) -> float:
        """The exponent of s_mu(t) * L_t, at the largest L_t or at the least."""
        return self.speed(type_) + self.load(type_, end)

    def heavy_from(self, type_: int) -> float:
        """The exponent of eps ** (gamma ** 3) * s_mu(t) * L_t. From this w(C) up, C is heavy."""
        gamma = self.rounded.gamma
        return self.work(type_) + gamma * gamma * self.rounded.large_from

    def one(self, makespan: float, fastest: list[int], loads: list[int]) -> Guesses:
        """The single guess with these values."""
        exponent = int(max(makespan, self.zero))
        ranges = (tuple(range(value, value + 1) for value in each) for each in (fastest, loads))
        return Guesses(self.rounded, self.zero, range(exponent, exponent + 1), *ranges)

    def halves(self) -> list[Guesses]:
        """Split the first range that has several values: O, then each mu(t), then each L_t.

        The MILP relies on this order: it lifts w(C) to s * L_t only for a known O and mu(t).
        """
        if len(self.makespans) > 1:
            return [replace(self, makespans=half) for half in _halves(self.makespans)]
        if parts := _split_first(self.fastest):
            return [replace(self, fastest=part) for part in parts]
        loads = tuple(
            steps[:1] if self.work(t) == ZERO else steps for t, steps in enumerate(self.loads)
        )
        if loads != self.loads:  # Where O is 0 or the type is unused, every L_t is the same guess.
            return [replace(self, loads=loads)]
        return [replace(self, loads=part) for part in _split_first(loads)]


def _halves(values: range) -> tuple[range, range]:
    return values[: len(values) // 2], values[len(values) // 2 :]


def _split_first(ranges: tuple[range, ...]) -> list[tuple[range, ...]]:
    for t, values in enumerate(ranges):
        if len(values) > 1:
            return [(*ranges[:t], half, *ranges[t + 1 :]) for half in _halves(values)]
    return []
