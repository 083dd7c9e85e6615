"""Several lists as one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.text import counted, listed, quoted
from solver_core.model import columns
from solver_core.model.changeovers import Changeovers
from solver_core.model.fields import FIELD, Content, Field, Owner, fields_of
from solver_core.model.instance import Instance
from solver_core.model.loaded import Loaded
from solver_core.model.tolerances import RULE_SLACK
from solver_core.planning.refitting import is_same_price_list
from solver_core.planning.rescaling import has_time_unit, scaled
from solver_core.planning.rows import picked
from solver_core.units.conversion import can_convert, convert


def merged(files: Mapping[str, Loaded]) -> Loaded:
    """The jobs of all files, on the machines and in the unit of the first."""
    first_path, first = next(iter(files.items()))
    parts = {}
    for path, loaded in files.items():
        both = f"{first_path} and {path}"
        if not (_is_new_fleet(first) and _is_new_fleet(loaded)):
            _check_same_machines(first.instance, loaded.instance, both)
        elif loaded.instance.type_names != first.instance.type_names:
            raise InputError(f"{both} have sizes for different types")
        parts[path] = _in_unit_of(first.instance, loaded.instance, f"{path} and {first_path}")
    instances = list(parts.values())
    check_counts(sum(part.job_count for part in instances), 0, first.instance.type_count)
    used = [f for f in fields_of(Owner.JOB) if any(part.uses(f.name) for part in instances)]
    joined = {field.name: _joined(field, instances) for field in used}
    joined["changeovers"] = _shared_changeovers(parts)
    instance = first.instance.replace(**{"penalties": None, "pins": None} | joined)
    notes: list[str] = []
    if instance.uses("after") and (names := _awaited_in_several(instances)):
        notes.append(
            f'"After" now waits for the jobs of every file that are named {listed(names, 3)}.'
        )
    timings = all(loaded.timings for loaded in files.values())
    if timings:
        instance = _one_job_per_name(instance, notes)
    summary = f"Merged {counted(len(files), 'file')} into {counted(instance.job_count, 'job')}."
    return replace(
        first,
        instance=instance,
        schedule=None,
        notes=tuple(notes),
        summary=summary,
        timings=timings,
    )


def _is_new_fleet(loaded: Loaded) -> bool:
    """Its machines were made for its own jobs, from the flags that all the lists share."""
    return loaded.imported and loaded.instance.any_number


def _check_same_machines(one: Instance, other: Instance, both: str) -> None:
    if is_same_price_list(one, other):
        return
    names = ["type_names", *(field.name for field in fields_of(Owner.MACHINE))]
    if not all(columns.equal(getattr(one, name), getattr(other, name)) for name in names):
        raise InputError(f"{both} cannot be merged: their machines or types differ")


def _in_unit_of(target: Instance, part: Instance, both: str) -> Instance:
    own, wanted = part.time_unit, target.time_unit
    if own != wanted and not can_convert(own, wanted):
        units = [quoted(unit) if unit else "no unit" for unit in (own, wanted)]
        raise InputError(f"{both} cannot be merged: their sizes have {units[0]} and {units[1]}")
    fields = [f for f in fields_of(Owner.JOB) if has_time_unit(f) and part.uses(f.name)]
    fields += [FIELD["changeovers"], *[FIELD["late_costs"]] * part.uses("dues")]
    scale = partial(convert, unit=own, wanted=wanted)
    return part.replace(**{f.name: scaled(f, getattr(part, f.name), scale) for f in fields})


def _shared_changeovers(parts: Mapping[str, Instance]) -> Changeovers | None:
    tables = [(path, part.changeovers) for path, part in parts.items() if part.changeovers]
    for (path, one), (other_path, other) in pairwise(tables):
        is_alike = (one.families, one.times.shape) == (other.families, other.times.shape)
        if not (is_alike and np.allclose(one.times, other.times, RULE_SLACK, 0)):
            raise InputError(f"{path} and {other_path} cannot be merged: their changeovers differ")
    return tables[0][1] if tables else None


def _awaited_in_several(parts: list[Instance]) -> list[str]:
    files = Counter(name for part in parts for name in set(part.job_names.tolist()))
    awaited = {name for part in parts for names in part.after.tolist() for name in names or ()}
    return sorted(name for name in awaited if files[name] > 1)


def _joined(field: Field, parts: list[Instance]) -> Any:
    values = [getattr(part, field.name) for part in parts]
    if field.content is not Content.COLUMNS:
        return np.concatenate(values)
    blanks = [np.zeros(part.job_count, TEXT) for part in parts]
    return {
        header: np.concatenate([own.get(header, b) for own, b in zip(values, blanks, strict=True)])
        for header in dict.fromkeys(header for own in values for header in own)
    }


def _one_job_per_name(instance: Instance, notes: list[str]) -> Instance:
    """A test in several files was timed several times, but runs once."""
    numbers: dict[str, int] = {}
    jobs = np.array([numbers.setdefault(n, len(numbers)) for n in instance.job_names.tolist()])
    if len(numbers) == instance.job_count:
        return instance
    _, firsts, counts = np.unique(jobs, return_index=True, return_counts=True)
    sums = np.zeros((len(numbers), instance.type_count))
    np.add.at(sums, jobs, instance.sizes)
    repeated = instance.job_names[firsts[counts > 1]].tolist()
    notes.append(
        f"The mean time was taken for {counted(len(repeated), 'job')} timed more than once: "
        f"{listed(repeated, 3)}."
    )
    means = sums / counts[:, None]
    return instance.replace(**picked(instance, Owner.JOB, firsts) | {"sizes": means})
