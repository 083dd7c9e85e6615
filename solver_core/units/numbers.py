"""The one way to write a number: exactly for files and editors, rounded for reading."""

import math
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from functools import lru_cache

DIGITS = 5
MONEY_DIGITS = 9  # so that no cent is lost
# For a limit or a sum that is compared with one, where the last digit may be the point.
ALL_DIGITS = 13
# Outside these powers of ten a number is written with an exponent.
_LEAST_PLAIN, _MOST_PLAIN = -4, 12


def exact(value: float) -> str:
    """The shortest text that reads back as the very same number."""
    return repr(float(value)).removesuffix(".0")


def denoised(value: float) -> float:
    """The value to 15 digits, all that a spreadsheet shows: 0.1 + 0.2 becomes 0.3."""
    return float(f"{value:.15g}")


@lru_cache(maxsize=4096)
def amount(value: float, unit: str = "", digits: int = DIGITS, *, down: bool = False) -> str:
    """About `digits` digits, but all those before the point. `down` keeps a lower bound one."""
    # The noise of float sums goes first, since it would turn 30 into 29.999.
    clean = Decimal(f"{value + 0.0:.{ALL_DIGITS}g}")
    is_plain = clean.is_finite() and _LEAST_PLAIN <= clean.adjusted() <= _MOST_PLAIN
    kept = max(digits, clean.adjusted() + 1) if is_plain else digits
    rounding = ROUND_FLOOR if down else ROUND_HALF_EVEN
    number = Context(prec=kept, rounding=rounding).create_decimal(clean).normalize()
    text = f"{number:,f}" if is_plain else f"{float(number):.{digits}g}"
    return f"{text} {unit}".rstrip()


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, 50 and so on that is at least this: a step for ticks."""
    power = 10.0 ** math.floor(math.log10(least)) or least
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
