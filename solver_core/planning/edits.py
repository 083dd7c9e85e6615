"""Edits that add or remove jobs, machines and types. `kind` is "jobs" or "machines"."""

from itertools import count, islice
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Ints
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.text import counted
from solver_core.model.fields import FIELDS, Content, Owner
from solver_core.model.instance import Instance
from solver_core.model.price_list import OFF, is_off
from solver_core.planning.names import rows_by_name
from solver_core.planning.rows import (
    NEW_ROW,
    changeovers_on,
    picked,
    relinked_columns,
    row_count,
    unused_names,
    working_types,
)
from solver_core.planning.state import Edit, Origins
from solver_core.units.time_style import time_style

_OWN_COLUMNS = {"jobs": "job_columns", "machines": "machine_columns"}


def add_rows(instance: Instance, kind: str, number: int = 1) -> Edit:
    """Append jobs of size 1, or machines with the last one's prices, under numbered names."""
    first = row_count(instance, kind)
    check_counts(types=instance.type_count, **{kind: first + number})
    origin = np.append(np.arange(first), np.full(number, NEW_ROW))
    columns = picked(instance, Owner(kind), origin)
    if kind == "jobs":
        numbers = np.arange(first + 1, first + number + 1).astype(TEXT)
        size = time_style(instance).read_durations(["1"])[0]  # An hour, under h:mm.
        columns["job_names"][first:] = np.strings.add("Job ", numbers)
        if instance.uses("after"):  # Under a name that is in use, a new job would be waited for.
            names = unused_names("Job", first + 1, instance.job_names.tolist())
            columns["job_names"][first:] = list(islice(names, number))
        columns["sizes"][first:] = np.where(working_types(instance), size, np.inf)
        if "ranks" in columns:
            columns["ranks"][first:] = max(0, instance.ranks.max()) + 1
    else:
        names = unused_names("Machine", first + 1, instance.machine_names)
        columns["machine_names"][first:] = list(islice(names, number))
        columns["activation_costs"][first:] = instance.activation_costs[-1] if first else 0
    grown = instance.replace(**columns)
    return Edit(f"Add {counted(number, kind[:-1])}", grown, Origins(**{kind: origin}))


def delete_rows(instance: Instance, kind: str, rows: Ints) -> Edit:
    """Jobs lose their pin to, and their home on, a deleted machine."""
    origin = np.delete(np.arange(row_count(instance, kind)), rows)
    text = f"Delete {counted(len(rows), kind[:-1])}"
    return Edit(text, _rearranged(instance, kind, origin, origin), Origins(**{kind: origin}))


def duplicate_rows(instance: Instance, kind: str, rows: Ints) -> Edit:
    """The copies follow the last of the rows."""
    every = np.arange(row_count(instance, kind))
    place = int(rows.max()) + 1
    check_counts(types=instance.type_count, **{kind: len(every) + len(rows)})
    sources = np.insert(every, place, rows)
    origin = np.insert(every, place, np.full(len(rows), NEW_ROW))
    text = f"Duplicate {counted(len(rows), kind[:-1])}"
    return Edit(text, _rearranged(instance, kind, sources, origin), Origins(**{kind: origin}))


def replace_machines(instance: Instance, changed: Instance) -> Edit:
    """`changed` has the same jobs. Its machines and types are matched to the old ones by name."""
    return Edit("Import machines", changed, matched_origins(instance, changed))


def matched_origins(old: Instance, new: Instance) -> Origins:
    """Where the machines and types of `new` were in `old`, by their names."""
    return Origins(
        machines=rows_by_name(old.machine_names, new.machine_names),
        types=rows_by_name(old.type_names, new.type_names),
    )


def unused_type_name(instance: Instance) -> str:
    """A name to propose for a new type."""
    return next(unused_names("Type", instance.type_count + 1, instance.type_names))


def add_type(instance: Instance, name: str) -> Edit:
    """The new type starts as a copy of the last one on which jobs run. "Off" is free and idle."""
    check_counts(instance.job_count, instance.machine_count, instance.type_count + 1)
    every = np.arange(instance.type_count)
    sources = np.append(every, every[working_types(instance)][-1])
    grown = _with_types(instance, sources, (*instance.type_names, _type_name(name)))
    if is_off(name):
        grown = _switched_off(grown, instance.type_count)
    return Edit("Add type", grown, Origins(types=np.append(every, NEW_ROW)))


def rename_type(instance: Instance, index: int, name: str) -> Edit:
    """A type on which jobs run cannot be named "Off"."""
    names = list(instance.type_names)
    names[index] = _type_name(name)
    if is_off(name) and np.isfinite(instance.sizes[:, index]).any():
        raise InputError(f'Jobs run on "{instance.type_names[index]}". Add "{OFF}" as a new type')
    return Edit("Rename type", instance.replace(type_names=names))


def remove_type(instance: Instance, index: int) -> Edit:
    """Its sizes and prices go with it."""
    origin = np.delete(np.arange(instance.type_count), index)
    names = tuple(instance.type_names[kept] for kept in origin)
    return Edit("Remove type", _with_types(instance, origin, names), Origins(types=origin))


def name_column(instance: Instance, kind: str, old: str | None, new: str) -> Edit:
    """Rename one of the user's own columns, or with `old` None add a blank one."""
    field = _OWN_COLUMNS[kind]
    new = new.strip()
    columns = dict(getattr(instance, field))
    if not new or (new in columns and new != old):
        raise InputError("A column needs a name that no other has")
    if old is None:
        columns[new] = np.full(row_count(instance, kind), "", TEXT)
    changes: dict[str, Any] = {field: {new if h == old else h: c for h, c in columns.items()}}
    if kind == "jobs" and old == instance.due_column:
        changes["due_column"] = new
    return Edit("Add column" if old is None else "Rename column", instance.replace(**changes))


def remove_column(instance: Instance, kind: str, header: str) -> Edit:
    """Remove one of the user's own columns, and with it the due dates if it held them."""
    field = _OWN_COLUMNS[kind]
    changes: dict[str, Any] = {field: dict(getattr(instance, field))}
    del changes[field][header]
    if kind == "jobs" and header == instance.due_column:
        changes["due_column"] = ""
    return Edit("Remove column", instance.replace(**changes))


def _type_name(name: str) -> str:
    if not name.strip():
        raise InputError("A type needs a name")
    return name.strip()


def _switched_off(instance: Instance, index: int) -> Instance:
    sizes, costs = instance.sizes.copy(), instance.activation_costs.copy()
    sizes[:, index] = np.inf
    costs[:, index] = 0
    return instance.replace(sizes=sizes, activation_costs=costs)


def _with_types(instance: Instance, sources: Ints, names: tuple[str, ...]) -> Instance:
    per_type = (field.name for field in FIELDS if field.content is Content.PER_TYPE)
    columns = {name: getattr(instance, name)[:, sources] for name in per_type}
    return instance.replace(
        type_names=names, changeovers=changeovers_on(instance, sources), **columns
    )


def _rearranged(instance: Instance, kind: str, sources: Ints, origin: Ints) -> Instance:
    columns = picked(instance, Owner(kind), sources)
    if kind == "jobs":
        return instance.replace(**columns)
    names = columns["machine_names"]
    taken = set(instance.machine_names)
    for copy in np.flatnonzero(origin == NEW_ROW):
        numbered = (f"{names[copy]} ({number})" for number in count(2))
        names[copy] = next(name for name in numbered if name not in taken)
        taken.add(names[copy])
    return instance.replace(**columns, **relinked_columns(instance, origin, sources))
