"""Changing the time unit."""

import numpy as np

from solver_core.model.fields import FIELDS
from solver_core.model.instance import Instance
from solver_core.units.conversion import convert
from solver_core.units.notation import time_unit_of

_LEAST_CLOCKED_SECONDS = 300  # Shorter jobs, such as tests, read better in seconds.


def converted(instance: Instance, unit: str) -> tuple[Instance, float]:
    """The same problem in another unit, and the factor by which every plan's cost changes.

    Penalties and psi are weighed against times, so they change too: the best plan stays the best.
    """
    old = instance.time_unit
    times = (field.name for field in FIELDS if field.is_time and instance.uses(field.name))
    changes = {name: convert(getattr(instance, name), old, unit) for name in times}
    factor = 1.0
    ratio = convert(1.0, old, unit)
    psi = instance.psi
    if instance.minimise == "time":
        linear = psi / ratio
        power = (1 - psi) / ratio**instance.phi
        factor = 1 / (linear + power)
        changes |= {"psi": linear / (linear + power), "penalties": instance.penalties * factor}
    return instance.replace(time_unit=unit, **changes), factor


def suggested_format(instance: Instance) -> str:
    """The `time_format` for a list that was read in seconds, if its jobs take minutes or hours."""
    sizes = instance.sizes[np.isfinite(instance.sizes)]
    is_in_seconds = time_unit_of(instance.time_unit) == "s" and sizes.size > 0
    if not is_in_seconds or np.median(sizes) < _LEAST_CLOCKED_SECONDS:
        return ""
    return "h:mm:ss" if (sizes % 60).any() else "h:mm"
