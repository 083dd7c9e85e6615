"""A schedule as plain dicts, by names."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.model import views
from solver_core.model.rules import REJECTED
from solver_core.model.schedule import Schedule

Cell = str | float | datetime | timedelta
Row = Sequence[Cell]


@views.as_rows.register
def job_rows(schedule: Schedule) -> list[dict[str, Any]]:
    instance, places = schedule.instance, schedule.assignment
    rejected = places == REJECTED
    types = [instance.type_names[t] for t in schedule.machine_types.tolist()]
    starts, ends = np.array([schedule.starts, schedule.starts + schedule.durations], object)
    starts[rejected] = ends[rejected] = None
    columns: dict[str, Any] = {
        "job": instance.job_names,
        "machine": np.array([*instance.machine_names, None], object)[places],
        "type": np.array([*types, None], object)[places],
        "start": starts,
        "end": ends,
        "rejected": rejected,
    }
    if instance.uses("homes"):
        columns["moved"] = np.isin(np.arange(instance.job_count), schedule.moved)
    for header, cells in instance.job_columns.items():
        columns[f"{header} (own)" if header in columns else header] = cells
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def move_rows(schedule: Schedule, most: int | None = None) -> list[dict[str, str | None]]:
    """The jobs that left their home. A rejected job goes to None."""
    instance = schedule.instance
    machines = [*instance.machine_names, None]
    return [
        {
            "job": instance.job_names[job],
            "from": machines[instance.homes[job]],
            "to": machines[schedule.assignment[job]],
        }
        for job in schedule.moved[:most].tolist()
    ]


def in_fleet(schedule: Schedule) -> Bools:
    """The machines that have a job or are paid for."""
    return (np.diff(schedule.offsets) > 0) | (_prices(schedule) > 0)


def fleet_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """For each type in the fleet, the number of its machines and what they cost together."""
    kept = in_fleet(schedule)
    types = schedule.machine_types[kept]
    names = schedule.instance.type_names
    counts, spend = np.bincount(types), np.bincount(types, _prices(schedule)[kept])
    return [
        {"type": names[t], "count": int(counts[t]), "spend": float(f"{spend[t]:.15g}")}
        for t in np.flatnonzero(counts).tolist()
    ]


def _prices(schedule: Schedule) -> Floats:
    types = schedule.machine_types
    return schedule.instance.activation_costs[np.arange(len(types)), types]
