"""The schedule, the jobs and the machines as CSV, TSV or XLSX."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Ints, Texts
from solver_core.base.progress import OnProgress, Progress, Stop
from solver_core.files.export.table_writer import write_table
from solver_core.files.storage.atomic import StrPath
from solver_core.model.fields import FIELD, Content, Field, Owner, fields_of
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.planning.due_dates import late_jobs
from solver_core.planning.rule_texts import names_text
from solver_core.report.job_table import Row, job_table, job_times, timing_columns
from solver_core.units.notation import CANNOT_RUN, time_unit_of
from solver_core.units.numbers import denoised, exact
from solver_core.units.time_style import TimeStyle, time_style

# A header, and what gives the cells of some rows.
Column = tuple[str, Callable[[Ints], list[Any]]]

_LONGEST_SECONDS = 1e9  # Longer times are written as numbers.


def write_schedule(path: StrPath, schedule: Schedule) -> None:
    """For programs, which rely on the six columns and their digits. Only rules of time add more."""

    def digits(values: Floats, end: bool = False) -> list[Any]:
        return list(map(denoised, values.tolist()))

    columns = _schedule_columns(schedule, "", digits) + _time_columns(schedule, digits, digits)
    _write(path, "Schedule", columns, _running_order(schedule), Progress(None, None))


def write_timetable(
    path: StrPath,
    schedule: Schedule,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    """The schedule for people: rounded or clock times, and their own columns after the six."""
    instance = schedule.instance
    places = schedule.assignment
    style = time_style(schedule.instance)
    lengths = partial(_rounded_times, style, _decimals(schedule.durations))

    def moments(values: Floats, end: bool) -> list[Any]:
        dates = style.dates_of(values, end=end)
        return [when or rest for when, rest in zip(dates, lengths(values), strict=True)]

    label = f" ({style.clock})" if style.clock and not style.calendar else ""
    columns = _schedule_columns(schedule, label, moments)
    if style.unit and not (style.clock or style.calendar):
        columns.append(("unit", lambda rows: [style.unit] * len(rows)))
    columns += _time_columns(
        schedule, moments, lengths, style if style.clock or style.calendar else None
    )
    if instance.due_column or instance.uses("dues"):
        columns.append(("late", _looked_up(["no", "yes"], late_jobs(schedule))))
    columns += _own(instance.job_columns)
    columns += [(header, _looked_up(c, places)) for header, c in instance.machine_columns.items()]
    progress = Progress(on_progress, stop)
    _write(path, "Schedule", columns, _running_order(schedule), progress, style.clock)


def write_jobs(
    path: StrPath,
    instance: Instance,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    """With every digit, so that the table reads back as it is."""
    titles = [f"Size: {name}" for name in instance.type_names]
    if instance.type_names == ("Standard",):
        titles = ["Size"]
    columns: list[Column] = [
        ("Job", _plain(instance.job_names)),
        *(
            (_with_unit(title, instance), _amounts(sizes, CANNOT_RUN))
            for title, sizes in zip(titles, instance.sizes.T, strict=True)
        ),
        *_rule_columns(instance, Owner.JOB),
        *_own(instance.job_columns),
    ]
    _write(path, "Jobs", columns, np.arange(instance.job_count), Progress(on_progress, stop))


def write_machines(
    path: StrPath,
    instance: Instance,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    """With every digit, and under the headers by which the reader knows them."""
    columns: list[Column] = [
        ("Machine", _plain(np.array(instance.machine_names, TEXT))),
        ("Speed", _plain(instance.speeds)),
        *(
            (f"Cost: {name}", _amounts(costs, "not offered"))
            for name, costs in zip(instance.type_names, instance.activation_costs.T, strict=True)
        ),
        *_rule_columns(instance, Owner.MACHINE),
        *_own(instance.machine_columns),
    ]
    order = np.arange(instance.machine_count)
    _write(path, "Machines", columns, order, Progress(on_progress, stop))


def jobs_warning(instance: Instance) -> str:
    """A sentence on the jobs' rules for which their table has no place, or ""."""
    if instance.changeovers is None:
        return ""
    return "The changeovers are not in a table of jobs. An instance file (.json) holds them."


def machine_list(names: Sequence[str], machines: frozenset[int] | None) -> str:
    """A job's `only_on` in one cell: blank for any machine."""
    if machines is None:
        return ""
    chosen = [names[machine] for machine in sorted(machines)]
    return ("; " if any("," in name for name in chosen) else ", ").join(chosen) or "none"


def _rule_columns(instance: Instance, owner: Owner) -> Iterator[Column]:
    """Penalty and Pin always stand, since the reader knows an export by them."""
    for field in fields_of(owner):
        if field.rule and (field.version == 1 or instance.uses(field.name)):
            title = _with_unit(field.rule.title, instance) if field.is_time else field.rule.title
            yield title, _rule_cells(instance, field)


def _rule_cells(instance: Instance, field: Field) -> Callable[[Ints], list[Any]]:
    values = getattr(instance, field.name)
    if field.content is Content.MACHINE:
        return _looked_up(instance.machine_names, values)
    if field.content is Content.MACHINE_SET:
        return lambda rows: [machine_list(instance.machine_names, each) for each in values[rows]]
    if field.content is Content.JOB_NAMES:
        return lambda rows: list(map(names_text, values[rows]))
    if field.content is Content.INTERVALS:
        # A spreadsheet would take "12-13" for a date.
        return lambda rows: [
            "; ".join(f"{exact(begin)} to {exact(end)}" for begin, end in own or ())
            for own in values[rows]
        ]
    return _amounts(values, "")


def _running_order(schedule: Schedule) -> Ints:
    """The jobs machine by machine, and the rejected ones last."""
    return np.roll(schedule.order, -len(schedule.jobs_on(REJECTED)))


def _schedule_columns(
    schedule: Schedule, label: str, moments: Callable[..., list[Any]]
) -> list[Column]:
    table = job_table(schedule)
    return [
        *((name, _plain(table[name])) for name in ("job", "machine", "type")),
        (f"start{label}", _times(table["start"], partial(moments, end=False))),
        (f"end{label}", _times(table["end"], partial(moments, end=True))),
        ("rejected", _looked_up(["no", "yes"], table["rejected"])),
    ]


def _time_columns(
    schedule: Schedule,
    moments: Callable[..., list[Any]],
    lengths: Callable[[Floats], list[Any]],
    style: TimeStyle | None = None,
) -> list[Column]:
    """The rules of time that are used, and what they do to each job.

    With the `style` of a clock or calendar, titles name the unit, and the duration always stands.
    """
    instance = schedule.instance
    fields = (FIELD[name] for name in ("families", "after", "late_costs") if instance.uses(name))
    rules = [(field.key, _rule_cells(instance, field)) for field in fields]
    times = timing_columns(schedule)
    if instance.uses("releases"):
        times = {"release": np.where(instance.releases > 0, instance.releases, np.nan)} | times
    if instance.uses("downtime"):
        pauses = job_times(schedule, "ends") - schedule.starts - schedule.durations
        times["paused"] = np.where(pauses < schedule.ends * RULE_SLACK, 0, pauses)
    if style or times or rules:
        times = {"duration": job_times(schedule, "durations")} | times
    columns = []
    for title, values in times.items():
        is_moment = title in ("release", "due")
        cells = partial(moments, end=title == "due") if is_moment else lengths
        header = style.titled(title) if style and not (style.calendar and is_moment) else title
        columns.append((header, _times(values, cells)))
    return columns + rules


def _times(values: Floats, cells: Callable[[Floats], list[Any]]) -> Callable[[Ints], list[Any]]:
    """NaN, as a rejected job has, is blank."""
    return lambda rows: [
        "" if math.isnan(value) else cell
        for cell, value in zip(
            cells(np.nan_to_num(values[rows])), values[rows].tolist(), strict=True
        )
    ]


def _write(
    path: StrPath,
    title: str,
    columns: list[Column],
    order: Ints,
    progress: Progress,
    clock: str = "",
) -> None:
    def rows() -> Iterator[Row]:
        for part in progress.slices(len(order), len(columns)):
            yield from zip(*(cells(order[part]) for _, cells in columns), strict=True)

    headers = [header for header, _ in columns]
    write_table(
        path, title, headers, rows(), len(order), seconds=clock != "h:mm", progress=progress
    )


def _with_unit(title: str, instance: Instance) -> str:
    return f"{title} ({instance.time_unit})" if time_unit_of(instance.time_unit) else title


def _plain(values: np.ndarray) -> Callable[[Ints], list[Any]]:
    return lambda rows: ["" if cell is None else cell for cell in values[rows].tolist()]


def _own(columns: Mapping[str, Texts]) -> list[Column]:
    return [(header, _plain(texts)) for header, texts in columns.items()]


def _looked_up(texts: Sequence[str] | Texts, indices: np.ndarray) -> Callable[[Ints], list[Any]]:
    """Index -1 is blank."""
    table = [*texts, ""]
    return lambda rows: [table[index] for index in indices[rows].tolist()]


def _amounts(values: Floats, infinite: str) -> Callable[[Ints], list[Any]]:
    return lambda rows: [infinite if v == math.inf else v for v in values[rows].tolist()]


def _decimals(durations: Floats) -> int:
    """Enough to give the shortest job four digits."""
    shortest = durations.min(where=durations > 0, initial=1.0)
    return 3 - math.floor(math.log10(shortest))


def _rounded_times(style: TimeStyle, decimals: int, values: Floats) -> list[Any]:
    if style.clock and values.max(initial=0) < _LONGEST_SECONDS / style.unit_seconds:
        return [timedelta(0, seconds) for seconds in (values * style.unit_seconds).round().tolist()]
    return [denoised(round(value, decimals)) for value in values.tolist()]
