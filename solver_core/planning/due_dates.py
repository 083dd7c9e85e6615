"""Due dates: the rule `dues`, or else one of the user's own columns, which only marks jobs."""

import contextlib
import math
import re
from datetime import date
from functools import lru_cache

import numpy as np

from solver_core.base.arrays import Bools, Floats, Texts, frozen
from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.units.cells import CellError
from solver_core.units.dates import day_comes_first, read_date
from solver_core.units.notation import Form, read_text
from solver_core.units.time_style import TimeStyle, time_style

_DUE_WORDS = re.compile(r"\b(due|deadline|deliver|ship|needed|promised)|termin|fällig", re.I)
_SAMPLE = 50
# The latest reading, as (texts, style, times). Edits share the column, so it is seldom redone.
_latest: list[tuple[Texts, TimeStyle, Floats]] = []


def due_times(instance: Instance) -> Floats:
    """Each job's due date as a moment: infinite where it has none, NaN where it is unreadable."""
    if instance.uses("dues"):
        return instance.dues
    texts = instance.job_columns.get(instance.due_column)
    style = time_style(instance)
    if texts is None or not instance.due_column:
        return np.broadcast_to(math.inf, instance.job_count)
    for known_texts, known_style, times in _latest:
        if known_texts is texts and known_style is style:
            return times
    times = _read(texts.tolist(), style)
    _latest[:] = [(texts, style, times)]
    return times


def late_jobs(schedule: Schedule) -> Bools:
    """Per job, whether it ends after its due date."""
    if schedule.instance.uses("dues"):
        return schedule.overdue > 0
    if not schedule.instance.due_column:
        return np.zeros(schedule.instance.job_count, bool)
    ends = schedule.ends * (1 - RULE_SLACK)
    return (ends > due_times(schedule.instance)) & (schedule.assignment != REJECTED)


def with_dues(instance: Instance) -> Instance:
    """Ready for the goal of lateness: a due column becomes the rule, and stays as plain text."""
    times = due_times(instance)
    for job in np.flatnonzero(np.isnan(times))[:1].tolist():
        text = instance.job_columns[instance.due_column][job]
        hint = "" if instance.start_date else ". A date needs the plan's start date"
        raise InputError(
            f"{instance.job_label(job)}: {quoted(text)} under {quoted(instance.due_column)} "
            f"cannot be read as a due date{hint}"
        )
    if np.isinf(times).all():
        raise InputError(
            'Lateness cannot be minimised: no job has a due date ("due" in an instance file)'
        )
    return instance if instance.uses("dues") else instance.replace(dues=times, due_column="")


def suggested_due_column(instance: Instance) -> str:
    """The first column that is named like a due date and holds dates, or ""."""
    for header, texts in instance.job_columns.items():
        sample = texts[texts != ""][:_SAMPLE].tolist() if _DUE_WORDS.search(header) else []
        if any(read_date(text, date.today(), day_first=True) for text in sample):
            return header
    return ""


def _read(texts: list[str], style: TimeStyle) -> Floats:
    distinct = list(dict.fromkeys(texts))
    day_first = day_comes_first(distinct)
    known = _known_times(style, day_first)
    new = [text for text in distinct if text not in known]
    known.update(dict.fromkeys(new, math.nan))
    dated = style.dates_among(new, end=True, day_first=day_first)
    known.update((new[index], moment) for index, moment in dated.items())
    rest = [
        t
        for i, t in enumerate(new)
        if i not in dated and read_text(t.strip())[0] != Form.UNREADABLE
    ]
    with contextlib.suppress(CellError):
        known.update(zip(rest, style.read_durations(rest).tolist(), strict=True))
    return frozen([known[text] for text in texts], np.float64)


@lru_cache(maxsize=2)
def _known_times(style: TimeStyle, day_first: bool | None) -> dict[str, float]:
    """The texts read so far, so that an edit of one cell reads only that cell."""
    return {"": math.inf}
