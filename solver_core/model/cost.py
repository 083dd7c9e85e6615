"""The objective. Every cost that a user sees comes from here."""

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.model.instance import Instance


@dataclass(frozen=True)
class Breakdown:
    """The three terms of the cost, with the makespan and the budget spent.

    Where spend is minimised, `spend_term` takes the place of the first two.
    """

    makespan_term: float
    power_term: float
    penalty_term: float
    makespan: float
    budget_spent: float
    spend_term: float = 0.0

    @property
    def cost(self) -> float:
        """The sum of the four terms."""
        return self.makespan_term + self.power_term + self.spend_term + self.penalty_term


def power_terms(instance: Instance, loads: Floats) -> Floats:
    """What each of these loads adds to the power term."""
    if instance.psi == 1 or instance.minimise == "spend":
        return np.zeros_like(loads)  # The power may overflow where it does not count.
    return (1 - instance.psi) * loads**instance.phi


def break_down(
    instance: Instance, loads: Floats, penalty: float, spent: float, working: Bools | None = None
) -> Breakdown:
    """The makespan counts the `working` machines, those with a job: by default, those with work."""
    working = loads > instance.busy_until if working is None else working
    makespan = float(loads.max(initial=0, where=working))
    if instance.minimise == "spend":
        return Breakdown(0.0, 0.0, penalty, makespan, spent, spent)
    power = float(power_terms(instance, loads).sum())
    return Breakdown(instance.psi * makespan, power, penalty, makespan, spent)
