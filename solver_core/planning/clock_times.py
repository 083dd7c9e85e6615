"""Moments such as the deadline count working time, but people mean them as times on the clock."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.instance import Instance
from solver_core.planning.edits import remove_column
from solver_core.units.calendar import DAY
from solver_core.units.dates import day_comes_first
from solver_core.units.time_style import time_style

# The rules that hold moments, and not lengths of time.
MOMENTS = ("busy_until", "deadline", "releases", "dues", "downtime")


def with_busy_dates(instance: Instance, headers: Iterable[str]) -> Instance | None:
    """The first of these machine columns that holds only dates, as the rule `busy_until`."""
    for header in () if instance.uses("busy_until") else headers:
        texts = instance.machine_columns[header].tolist()
        dates = time_style(instance).dates_among(texts, end=True, day_first=day_comes_first(texts))
        if dates and len(dates) == sum(map(bool, texts)):
            busy = [max(0, dates.get(machine, 0)) for machine in range(len(texts))]
            return remove_column(instance, "machines", header).instance.replace(busy_until=busy)
    return None


def busy_as_times_of_day(instance: Instance) -> Instance | None:
    """Busy times such as 10:30 as times on the first day, if all of them could be."""
    style = time_style(instance)
    if style.calendar is None or not style.clock or not instance.uses("busy_until"):
        return None
    seconds = instance.busy_until * style.unit_seconds
    start = style.calendar.start
    elapsed = seconds - (3600 * start.hour + 60 * start.minute)
    if seconds.max() >= DAY or elapsed[seconds > 0].min() < 0:
        return None
    busy = style.worked(elapsed.clip(0) / style.unit_seconds)
    return None if np.allclose(busy, instance.busy_until) else instance.replace(busy_until=busy)


def at_same_clock_times(before: Instance, after: Instance) -> Instance | None:
    """`after`, with all `MOMENTS` where the calendar of `before` showed them."""
    old, new = time_style(before), time_style(after)
    if old.calendar is None or new.calendar is None:
        return None
    shift = (old.calendar.start - new.calendar.start).total_seconds() / old.unit_seconds

    def kept(name: str, times: Floats) -> Floats:
        # A busy time or a release of 0 is no rule, and only a due date can lie in the past.
        given = np.isfinite(times) & ((times > 0) | (name in ("dues", "downtime")))
        moved = times.copy()
        moved[given] = new.worked(old.elapsed(times[given], end=name != "releases") + shift)
        moved = moved if name == "dues" else moved.clip(0)
        return times if np.allclose(moved, times) else moved

    changes: dict[str, Any] = {}
    for name in filter(before.uses, MOMENTS):
        value = getattr(before, name)
        if name == "downtime":
            changes[name] = [own and kept(name, np.array(own)) for own in value]
        else:
            changes[name] = kept(name, np.atleast_1d(value)).reshape(np.shape(value))
    changed = after.replace(**changes)
    return None if changed.same_data(after) else changed
