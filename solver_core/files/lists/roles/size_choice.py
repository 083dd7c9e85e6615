"""Which column is the size: header, cells and arithmetic weighed together, or else a question."""

import re
from enum import IntEnum
from itertools import pairwise

import numpy as np

from solver_core.base.text import listed, quoted
from solver_core.files.lists.roles.evidence import ROWS_IN_SEQUENCE, Column, Columns, mostly
from solver_core.files.lists.roles.role import Role
from solver_core.files.questions import Question, Topic
from solver_core.files.vocabulary import words
from solver_core.files.vocabulary.headers import read_header
from solver_core.units.notation import time_unit_of

_MOST_TYPES = 12
_SUM_TOLERANCE = 0.005  # A column of sums may be rounded.


class Claim(IntEnum):
    """How strongly a column claims to be the size. The strongest wins if it stands alone."""

    NONE = 0  # text, an ID, a date, a priority
    DOUBTFUL = 1  # never taken unasked, but no open column is taken over it either
    OPEN = 2  # numbers that could be anything
    LIKELY = 3  # durations, or a header with a hint of time
    PLAIN = 4  # called the size or the time


def claim_of(columns: Columns, column: Column) -> Claim:
    """How strongly a column's header and cells speak for it as the size."""
    by_header = _claim_of_header(column)
    if not (column.is_numeric or column.is_data):
        # A time in words that we cannot read must not leave the field to a column of prices.
        has_digits = mostly(re.search(r"\d", text) for text in column.filled)
        is_time = by_header >= Claim.LIKELY and not (column.is_dated or column.is_called_id)
        return Claim.DOUBTFUL if is_time and has_digits else Claim.NONE
    if columns.is_index(column):
        return Claim.NONE
    if column.says(words.NOT_SIZE):
        return Claim.DOUBTFUL if by_header >= Claim.LIKELY and not column.is_clock else Claim.NONE
    counts_processors = column.says(words.PROCESSORS) and by_header is Claim.OPEN
    counts_processors = counts_processors and len(columns.all) > 2
    if column.is_hidden or column.header.is_rate or counts_processors:
        return Claim.DOUBTFUL
    if not column.is_numeric:
        is_alone = not any(other.is_numeric and not other.is_data for other in columns.all)
        return Claim.OPEN if is_alone or column.quantities else Claim.NONE
    if column.says(words.OTHER_TIME) or (by_header < Claim.PLAIN and _is_part(column)):
        return Claim.OPEN
    if column.is_timed and not _is_time_of_day(column):
        return max(by_header, Claim.LIKELY)
    has_unit = any(holds_units(other) for other in columns.all[column.index + 1 : column.index + 2])
    return max(by_header, Claim.LIKELY if has_unit else Claim.OPEN)


def _claim_of_header(column: Column) -> Claim:
    header = column.header
    if header.other_unit:
        return Claim.OPEN
    is_named = header.has(words.TIME) or header.phrase in words.AMOUNT
    if is_named or header.clock or (header.unit and not header.has_inner_unit):
        return Claim.PLAIN
    is_hinted = header.has(words.SIZE) and header.phrase not in words.VAGUE_SIZE
    is_hinted = is_hinted and not header.has(words.PRICE + words.PIECES)  # "Estimated cost"
    return Claim.LIKELY if is_hinted or header.unit or header.has(words.LIKELY_TIME) else Claim.OPEN


def _is_part(column: Column) -> bool:
    return column.says(words.PART_OF_TIME)


def _is_time_of_day(column: Column) -> bool:
    rises = np.diff(column.numbers) >= 0
    return column.is_clock and (
        column.says(words.START + words.STOP) or rises.sum() == len(rises) > 2
    )


def holds_units(column: Column) -> bool:
    """Tell whether a column's cells are units of time."""
    units = {text for text in column.filled if time_unit_of(text)}
    if column.says(words.UNIT):
        return bool({unit.lower() for unit in units} - {"m"})  # Alone, that may be metres.
    # Capital letters may be the sizes S and M, or the priority H.
    is_spelt = any(len(unit) > 1 or unit == "h" for unit in units)
    return is_spelt and mostly(map(time_unit_of, column.filled))


def choose_size(columns: Columns) -> Question | None:
    """Give out the role of the size, or those of start and stop."""
    claims = {column: claim_of(columns, column) for column in columns.free()}
    span = _start_and_stop(columns)
    if span and any(c not in span and claim >= Claim.LIKELY for c, claim in claims.items()):
        span = None
    if span:
        span[0].role = Role.START
        span[1].role = Role.STOP
        rivals = [c for c, claim in claims.items() if claim is Claim.OPEN and c not in span]
        if not rivals:
            return None
        cause = f"The size could be {_labels(rivals)}, or the time between {_labels(span)}"
        return Question(Topic.SIZE, cause, [column.header.text for column in rivals])
    found = _strongest(claims)
    if not found:
        return _without_numbers(columns)
    if len(found) == 1:
        found += _rivals(columns, found[0], claims[found[0]])
    if len(found) > 1:
        found = _sum_of_the_others(found) or found
    if len(found) > 1:
        return _ask_which(columns, found)
    (size,) = found
    size.role = Role.SIZE
    if claims[size] is Claim.DOUBTFUL and size.is_numeric:
        why = "is hidden" if size.is_hidden else "does not look like a size"
        cause = f"Column {size.label} alone has numbers, and it {why}"
        return Question(Topic.SIZE, cause, [size.header.text])
    return _ask_about_split_number(columns, size)


def _strongest(claims: dict[Column, Claim]) -> list[Column]:
    """A set-up time is only a part of the size: it neither wins nor gives way."""
    best = max((claim for c, claim in claims.items() if not _is_part(c)), default=Claim.NONE)
    least = Claim.DOUBTFUL if best <= Claim.OPEN else best
    return [column for column, claim in claims.items() if claim >= least]


def _rivals(columns: Columns, size: Column, claim: Claim) -> list[Column]:
    """The columns that cast doubt on the strongest, though they claim less."""
    others = columns.free(lambda c: c is not size and c.is_numeric)
    if claim is Claim.OPEN and size.says(words.PRICE):  # Any other measure is as likely.
        return [c for c in others if c.index and not c.says(words.NOT_SIZE + words.IDENTIFIER)]
    if not size.is_clock or size.header.phrase in words.TIME or size.header.unit:
        return []

    def is_other_end(other: Column) -> bool:
        is_start = other.says(words.START) and not (other.values >= size.values).any()
        is_open = claim < Claim.PLAIN and (_is_time_of_day(size) or claim_of(columns, other))
        return other.is_clock and bool(is_start or is_open)

    return list(filter(is_other_end, others))


def _sum_of_the_others(found: list[Column]) -> list[Column]:
    if not 2 < len(found) <= _MOST_TYPES:
        return []
    values = np.nan_to_num([column.values for column in found])
    with np.errstate(over="ignore", invalid="ignore"):
        is_sum = np.isclose(2 * values, values.sum(axis=0), rtol=_SUM_TOLERANCE).all(axis=1)
    sums = [column for column, holds in zip(found, is_sum, strict=True) if holds]
    return sums if len(sums) == 1 and len(sums[0].numbers) > 2 and not sums[0].is_hidden else []


def _start_and_stop(columns: Columns) -> list[Column] | None:
    """Two columns of moments: called so, or one takes up where the other ends."""
    times = columns.free(lambda c: c.is_moments or c.is_clock)
    fitting = times if len(times) > 1 else columns.free(lambda c: c.is_numeric)
    starts = [column for column in fitting if column.says(words.START)]
    stops = [c for c in fitting if c.says(words.STOP) and c not in starts]
    if len(starts) == len(stops) == 1:
        is_open = any(claim_of(columns, c) and c not in starts + stops for c in fitting)
        return starts + stops if fitting is times or not is_open else None
    for start, stop in pairwise(times if len(times) == 2 else []):
        pairs = list(zip(start.cells[1:ROWS_IN_SEQUENCE], stop.cells, strict=False))
        if len(pairs) > 1 and mostly(later == earlier != "" for later, earlier in pairs):
            return [start, stop]
    return None


def _without_numbers(columns: Columns) -> Question | None:
    """A column that is called the size stays so even if its cells are bad: they get reported."""
    called = columns.free(lambda c: _claim_of_header(c) > Claim.OPEN and not c.says(words.NOT_SIZE))
    if len(columns.all) == 1 and not columns.all[0].header.text:
        called = columns.free()
    if len(called) == 1:
        called[0].role = Role.SIZE
        return None
    names = [column.header.text for column in columns.all]
    hint = f" (the columns are {listed(names, 30)})" if names[-1] else ""
    return Question(Topic.SIZE, f"No column holds the jobs' sizes{hint}", names)


def _labels(found: list[Column]) -> str:
    return ", ".join(column.label for column in found[:_MOST_TYPES])


def _ask_which(columns: Columns, found: list[Column]) -> Question:
    types = [column.header.type_name for column in found]
    not_types = (
        words.START + words.SIZE + words.STATISTIC + words.PART_OF_TIME + words.PRICE + words.TOTAL
    )
    per_type = len(set(types)) == len(found) <= _MOST_TYPES and not any(
        not name or read_header(name).has(not_types) or time_unit_of(name) for name in types
    )
    columns.claim(Role.SIZE, found if per_type else found[:1])
    cause = f"Several columns could be the size: {_labels(found)}"
    if per_type:
        return Question(Topic.SIZE_OR_TYPES, cause, types)
    return Question(Topic.SIZE, cause, [column.header.text for column in found])


def ask_about_rival(columns: Columns) -> Question | None:
    """Beside "duration", a column "cpu" may count processors and not be a type's sizes."""
    for rival in columns.free(lambda c: claim_of(columns, c) >= Claim.OPEN):
        phrase = rival.header.phrase
        if phrase in words.SIZE or time_unit_of(phrase):
            per_type = _labels(columns.holding(Role.SIZE))
            cause = f"The size could be {rival.label}, or one per type in {per_type}"
            return Question(Topic.SIZE, cause, [rival.header.text])
    return None


def _ask_about_split_number(columns: Columns, size: Column) -> Question | None:
    """In `a,1,200` under three headers, the comma may be a thousands mark without quotes."""
    table = columns.table
    sheet = columns.table.sheet
    if sheet.separator != "," or table.header_index is None or size is columns.all[-1]:
        return None
    if sheet.widths[table.header_index] < len(columns.all):
        return None  # Cells beyond the header are a fault of their own.
    body = slice(table.start, None)
    after = columns.all[size.index + 1]
    left, right = (sheet.columns[column.index][body] for column in (size, after))
    widths = sheet.widths[body]
    is_odd = (widths > widths.min(initial=len(columns.all))) | after.says(words.REMARK)
    for row in np.flatnonzero(is_odd & np.strings.isdecimal(left) & (np.strings.str_len(left) < 4)):
        if re.fullmatch(r"\d{3}(?:\.\d+)?", right[row]):
            number = quoted(f"{left[row]},{right[row]}")
            cause = (
                f"{table.place(table.start + int(row))}: {number} could be two cells or one number"
            )
            return Question(Topic.SIZE, f"{cause}, which needs quotes", [size.header.text])
    return None
