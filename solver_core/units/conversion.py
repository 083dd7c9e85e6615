"""The one conversion between units of time."""

from fractions import Fraction
from typing import TypeVar

from solver_core.base.arrays import Floats
from solver_core.units.notation import UNIT_SECONDS, time_unit_of

Times = TypeVar("Times", float, Floats)


def can_convert(unit: str, other: str) -> bool:
    """Tell whether both are known units of time, in any spelling."""
    return bool(time_unit_of(unit) and time_unit_of(other))


def convert(times: Times, unit: str, wanted: str) -> Times:
    """The same times in the wanted unit. The units must be equal, or both known."""
    before, after = time_unit_of(unit), time_unit_of(wanted)
    if unit == wanted or (before and before == after):
        return times
    if not (before and after):
        raise ValueError(f"{unit!r} cannot be converted to {wanted!r}")
    # By whole numbers, since 0.001 is no float: 0.043 s would be 42.99999999999999 ms.
    ratio = Fraction(str(UNIT_SECONDS[before])) / Fraction(str(UNIT_SECONDS[after]))
    return times * ratio.numerator / ratio.denominator
