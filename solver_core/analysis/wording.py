"""Numbers and names as they stand in a sentence or a label."""

import math
import unicodedata
from collections.abc import Callable
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import lru_cache

import numpy as np

from solver_core.model.arrays import Floats

DIGITS = 5
MINUS = "\N{MINUS SIGN}"
_LEFT_TO_RIGHT = "\N{LEFT-TO-RIGHT MARK}"
_LONGEST_NAME = 70


def amount(value: float, unit: str = "", digits: int = DIGITS) -> str:
    """A number of about `digits` digits; whole parts are kept up to a billion."""
    return _rounded(value, unit, digits, ROUND_HALF_EVEN)


def at_least(value: float, unit: str = "") -> str:
    """Like `amount`, but rounded down, so that a lower bound stays one."""
    return _rounded(value, unit, DIGITS, ROUND_FLOOR)


def change(before: float, after: float) -> str:
    """The signed difference, or "±0" where it is only rounding noise."""
    if math.isclose(before, after, rel_tol=1e-12):
        return "±0"
    return ("+" if after > before else MINUS) + amount(abs(after - before), digits=4)


def share(part: float, whole: float) -> str:
    """A percentage that says 0% or 100% only when that is so."""
    if part <= 0:
        return "0%"
    if part >= whole * (1 - 1e-9):
        return "100%"
    percent = 100 * part / whole
    if percent < 0.1:
        return "<0.1%"
    if percent > 99.9:
        return ">99.9%"
    return f"{percent:.0f}%" if 1 <= percent <= 99 else f"{percent:.1f}%"


def column_format(values: Floats) -> Callable[[float], str]:
    """One way to write all these numbers, so that their decimal points line up."""
    positive = values[values > 0]
    if len(positive) and not (positive.max() < 1e9 and positive.min() >= 1e-3):
        return lambda value: f"{value:.4e}"
    most = max(1, DIGITS - len(str(int(positive.max(initial=0)))))
    most = max(most, 1 - math.floor(math.log10(positive.min(initial=1))))
    exact = (n for n in range(most) if np.allclose(values, values.round(n), rtol=1e-12, atol=0))
    decimals = next(exact, most)
    return lambda value: f"{value:,.{decimals}f}"


def quoted(name: str) -> str:
    """A name for use in a sentence, whose direction a right-to-left script must not turn."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    if has_right_to_left(name):
        return f"{_LEFT_TO_RIGHT}“{name}”{_LEFT_TO_RIGHT}"
    return f"“{name}”"


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)


@lru_cache(maxsize=4096)
def _rounded(value: float, unit: str, digits: int, rounding: str) -> str:
    # Thirteen digits shed the noise of float sums, which would turn 30 into 29.999.
    exact = Decimal(f"{value + 0.0:.13g}")
    plain = exact.is_finite() and -4 <= exact.adjusted() < 9
    kept = max(digits, exact.adjusted() + 1) if plain else digits
    number = Context(prec=kept, rounding=rounding).create_decimal(exact).normalize()
    text = f"{number:,f}" if plain else f"{float(number):.{digits}g}"
    return f"{text} {unit}".rstrip()
