"""The rules of time as text in a cell, written so that they read back unrounded."""

import math
import re
from collections.abc import Container, Iterable, Sequence

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.text import quoted
from solver_core.model.downtime import Interval
from solver_core.units.cells import CellError
from solver_core.units.time_style import TimeStyle

_PLAIN_NAME = re.compile(r'[^\s",;]([^,;]*[^\s,;])?')
_LISTED_NAME = re.compile(r'"((?:[^"]|"")*)"(?=\s*(?:[,;]|$))|([^\s,;][^,;]*)')
_CLEAR_DASH = re.compile(r"\s-\s|–|\bto\b")
_BARE_DASH = re.compile(r"(?<!\de)-", re.IGNORECASE)  # Not that of 1e-05.
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?$")
_NEGATIVE = re.compile(r"\s*[-\N{MINUS SIGN}](?=[\d.,])")


def names_text(names: Iterable[str] | None) -> str:
    """A job's `after`. A name that could be misread stands in quotes."""
    return ", ".join(
        name if _PLAIN_NAME.fullmatch(name) else '"' + name.replace('"', '""') + '"'
        for name in names or ()
    )


def read_names(text: str, known: Container[str]) -> tuple[str, ...] | None:
    """Names between commas or semicolons. One `known` name needs no quotes."""
    found = _LISTED_NAME.findall(text)
    names = tuple(dict.fromkeys(bare.strip() or inner.replace('""', '"') for inner, bare in found))
    if text.strip() in known and not all(name in known for name in names):
        return (text.strip(),)
    return names or None


def moment_text(style: TimeStyle, time: float, *, end: bool) -> str:
    """On the clock if that loses nothing, and else as working time since the start."""
    if style.calendar is None:
        return "-" * (time < 0) + style.exact_duration(abs(time))
    text = style.moment(time, end=end)
    if style.dates_among([text], end=end).get(0) == time:
        return text
    return f"{np.format_float_positional(time, trim='-')} {style.unit}"


def read_signed_moments(
    style: TimeStyle, texts: Sequence[str], decimal: str | None = None, *, end: bool
) -> Floats:
    """As `TimeStyle.read_moments`, but a minus sign counts back from the start."""
    signs = [_NEGATIVE.match(text) for text in texts]
    rest = [text[sign.end() :] if sign else text for text, sign in zip(texts, signs, strict=True)]
    return style.read_moments(rest, decimal, end=end) * [-1 if sign else 1 for sign in signs]


def intervals_text(style: TimeStyle, intervals: Iterable[Interval] | None) -> str:
    """A machine's downtime, such as "10-20, 30-40" or "Tue 10:00 - Tue 12:00"."""
    dash = " - " if style.calendar else "-"
    return ", ".join(
        moment_text(style, begin, end=False) + dash + moment_text(style, end, end=True)
        for begin, end in intervals or ()
    )


def read_intervals(
    style: TimeStyle, text: str, decimal: str | None = None
) -> tuple[Interval, ...] | None:
    """Spans between commas, or between semicolons if there are any. A bad one raises CellError."""
    parts = (part.strip() for part in text.split(";" if ";" in text else ","))
    return tuple(_interval(style, part, decimal) for part in parts if part) or None


def _interval(style: TimeStyle, text: str, decimal: str | None) -> Interval:
    halves = (_CLEAR_DASH if _CLEAR_DASH.search(text) else _BARE_DASH).split(text)
    if len(halves) != 2 or not all(map(str.strip, halves)):
        example = "Tue 10:00 - Tue 12:00" if style.calendar else "10-20, 30-40"
        raise CellError(0, f"{quoted(text)} is no span of time: write {example}")
    first, last = map(str.strip, halves)
    if _TIME_OF_DAY.match(last) and style.dates_among([first]):
        last = f"{_TIME_OF_DAY.sub('', first)} {last}"  # "Tue 10:00-12:00" ends on that day.
    begin = float(style.read_moments([first], decimal)[0])
    end = float(style.read_moments([last], decimal, end=True)[0])
    if not begin <= end < math.inf:
        raise CellError(0, f"{quoted(text)} must end after it begins")
    return max(begin, 0.0), max(end, 0.0)
