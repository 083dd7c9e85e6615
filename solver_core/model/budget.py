"""Activation costs added up as typed, so that 0.1 + 0.2 fits a budget of 0.3."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from solver_core.base.arrays import Floats, Ints


class Budget:
    """Costs and their limit as whole multiples of one unit, in integers of any size.

    `units` is machines x types, with 0 where a type is not offered; `limit` is None without one.
    """

    def __init__(self, costs: Floats, budget: float) -> None:
        values, positions = np.unique(np.where(np.isfinite(costs), costs, 0), return_inverse=True)
        typed = [Fraction(repr(value)) for value in values.tolist()]
        self.per_one = math.lcm(*(value.denominator for value in typed))
        whole = np.array([int(value * self.per_one) for value in typed], dtype=object)
        self.units = whole[positions].reshape(costs.shape)
        self.limit = None if math.isinf(budget) else int(Fraction(repr(budget)) * self.per_one)

    def units_spent(self, machine_types: Ints) -> int:
        """What these types cost, in whole units."""
        return int(self.units[np.arange(len(machine_types)), machine_types].sum())

    def spent(self, machine_types: Ints) -> float:
        """What these types cost, as the float nearest to the exact sum."""
        return self.units_spent(machine_types) / self.per_one

    def spent_text(self, machine_types: Ints) -> str:
        """The exact sum, with every digit: a budget may be short by less than a float shows."""
        with localcontext(prec=700):
            return f"{(Decimal(self.units_spent(machine_types)) / self.per_one).normalize():f}"

    def allows(self, machine_types: Ints) -> bool:
        """Tell whether these types fit the budget, with no tolerance."""
        return self.limit is None or self.units_spent(machine_types) <= self.limit
