"""Columns of dates and times of day: as ISO text, and as the time from a start to a stop."""

import functools
import re
from datetime import UTC, date, datetime

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Texts
from solver_core.base.progress import Progress
from solver_core.units.calendar import DAY
from solver_core.units.dates import day_comes_first, read_date
from solver_core.units.notation import Form
from solver_core.units.quantities import Quantities

_SOME_DAY = date(2000, 1, 3)  # for a time that names no day
_LOCAL_DATE = re.compile(r"\d\d?([./-])\d\d?\1\d{4}\b")
_DATES_SAMPLED = 10_000  # to tell whether the day comes first


@functools.lru_cache(4096)
def moment_of(text: str, day_first: bool | None) -> datetime | None:
    """A date or time from a log or a list, in UTC if it names a zone; None for other text."""
    if re.match(r"\d{4}-\d\d-\d\d", text):
        try:
            moment = datetime.fromisoformat(text.removesuffix(" UTC"))
            return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
        except (ValueError, OverflowError):
            return None
    return read_date(text, _SOME_DAY, day_first=day_first)


def is_moment(text: str) -> bool:
    """Tell whether a text is a date or a time, whether the day or the month comes first."""
    has_digit = re.search(r"\d", text) is not None
    return has_digit and bool(moment_of(text, True) or moment_of(text, False))


def iso_text(moment: datetime) -> str:
    """As ISO text, without seconds or a time of day that are zero."""
    text = moment.isoformat(" ", "seconds")
    return text.removesuffix(" 00:00:00") if text.endswith("00:00:00") else text.removesuffix(":00")


def with_iso_dates(texts: Texts) -> Texts:
    """Dates such as 31.12.2026 in ISO form. One that could be read in two ways stays as it is."""
    if not any(map(_LOCAL_DATE.match, texts[:: max(1, len(texts) // 100)].tolist())):
        return texts
    cells = texts.tolist()
    day_first = day_comes_first(cells)
    moments = (_LOCAL_DATE.match(text) and moment_of(text, day_first) for text in cells)
    return np.array([iso_text(m) if m else t for m, t in zip(moments, cells, strict=True)], TEXT)


def time_between(starts: Texts, stops: Texts, progress: Progress) -> Quantities:
    """A stop at an earlier time of day than its start is on the next day."""
    day_first = day_comes_first(
        text for texts in (starts, stops) for text in texts[:_DATES_SAMPLED]
    )

    def seconds(texts: Texts) -> Floats:
        moments = (moment_of(text, day_first) for text in texts.tolist())
        origin = datetime.combine(_SOME_DAY, datetime.min.time())
        return np.array([np.nan if m is None else (m - origin).total_seconds() for m in moments])

    spans = np.empty(len(starts))
    for part in progress.slices(len(starts)):
        first, last = seconds(starts[part]), seconds(stops[part])
        is_overnight = (last >= 0) & (last < first) & (first <= DAY)
        spans[part] = (last - first + DAY * is_overnight).round(6)
    forms = np.where(np.isnan(spans), Form.UNREADABLE, Form.DURATION).astype(np.int8)
    return Quantities(forms, spans, spans)
