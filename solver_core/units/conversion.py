"""The one conversion between units of time."""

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
    # Multiplied first, so that 90 min is 1.5 h to the last digit.
    return times * UNIT_SECONDS[before] / UNIT_SECONDS[after]
