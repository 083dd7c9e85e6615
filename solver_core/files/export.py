"""The schedule, the jobs and the machines as CSV, TSV or XLSX."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver_core.files.atomic import StrPath
from solver_core.files.lists.jobs import CANNOT_RUN
from solver_core.files.notation import time_unit_of
from solver_core.files.progress import OnProgress, Progress, Stop
from solver_core.files.table_writer import Row, write_table
from solver_core.model.arrays import Floats
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule


def write_schedule(
    path: StrPath,
    schedule: Schedule,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    """A row for each job, machine by machine in running order, and the rejected ones last."""
    instance = schedule.instance
    types = [instance.type_names[t] for t in schedule.machine_types.tolist()]
    order = np.roll(schedule.order, -len(schedule.jobs_on(REJECTED)))
    columns = (instance.job_names, schedule.assignment, schedule.starts, schedule.durations)

    def rows() -> Iterator[Row]:
        for part in Progress(on_progress, stop).slices(instance.job_count):
            for name, i, start, time in zip(
                *(c[order[part]].tolist() for c in columns), strict=True
            ):
                if i == REJECTED:
                    yield [name, "", "", "", "", "yes"]
                else:
                    # Fifteen digits are all that a spreadsheet shows, and hide the sums' noise.
                    times = float(f"{start:.15g}"), float(f"{start + time:.15g}")
                    yield [name, instance.machine_names[i], types[i], *times, "no"]

    header = ["job", "machine", "type", "start", "end", "rejected"]
    write_table(path, "Schedule", header, rows(), instance.job_count)


def write_jobs(
    path: StrPath,
    instance: Instance,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    unit = f" ({instance.time_unit})" if time_unit_of(instance.time_unit) else ""
    pins = [*instance.machine_names, ""]

    def rows() -> Iterator[Row]:
        for part in Progress(on_progress, stop).slices(instance.job_count, instance.type_count):
            for name, sizes, penalty, pin in zip(
                instance.job_names[part].tolist(),
                _cells(instance.sizes[part], CANNOT_RUN),
                _cells(instance.penalties[part], ""),
                instance.pins[part].tolist(),
                strict=True,
            ):
                yield [name, *sizes, penalty, pins[pin]]

    sizes = [f"Size: {name}{unit}" for name in instance.type_names]
    if instance.type_names == ("Standard",):
        sizes = [f"Size{unit}"]
    write_table(path, "Jobs", ["Job", *sizes, "Penalty", "Pin"], rows(), instance.job_count)


def write_machines(
    path: StrPath,
    instance: Instance,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    def rows() -> Iterator[Row]:
        for part in Progress(on_progress, stop).slices(instance.machine_count, instance.type_count):
            for name, speed, costs in zip(
                instance.machine_names[part],
                instance.speeds[part].tolist(),
                _cells(instance.activation_costs[part], "not offered"),
                strict=True,
            ):
                yield [name, speed, *costs]

    header = ["Machine", "Speed", *(f"Cost: {name}" for name in instance.type_names)]
    write_table(path, "Machines", header, rows(), instance.machine_count)


def _cells(amounts: Floats, infinite: str) -> list[Any]:
    cells = amounts.astype(object)
    cells[amounts == math.inf] = infinite
    return list(cells.tolist())
