"""The checks that an Instance passes once, each naming the offender."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from solver_core.model.arrays import Floats, Ints, frozen
from solver_core.model.errors import InputError

if TYPE_CHECKING:
    from solver_core.model.instance import Instance

MAX_PHI = 16
# Leaves the solvers room to add and scale costs without reaching infinity.
LARGEST_COST = 1e290


def indices(values: ArrayLike, what: str) -> Ints:
    """Return a frozen integer column; fractions are refused, not cut off."""
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"The {what} must be whole numbers")
    return frozen(array, np.int64)


def job_label(instance: Instance, job: int) -> str:
    return f'Job {job + 1} ("{instance.job_names[job]}")'


def machine_label(instance: Instance, machine: int) -> str:
    return f'Machine {machine + 1} ("{instance.machine_names[machine]}")'


def check(instance: Instance) -> None:
    _check_shapes(instance)
    _check_names(instance.type_names, "type")
    _check_names(instance.machine_names, "machine")
    _check_settings(instance)
    _check_amounts(instance, instance.sizes, job_label, "size")
    _check_amounts(instance, instance.penalties, job_label, "penalty")
    _check_amounts(instance, instance.activation_costs, machine_label, "activation cost")
    for i in np.flatnonzero(~((instance.speeds > 0) & np.isfinite(instance.speeds)))[:1].tolist():
        raise InputError(
            f"{machine_label(instance, i)}: the speed must be a number above 0, "
            f"not {instance.speeds[i]:g}"
        )
    strays = (instance.pins < -1) | (instance.pins >= instance.machine_count)
    for j in np.flatnonzero(strays)[:1].tolist():
        raise InputError(f"{job_label(instance, j)} is pinned to a machine that does not exist")
    _check_overflow(instance)


def _check_shapes(instance: Instance) -> None:
    jobs, machines, types = instance.job_count, instance.machine_count, instance.type_count
    if types == 0:
        raise InputError("There must be at least one machine type")
    for what, shape, expected in (
        ("sizes", instance.sizes.shape, (jobs, types)),
        ("speeds", instance.speeds.shape, (machines,)),
        ("activation costs", instance.activation_costs.shape, (machines, types)),
        ("penalties", instance.penalties.shape, (jobs,)),
        ("pins", instance.pins.shape, (jobs,)),
        ("job names", instance.job_names.shape, (jobs,)),
        ("machine names", (len(instance.machine_names),), (machines,)),
    ):
        if shape != expected:
            raise InputError(
                f"The {what} have shape {shape}, but {jobs} jobs, {machines} machines "
                f"and {types} types call for {expected}"
            )


def _check_names(names: tuple[str, ...], what: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{count} {what}s are named "{name}": {what} names must differ')


def _check_settings(instance: Instance) -> None:
    if not 0 <= instance.psi <= 1:
        raise InputError(f"psi must be from 0 to 1, not {instance.psi:g}")
    if not 1 < instance.phi <= MAX_PHI:
        raise InputError(f"phi must be above 1 and at most {MAX_PHI}, not {instance.phi:g}")
    if not instance.budget >= 0:
        raise InputError(f"The budget must be 0 or more, not {instance.budget:g}")


def _check_amounts(
    instance: Instance, amounts: Floats, label: Callable[[Instance, int], str], what: str
) -> None:
    if amounts.size == 0 or amounts.min() >= 0:
        return
    place = tuple(np.argwhere(~(amounts >= 0))[0].tolist())
    if len(place) == 2 and instance.type_count > 1:
        what = f'{what} on type "{instance.type_names[place[1]]}"'
    raise InputError(
        f"{label(instance, place[0])}: the {what} must be 0 or more, not {amounts[place]:g}"
    )


def _finite_sum(amounts: Floats) -> float:
    with np.errstate(over="ignore"):
        return float(amounts.sum(where=np.isfinite(amounts)))


def _largest_row(amounts: Floats) -> int:
    flat = np.where(np.isfinite(amounts), amounts, 0).argmax()
    return int(np.unravel_index(flat, amounts.shape)[0])


def _check_overflow(instance: Instance) -> None:
    """Refuse data on which even the worst schedule's cost would not be a finite number."""
    for amounts, label, what in (
        (instance.penalties, job_label, "penalty"),
        (instance.activation_costs, machine_label, "activation cost"),
    ):
        if _finite_sum(amounts) > LARGEST_COST:
            place = label(instance, _largest_row(amounts))
            raise InputError(f"{place}: the {what} is so large that the total overflows")
    work = _finite_sum(instance.sizes)
    if work == 0 or instance.machine_count == 0:
        return
    slowest = int(instance.speeds.argmin())
    power = instance.phi if instance.psi < 1 else 1
    digits = power * (math.log10(work) - math.log10(instance.speeds[slowest]))
    if work > LARGEST_COST or digits > math.log10(LARGEST_COST):
        raise InputError(
            f"{job_label(instance, _largest_row(instance.sizes))} is so large that the cost "
            f'overflows on machine "{instance.machine_names[slowest]}" (speed '
            f"{instance.speeds[slowest]:g}): use a larger time unit"
            + (" or a smaller phi" if power > 1 else "")
        )
