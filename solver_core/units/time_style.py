"""An instance's times as people read and type them, for tables, charts and exports alike.

A *duration* is a length of work, such as a size. A *moment* is a point in the plan, such as a
start or a deadline. Both are numbers in the instance's unit, and count working time only. *Elapsed*
time, in the same unit, also counts nights and weekends.
"""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import Floats
from solver_core.base.text import quoted
from solver_core.units.calendar import DAY, WEEK, Calendar
from solver_core.units.cells import CellError, parse_cells
from solver_core.units.dates import day_text, read_date
from solver_core.units.notation import UNIT_SECONDS, is_quantity, time_unit_of
from solver_core.units.numbers import ALL_DIGITS, amount, exact, round_step

_BARE_NUMBER = re.compile(r"[\d.,]+")
_CENTURY = 36_525 * DAY  # Longer times are shown as numbers.
_TICK_SECONDS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 4, 6, 12)),
)
_MOST_SHADED_WEEKS = 200


class TimeStyle:
    """`clock` is "h:mm", "h:mm:ss" or "" for numbers. It and `calendar` need a known unit."""

    def __init__(self, unit: str = "", clock: str = "", start: str = "", hours: str = "") -> None:
        known = time_unit_of(unit)
        self.unit = unit
        self.unit_seconds: float = UNIT_SECONDS[known or "s"]
        self.clock = clock if known else ""
        self.calendar = Calendar(start, hours) if known and start else None

    @property
    def label(self) -> str:
        """What a header puts in brackets: "h:mm", "min" or nothing."""
        return self.clock or self.unit

    @property
    def short_clock(self) -> str | None:
        """What a typed 1:30 means where times are shown on a clock; else the unit decides."""
        return "h:mm" if self.clock else None

    def titled(self, title: str) -> str:
        """A column's title with its label in brackets."""
        return f"{title} ({self.label})" if self.label else title

    def duration(self, value: float, *, unit: bool = True) -> str:
        """Rounded for reading: "28:45 h" or "1,725 min"; without `unit`, "28:45" or "1,725"."""
        seconds = abs(value) * self.unit_seconds
        if self.clock and seconds < _CENTURY:
            text = "-" * bool(value < 0) + hours_text(
                seconds, self.clock != "h:mm" or 0 < seconds < 30
            )
            return f"{text} h" if unit else text
        return amount(value, self.unit if unit else "")

    def exact_duration(self, value: float) -> str:
        """A text that `read_durations` turns back into this number."""
        digits = exact(value)
        seconds = value * self.unit_seconds
        if not self.clock or not math.isfinite(value):
            return digits
        if seconds < _CENTURY and round(seconds) / self.unit_seconds == value:
            return hours_text(seconds, self.clock != "h:mm" or round(seconds) % 60 != 0)
        return f"{np.format_float_positional(value, trim='-')} {self.unit}"

    def moment(self, value: float, *, end: bool = False, unit: bool = True) -> str:
        """Such as "Mon 08:00", or a duration with no start date. An `end` may close a shift."""
        when = self.date_of(value, end=end)
        return self.duration(value, unit=unit) if when is None else self.date_text(when)

    def date_of(self, value: float, *, end: bool = False) -> datetime | None:
        """One moment as `dates_of` gives it."""
        return self.dates_of([value], end=end)[0]

    def dates_of(self, values: ArrayLike, *, end: bool = False) -> list[datetime | None]:
        """Moments to the second; None without a start date, or beyond a century."""
        seconds = np.minimum(values, _CENTURY / self.unit_seconds) * self.unit_seconds
        if self.calendar is None:
            return [None] * len(seconds)
        start = self.calendar.start
        elapsed = self.calendar.elapsed(seconds, end=end).round()
        return [start + timedelta(0, s) if abs(s) < _CENTURY else None for s in elapsed.tolist()]

    def date_text(self, when: datetime) -> str:
        """A date of a plan that has a start, as short as names it: "Tue 14:00"."""
        assert self.calendar is not None
        with_seconds = self.clock == "h:mm:ss"
        when += timedelta(seconds=0 if with_seconds else 30)
        clock = when.time().isoformat("seconds" if with_seconds else "minutes")
        return f"{day_text(when.date(), self.calendar.start.date())} {clock}"

    def read_durations(self, texts: Sequence[str], decimal: str | None = None) -> Floats:
        """Blank is infinite, and a bad text raises CellError. Under h:mm, 1.5 is 1:30."""
        cells = [text.strip() for text in texts]
        values = parse_cells(cells, time_unit=self.unit, decimal=decimal, clock=self.short_clock)
        if self.clock == "h:mm":
            hours = np.array([bool(_BARE_NUMBER.fullmatch(cell)) for cell in cells], bool)
            values[hours] = np.round(values[hours] * 3600, 6) / self.unit_seconds
        return values

    def read_moments(
        self, texts: Sequence[str], decimal: str | None = None, *, end: bool = False
    ) -> Floats:
        """As `read_durations`; with a start date also "Tue 14:00", and "14:00" on the first day.

        A day without a time is its beginning, or with `end` its end. The past is negative.
        """
        dates = self.dates_among(texts, end=end)
        rest = ["" if index in dates else text for index, text in enumerate(texts)]
        try:
            values = self.read_durations(rest, decimal)
        except CellError as error:
            text = texts[error.index]
            if read_date(text, date.today()) and not is_quantity(text.strip()):
                cause = f"{quoted(text)} is a date, but the plan has no start date"
                raise CellError(error.index, cause) from None
            if self.calendar and not is_quantity(text.strip()):
                cause = f"{quoted(text)} is no time: write Tue 14:00, 5 Mar 14:00 or 90 min"
                raise CellError(error.index, cause) from None
            raise
        values[list(dates)] = list(dates.values())
        return values

    def dates_among(
        self, texts: Sequence[str], *, end: bool = False, day_first: bool | None = None
    ) -> dict[int, float]:
        """The moments of the texts that are dates, by their index; none without a start date."""
        if self.calendar is None:
            return {}
        start = self.calendar.start
        elapsed = {}
        for index, text in enumerate(texts):
            if when := read_date(text, start.date(), day_first=day_first, end_of_day=end):
                elapsed[index] = (when - start).total_seconds()
        moments = self.calendar.worked(list(elapsed.values())) / self.unit_seconds
        return dict(zip(elapsed, moments.tolist(), strict=True))

    def elapsed(self, values: ArrayLike, *, end: bool = False) -> Floats:
        """Where finite moments lie on an axis that also shows the hours off."""
        if self.calendar is None:
            return np.asarray(values, float)
        return (
            self.calendar.elapsed(np.multiply(values, self.unit_seconds), end=end)
            / self.unit_seconds
        )

    def worked(self, elapsed: ArrayLike) -> Floats:
        """The inverse of `elapsed`."""
        if self.calendar is None:
            return np.asarray(elapsed, float)
        return self.calendar.worked(np.multiply(elapsed, self.unit_seconds)) / self.unit_seconds

    def off_spans(self, first: float, last: float) -> Floats:
        """Rows of (from, to) in elapsed time, to be shaded. None where they are too many to see."""
        first, last = first * self.unit_seconds, last * self.unit_seconds
        if self.calendar is None or last - first > _MOST_SHADED_WEEKS * WEEK:
            return np.zeros((0, 2))
        return self.calendar.off_spans(first, last) / self.unit_seconds

    def ticks(self, first: float, last: float, most: int) -> list[tuple[float, str]]:
        """Up to about `most` round places between two elapsed times, with their labels."""
        least = (last - first) / max(most, 1)
        scale = self.unit_seconds
        shift = 0.0
        if not 0 < least < math.inf:
            return []
        calendar = self.calendar if max(-first, last) * scale < _CENTURY else None
        step = round_step(least)
        if calendar or self.clock:
            finest = 1 if self.clock == "h:mm:ss" else 60
            large = DAY if calendar else 3600
            fitting = (s for s in _TICK_SECONDS if s >= max(least * scale, finest))
            step = next(fitting, max(1, round_step(least * scale / large)) * large) / scale
        if calendar:
            midnight = calendar.start.replace(hour=0, minute=0, second=0)
            shift = (calendar.start - midnight).total_seconds() / scale
        numbers = range(math.ceil((first + shift) / step), math.floor((last + shift) / step) + 1)
        places = [number * step - shift for number in numbers]
        if calendar:
            dates = (calendar.start + timedelta(0, round(place * scale)) for place in places)
            return list(zip(places, map(self.date_text, dates), strict=True))
        return [
            (p, self.duration(p, unit=False) if self.clock else amount(p, "", ALL_DIGITS))
            for p in places
        ]


class TimeSettings(Protocol):
    """The fields of an instance that say how its times read."""

    time_unit: str
    time_format: str
    start_date: str
    working_hours: str


_shared_style = lru_cache(maxsize=16)(TimeStyle)


def time_style(instance: TimeSettings) -> TimeStyle:
    """Cheap enough to call for every cell."""
    return _shared_style(
        instance.time_unit, instance.time_format, instance.start_date, instance.working_hours
    )


def hours_text(seconds: float, with_seconds: bool) -> str:
    """As h:mm or h:mm:ss, rounded to the last of them."""
    minutes, rest = divmod(math.floor(seconds + (0.5 if with_seconds else 30)), 60)
    return f"{minutes // 60}:{minutes % 60:02}" + (f":{rest:02}" if with_seconds else "")
