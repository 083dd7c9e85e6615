"""Section 2: sizes and speeds fall into classes between powers of 1 + eps.

The paper rounds against the schedule. Here sizes go down and speeds up, and only as far as the
class's last real value, so data with few distinct values loses nothing.
"""

import math

import numpy as np

from solver_core.base.arrays import Floats


def round_sizes(sizes: Floats, eps: float) -> Floats:
    """Per type, lower each size to the least one in its class."""
    return np.column_stack([_to_class_end(column, eps, up=False) for column in sizes.T])


def round_speeds(speeds: Floats, eps: float) -> Floats:
    """Raise each speed to the greatest one in its class."""
    return _to_class_end(speeds, eps, up=True)


def _to_class_end(values: Floats, eps: float, *, up: bool) -> Floats:
    """Replace each value by the least, or greatest, that has the same exponent; keep 0 and inf."""
    distinct, position = np.unique(values, return_inverse=True)
    with np.errstate(divide="ignore"):
        exponents = np.floor(np.log(distinct) / math.log1p(eps))
    opens = np.append(True, exponents[1:] != exponents[:-1])[: len(distinct)]
    ends = distinct[np.roll(opens, -1) if up else opens]
    return ends[np.cumsum(opens) - 1][position]
