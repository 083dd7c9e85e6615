"""Numbers and names as they stand in a sentence or a label."""

import math
import unicodedata
from collections.abc import Callable

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.instance import Instance
from solver_core.model.tolerances import CONTRADICTION, ROUNDING
from solver_core.units.numbers import DIGITS, amount
from solver_core.units.time_style import time_style

MINUS = "\N{MINUS SIGN}"
_LEFT_TO_RIGHT = "\N{LEFT-TO-RIGHT MARK}"
_LONGEST_NAME = 70


def at_least(value: float, unit: str = "") -> str:
    """Like `amount`, but rounded down, so that a lower bound stays one."""
    # The solver lowers each bound by a hair, which would turn 72 into 71.999.
    return amount(value * (1 + CONTRADICTION), unit, down=True)


def change(before: float, after: float) -> str:
    """The signed difference, or "±0" where it is only rounding noise."""
    if math.isclose(before, after, rel_tol=ROUNDING):
        return "±0"
    return ("+" if after > before else MINUS) + amount(abs(after - before), digits=4)


def duration(instance: Instance, time: float) -> str:
    """A length of work, in the instance's unit or as h:mm."""
    return time_style(instance).duration(time)


def least_duration(instance: Instance, time: float) -> str:
    """Like `duration`, but rounded down."""
    style = time_style(instance)
    if not style.clock or math.isinf(time):
        return at_least(time, instance.time_unit)
    step = (60 if style.clock == "h:mm" else 1) / style.unit_seconds
    return style.duration(time * (1 + CONTRADICTION) // step * step)


def moment(instance: Instance, time: float, *, end: bool = False, unit: bool = True) -> str:
    """A point in the plan, on the clock if there is a start date."""
    return time_style(instance).moment(time, end=end, unit=unit)


def cost_is_time(instance: Instance) -> bool:
    """Tell whether the cost is the makespan and nothing else."""
    return instance.minimise == "time" and instance.psi == 1 and not instance.uses("penalties")


def cost_is_duration(instance: Instance) -> bool:
    """Tell whether the cost is measured in time: the makespan, or the sum of the delays."""
    return cost_name(instance) in ("Makespan", "Lateness")


def lateness_name(instance: Instance) -> str:
    """What the sum of `late_cost * max(0, end - due)` is called."""
    return "Cost of lateness" if instance.uses("late_costs") else "Lateness"


def lateness_text(instance: Instance, lateness: float) -> str:
    """That sum, as a time unless jobs have costs of lateness."""
    return amount(lateness) if instance.uses("late_costs") else duration(instance, lateness)


def cost_name(instance: Instance) -> str:
    """What is minimised. "Cost" would read as money, so it is kept for a mix of terms."""
    if cost_is_time(instance):
        return "Makespan"
    if instance.minimise == "time" or instance.uses("penalties"):
        return "Cost"
    return "Spend" if instance.minimise == "spend" else lateness_name(instance)


def cost_text(instance: Instance, cost: float) -> str:
    """A cost as a time if it is one, else as a number."""
    return duration(instance, cost) if cost_is_duration(instance) else amount(cost)


def bound_text(instance: Instance, bound: float) -> str:
    """Like `cost_text`, but rounded down."""
    return least_duration(instance, bound) if cost_is_duration(instance) else at_least(bound)


def time_change(instance: Instance, before: float, after: float) -> str:
    """The signed difference of two times, with its unit."""
    text = change(before, after)
    if text == "±0":
        return text
    size = abs(after - before)
    if time_style(instance).clock:
        return text[0] + duration(instance, size)
    return f"{text} {instance.time_unit}".rstrip()


def cost_change(instance: Instance, before: float, after: float) -> str:
    """The signed difference of two costs, as a time if they are times."""
    if cost_is_duration(instance):
        return time_change(instance, before, after)
    return change(before, after)


def share(part: float, whole: float) -> str:
    """A percentage that says 0% or 100% only when that is so."""
    if part <= 0:
        return "0%"
    if part >= whole * (1 - ROUNDING):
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
    exact = (n for n in range(most) if np.allclose(values, values.round(n), rtol=ROUNDING, atol=0))
    decimals = next(exact, most)
    return lambda value: f"{value:,.{decimals}f}"


def quoted_name(name: str) -> str:
    """A name for use in a sentence, whose direction a right-to-left script must not turn."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    if has_right_to_left(name):
        return f"{_LEFT_TO_RIGHT}“{name}”{_LEFT_TO_RIGHT}"
    return f"“{name}”"


def has_right_to_left(text: str) -> bool:
    """Tell whether a text holds letters of Hebrew, Arabic or a like script."""
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)
