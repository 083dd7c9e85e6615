"""The machines that a plan pays for or uses, counted by type."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Bools, Ints
from solver_core.base.text import counted
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule
from solver_core.planning.rows import working_types
from solver_core.report.machines import has_jobs, prices
from solver_core.units.numbers import denoised


def in_fleet(schedule: Schedule) -> Bools:
    """The machines that have a job or are paid for."""
    return has_jobs(schedule) | (prices(schedule) > 0)


def shown_machines(schedule: Schedule) -> list[int]:
    """All machines, but for those that stay off where the spend is minimised."""
    is_shown = in_fleet(schedule) | (schedule.instance.minimise != "spend")
    return list(np.flatnonzero(is_shown).tolist())


def shows_types(instance: Instance) -> bool:
    """Tell whether the types of the `shown_machines` can differ."""
    if instance.minimise == "spend":
        return bool(working_types(instance).sum() > 1)
    return instance.type_count > 1


def fleet_counts(schedule: Schedule) -> Ints:
    """The number of machines of each type."""
    types = schedule.machine_types[in_fleet(schedule)]
    return np.bincount(types, minlength=schedule.instance.type_count)


def fleet_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """For each type in the fleet, the number of its machines and what they cost together."""
    names, counts = schedule.instance.type_names, fleet_counts(schedule).tolist()
    spend = np.bincount(schedule.machine_types, prices(schedule), len(names))
    return [
        {"type": name, "count": count, "spend": denoised(spent)}
        for name, count, spent in zip(names, counts, spend, strict=True)
        if count
    ]


def fleet_text(schedule: Schedule) -> str:
    """Such as "7 × A10G + 1 × T4"; where there is one type to choose, "8 machines"."""
    instance = schedule.instance
    counts = fleet_counts(schedule)
    if working_types(instance).sum() <= 1 or not counts.any():
        return counted(int(counts.sum()), "machine")
    kinds = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    return " + ".join(f"{counts[kind]:,} × {instance.type_names[kind]}" for kind in kinds)
