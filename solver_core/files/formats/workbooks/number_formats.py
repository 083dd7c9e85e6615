"""What the format of a number in an Excel workbook says about it."""

import datetime
import functools
import re
from dataclasses import dataclass

from solver_core.units.moments import iso_text
from solver_core.units.notation import UNIT_SECONDS, clock_text, time_unit_of

# The formats that a workbook refers to by number alone (ECMA-376, part 1, 18.8.30).
_DATES = (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59))
_TIMES = (*range(18, 22), *range(32, 36), *range(45, 48))
BUILT_IN = dict.fromkeys(map(str, _DATES), "yyyy-mm-dd") | dict.fromkeys(map(str, _TIMES), "h:mm")
BUILT_IN["46"] = "[h]:mm:ss"

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
EPOCH = datetime.datetime(1899, 12, 30)
_EPOCH_1904 = datetime.datetime(1904, 1, 1)
_FIRST_DATE = datetime.datetime(1905, 1, 1)  # An earlier one is a duration in a date's format.


@dataclass(frozen=True)
class NumberFormat:
    """What a format code changes about how a number is read. The defaults change nothing."""

    is_time: bool = False  # a date, a time of day or a duration
    is_elapsed: bool = False  # [h]:mm
    unit: str | None = None
    digits: int = 0  # to which a whole number is filled with zeros


def read_format(code: str) -> NumberFormat:
    """Interpret a code such as `0.0" h"`, by its first section: that for positive numbers."""
    literals = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(code.split(";")[0]))
    bare = _LITERAL.sub("", code).split(";")[0].lower().strip()
    if re.search(r"[dmyhs]", bare):
        return NumberFormat(is_time=True, is_elapsed="[" in bare)
    # A lone m is metres or millions, as often as minutes.
    unit = None if literals.strip().lower() == "m" else time_unit_of(literals)
    return NumberFormat(unit=unit, digits=len(bare) if re.fullmatch("00+", bare) else 0)


@functools.lru_cache(4096)
def time_text(days: str, is_elapsed: bool, from_1904: bool) -> str:
    """A duration as h:mm:ss, or a date as ISO text."""
    seconds = round(float(days) * UNIT_SECONDS["d"], 3)
    epoch = _EPOCH_1904 if from_1904 else EPOCH
    if is_elapsed or seconds < (_FIRST_DATE - epoch).total_seconds():
        return clock_text(seconds)
    try:
        return iso_text(epoch + datetime.timedelta(seconds=round(seconds)))
    except OverflowError:
        return "#VALUE!"
