"""Numbers as the tables show and read them."""

import contextlib
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLocale

from solver_core.files.cells import CellError, parse_cells
from solver_core.model.arrays import Floats


def exact(value: float) -> str:
    """The shortest text that reads back as the very same number."""
    return repr(value).removesuffix(".0")


def rounded(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= value < 1e13 else f"{value:.6g}"


def read_numbers(texts: Sequence[str], infinite: str = "", time_unit: str | None = None) -> Floats:
    """`infinite` is the word for infinity, which is refused without one."""
    values = _read_plain(texts, infinite)
    if values is None:
        # A lone "1.200" must read as the tables show it, so only commas depend on the locale.
        comma = QLocale().decimalPoint() == "," and any("," in text for text in texts)
        values = parse_cells(texts, time_unit=time_unit, decimal="," if comma else None)
    if not infinite and np.isinf(values).any():
        raise CellError(int(np.isinf(values).argmax()), "A number is needed here")
    return values


def _read_plain(texts: Sequence[str], infinite: str) -> Floats | None:
    """A short cut for large pastes of what the tables themselves write."""
    words = {infinite: "inf", "": "inf"}
    if "_" not in "".join(texts):
        with contextlib.suppress(ValueError):
            values = np.fromiter(map(float, map(words.get, texts, texts)), float, len(texts))
            if (values >= 0).all() and np.isinf(values).sum() == sum(map(texts.count, words)):
                return values + 0.0  # Turns -0 into 0.
    return None
