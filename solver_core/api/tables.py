"""The dicts, lists, arrays and pandas objects that `balance` takes. pandas is never imported."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.text import listed, quoted, squeeze
from solver_core.model.arguments import (
    as_list,
    by_name,
    in_order,
    is_missing,
    limits,
    look_up,
    one_or_many,
    whole_number,
)

# A value for each job or machine: by its key (a dict, a Series), or in order (a list, an array).
PerRow = Mapping[Any, Any] | Iterable[Any]


def jobs_of(sizes: Any, fleet: Any) -> tuple[list[Any], list[Any], list[str]]:
    """The jobs' keys, their sizes, and the types if the sizes are per type.

    The header of a DataFrame's only column is a type if `fleet`, the machines or prices, names it.
    """
    if hasattr(sizes, "columns"):
        columns = by_name(sizes, "sizes", lambda column, _: column.tolist())
        if len(columns) == 1:
            [header], [amounts] = sizes.columns, columns.values()
            named = [squeeze(str(key)) for key, _ in _items(fleet)]
            is_type = isinstance(header, str) and squeeze(header) in named
            return list(sizes.index), amounts, [header] if is_type else []
        keys, amounts = list(sizes.index), sizes.to_dict("records")
    elif hasattr(sizes, "items"):
        keys = [key for key, _ in sizes.items()]
        amounts = [size for _, size in sizes.items()]
    else:
        amounts = as_list(sizes, "sizes")
        keys = list(range(len(amounts)))
    types = {str(kind): None for size in amounts for kind, _ in _items(size)}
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
            for kind, count in by_name(machines, "machines").items()
            for k in range(_count(count, 0))
        }
    if isinstance(machines, Number):
        machines = [1] * _count(machines, 1)
    if hasattr(machines, "items"):
        pairs = list(machines.items())
    else:
        entries = enumerate(as_list(machines, "machines"), 1)
        pairs = [(e, 1) if isinstance(e, str) else (f"Machine {k}", e) for k, e in entries]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError("There must be at least one machine, and their names must differ")
    return {key: {"speed": speed} for key, speed in pairs}


def per_row(values: Any, keys: list[Any], name: str, noun: str) -> list[Any]:
    """A value or None for each key. `name` is the keyword, for errors."""
    if values is None or isinstance(values, Number | timedelta):
        return [values] * len(keys)
    if not hasattr(values, "items"):
        column = list(in_order(values, name))
    elif _comparable(key for key, _ in values.items()) == _comparable(keys):  # Keys may repeat.
        column = [value for _, value in values.items()]
    else:
        known = dict.fromkeys(keys)
        given: dict[Any, Any] = {}
        for key, value in values.items():
            look_up(known, key, noun, f"{name} names")
            if (first := given.setdefault(key, value)) is not value and repr(first) != repr(value):
                raise InputError(
                    f"{name} has several values for {quoted(key)}: give one for every {noun}, "
                    f"in the order of the {noun}s"
                )
        column = [given.get(key) for key in keys]
    if len(column) != len(keys):
        raise InputError(f"{name} has {len(column):,} values for {len(keys):,} {noun}s")
    return column


def names_after(cell: Any, names: Mapping[Any, str]) -> list[str]:
    """The names of the jobs that a cell gives by their keys. A tuple may be one key."""

    def name(key: Any) -> str | None:
        try:
            return names.get(key)
        except TypeError:
            return None

    keys = one_or_many(cell) if name(cell) is None else [cell]
    return [name(key) or str(key) for key in keys if not is_missing(key)]


def downtime_per_machine(downtime: Any, machines: int) -> Any:
    """One list of (from, to) holds for every machine."""
    if hasattr(downtime, "items"):
        return downtime
    entries = as_list(downtime, "downtime")
    shapes = (list(map(np.iterable, one_or_many(entry))) for entry in entries)
    return [entries] * machines if all(shape == [False, False] for shape in shapes) else entries


def capacity_per_type(capacity: Any, prices: Mapping[str, float] | None) -> Any:
    """The capacity of machines that are yet to be chosen."""
    if capacity is None or isinstance(capacity, Number):
        return capacity
    types = list(prices or ())
    if hasattr(capacity, "items"):  # Its keys become texts, as those of the prices have.
        capacity = limits(capacity, "capacity")
    return dict(zip(types, per_row(capacity, types, "capacity", "priced type"), strict=True))


def _comparable(keys: Iterable[Any]) -> list[Any]:
    return [None if is_missing(key) else key for key in keys]


def _items(values: Any) -> Iterable[tuple[Any, Any]]:
    return values.items() if hasattr(values, "items") else ()


def _count(value: Any, least: int) -> int:
    if (count := whole_number(value, "A number of machines")) < least:
        raise InputError(
            f"A number of machines must be a whole number from {least} up, not {count}"
        )
    check_counts(0, count)
    return count
