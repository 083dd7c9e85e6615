"""The objective. Every cost that a user sees comes from here."""

from dataclasses import dataclass, replace

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.instance import Instance
from solver_core.model.timing import Timing
from solver_core.model.tolerances import TIE


@dataclass(frozen=True)
class Breakdown:
    """The three terms of the cost, with the makespan and the budget spent.

    Where spend or lateness is minimised, `spend_term` or `lateness_term` takes the place of the
    first two. Under any goal, `lateness` is the sum of `late_cost * max(0, end - due)`, and
    `waiting_time` is how long machines that are up wait for a release or a predecessor.
    """

    makespan_term: float
    power_term: float
    penalty_term: float
    makespan: float
    budget_spent: float
    spend_term: float = 0.0
    lateness_term: float = 0.0
    setup_time: float = 0.0
    waiting_time: float = 0.0
    lateness: float = 0.0
    late_jobs: int = 0

    @property
    def cost(self) -> float:
        """The sum of the terms."""
        goal = self.makespan_term + self.power_term + self.spend_term + self.lateness_term
        return goal + self.penalty_term


def power_terms(instance: Instance, loads: Floats) -> Floats:
    """What each of these loads adds to the power term."""
    if instance.psi == 1 or instance.minimise != "time":
        return np.zeros_like(loads)  # The power may overflow where it does not count.
    return (1 - instance.psi) * loads**instance.phi


def break_down(
    instance: Instance, loads: Floats, penalty: float, spent: float, working: Bools | None = None
) -> Breakdown:
    """The makespan counts the `working` machines, those with a job: by default, those with work."""
    working = loads > instance.busy_until if working is None else working
    makespan = float(loads.max(initial=0, where=working))
    if instance.minimise != "time":
        return Breakdown(0.0, 0.0, penalty, makespan, spent, spent * (instance.minimise == "spend"))
    power = float(power_terms(instance, loads).sum())
    return Breakdown(instance.psi * makespan, power, penalty, makespan, spent)


def overdue(instance: Instance, ends: Floats, running: Bools) -> Floats:
    """By how much time each job is late. What is only rounding counts as on time."""
    is_late = running & (ends * (1 - TIE) > instance.dues)
    return np.where(is_late, ends - instance.dues, 0.0)


def with_times(instance: Instance, terms: Breakdown, timing: Timing, places: Ints) -> Breakdown:
    """Add what depends on the order."""
    late = overdue(instance, timing.ends, places >= 0)
    lateness = float((instance.late_costs * late).sum())
    waits = timing.starts - timing.setup_ends
    for job in np.flatnonzero(waits > 0).tolist() if instance.downtimes else ():
        if down := instance.downtimes.get(int(places[job])):
            waits[job] = down.uptime(timing.starts[job]) - down.uptime(timing.setup_ends[job])
    return replace(
        terms,
        lateness_term=lateness * (instance.minimise == "lateness"),
        setup_time=float(timing.setups.sum()),
        waiting_time=float(waits.sum()),
        lateness=lateness,
        late_jobs=int(np.count_nonzero(late)),
    )
