"""An instance's jobs or machines picked by row, with every field that they use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Bools, Ints, Texts
from solver_core.model.changeovers import Changeovers
from solver_core.model.columns import default_column
from solver_core.model.fields import NO_MACHINE, Content, Owner, fields_of
from solver_core.model.instance import Instance
from solver_core.model.price_list import is_off

NEW_ROW = -1


def picked(instance: Instance, owner: Owner, rows: Ints) -> dict[str, Any]:
    """The arguments of `replace` for these rows. `NEW_ROW` gives a default, or a blank.

    A name that no job bears any longer leaves `after`.
    """
    known = rows != NEW_ROW

    def pick(column: Any, blank: Any) -> Any:
        column = np.asarray(column, TEXT if isinstance(column, tuple) else None)
        if known.all():
            return column[rows]
        cells = np.full((len(rows), *column.shape[1:]), blank, column.dtype)
        cells[known] = column[rows[known]]
        return cells

    columns: dict[str, Any] = {}
    for field in fields_of(owner):
        values = getattr(instance, field.name)
        if field.content is Content.COLUMNS:
            columns[field.name] = {header: pick(cells, "") for header, cells in values.items()}
        elif field.version == 1 or instance.uses(field.name):
            blank = "" if field.content is Content.TEXT else default_column(field, 1, 1).flat[0]
            columns[field.name] = pick(values, blank)
    if "after" in columns:
        gone = set(instance.job_names.tolist()).difference(columns["job_names"].tolist())
        columns["after"] = _replaced_in(columns["after"], dict.fromkeys(gone, ()))
    return columns


def renamed(instance: Instance, names: Sequence[str] | Texts) -> dict[str, Any]:
    """The arguments of `replace` that give the jobs these names, and take `after` along."""
    if not instance.uses("after"):
        return {"job_names": names}
    return {"job_names": names, "after": following(instance.after, instance.job_names, names)}


def following(after: Any, old: Texts, new: Sequence[str] | Texts) -> Any:
    """The column `after` once jobs are renamed: whoever waited for a job still does."""
    bearers = defaultdict[str, list[str]](list)
    for before, now in zip(old.tolist(), np.asarray(new, TEXT).tolist(), strict=True):
        bearers[before].append(now)
    return _replaced_in(after, {name: now for name, now in bearers.items() if set(now) != {name}})


def _replaced_in(after: Any, successors: Mapping[str, Sequence[str]]) -> Any:
    """A copy of the column `after`, in which each of these names gives way to none or more."""
    after = after.copy()
    for row, names in enumerate(after.tolist() if successors else ()):
        if names and not successors.keys().isdisjoint(names):
            kept = (new for name in names for new in successors.get(name, (name,)))
            after[row] = tuple(dict.fromkeys(kept)) or None
    return after


def with_jobs(instance: Instance, jobs: Ints) -> Instance:
    """The instance with only these jobs."""
    return instance.replace(**picked(instance, Owner.JOB, jobs))


def changeovers_on(instance: Instance, sources: Ints | Sequence[int]) -> Changeovers | None:
    """The changeovers once each type has taken the place of the one with this index."""
    return instance.changeovers and instance.changeovers.on_types(sources)


def row_count(instance: Instance, kind: str) -> int:
    """The number of "jobs" or of "machines"."""
    return instance.job_count if kind == "jobs" else instance.machine_count


def editable(instance: Instance, name: str) -> np.ndarray:
    """A copy of a column that can be written to."""
    column = getattr(instance, name)
    return np.array(column, TEXT if isinstance(column, tuple) else None)


def relinked_columns(instance: Instance, origin: Ints, sources: Ints) -> dict[str, Any]:
    """The jobs' columns that name machines, after the machines were rearranged.

    A pin or a home follows its machine, or is dropped. A copy of a machine can run the same jobs.
    """
    places = np.append(present_rows(origin, instance.machine_count, NO_MACHINE), NO_MACHINE)
    changes: dict[str, Any] = {}
    for field in fields_of(Owner.JOB):
        if field.content is Content.MACHINE and instance.uses(field.name):
            changes[field.name] = places[getattr(instance, field.name)]
        elif field.content is Content.MACHINE_SET and instance.uses(field.name):
            sets = getattr(instance, field.name).tolist()
            new = {
                old: frozenset(np.flatnonzero(np.isin(sources, list(old))).tolist())
                for old in set(sets) - {None}
            }
            changes[field.name] = [new.get(old) for old in sets]
    return changes


def present_rows(origin: Ints | None, earlier_count: int, gone: int = NEW_ROW) -> Ints:
    """The inverse of an origin: per earlier row, its index now."""
    if origin is None:
        return np.arange(earlier_count)
    rows = np.full(earlier_count, gone)
    kept = np.flatnonzero(origin != NEW_ROW)
    rows[origin[kept]] = kept
    return rows


def unused_names(word: str, first: int, names: Iterable[str]) -> Iterator[str]:
    """Such as "Machine 5", "Machine 6" and on, without those among `names`."""
    taken = set(names)
    return (name for number in count(first) if (name := f"{word} {number}") not in taken)


def working_types(instance: Instance) -> Bools:
    """All types but those, such as "Off", on which no job runs. There is always one."""
    working = np.isfinite(instance.sizes.min(axis=0, initial=np.inf))
    if not working.any():
        working = np.array([not is_off(name) for name in instance.type_names])
    return working if working.any() else np.ones(instance.type_count, bool)
