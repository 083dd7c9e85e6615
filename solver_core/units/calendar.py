"""A start date and working hours, which turn a plan's times into the clock's.

A plan counts working time only. Dates carry no time zone, so a change to summer time is not seen.
"""

import re
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError

DAY = 86_400
WEEK = 7 * DAY
# English whatever the locale, so that a file reads the same everywhere.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_DASH = r"\s*(?:-|–|to)\s*"
_HOUR = r"(\d\d?)(?:[:.]([0-5]\d))?\s*([ap]m)?"
_PART = re.compile(rf"[\s,;]*(?:{_HOUR}{_DASH}{_HOUR}|([a-z]+?)(?:{_DASH}([a-z]+))?\b)[\s,;]*")


class Calendar:
    """Converts between seconds worked and seconds elapsed, both counted from `start`."""

    def __init__(self, start_date: str, working_hours: str = "") -> None:
        self.start = read_start(start_date)
        monday = datetime.combine(self.start.date() - timedelta(self.start.weekday()), time())
        self._offset = (self.start - monday).total_seconds()
        self._opens, self._closes = read_working_hours(working_hours).T
        self._worked_by = np.append(0, np.cumsum(self._closes - self._opens))
        self._head_start = self._since_monday(self._offset)

    def worked(self, elapsed: ArrayLike) -> Floats:
        """The seconds of work within this much time on the clock."""
        return self._since_monday(np.add(elapsed, self._offset)) - self._head_start

    def elapsed(self, worked: ArrayLike, *, end: bool = False) -> Floats:
        """Work that fills a shift has its `end` at the close; what follows starts the next one."""
        # Rounded to milliseconds, so that a sum's noise carries no job over a night.
        weeks, rest = np.divmod(np.round(np.add(worked, self._head_start), 3), self._worked_by[-1])
        closes = end & (np.asarray(worked) > 0)
        last_of_week = closes & (rest == 0)
        weeks = weeks - last_of_week
        rest = np.where(last_of_week, self._worked_by[-1], rest)
        edges = self._worked_by[1:-1]
        shift = np.where(closes, edges.searchsorted(rest), edges.searchsorted(rest, "right"))
        return weeks * WEEK + self._opens[shift] + rest - self._worked_by[shift] - self._offset

    def off_spans(self, first: float, last: float) -> Floats:
        """Rows of (from, to): the breaks, nights and weekends that touch this elapsed time."""
        weeks = np.arange((first + self._offset) // WEEK - 1, (last + self._offset) // WEEK + 1)
        gaps = np.column_stack([self._closes, np.append(self._opens[1:], self._opens[0] + WEEK)])
        spans = (weeks[:, None, None] * WEEK + gaps - self._offset).reshape(-1, 2)
        return spans[(spans[:, 0] < spans[:, 1]) & (spans[:, 1] > first) & (spans[:, 0] < last)]

    def _since_monday(self, seconds: ArrayLike) -> Floats:
        weeks, rest = np.divmod(seconds, WEEK)
        shift = np.maximum(self._opens.searchsorted(rest, "right") - 1, 0)
        within = np.clip(rest, self._opens[shift], self._closes[shift]) - self._opens[shift]
        return np.asarray(weeks * self._worked_by[-1] + self._worked_by[shift] + within, float)


def read_start(text: str) -> datetime:
    """A plan's start from its ISO text, which has no time zone."""
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo is not None or not 1900 <= start.year < 9000:
        raise InputError(f'The start date must read like "2026-03-02 08:00", not "{text}"')
    return start


def read_working_hours(text: str) -> Floats:
    """A week's shifts as rows of (open, close), in seconds from Monday 00:00.

    Days are followed by their hours: "Mon-Fri 8-12, 13-17; Sat 8-12". Hours alone hold on every
    day, days alone are worked whole, and a shift may pass midnight.
    """
    groups: list[tuple[list[int], list[tuple[int, int]]]] = [([], [])]
    lower = text.strip().lower()
    at = 0
    try:
        while at < len(lower):
            if (part := _PART.match(lower, at)) is None:
                raise ValueError(lower)
            if part[1]:
                opens = seconds_of_day(*part.group(1, 2, 3))
                closes = seconds_of_day(*part.group(4, 5, 6))
                groups[-1][1].append((opens, closes if closes > opens else closes + DAY))
            else:
                if groups[-1][1]:
                    groups.append(([], []))
                groups[-1][0].extend(_days(part[7], part[8] or part[7]))
            at = part.end()
        if len(groups) > 1 and not (groups[0][0] and groups[-1][1]):
            raise ValueError(lower)  # "8-16 Mon-Fri" would otherwise mean round the clock.
    except ValueError:
        example = "Mon-Fri 08:00-12:00, 13:00-17:00; Sat 08:00-12:00"
        raise InputError(f'The working hours must read like "{example}", not "{text}"') from None
    working = np.zeros(WEEK // 60, bool)
    for days, shifts in groups:
        for day in days or range(7):
            for opens, closes in shifts or [(0, DAY)]:
                working[np.arange(day * DAY + opens, day * DAY + closes, 60) % WEEK // 60] = True
    if not working.any():
        raise InputError(f'The working hours "{text}" hold no time')
    minutes = np.flatnonzero(np.diff(working, prepend=False, append=False))
    return np.array(60 * minutes, float).reshape(-1, 2)


def seconds_of_day(hours: str, minutes: str | None, half: str | None) -> int:
    """`half` is "am", "pm" or None. A time that no clock shows raises ValueError."""
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    seconds = 3600 * hour + 60 * int(minutes or 0)
    if seconds > DAY or (half and int(hours) > 12):
        raise ValueError(hours)
    return seconds


def weekday_of(word: str) -> int:
    """0 for Monday, by two letters or more. Any other word raises ValueError."""
    return [len(word) > 1 and day.lower().startswith(word) for day in WEEKDAYS].index(True)


def _days(first: str, last: str) -> list[int]:
    start = weekday_of(first)
    return [(start + step) % 7 for step in range((weekday_of(last) - start) % 7 + 1)]
