"""The sizes of a job table, in one unit."""

from collections.abc import Sequence

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.base.progress import Progress
from solver_core.base.text import quoted
from solver_core.files.formats.sheet import Sheet
from solver_core.files.lists.layout.table import Table
from solver_core.files.lists.roles.role import Role, columns_with
from solver_core.files.lists.values.reading import Reading
from solver_core.files.questions import Note, Topic
from solver_core.units.conversion import convert
from solver_core.units.moments import time_between
from solver_core.units.notation import (
    CANNOT_RUN,
    Form,
    bytes_in,
    is_cross,
    time_unit_of,
)
from solver_core.units.quantities import Quantities, with_suffixes


def size_columns(roles: Sequence[Role]) -> list[int]:
    """The column of a start stands for the time until the stop."""
    starts = columns_with(roles, Role.START) if Role.STOP in roles else []
    return columns_with(roles, Role.SIZE) or starts


def size_cells(table: Table, column: int, progress: Progress) -> tuple[Quantities, bool]:
    """With crosses for "cannot run" and sizes such as 4.0K read too, and whether they are bytes."""
    texts = table.sheet.columns[column]
    body = slice(table.start, None)
    cells = table.sheet.quantities(column, progress)
    odd = np.flatnonzero(cells.forms[body] == Form.UNREADABLE) + table.start
    if not len(odd):
        return cells, False
    scaled, suffixed = with_suffixes(cells, texts, bytes_in)
    # "5M" among plain numbers or durations may be five million, or five minutes.
    in_bytes = bool(suffixed[body].sum() > (cells.present & (cells.with_point != 0))[body].sum())
    cells = scaled if in_bytes else cells
    crossed = np.zeros(len(texts), np.bool_)
    crossed[odd] = list(map(is_cross, texts[odd].tolist()))
    forms = np.where(crossed, Form.NONE, cells.forms).astype(np.int8)
    values = np.where(crossed, np.inf, [cells.with_point, cells.with_comma])
    return Quantities(forms, *values), in_bytes


def span_cells(sheet: Sheet, start: int, stop: int, progress: Progress) -> Quantities:
    """The time from each row's start to its stop, be they numbers or dates."""
    first, last = sheet.quantities(start), sheet.quantities(stop)
    plain = (first.forms == Form.NUMBER) & (last.forms == Form.NUMBER)
    if not plain.any():
        return time_between(sheet.columns[start], sheet.columns[stop], progress)
    with np.errstate(invalid="ignore", over="ignore"):
        spans = [np.where(plain, last.values(m) - first.values(m), np.nan).round(9) for m in ".,"]
    return Quantities(np.where(plain, Form.NUMBER, Form.UNREADABLE).astype(np.int8), *spans)


def _plain(reading: Reading, column: int) -> Bools:
    cells = reading.cells[column]
    return (cells.forms == Form.NUMBER) & (cells.with_point != 0) & (cells.with_comma != 0)


def find_unit(reading: Reading, columns: list[int]) -> str:
    """Plain numbers keep their header's unit; without any, durations become seconds."""
    headers = reading.table.headers
    plain = {k: _plain(reading, k) & reading.kept for k in columns}
    timed = {k: reading.cells[k].timed & reading.kept for k in columns}
    with_unit = [k for k in columns if headers[k].unit and plain[k].any()]
    if with_unit:
        unit = headers[with_unit[0]].unit
        for k in with_unit:
            if headers[k].unit != unit:
                cause = f"is in {headers[k].unit}, but another size column is in {unit}"
                reading.fault(k, plain[k], cause)
        if unit != "s" and any(rows.any() for rows in timed.values()):
            reading.remarks.append(f"Durations were converted to the header's unit, {unit}.")
        return unit or ""
    if not any(rows.any() for rows in timed.values()):
        return next(filter(None, (headers[k].unit for k in columns)), "")
    if sum(r.sum() for r in plain.values()) <= sum(r.sum() for r in timed.values()):
        odd = plain
        cause = "has no unit, while other sizes are durations"
    else:
        odd = timed
        cause = "is a duration, while other sizes are plain numbers"
    for k, rows in odd.items():
        reading.fault(k, rows, f'{cause}: name their unit in the header, as in "Time (min)"')
    return "s"


def read_times(reading: Reading, column: int, unit: str) -> Floats:
    """A column of sizes in the unit. What 1:30 means is asked unless the column shows it."""
    cells = reading.cells[column]
    if reading.roles[column] is Role.START:
        cause = "and the stop beside it give no duration"
        reading.fault(column, (cells.forms == Form.UNREADABLE) | (cells.with_point < 0), cause)
    values = reading.amounts(column, durations=True)
    if column in reading.sheet.zero_formulas and not values[reading.kept].any():
        cause = "comes from a formula, as all sizes do: have the spreadsheet recalculate them"
        reading.fault(column, values == 0, cause)
    short = (cells.forms == Form.SHORT_CLOCK) & reading.kept
    header = reading.table.headers[column]
    if header.clock and ":" not in header.text:
        cause = f"is a time written with a point: write it as {header.clock}"
        reading.fault(column, _plain(reading, column), cause)
    if short.any():
        by_unit = {"h": "h:mm", "min": "m:ss", "s": "m:ss"}.get(header.unit or "")
        clock = reading.choices.clock or header.clock or by_unit
        written = reading.sheet.columns[column][reading.kept]
        if clock is None and (np.strings.count(written, ":") == 2).any():
            clock = "m:ss"  # As programs drop the hours when there are none.
            example = quoted(reading.sheet.columns[column][short.argmax()])
            reading.remarks.append(Note(Topic.CLOCK, f"{example} was read as minutes and seconds."))
        if clock is None:
            cause = "could be hours and minutes, or minutes and seconds"
            reading.ask(column, short, cause, Topic.CLOCK)
        values[short] *= 60 if clock == "h:mm" else 1
    values[cells.timed] = convert(values[cells.timed], "s", time_unit_of(unit) or "s")
    return values


def check_some_size(reading: Reading, sizes: dict[int, Floats], other_types: Sequence[int]) -> None:
    """Record a fault for each row that has a size in no column."""
    lacking = reading.kept.copy()
    for values in sizes.values():
        lacking &= np.isinf(values)
    if not (sizes and lacking.any()):
        return
    for column in other_types:
        lacking &= ~reading.sheet.quantities(column).present
    # Spelt out on every type, as an exported table has it, it is meant.
    texts = (reading.sheet.columns[column] for column in sizes)
    lacking &= ~np.all([column == CANNOT_RUN for column in texts], axis=0)
    cause = "gives the job no size" + (", nor does any other type" * (len(sizes) > 1))
    for column in sizes:
        reading.fault(column, lacking, cause)
