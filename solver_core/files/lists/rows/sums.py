"""Which values of a column are the sums of the others, whatever their rows are called."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.tolerances import RULE_SLACK

SHOWN_ROUNDING = 0.005  # how far a total may be from the sum of the rounded figures above it
MOST_FIGURES_BELOW = 12
_PER_GROUP = 0.3  # The more places a sum may stand in, the less it surprises.
_PER_TERM = 0.75


@dataclass(frozen=True)
class Sums:
    """Totals that account for every value up to `end`.

    By chance, values fit that well about once in 10 ** `surprise` lists.
    """

    rows: tuple[int, ...]
    end: int
    surprise: float


def find_sums(values: Floats, terms: Floats) -> Iterator[Sums]:
    """Every way to read the column as groups with a total each, and perhaps a grand total.

    `terms` is what each row adds to a total: its value, or that times its count.
    """
    rows = np.flatnonzero(terms > 0)
    with np.errstate(over="ignore"):
        if len(rows) < 3 or not terms.sum() < 1e15:
            return
    column = _Column(values[rows], terms[rows])
    for last in range(len(rows) - 1, max(1, len(rows) - 2 - MOST_FIGURES_BELOW), -1):
        for grand, first, stop in ((None, 0, last + 1), (last, 0, last), (0, 1, last + 1)):
            for chain in (column.chain(stop - 1, first - 1), column.chain(first, stop)):
                if chain and grand is not None:
                    chain = column.with_grand_total(chain, grand)
                if chain:
                    totals = tuple(rows[sorted(chain)].tolist())
                    yield Sums(totals, int(rows[last]), sum(chain.values()))


class _Column:
    def __init__(self, values: Floats, terms: Floats) -> None:
        self._values = values
        self._terms = terms
        self._before = np.concatenate([[0], terms.cumsum()])
        self._step = max(int(np.gcd.reduce((values * 1000).round().astype(np.int64))), 1) / 1000

    def chain(self, total: int, beyond: int) -> dict[int, float] | None:
        """Each total's surprise, if groups reach from this total to the row before `beyond`."""
        found: dict[int, float] = {}
        upwards = beyond < total
        single = 0
        while total > beyond if upwards else total < beyond:
            value = self._values[total]
            wanted = self._before[total] - value if upwards else self._before[total + 1] + value
            edge = int(np.searchsorted(self._before, wanted).clip(1, len(self._values)))
            edge -= bool(wanted - self._before[edge - 1] < self._before[edge] - wanted)
            group = self._terms[edge:total] if upwards else self._terms[total + 1 : edge]
            single += len(group) == 1
            surprise = self._surprise(value, group)
            if surprise is None or single > 2 + len(found) - single:
                return None
            found[total] = surprise - _PER_GROUP * bool(found)
            total = edge - 1 if upwards else edge
        return found if total == beyond and single < len(found) else None

    def with_grand_total(self, chain: dict[int, float], row: int) -> dict[int, float] | None:
        surprise = self._surprise(self._values[row], self._values[list(chain)])
        return None if surprise is None else chain | {row: surprise * (len(chain) > 1)}

    def _surprise(self, value: float, group: Floats) -> float | None:
        """None unless the value is the sum. Many digits and many terms make chance unlikely."""
        miss = abs(float(group.sum()) - value)
        rounding = min(self._step * len(group) / 2, SHOWN_ROUNDING * value)
        if not len(group) or miss > max(rounding, RULE_SLACK * value):
            return None
        if len(group) == 1:
            return 0.0
        terms = min(len(set(group[:100].tolist())), value / group.max(), 10)
        return math.log10(max(value / max(self._step, 4 * miss), 1)) + _PER_TERM * (terms - 1)
