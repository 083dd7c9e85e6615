"""The checks that an instance's fields pass once, each naming the offender."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.base.errors import InputError
from solver_core.model.columns import is_default, plural, subject
from solver_core.model.fields import FIELD, FIELDS, NO_MACHINE, Content, Field, Owner, Range
from solver_core.model.price_list import NoPriceList, price_list_fault

# Leaves the solvers room to add and scale costs without reaching infinity.
LARGEST_COST = 1e290

Values = Mapping[str, Any]


def row_label(owner: Owner, names: Any, row: int) -> str:
    """Such as 'Job 2 ("weld")', with the number that a spreadsheet would give it."""
    return f'{"Job" if owner is Owner.JOB else "Machine"} {row + 1} ("{names[row]}")'


def check(values: Values) -> None:
    """Raise InputError for the first fault in these stored values, given by field name."""
    if not values["type_names"]:
        raise InputError("There must be at least one machine type")
    for field in FIELDS:
        if field.is_column:
            _check_shape(values, field)
    _check_names(values["type_names"], "type")
    _check_names(values["machine_names"], "machine")
    for field in FIELDS:
        if not field.is_column:
            _check_setting(field, values[field.name])
        elif field.version == 1 or not is_default(field, values[field.name]):
            _check_column(values, field)
    if values["changeovers"] is not None:
        values["changeovers"].check(values["type_names"])
    _check_overflow(values)
    _check_horizon(values)
    if values["any_number"] and (fault := price_list_fault(values)):
        raise NoPriceList(f"There cannot be any number of these machines: {fault}")


def within(limits: Range, numbers: Floats) -> Bools:
    """Which of the numbers a field with this range takes. NaN is in no range."""
    inside = (numbers > limits.low) if limits.above_low else (numbers >= limits.low)
    inside &= numbers <= limits.high
    return inside & (numbers == np.floor(numbers)) if limits.whole else inside


def _label(values: Values, field: Field, row: int) -> str:
    names = values["job_names" if field.owner is Owner.JOB else "machine_names"]
    return row_label(field.owner, names, row)


def _check_shape(values: Values, field: Field) -> None:
    jobs, machines, types = (len(values[name]) for name in ("sizes", "speeds", "type_names"))
    rows = jobs if field.owner is Owner.JOB else machines
    expected = (rows, types) if field.content is Content.PER_TYPE else (rows,)
    value = values[field.name]
    for column in value.values() if field.content is Content.COLUMNS else [value]:
        shape = (len(column),) if isinstance(column, tuple) else column.shape
        if shape != expected:
            raise InputError(
                f"The {plural(field)} have shape {shape}, but {jobs} jobs, {machines} machines "
                f"and {types} types call for {expected}"
            )


def _check_names(names: tuple[str, ...], what: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f'{count} {what}s are named "{name}": {what} names must differ')


def _check_setting(field: Field, value: Any) -> None:
    if field.choices and value not in field.choices:
        choices = " or ".join(f'"{choice}"' for choice in field.choices)
        raise InputError(f'{field.name} must be {choices}, not "{value}"')
    if field.read and value:
        field.read(value)
    if field.content is Content.NUMBER and not within(field.range, np.array([value]))[0]:
        raise InputError(f"{subject(field)} must be {field.range.words}, not {value:g}")


def _check_column(values: Values, field: Field) -> None:
    column = values[field.name]
    machines = len(values["speeds"])
    if field.content in (Content.NUMBER, Content.PER_TYPE):
        if not column.size or within(field.range, np.array([column.min(), column.max()])).all():
            return
        place = tuple(np.argwhere(~within(field.range, column))[0].tolist())
        what = field.label
        if len(place) == 2 and column.shape[1] > 1:
            what = f'{what} on type "{values["type_names"][place[1]]}"'
        raise InputError(
            f"{_label(values, field, place[0])}: the {what} must be {field.range.words}, "
            f"not {column[place]:g}"
        )
    if field.content is Content.INTERVALS:
        for row, intervals in enumerate(column.tolist()):
            for begin, end in intervals or ():
                if not 0 <= begin <= end <= LARGEST_COST:
                    raise InputError(
                        f"{_label(values, field, row)}: a {field.label} must go from a number "
                        f"from 0 up to a later one, not from {begin:g} to {end:g}"
                    )
    strays: list[int] = []
    if field.content is Content.MACHINE:
        strays = np.flatnonzero((column < NO_MACHINE) | (column >= machines))[:1].tolist()
    elif field.content is Content.MACHINE_SET:
        sets = column.tolist()
        strays = [sets.index(s) for s in set(sets) if s and not 0 <= min(s) <= max(s) < machines]
    if strays:
        link = "is pinned to" if field.name == "pins" else f"has in its {field.label}"
        place_name = _label(values, field, min(strays))
        raise InputError(f"{place_name} {link} a machine that does not exist")


def _finite_sum(amounts: Floats) -> float:
    with np.errstate(over="ignore"):
        return float(amounts.sum(where=np.isfinite(amounts)))


def _largest(values: Values, name: str) -> str:
    amounts = values[name]
    flat = np.where(np.isfinite(amounts), amounts, 0).argmax()
    return _label(values, FIELD[name], int(np.unravel_index(flat, amounts.shape)[0]))


def _power(values: Values) -> float:
    return float(values["phi"] if values["psi"] < 1 and values["minimise"] == "time" else 1)


def _check_horizon(values: Values) -> None:
    """The same for the rules of time: the longest wait, and the lateness that it could cause."""
    used = [f.name for f in FIELDS if f.version > 2 and not is_default(f, values[f.name])]
    if not set(used) - {"any_number"}:
        return
    table, jobs = values["changeovers"], len(values["sizes"])
    waits = {
        "set-ups": _finite_sum(values["setups"]),
        "releases": float(values["releases"].max(initial=0)),
        "due dates": -float(values["dues"].min(initial=0)),
        "changeovers": 0.0 if table is None else jobs * float(table.times.max()),
        "downtimes": max((end for own in values["downtime"] for _, end in own or ()), default=0),
    }
    if max(waits.values()) > LARGEST_COST ** (1 / _power(values)):
        what = max(waits, key=waits.__getitem__)
        raise InputError(f"The {what} are so large that the cost overflows: use a larger time unit")
    work = _finite_sum(values["sizes"]) / float(values["speeds"].min(initial=math.inf))
    horizon = sum(waits.values()) + work + float(values["busy_until"].max(initial=0))
    if _finite_sum(values["late_costs"]) * max(horizon, 1) > LARGEST_COST:
        raise InputError(
            f"{_largest(values, 'late_costs')}: the cost of lateness is so large that the total "
            "overflows"
        )


def _check_overflow(values: Values) -> None:
    """Refuse data on which even the worst schedule's cost would not be a finite number."""
    power = _power(values)
    exponents = {"penalties": 1, "activation_costs": 1, "demands": 1, "busy_until": power}
    for name, exponent in exponents.items():
        if _finite_sum(values[name]) > LARGEST_COST ** (1 / exponent):
            raise InputError(
                f"{_largest(values, name)}: the {FIELD[name].label} is so large that the total "
                "overflows"
            )
    work = _finite_sum(values["sizes"])
    speeds = values["speeds"]
    if work == 0 or len(speeds) == 0:
        return
    slowest = int(speeds.argmin())
    digits = power * (math.log10(work) - math.log10(speeds[slowest]))
    if work > LARGEST_COST or digits > math.log10(LARGEST_COST):
        raise InputError(
            f"{_largest(values, 'sizes')} is so large that the cost overflows on machine "
            f'"{values["machine_names"][slowest]}" (speed {speeds[slowest]:g}): use a larger time '
            "unit" + (" or a smaller phi" if power > 1 else "")
        )
