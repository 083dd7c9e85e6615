"""Which values of a column are the sums of the others, whatever their rows are called."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.tolerances import RULE_SLACK

SHOWN_ROUNDING = 0.005  # how far a total may be from the sum of the rounded figures above it
MOST_FIGURES_BELOW = 12  # rows under a total; more are a further list
_PER_GROUP = 0.3  # Each further group is another chance of a fit by accident.
_PER_TERM = 0.75  # A job is seldom as large as many others together.
_MOST_TERMS = 10  # More make the case no stronger.
_GRID = 1000  # Values are taken to have three decimals at most,
_LARGEST_SUM = 1e15  # and in thousandths they must fit 64 bits.


@dataclass(frozen=True)
class Sums:
    """Totals that account for every value up to `end`.

    By chance, values fit that well about once in 10 ** `evidence` lists.
    """

    rows: tuple[int, ...]
    end: int
    evidence: float


def find_sums(values: Floats, terms: Floats) -> Iterator[Sums]:
    """Every way to read the column as groups with a total each, and perhaps a grand total.

    `terms` is what each row adds to a total: its value, or that times its count.
    """
    rows = np.flatnonzero(terms > 0)
    with np.errstate(over="ignore"):
        if len(rows) < 3 or not terms.sum() < _LARGEST_SUM:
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
        self._step = max(int(np.gcd.reduce((values * _GRID).round().astype(np.int64))), 1) / _GRID

    def chain(self, total: int, beyond: int) -> dict[int, float] | None:
        """The evidence for each total, if groups fill the rows from `total` to `beyond`."""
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
            evidence = self._evidence(value, group)
            if evidence is None or single > 2 + len(found) - single:
                return None
            found[total] = evidence - _PER_GROUP * bool(found)
            total = edge - 1 if upwards else edge
        return found if total == beyond and single < len(found) else None

    def with_grand_total(self, chain: dict[int, float], row: int) -> dict[int, float] | None:
        evidence = self._evidence(self._values[row], self._values[list(chain)])
        return None if evidence is None else chain | {row: evidence * (len(chain) > 1)}

    def _evidence(self, value: float, group: Floats) -> float | None:
        """None unless the value is the group's sum; higher with more digits and more terms."""
        miss = abs(float(group.sum()) - value)
        rounding = min(self._step * len(group) / 2, SHOWN_ROUNDING * value)
        if not len(group) or miss > max(rounding, RULE_SLACK * value):
            return None
        if len(group) == 1:
            return 0.0
        terms = min(len(set(group[:100].tolist())), value / group.max(), _MOST_TERMS)
        return math.log10(max(value / max(self._step, 4 * miss), 1)) + _PER_TERM * (terms - 1)
