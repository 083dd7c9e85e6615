"""Which jobs have another place in one plan than in another."""

import numpy as np

from solver_core.base.arrays import Bools, Ints
from solver_core.model.schedule import REJECTED, UNDECIDED, Schedule
from solver_core.planning.names import rows_by_name
from solver_core.planning.rows import NEW_ROW


def placed_differently(schedule: Schedule, other: Schedule) -> Bools:
    """For each job of `schedule`: does `other` have it elsewhere, or not at all?

    The data may have been edited between the two, so jobs and machines are matched by name.
    """
    rows = rows_by_name(schedule.instance.machine_names, other.instance.machine_names)
    machines = np.where(rows == NEW_ROW, UNDECIDED, rows)
    places = np.append(machines, [UNDECIDED, REJECTED])[places_in(other, schedule)]
    return schedule.assignment != places


def places_in(other: Schedule, schedule: Schedule) -> Ints:
    """For each job of `schedule`, its place in `other`; UNDECIDED if that has no such job."""
    rows = rows_by_name(other.instance.job_names, schedule.instance.job_names)
    return np.append(other.assignment, UNDECIDED)[rows]
