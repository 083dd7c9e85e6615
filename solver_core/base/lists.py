"""Rows of different lengths, without a Python object for each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints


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
