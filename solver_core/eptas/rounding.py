"""Step 1 (section 2): sizes and speeds fall into classes between powers of 1 + eps.

The paper rounds against the schedule. Here sizes go down and speeds up, so that whatever bounds
the rounded instance bounds the real one, and only as far as the class's last real value.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.model.instance import Instance


@dataclass(frozen=True)
class Rounded:
    eps: float
    sizes: Floats
    speeds: Floats


def round_instance(instance: Instance, eps: float) -> Rounded:
    sizes = np.column_stack([_to_class_end(column, eps, up=False) for column in instance.sizes.T])
    return Rounded(eps, sizes, _to_class_end(instance.speeds, eps, up=True))


def _to_class_end(values: Floats, eps: float, *, up: bool) -> Floats:
    """Replace each value by the least, or greatest, that has the same exponent; keep 0 and inf."""
    distinct, position = np.unique(values, return_inverse=True)
    with np.errstate(divide="ignore"):
        exponents = np.floor(np.log(distinct) / math.log1p(eps))
    opens = np.append(True, exponents[1:] != exponents[:-1])[: len(distinct)]
    ends = distinct[np.roll(opens, -1) if up else opens]
    return ends[np.cumsum(opens) - 1][position]
