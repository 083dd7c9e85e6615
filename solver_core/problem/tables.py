"""Array helpers: equal rows, and the common step of decimals."""

from __future__ import annotations

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import TYPED_DECIMAL

SHORT_ROW = 16  # Up to this many columns, a loop over them beats numpy's reduction.
DECIMAL_PLACES = 10  # A step must have fewer decimals than this; a finer one would help no bound.
MOST_STEPS = 1e12  # Beyond this many steps to a value, floats cannot tell whether it is whole.
FIRST_LOOK = 100  # This many values are tried first, and mostly settle it without the rest.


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
