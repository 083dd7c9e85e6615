"""The ladder of eps and gamma that the scheme descends while the gap is open."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver_core.model.instance import Instance
from solver_core.model.result import OPTIMAL_GAP


@dataclass(frozen=True)
class Precision:
    """One rung. `accuracy` is the share of the cost that all approximations together may lose."""

    level: int
    accuracy: float
    target: float
    power: float  # by how much the cost magnifies an error in the loads

    @classmethod
    def first(cls, instance: Instance, gap: float) -> Precision:
        target = min(max(gap, OPTIMAL_GAP), 0.2)
        return cls(0, max(target, 0.005), target, instance.phi if instance.psi < 1 else 1.0)

    def finer(self) -> Precision:
        if self.level == 0:
            accuracy = self.accuracy
        elif self.accuracy > self.target:
            accuracy = max(self.accuracy / 4, self.target)
        else:
            accuracy = max(self.accuracy / 1.5, self.target / 4)
        return Precision(self.level + 1, accuracy, self.target, self.power)

    @property
    def eps(self) -> float:
        return self.accuracy / (self.power * (6 if self.level else 3))

    @property
    def large_share(self) -> float:
        """The paper's eps ** gamma."""
        return 0.4 / 10**self.level

    @property
    def gamma(self) -> float:
        return math.log(self.large_share) / math.log(self.eps)

    @property
    def most_large(self) -> int:
        return 30 if self.level == 0 else 100 * 2**self.level

    @property
    def patience(self) -> int:
        """How many failures this rung is allowed before the next one is tried."""
        return 1 if self.level == 0 or self.accuracy > self.target else 2**self.level
