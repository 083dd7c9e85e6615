"""The text of an instance file to an instance and its stored schedule."""

import math
import re
from typing import Any

import numpy as np

from solver_core.files import limits
from solver_core.files.json_records import MISSING, Records, amounts, shown, unknown_key
from solver_core.files.json_stream import JsonStream
from solver_core.files.loaded import Loaded
from solver_core.files.messages import quoted
from solver_core.files.progress import Progress
from solver_core.model.arrays import Ints
from solver_core.model.errors import InputError, ScheduleError
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule

FORMAT = "loadbal-instance"
VERSION = 1
KEYS = (
    "format", "version", "name", "time_unit", "objective", "budget", "types", "machines", "jobs",
    "schedule", "$schema",
)  # fmt: skip
_SCHEDULE_KEYS = ("machine_types", "assignment")

# A list of names, as its distinct names and an index into them for each entry.
_Names = tuple[list[str | None], Ints]


def parse_instance(text: str, progress: Progress) -> Loaded:
    _check_version_first(text)
    limits.check_occurrences(text, '"size":', limits.MAX_JOBS, "jobs")
    stream = JsonStream(text, progress.part(0, 0.95))
    if stream.peek() != "{":
        raise InputError("An instance file is one JSON object, in braces")
    jobs = Records("Job", {"size": MISSING, "penalty": None, "pin": None}, limits.MAX_JOBS)
    machines = Records("Machine", {"activation_cost": 0.0, "speed": 1.0}, limits.MAX_MACHINES)
    fields: dict[str, Any] = {}
    for key in stream.keys():  # noqa: SIM118
        if cause := unknown_key([key], KEYS):
            raise InputError(f"At the top level: {cause}")
        if key in fields:
            raise InputError(f'The key "{key}" appears twice')
        if key in ("jobs", "machines"):
            fields[key] = records = jobs if key == "jobs" else machines
            _expect_list(stream, key)
            for batch in stream.batches():
                records.add(batch)
        elif key == "schedule":
            fields[key] = _read_schedule(stream)
        else:
            fields[key] = stream.value()
            _check_format(fields)
    stream.finish()
    for key in ("machines", "jobs"):
        if key not in fields:
            raise InputError(f'The list "{key}" is missing')
    instance = _build(fields, jobs, machines)
    progress(1.0)
    if fields.get("schedule") is None:
        return Loaded(instance)
    try:
        return Loaded(instance, _schedule(instance, fields["schedule"]))
    except ScheduleError as error:
        return Loaded(instance, notes=(f"The stored schedule was left out. {error}.",))


def _check_version_first(text: str) -> None:
    """A newer file may list its new keys before its version, and they are not misspelt."""
    for part in (text[:4096], text[-4096:]):
        if found := re.search(r'(?<!\\)"version"\s*:\s*(\d{1,9})\s*[,}]', part):
            _check_format({"version": float(found[1])} if FORMAT in text else {})


def _check_format(fields: dict[str, Any]) -> None:
    if fields.get("format", FORMAT) != FORMAT:
        raise InputError(f'"format" must be "{FORMAT}", not {shown(fields["format"])}')
    version = fields.get("version", float(VERSION))
    if isinstance(version, float) and version > VERSION:
        raise InputError(
            f"The file has format version {version:g}, and this program reads up to version "
            f"{VERSION}: open it with a newer loadbal"
        )
    if not isinstance(version, float) or version != VERSION:
        raise InputError(f'"version" must be {VERSION}, not {shown(version)}')


def _expect_list(stream: JsonStream, key: str) -> None:
    if stream.peek() != "[":
        raise InputError(f'"{key}" must be a list in brackets, not {shown(stream.value())}')


def _build(fields: dict[str, Any], jobs: Records, machines: Records) -> Instance:
    types = fields.get("types")
    if types is None:
        count = jobs.first_width() or machines.first_width() or 1
    elif isinstance(types, list) and types and all(isinstance(name, str) for name in types):
        count = len(types)
    else:
        raise InputError('"types" must be a list of one or more names')
    limits.check_counts(jobs.count, machines.count, count)
    machine_names = machines.names().tolist()
    return Instance(
        jobs.per_type(count),
        machines.plain(),
        activation_costs=machines.per_type(count),
        budget=amounts([fields.get("budget")], lambda _, why: InputError(f'"budget" {why}'))[0],
        penalties=jobs.plain(),
        pins=jobs.pins({name: i for i, name in enumerate(machine_names)}),
        job_names=jobs.names(),
        machine_names=machine_names,
        type_names=types,
        name=_text(fields, "name"),
        time_unit=_text(fields, "time_unit"),
        **_objective(fields.get("objective", {})),
    )


def _text(fields: dict[str, Any], key: str) -> str:
    value = fields.get(key)
    if not isinstance(value, str | None):
        raise InputError(f'"{key}" must be text in quotes, not {shown(value)}')
    return value or ""


def _objective(objective: Any) -> dict[str, Any]:
    if not isinstance(objective, dict):
        raise InputError(f'"objective" must hold "psi" and "phi", not {shown(objective)}')
    if cause := unknown_key(objective, ("psi", "phi")):
        raise InputError(f'In "objective": {cause}')
    for key, value in objective.items():
        if not (isinstance(value, float) and math.isfinite(value)):
            raise InputError(f'"{key}" must be a number, not {shown(value)}')
    return objective


def _read_schedule(stream: JsonStream) -> dict[str, _Names] | None:
    if stream.peek() != "{":
        if (value := stream.value()) is None:
            return None
        raise InputError(f'"schedule" must be an object in braces, not {shown(value)}')
    lists = {}
    for key in stream.keys():  # noqa: SIM118
        if cause := unknown_key([key], _SCHEDULE_KEYS):
            raise InputError(f'In "schedule": {cause}')
        _expect_list(stream, key)
        codes: dict[str | None, int] = {}
        parts, count = [np.zeros(0, np.int64)], 0
        for batch in stream.batches():
            if not set(map(type, batch)) <= {str, type(None)}:
                raise InputError(f'In "schedule": "{key}" must be a list of names')
            count += len(batch)
            limits.check_limit(count, limits.MAX_JOBS, f'entries in "{key}"')
            parts.append(np.array([codes.setdefault(name, len(codes)) for name in batch], np.int64))
        lists[key] = (list(codes), np.concatenate(parts))
    for key in _SCHEDULE_KEYS:
        if key not in lists:
            raise InputError(f'In "schedule": "{key}" is missing')
    return lists


def _schedule(instance: Instance, lists: dict[str, _Names]) -> Schedule:
    types: dict[str | None, int] = {name: t for t, name in enumerate(instance.type_names)}
    places: dict[str | None, int] = {name: i for i, name in enumerate(instance.machine_names)}
    return Schedule(
        instance,
        _look_up(lists["machine_types"], types, "type"),
        _look_up(lists["assignment"], places | {None: REJECTED}, "machine"),
    )


def _look_up(entries: _Names, known: dict[str | None, int], what: str) -> Ints:
    names, codes = entries
    for name in names:
        if name not in known:
            raise ScheduleError(f"It names the {what} {quoted(name)}, which does not exist")
    return np.array([known[name] for name in names], np.int64)[codes]
