"""The dicts, lists, arrays and pandas objects that `balance` takes. pandas is never imported."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from solver_core.api.names import look_up
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.text import listed, quoted

# A value for each job or machine: by its key (a dict, a Series), or in order (a list, an array).
PerRow = Mapping[Any, Any] | Iterable[Any]


def jobs_of(sizes: Any) -> tuple[list[Any], list[Any], list[str]]:
    """The jobs' keys, their sizes, and the types if the sizes are per type."""
    if hasattr(sizes, "columns"):
        keys = list(sizes.index)
        rows = sizes.to_dict("records")
        amounts = [next(iter(row.values())) for row in rows] if len(sizes.columns) == 1 else rows
    elif hasattr(sizes, "items"):
        keys = [key for key, _ in sizes.items()]
        amounts = [size for _, size in sizes.items()]
    else:
        amounts = _as_list(sizes, "sizes")
        keys = list(range(len(amounts)))
    amounts = [
        {str(kind): _or_none(amount) for kind, amount in size.items()}
        if isinstance(size, Mapping)
        else _or_none(size)
        for size in amounts
    ]
    types = {kind: None for size in amounts if isinstance(size, Mapping) for kind in size}
    return keys, amounts, list(types)


def machines_of(machines: Any, types: list[str]) -> dict[Any, dict[str, Any]]:
    """Each machine's key, with its arguments for `Model.add_machine`."""
    if types:
        if not hasattr(machines, "items"):
            raise InputError(
                f"The jobs have sizes for {listed(types)}: give machines as a number for each type"
            )
        return {
            f"{kind}-{k + 1}": {"types": str(kind)}
            for kind, count in machines.items()
            for k in range(_count(count, 0))
        }
    if isinstance(machines, Real):
        machines = [1] * _count(machines, 1)
    if hasattr(machines, "items"):
        pairs = list(machines.items())
    else:
        entries = enumerate(_as_list(machines, "machines"), 1)
        pairs = [(e, 1) if isinstance(e, str) else (f"Machine {k}", e) for k, e in entries]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError("There must be at least one machine, and their names must differ")
    return {key: {"speed": speed} for key, speed in pairs}


def per_row(values: Any, keys: list[Any], name: str, noun: str) -> list[Any]:
    """A value or None for each key. `name` is the keyword, for errors."""
    if values is None or isinstance(values, Real):
        return [values] * len(keys)
    if not hasattr(values, "items"):
        column = _as_list(values, name)
    elif [key for key, _ in values.items()] == keys:  # An index may repeat a key.
        column = [value for _, value in values.items()]
    else:
        known = dict.fromkeys(keys)
        given = dict(values.items())
        for key in given:
            look_up(known, key, noun, f"{name} names")
        column = [given.get(key) for key in keys]
    if len(column) != len(keys):
        raise InputError(f"{name} has {len(column):,} values for {len(keys):,} {noun}s")
    return list(map(_or_none, column))


def capacity_per_type(capacity: Any, prices: Mapping[str, float] | None) -> Any:
    """The capacity of machines that are yet to be chosen."""
    if capacity is None or isinstance(capacity, Real):
        return math.inf if capacity is None else capacity
    types = list(prices or ())
    limits = zip(types, per_row(capacity, types, "capacity", "priced type"), strict=True)
    return {kind: limit for kind, limit in limits if limit is not None}


def as_names(rule: str, value: Any) -> Any:
    """Labels and machines may be any keys, such as numbers; a model takes them as text."""
    if rule in ("penalty", "demand"):
        return value
    is_many = isinstance(value, Iterable) and not isinstance(value, str)
    if rule == "only_on" and is_many:
        return list(map(str, value))
    if is_many and not isinstance(value, tuple):
        raise InputError(f"A job has one {rule} value, not {quoted(value)}")
    return str(value)


def _as_list(values: Any, name: str) -> list[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a dict or a list, not {values!r:.60}")
    return list(values)


def _count(count: Any, least: int) -> int:
    if not isinstance(count, Integral) or int(count) < least:
        raise InputError(
            f"A number of machines must be a whole number from {least} up, not {count}"
        )
    check_counts(0, int(count))
    return int(count)


def _or_none(value: Any) -> Any:
    """pandas marks an empty cell with NaN or NA."""
    is_nan = isinstance(value, Real) and math.isnan(value)
    return None if is_nan or type(value).__name__ == "NAType" else value
