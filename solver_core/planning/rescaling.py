"""Changing the time unit."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from solver_core.model.changeovers import Changeovers
from solver_core.model.fields import FIELDS, Content, Field
from solver_core.model.instance import Instance
from solver_core.units.conversion import convert
from solver_core.units.notation import time_unit_of

_LEAST_CLOCKED_SECONDS = 300  # Shorter jobs, such as tests, read better in seconds.


def converted(instance: Instance, unit: str) -> tuple[Instance, float]:
    """The same problem in another unit, and the factor by which every plan's cost changes.

    Penalties and psi are weighed against times, so they change too: the best plan stays the best.
    """
    old = instance.time_unit
    scale = partial(convert, unit=old, wanted=unit)
    used = (field for field in FIELDS if instance.uses(field.name) and has_time_unit(field))
    changes = {field.name: scaled(field, getattr(instance, field.name), scale) for field in used}
    factor = 1.0
    ratio = convert(1.0, old, unit)
    psi = instance.psi
    if instance.minimise == "time":
        linear = psi / ratio
        power = (1 - psi) / ratio**instance.phi
        factor = 1 / (linear + power)
        changes |= {"psi": linear / (linear + power), "penalties": instance.penalties * factor}
    elif instance.minimise == "lateness" and not instance.uses("late_costs"):
        factor = ratio  # The cost is then a time itself.
        changes["penalties"] = instance.penalties * factor
    return instance.replace(time_unit=unit, **changes), factor


def has_time_unit(field: Field) -> bool:
    """Tell whether a field holds times, or amounts per unit of time."""
    return field.is_time or field.name == "late_costs"


def scaled(field: Field, value: Any, scale: Callable[[Any], Any]) -> Any:
    """The value of such a field, after `scale` has multiplied all times."""
    if field.content is Content.CHANGEOVERS:
        return value and Changeovers(value.families, scale(value.times))
    if field.content is Content.INTERVALS:
        return [own and scale(np.array(own)) for own in value]
    return scale(value) if field.is_time else value / scale(1.0)


def suggested_format(instance: Instance) -> str:
    """The `time_format` for a list that was read in seconds, if its jobs take minutes or hours."""
    sizes = instance.sizes[np.isfinite(instance.sizes)]
    is_in_seconds = time_unit_of(instance.time_unit) == "s" and sizes.size > 0
    if not is_in_seconds or np.median(sizes) < _LEAST_CLOCKED_SECONDS:
        return ""
    return "h:mm:ss" if (sizes % 60).any() else "h:mm"
