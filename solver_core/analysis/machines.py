"""Each machine's part in a plan's cost."""

from solver_core.model.arrays import Bools, Floats
from solver_core.model.cost import power_terms
from solver_core.model.schedule import Schedule


def sets_makespan(schedule: Schedule) -> Bools:
    """Which machines finish last, give or take rounding."""
    return (schedule.loads >= schedule.breakdown.makespan * (1 - 1e-12)) & (schedule.loads > 0)


def contributions(schedule: Schedule) -> Floats:
    """Each machine's power term, plus the makespan term shared among those that finish last.

    With the penalties they add up to the cost.
    """
    last = sets_makespan(schedule)
    shared = schedule.breakdown.makespan_term / max(1, int(last.sum()))
    return power_terms(schedule.instance, schedule.loads) + last * shared
