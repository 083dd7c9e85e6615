"""Section 4, "try every guess": branch and bound over boxes of guesses, best first."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

from solver_core.paper.configurations import SLACK
from solver_core.paper.guesses import Guesses
from solver_core.paper.milp import Milp, Solution
from solver_core.paper.program import Limits
from solver_core.paper.rounding import ZERO


def tolerance(eps: float) -> float:
    """The search ends once the best guess is within this factor of the bound.

    Lifting w(C) to L_t costs a little, which differs for each O. To find the very least would take
    several MILPs for each of hundreds of makespans. It is below the step between two of them.
    """
    return 1 + eps / 2


class Search:
    """`best` is the cheapest solution of a single guess, and `solved` has each box's, or None."""

    def __init__(self, guesses: Guesses, limits: Limits) -> None:
        self.guesses = guesses
        self.best: Solution | None = None
        self.solved: dict[Guesses, Solution | None] = {}
        self.open = [(0.0, 0, guesses)]
        self._by_largest_makespan: dict[Guesses, Solution | None] = {}
        self._limits = limits
        self._tolerance = tolerance(guesses.rounded.eps)

    @property
    def bound(self) -> float:
        """No guess has a MILP of lower value, but for the `optimality_gap`."""
        return min(self.open[0][0] if self.open else math.inf, self._value)

    @property
    def _value(self) -> float:
        return self.best.value if self.best else math.inf

    def steps(self) -> Iterator[None]:
        """Settle or split one box at a time, until no open one can hold a much cheaper guess."""
        numbers = itertools.count(-1, -1)  # Of equal bounds the newest comes first.
        while self.bound * self._tolerance < self._value:
            bound, _, box = self.open[0]
            solution = self._solve(box)
            if solution and box.count > 1:
                guess = _nearest_guess(solution)
                hoped = replace(solution, guesses=guess).value
                if hoped <= solution.value * self._tolerance < self._value:  # It may settle it.
                    self._solve(guess)
            heapq.heappop(self.open)  # Only now: a stop must leave the box open.
            if solution:
                for half in box.halves():
                    least = max(bound, replace(solution, guesses=half).value)
                    heapq.heappush(self.open, (least, next(numbers), half))
            yield

    def _solve(self, box: Guesses) -> Solution | None:
        """The least O is only in the objective's constant, so boxes share a MILP."""
        key = replace(box, makespans=box.makespans[-1:])
        if key not in self._by_largest_makespan:
            solution = self._by_largest_makespan[key] = Milp(key, self._limits).solve()
            self.solved[box] = solution and replace(solution, guesses=box)
        solution = self._by_largest_makespan[key]
        if solution and box.count == 1 and solution.value < self._value:
            self.best = solution
        return solution and replace(solution, guesses=box)


def _nearest_guess(solution: Solution) -> Guesses:
    """The guess that a box's solution fits, or nearly fits."""
    box = solution.guesses
    rounded = box.rounded
    loads = [max(c.load, c.large[-1][0] - c.speed) if c.large else c.load for c in solution.x]
    makespan = max([*loads, box.zero + 1]) if loads else ZERO
    types = solution.z.argmax(axis=1).tolist()
    fastest = [types.index(t) if t in types else len(types) for t in rounded.types]
    unit = rounded.eps / len(fastest)
    multiples = [0] * len(fastest)
    for c in solution.x:
        share = rounded.base ** (c.load - makespan)
        if fastest[c.type] == len(types) or c.speed != rounded.speeds[fastest[c.type]]:
            share = 0
        below = math.floor(share / unit)
        fits = below > 0 and share <= rounded.base**SLACK * below * unit
        multiples[c.type] = max(multiples[c.type], below if fits else below + 1)
    return box.one(makespan, fastest, multiples)
