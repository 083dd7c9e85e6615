"""Section 5, the preliminaries: the ways to fill one machine.

They hold only sizes that occur, no more often than they occur. Of two that differ only in r(C), or
in w(C) while no job is small, the worse one is left out; the MILP adds those that mu(t) needs.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.paper.guesses import Guesses
from solver_core.paper.rounding import ZERO, Rounded

SLACK = 3  # A configuration holds up to (1 + eps) ** SLACK * w(C).

Multiset = tuple[tuple[float, int], ...]


class Configuration(NamedTuple):
    """t(C); the exponents of s(C) and w(C); l(C), from small sizes to large; r(C) / w(C)."""

    type: int
    speed: float
    work: float
    large: Multiset
    small_share: float

    @property
    def load(self) -> float:
        """The exponent of w(C) / s(C)."""
        return self.work - self.speed

    def room(self, eps: float) -> float:
        """What it takes of small jobs, r(C) + 2 * eps * w(C), as a share of w(C)."""
        return self.small_share + 2 * eps


def configurations(guesses: Guesses, type_: int, speed: float) -> Iterator[Configuration]:
    """Those of one type and speed with w(C) / s(C) at most O."""
    rounded = guesses.rounded
    all_large, with_small = possible_works(guesses, type_, speed)
    for large, share in _multisets(guesses, type_, speed, all_large):
        if large:
            least = max(all_large + rounded.log(share), large[-1][0]) - SLACK
            yield Configuration(type_, speed, min(math.ceil(least), all_large), large, 0.0)
    for work in with_small:
        yield from with_work(guesses, type_, speed, work)


def with_work(guesses: Guesses, type_: int, speed: float, work: float) -> Iterator[Configuration]:
    """Those with this w(C), each with the largest r(C) that fits, or 0 if no job is small."""
    rounded = guesses.rounded
    has_small = has_small_jobs(rounded, type_, work)
    for large, share in _multisets(guesses, type_, speed, work):
        steps = (rounded.base**SLACK - share) // rounded.eps if has_small else 0
        yield Configuration(type_, speed, work, large, max(steps, 0) * rounded.eps)


def has_small_jobs(rounded: Rounded, type_: int, work: float) -> bool:
    """Whether any job is small for (t, w(C))."""
    return min(rounded.size_counts[type_]) < work + rounded.large_from


def possible_works(guesses: Guesses, type_: int, speed: float) -> tuple[float, range]:
    """The largest w(C) for which no job is small, and those above it. None exceeds all the work."""
    rounded = guesses.rounded
    counts = rounded.size_counts[type_]
    top = max(counts)
    total = sum(count * rounded.base ** (size - top) for size, count in counts.items())
    most = int(min(speed + guesses.makespans[-1], top + math.ceil(rounded.log(total))))
    all_large = math.floor(min(min(counts) - rounded.large_from, most))
    return all_large, range(all_large + 1, most + 1)


def large_sizes(
    guesses: Guesses, type_: int, speed: float, work: float
) -> list[tuple[float, float, int]]:
    """Each size that is large for w(C) and ends within O: its exponent, share and count."""
    rounded = guesses.rounded
    most = min(work + SLACK, speed + guesses.makespan())
    return [
        (size, rounded.base ** (size - work), count)
        for size, count in rounded.size_counts[type_].items()
        if work + rounded.large_from <= size <= most
    ]


def _multisets(
    guesses: Guesses, type_: int, speed: float, work: float
) -> Iterator[tuple[Multiset, float]]:
    """Each choice of large jobs that fits, with its total size as a share of w(C)."""
    sizes = large_sizes(guesses, type_, speed, work)
    limit = guesses.rounded.base**SLACK
    stack: list[tuple[int, Multiset, float]] = [(0, (), 0.0)]
    while stack:
        first, chosen, total = stack.pop()
        yield chosen, total
        for index in range(first, len(sizes)):
            size, share, count = sizes[index]
            if total + share > limit:
                break
            for copies in range(1, count + 1):
                if total + copies * share > limit:
                    break
                stack.append((index + 1, (*chosen, (size, copies)), total + copies * share))


def speeds_of(guesses: Guesses, type_: int) -> list[float]:
    """The speeds of the machines that may have this type and get work, from fast to slow."""
    rounded = guesses.rounded
    if guesses.work(type_) == ZERO:
        return []
    machines = np.flatnonzero(rounded.instance.offered[:, type_])
    machines = machines[machines >= guesses.fastest[type_][0]]
    return sorted({rounded.speeds[i] for i in machines}, reverse=True)
