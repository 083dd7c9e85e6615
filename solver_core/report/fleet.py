"""The machines that a plan pays for or uses, counted by type."""

import numpy as np

from solver_core.base.arrays import Bools, Ints
from solver_core.base.text import counted
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule
from solver_core.report.records import in_fleet


def fleet_counts(schedule: Schedule) -> Ints:
    """The number of machines of each type."""
    types = schedule.machine_types[in_fleet(schedule)]
    return np.bincount(types, minlength=schedule.instance.type_count)


def working_types(instance: Instance) -> Bools:
    """All types but those, such as "Off", on which no job can run."""
    return np.isfinite(instance.sizes.min(axis=0, initial=np.inf))


def fleet_text(schedule: Schedule) -> str:
    """Such as "7 × A10G + 1 × T4"; where there is one type to choose, "8 machines"."""
    instance = schedule.instance
    counts = fleet_counts(schedule)
    if working_types(instance).sum() <= 1 or not counts.any():
        return counted(int(counts.sum()), "machine")
    kinds = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    return " + ".join(f"{counts[kind]:,} × {instance.type_names[kind]}" for kind in kinds)
