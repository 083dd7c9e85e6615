"""Edits that add or remove jobs, machines and types. `kind` is "jobs" or "machines"."""

from collections.abc import Iterable, Iterator
from itertools import count, islice

import numpy as np

from loadbal_gui.document.state import NEW, Edit, Origins, present_rows
from solver_core.files.limits import check_counts
from solver_core.files.messages import counted
from solver_core.model.arrays import TEXT, Ints
from solver_core.model.errors import InputError
from solver_core.model.instance import NO_PIN, Instance


def row_count(instance: Instance, kind: str) -> int:
    return instance.job_count if kind == "jobs" else instance.machine_count


def add_rows(instance: Instance, kind: str, number: int = 1) -> Edit:
    first = row_count(instance, kind)
    check_counts(types=instance.type_count, **{kind: first + number})
    origin = np.append(np.arange(first), np.full(number, NEW))
    if kind == "jobs":
        numbers = np.arange(first + 1, first + number + 1).astype(TEXT)
        sizes = np.where(_working_types(instance), 1.0, np.inf)
        grown = instance.replace(
            sizes=np.vstack([instance.sizes, np.tile(sizes, (number, 1))]),
            penalties=np.append(instance.penalties, np.full(number, np.inf)),
            pins=np.append(instance.pins, np.full(number, NO_PIN)),
            job_names=np.concatenate([instance.job_names, np.strings.add("Job ", numbers)]),
        )
    else:
        costs = instance.activation_costs[-1] if first else np.zeros(instance.type_count)
        names = islice(_unused("Machine", first + 1, instance.machine_names), number)
        grown = instance.replace(
            speeds=np.append(instance.speeds, np.ones(number)),
            activation_costs=np.vstack([instance.activation_costs, np.tile(costs, (number, 1))]),
            machine_names=(*instance.machine_names, *names),
        )
    return Edit(f"Add {counted(number, kind[:-1])}", grown, Origins(**{kind: origin}))


def delete_rows(instance: Instance, kind: str, rows: Ints) -> Edit:
    """Jobs that were pinned to a deleted machine lose their pin."""
    origin = np.delete(np.arange(row_count(instance, kind)), rows)
    text = f"Delete {counted(len(rows), kind[:-1])}"
    return Edit(text, _rearranged(instance, kind, origin, origin), Origins(**{kind: origin}))


def duplicate_rows(instance: Instance, kind: str, rows: Ints) -> Edit:
    """The copies follow the last of the rows."""
    every, place = np.arange(row_count(instance, kind)), int(rows.max()) + 1
    check_counts(types=instance.type_count, **{kind: len(every) + len(rows)})
    sources = np.insert(every, place, rows)
    origin = np.insert(every, place, np.full(len(rows), NEW))
    text = f"Duplicate {counted(len(rows), kind[:-1])}"
    return Edit(text, _rearranged(instance, kind, sources, origin), Origins(**{kind: origin}))


def replace_machines(instance: Instance, changed: Instance) -> Edit:
    """`changed` has the same jobs. Its machines and types are matched to the old ones by name."""
    machines = _by_name(instance.machine_names, changed.machine_names)
    types = _by_name(instance.type_names, changed.type_names)
    return Edit("Import machines", changed, Origins(machines=machines, types=types))


def unused_type_name(instance: Instance) -> str:
    return next(_unused("Type", instance.type_count + 1, instance.type_names))


def add_type(instance: Instance, name: str) -> Edit:
    """The new type starts as a copy of the last one on which jobs run."""
    check_counts(instance.job_count, instance.machine_count, instance.type_count + 1)
    every = np.arange(instance.type_count)
    sources = np.append(every, every[_working_types(instance)][-1])
    grown = _with_types(instance, sources, (*instance.type_names, _type_name(name)))
    return Edit("Add type", grown, Origins(types=np.append(every, NEW)))


def rename_type(instance: Instance, index: int, name: str) -> Edit:
    names = list(instance.type_names)
    names[index] = _type_name(name)
    return Edit("Rename type", instance.replace(type_names=names))


def remove_type(instance: Instance, index: int) -> Edit:
    origin = np.delete(np.arange(instance.type_count), index)
    names = tuple(instance.type_names[kept] for kept in origin)
    return Edit("Remove type", _with_types(instance, origin, names), Origins(types=origin))


def _by_name(old: tuple[str, ...], new: tuple[str, ...]) -> Ints:
    places = {name: index for index, name in enumerate(old)}
    return np.array([places.get(name, NEW) for name in new], np.int64)


def _type_name(name: str) -> str:
    if not name.strip():
        raise InputError("A type needs a name")
    return name.strip()


def _with_types(instance: Instance, sources: Ints, names: tuple[str, ...]) -> Instance:
    return instance.replace(
        sizes=instance.sizes[:, sources],
        activation_costs=instance.activation_costs[:, sources],
        type_names=names,
    )


def _working_types(instance: Instance) -> np.ndarray:
    """All types but those, such as "Off", on which no job runs."""
    working = np.isfinite(instance.sizes.min(axis=0, initial=np.inf))
    return working if working.any() else np.ones(instance.type_count, bool)


def _rearranged(instance: Instance, kind: str, sources: Ints, origin: Ints) -> Instance:
    if kind == "jobs":
        columns = ("sizes", "penalties", "pins", "job_names")
        return instance.replace(**{name: getattr(instance, name)[sources] for name in columns})
    names, taken = [instance.machine_names[i] for i in sources], set(instance.machine_names)
    for copy in np.flatnonzero(origin == NEW):
        numbered = (f"{names[copy]} ({number})" for number in count(2))
        names[copy] = next(name for name in numbered if name not in taken)
        taken.add(names[copy])
    places = np.append(present_rows(origin, instance.machine_count, NO_PIN), NO_PIN)
    return instance.replace(
        speeds=instance.speeds[sources],
        activation_costs=instance.activation_costs[sources],
        machine_names=names,
        pins=places[instance.pins],
    )


def _unused(word: str, first: int, names: Iterable[str]) -> Iterator[str]:
    taken = set(names)
    return (name for number in count(first) if (name := f"{word} {number}") not in taken)
