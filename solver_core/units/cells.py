"""Values typed or pasted into the window's tables."""

from collections.abc import Sequence

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Texts
from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.units.notation import UNIT_SECONDS, Form, time_unit_of
from solver_core.units.quantities import first_true, read_column


class CellError(InputError):
    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def parse_cell(text: str, *, time_unit: str | None = None, decimal: str | None = None) -> float:
    """One value from 0 up; infinity for a blank, "n/a", "cannot run" and the like."""
    return float(parse_cells([text], time_unit=time_unit, decimal=decimal)[0])


def parse_cells(
    texts: Sequence[str] | Texts, *, time_unit: str | None = None, decimal: str | None = None
) -> Floats:
    """A column of values. With a `time_unit`, durations are allowed and given in that unit.

    `decimal` is the user's own mark, which counts only where the cells do not show theirs.
    """
    cells = np.strings.strip(np.asarray(texts, TEXT))
    column = read_column(cells)
    mark = column.evident_mark() or decimal
    values = column.values(mark)
    unit = time_unit_of(time_unit or "")
    faults = {
        "is not a number": (column.forms == Form.UNREADABLE) | (column.timed & (time_unit is None)),
        "has another decimal mark than the rest": np.isnan(values),
        "is negative": values < 0,
        "could be hours and minutes, or minutes and seconds: write 1:30:00 or 1m 30s": (
            column.forms == Form.SHORT_CLOCK
        ),
        "needs a time unit to be converted to: choose one under Times in": (
            column.timed & (time_unit == "")
        ),
        f"cannot be converted to {quoted(time_unit)}": column.timed & (unit is None),
    }
    if mark is None:
        faults["could hold a thousands mark or a decimal comma: write 1200 or 1.2"] = (
            column.ambiguous & (np.strings.find(cells, ",") >= 0)
        )
    for cause, mask in faults.items():
        if (index := first_true(mask)) is not None:
            raise CellError(index, f"{quoted(cells[index])} {cause}")
    values[column.timed] /= UNIT_SECONDS[unit or "s"]
    return values + 0.0  # Turns -0 into 0.
