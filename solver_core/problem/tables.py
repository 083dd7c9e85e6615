"""Array helpers: a short list per row, equal rows, and the common step of decimals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import TYPED_DECIMAL

SHORT_ROW = 16  # Up to this many columns, a loop over them beats numpy's reduction.
DECIMAL_PLACES = 10  # A step must have fewer decimals than this; a finer one would help no bound.
MOST_STEPS = 1e12  # Beyond this many steps to a value, floats cannot tell whether it is whole.
FIRST_LOOK = 100  # This many values are tried first, and mostly settle it without the rest.


class Lists(NamedTuple):
    """A short list of numbers per row, as in a compressed sparse row matrix.

    Row r holds `values[starts[r]:starts[r + 1]]`.
    """

    starts: Ints
    values: Ints

    @classmethod
    def gathered(cls, rows: Ints, values: Ints, count: int) -> Lists:
        """Group the values by their rows, keeping their order. It has `count` rows or more."""
        starts = np.append(0, np.cumsum(np.bincount(rows, minlength=count)))
        return cls(starts, values[np.argsort(rows, kind="stable")])

    @classmethod
    def empty(cls, count: int) -> Lists:
        """`count` rows that hold nothing."""
        return cls(np.zeros(count + 1, dtype=np.int64), np.zeros(0, dtype=np.int64))

    @property
    def lengths(self) -> Ints:
        """How many values each row holds."""
        return np.diff(self.starts)

    @property
    def rows(self) -> Ints:
        """The row of each value."""
        return np.arange(len(self.starts) - 1).repeat(self.lengths)

    def of(self, row: int) -> Ints:
        """One row's values, as a view."""
        return self.values[self.starts[row] : self.starts[row + 1]]

    def take(self, rows: Ints) -> Lists:
        """These rows, in this order; a row may repeat."""
        lengths = self.lengths[rows]
        starts = np.append(0, np.cumsum(lengths))
        shifts = (self.starts[rows] - starts[:-1]).repeat(lengths)
        return Lists(starts, self.values[np.arange(starts[-1]) + shifts])

    def inverse(self) -> Lists:
        """For each value, the rows that hold it."""
        return Lists.gathered(self.values, self.rows, self.values.max(initial=-1) + 1)

    def firsts(self) -> Ints:
        """Each row's first value, or -1."""
        return np.where(self.lengths > 0, np.append(self.values, -1)[self.starts[:-1]], -1)

    def signatures(self) -> Ints:
        """A number per row that only equal rows share."""
        return np.where(self.lengths > 1, -2 - np.arange(len(self.lengths)), self.firsts())


def row_minimum(table: Floats) -> Floats:
    """`table.min(axis=1)`, but quicker on few columns, and infinite on none."""
    if table.shape[1] > SHORT_ROW:
        return table.min(axis=1)
    # Column by column: numpy is slow to reduce along a short axis.
    least = np.full(len(table), np.inf)
    for column in table.T:
        np.minimum(least, column, out=least)
    return least


def row_classes(*columns: np.ndarray) -> Ints:
    """A number per row of these columns, equal for equal rows and rising in their sorted order."""
    table = np.column_stack(columns)
    table = table[:, (table != table[:1]).any(axis=0)]
    classes = np.zeros(len(table), dtype=np.int64)
    if table.size:
        order = np.lexsort(table.T[::-1])
        ranked = table[order]
        classes[order[1:]] = np.cumsum((ranked[1:] != ranked[:-1]).any(axis=1))
    return classes


def first_of_each(classes: Ints) -> Ints:
    """The index of each class's first member, in the order of the classes."""
    return np.unique(classes, return_index=True)[1]


def ranks_within(classes: Ints) -> Ints:
    """For each entry, how many before it have its class."""
    order = np.argsort(classes, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(classes[order], classes[order])
    return ranks


def decimal_step(*tables: Floats) -> float:
    """The largest decimal of which every finite value is a whole multiple, or 0 if none is."""
    values = np.concatenate([table[np.isfinite(table) & (table > 0)] for table in tables])

    def are_whole(some: Floats) -> bool:
        return bool((np.abs(some - np.rint(some)) <= TYPED_DECIMAL * some).all())

    for digits in range(DECIMAL_PLACES if len(values) else 0):
        scale = 10.0**digits
        if values.max() * scale > MOST_STEPS:
            break
        if are_whole(values[:FIRST_LOOK] * scale) and are_whole(values * scale):
            units = np.rint(values * scale).astype(np.int64)
            divisor = np.gcd.reduce(units[:FIRST_LOOK])
            return float(divisor if divisor == 1 else np.gcd.reduce(units)) / scale
    return 0.0
