"""The schedule, the jobs and the machines as CSV, TSV or XLSX."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Ints, Texts
from solver_core.base.progress import OnProgress, Progress, Stop
from solver_core.files.export.table_writer import write_table
from solver_core.files.storage.atomic import StrPath
from solver_core.model.fields import Content, Field, Owner, fields_of
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.due_dates import late_jobs
from solver_core.report.records import Row
from solver_core.units.notation import CANNOT_RUN, time_unit_of
from solver_core.units.time_style import TimeStyle, time_style

# A header, and what gives the cells of some rows.
Column = tuple[str, Callable[[Ints], list[Any]]]

_LONGEST_SECONDS = 1e9  # Longer times are written as numbers.


def write_schedule(path: StrPath, schedule: Schedule) -> None:
    """For programs, which rely on exactly these six columns and on their digits."""
    columns = _schedule_columns(schedule, "", lambda values, end: _numbers(values.tolist()))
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
    if style.clock or style.calendar:
        columns.append((style.titled("duration"), _times(places, schedule.durations, lengths)))
    elif style.unit:
        columns.append(("unit", lambda rows: [style.unit] * len(rows)))
    if instance.due_column:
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
    return _amounts(values, "")


def _running_order(schedule: Schedule) -> Ints:
    """The jobs machine by machine, and the rejected ones last."""
    return np.roll(schedule.order, -len(schedule.jobs_on(REJECTED)))


def _schedule_columns(
    schedule: Schedule, label: str, moments: Callable[..., list[Any]]
) -> list[Column]:
    instance, places = schedule.instance, schedule.assignment
    types = [instance.type_names[t] for t in schedule.machine_types.tolist()]
    ends = schedule.starts + schedule.durations
    return [
        ("job", _plain(instance.job_names)),
        ("machine", _looked_up(instance.machine_names, places)),
        ("type", _looked_up(types, places)),
        (f"start{label}", _times(places, schedule.starts, partial(moments, end=False))),
        (f"end{label}", _times(places, ends, partial(moments, end=True))),
        ("rejected", _looked_up(["no", "yes"], places == REJECTED)),
    ]


def _times(
    places: Ints, values: Floats, cells: Callable[[Floats], list[Any]]
) -> Callable[[Ints], list[Any]]:
    """A rejected job's are blank."""
    return lambda rows: [
        "" if place == REJECTED else cell
        for cell, place in zip(cells(values[rows]), places[rows].tolist(), strict=True)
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
    write_table(path, title, headers, rows(), len(order), seconds=clock != "h:mm")


def _with_unit(title: str, instance: Instance) -> str:
    return f"{title} ({instance.time_unit})" if time_unit_of(instance.time_unit) else title


def _plain(values: np.ndarray) -> Callable[[Ints], list[Any]]:
    return lambda rows: values[rows].tolist()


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
    return _numbers(round(value, decimals) for value in values.tolist())


def _numbers(values: Iterable[float]) -> list[float]:
    """Fifteen digits are all that a spreadsheet shows, and hide the sums' noise."""
    return [float(f"{value:.15g}") for value in values]
