"""Numbers as the tables show and read them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np
from PySide6.QtCore import QLocale

from solver_core.base.arrays import Floats, Ints
from solver_core.units.cells import NEEDS_UNIT, CellError, parse_cells


def read_numbers(
    texts: Sequence[str], infinite: str = "", parse: Callable[..., Floats] = parse_cells
) -> Floats:
    """`infinite` is the word for infinity, which is refused without one."""
    distinct, places = distinct_texts(texts)
    # A lone "1.200" must read as the tables show it, so only commas depend on the locale.
    comma = QLocale().decimalPoint() == "," and "," in "".join(distinct)
    try:
        values = parse(distinct, decimal="," if comma else None)
        if not infinite and np.isinf(values).any():
            raise CellError(int(np.isinf(values).argmax()), "A number is needed here")
    except CellError as error:
        advice = ': choose one under "Times in"' * str(error).endswith(NEEDS_UNIT)
        raise CellError(texts.index(distinct[error.index]), f"{error}{advice}") from None
    return values[places]


def distinct_texts(texts: Sequence[str]) -> tuple[list[str], Ints]:
    """Long columns repeat themselves: return each text once, and per cell its place among them."""
    if texts and texts[0] == texts[-1] and texts.count(texts[0]) == len(texts):
        return [texts[0]], np.zeros(len(texts), np.int64)
    numbered: dict[str, int] = defaultdict(count().__next__)
    places = np.fromiter(map(numbered.__getitem__, texts), np.int64, len(texts))
    return list(numbered), places
