"""Each machine's part in a plan's cost."""

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.model.cost import power_terms
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import ROUNDING


def has_jobs(schedule: Schedule) -> Bools:
    """Which machines run at least one job."""
    return np.diff(schedule.offsets) > 0


def prices(schedule: Schedule) -> Floats:
    """Each machine's activation cost for the type that it has."""
    types = schedule.machine_types
    return schedule.instance.activation_costs[np.arange(len(types)), types]


def sets_makespan(schedule: Schedule) -> Bools:
    """Which machines finish last, give or take rounding."""
    last = schedule.loads >= schedule.breakdown.makespan * (1 - ROUNDING)
    return last & (schedule.loads > 0) & has_jobs(schedule)


def contributions(schedule: Schedule) -> Floats:
    """Each machine's power term, plus the makespan term shared among those that finish last.

    Where spend is minimised it is the machine's price, and where lateness is, that of its jobs.
    With the penalties they add up to the cost.
    """
    instance = schedule.instance
    if instance.minimise == "spend":
        return prices(schedule)
    if instance.minimise == "lateness":
        late = instance.late_costs * schedule.overdue
        return np.bincount(schedule.assignment + 1, late, len(schedule.offsets))[1:].astype(float)
    last = sets_makespan(schedule)
    shared = schedule.breakdown.makespan_term / max(1, int(last.sum()))
    return power_terms(instance, schedule.loads) + last * shared
