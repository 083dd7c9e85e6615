"""The one parser of typed values: a table's cells, a field of a form, or a flag."""

from collections.abc import Sequence

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Texts
from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.units.conversion import convert
from solver_core.units.notation import Form, time_unit_of
from solver_core.units.quantities import first_true, read_column

NEEDS_UNIT = "is a duration, but the sizes have no unit of time"


class CellError(InputError):
    """A text that is no value. `index` is its place among those that were read together."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def parse_cell(text: str, *, time_unit: str | None = None, clock: str | None = None) -> float:
    """One value from 0 up; infinity for a blank, "n/a", "cannot run" and the like."""
    return float(parse_cells([text], time_unit=time_unit, clock=clock)[0])


def parse_cells(
    texts: Sequence[str] | Texts,
    *,
    time_unit: str | None = None,
    decimal: str | None = None,
    clock: str | None = None,
) -> Floats:
    """A column of values.

    Args:
        texts: As they were typed.
        time_unit: With one, durations are allowed, and are given in that unit.
        decimal: The user's own mark, which counts only where the cells do not show theirs.
        clock: What 1:30 means, "h:mm" or "m:ss". In hours or days it is "h:mm" by default.
    """
    cells = np.strings.strip(np.asarray(texts, TEXT))
    column = read_column(cells)
    mark = column.evident_mark() or decimal
    values = column.values(mark)
    unit = time_unit_of(time_unit or "")
    clock = clock or ("h:mm" if unit in ("h", "d") else None)
    is_short = column.forms == Form.SHORT_CLOCK
    faults = {
        "is not a number": (column.forms == Form.UNREADABLE) | (column.timed & (time_unit is None)),
        "has another decimal mark than the rest": np.isnan(values),
        "is negative": values < 0,
        NEEDS_UNIT: column.timed & (time_unit == ""),
        f"cannot be converted to {quoted(time_unit)}": column.timed & (unit is None),
        "could be hours and minutes, or minutes and seconds: write 1:30:00 or 1m 30s": (
            is_short & (clock is None)
        ),
    }
    if mark is None:
        faults["could hold a thousands mark or a decimal comma: write 1200 or 1.2"] = (
            column.ambiguous & (np.strings.find(cells, ",") >= 0)
        )
    for cause, mask in faults.items():
        if (index := first_true(mask)) is not None:
            raise CellError(index, f"{quoted(cells[index])} {cause}")
    values[is_short] *= 60 if clock == "h:mm" else 1
    values[column.timed] = convert(values[column.timed], "s", unit or "s")
    return values + 0.0  # Turns -0 into 0.
