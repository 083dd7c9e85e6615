"""The one table of a plan's jobs, behind `rows()`, the exports, the work sheets and the window."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model import views
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.report.wording import column_format
from solver_core.units.time_style import time_style

# What a table for a spreadsheet holds.
Cell = str | float | datetime | timedelta
Row = Sequence[Cell]


def job_times(plan: Schedule, which: str) -> Floats:
    """The jobs' "starts", "ends" or other times, with NaN for a rejected job."""
    return np.where(plan.assignment == REJECTED, np.nan, getattr(plan, which))


def job_table(plan: Schedule) -> dict[str, np.ndarray]:
    """The six columns that every table has. A rejected job has None for names and NaN for times."""
    instance, places = plan.instance, plan.assignment
    types = [instance.type_names[kind] for kind in plan.machine_types.tolist()]
    return {
        "job": instance.job_names,
        "machine": np.array([*instance.machine_names, None], object)[places],
        "type": np.array([*types, None], object)[places],
        "start": job_times(plan, "starts"),
        "end": job_times(plan, "ends"),
        "rejected": places == REJECTED,
    }


def timing_columns(plan: Schedule) -> dict[str, Floats]:
    """Each job's set-up, due date and delay, where these apply. NaN stands for none."""
    instance = plan.instance
    columns = {}
    if instance.uses("setups") or instance.uses("changeovers"):
        columns["setup"] = job_times(plan, "setups")
    if instance.uses("dues"):
        columns["due"] = np.where(np.isfinite(instance.dues), instance.dues, np.nan)
        columns["late_by"] = job_times(plan, "overdue")
    return columns


@views.as_rows.register
def job_rows(plan: Schedule) -> list[dict[str, Any]]:
    """A dict for each job, with its set-up, lateness and move, and the user's own columns."""
    instance = plan.instance
    columns = job_table(plan) | timing_columns(plan)
    for name, cells in columns.items():
        if cells.dtype == float:
            columns[name] = cells.astype(object)
            columns[name][np.isnan(cells)] = None
    if instance.uses("homes"):
        columns["moved"] = np.isin(np.arange(instance.job_count), plan.moved)
    for header, cells in instance.job_columns.items():
        columns[f"{header} (own)" if header in columns else header] = cells
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def time_texts(plan: Schedule, jobs: Ints) -> dict[str, list[str]]:
    """Start, End, Takes and any Set-up of some running jobs by title, aligned for printing."""
    style = time_style(plan.instance)
    lengths = {"Takes": plan.durations[jobs]}
    if plan.breakdown.setup_time:
        lengths["Set-up"] = plan.setups[jobs]
    number = column_format(np.concatenate([plan.ends[jobs], *lengths.values()]))

    def length(time: float) -> str:
        return style.duration(time, unit=False) if style.clock else number(time)

    columns = {}
    for title, times in ("Start", plan.starts[jobs]), ("End", plan.ends[jobs]):
        dates = zip(style.dates_of(times, end=title == "End"), times.tolist(), strict=True)
        texts = [length(time) if date is None else style.date_text(date) for date, time in dates]
        columns[title if style.calendar else style.titled(title)] = texts
    for title, times in lengths.items():
        columns[style.titled(title)] = list(map(length, times.tolist()))
    return columns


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
