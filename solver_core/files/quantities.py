"""A column of texts as numbers. The column as a whole settles what one cell leaves open."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver_core.files.notation import Form, read_text
from solver_core.files.progress import SILENT, Progress
from solver_core.model.arrays import Bools, Floats, Texts


def first_true(mask: Bools) -> int | None:
    return int(mask.argmax()) if mask.any() else None


@dataclass(frozen=True)
class Quantities:
    """Each cell's form, and its value with a decimal point and with a decimal comma."""

    forms: NDArray[np.int8]
    with_point: Floats
    with_comma: Floats

    def __getitem__(self, rows: Bools | slice | NDArray[np.int64]) -> Quantities:
        return Quantities(self.forms[rows], self.with_point[rows], self.with_comma[rows])

    @property
    def present(self) -> Bools:
        return (self.forms >= Form.NUMBER) & (self.forms <= Form.SHORT_CLOCK)

    @property
    def timed(self) -> Bools:
        return (self.forms == Form.DURATION) | (self.forms == Form.SHORT_CLOCK)

    @property
    def ambiguous(self) -> Bools:
        """Cells such as 1,200, which have a different value under each mark."""
        return (self.with_point < self.with_comma) | (self.with_point > self.with_comma)

    def evident_mark(self) -> str | None:
        """The decimal mark that most of the unambiguous cells use."""
        lead = int(np.isnan(self.with_comma).sum()) - int(np.isnan(self.with_point).sum())
        if lead == 0 and (np.isnan(self.with_comma) != np.isnan(self.with_point)).any():
            return "."
        return None if lead == 0 else "." if lead > 0 else ","

    def values(self, mark: str | None) -> Floats:
        return (self.with_comma if mark == "," else self.with_point).copy()


def read_column(
    texts: Texts, exact: Bools | None = None, progress: Progress = SILENT
) -> Quantities:
    """Read trimmed texts. `exact` marks a workbook's true numbers, which know no decimal mark."""
    forms = np.full(len(texts), Form.NUMBER, np.int8)
    point, comma = np.empty(len(texts)), np.empty(len(texts))
    read = functools.lru_cache(2**12)(read_text)
    for part in progress.slices(len(texts)):
        chunk = texts[part]
        done = _read_plain(chunk, ".", point[part], comma[part])
        if not done.all():
            done |= _read_plain(chunk, ",", comma[part], point[part])
            rest = np.flatnonzero(~done) + part.start
            readings = np.array([read(text) for text in texts[rest].tolist()]).reshape(-1, 3)
            forms[rest], point[rest], comma[rest] = readings.T
    if exact is not None:
        comma[exact] = point[exact]
    too_large = (forms >= Form.NUMBER) & (np.isinf(point) | np.isinf(comma))
    forms[too_large], point[too_large], comma[too_large] = Form.UNREADABLE, np.nan, np.nan
    return Quantities(forms, point, comma)


def _read_plain(texts: Texts, mark: str, values: Floats, otherwise: Floats) -> Bools:
    """The quick way, for the usual cells: digits with at most one mark."""
    plain = np.strings.isdecimal(np.strings.replace(texts, mark, "", 1))
    texts = texts[plain]
    numbers = (texts if mark == "." else np.strings.replace(texts, ",", ".")).astype(np.float64)
    place = np.strings.find(texts, mark)
    grouped = (place >= 1) & (place <= 3) & (np.strings.str_len(texts) == place + 4)
    grouped &= ~np.strings.startswith(texts, "0")
    values[plain] = numbers
    thousands = (np.where(grouped, numbers, np.nan) * 1000).round()
    otherwise[plain] = np.where(place < 0, numbers, thousands)
    return plain
