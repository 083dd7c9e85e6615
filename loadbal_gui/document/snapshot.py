"""A document's state as a recovery file: raw columns, so that a million jobs take a moment.

Unlike the instance file, it also holds a plan that is out of date.
"""

import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from loadbal_gui.document.state import Origins, State
from solver_core.files.atomic import replacing
from solver_core.files.progress import SILENT
from solver_core.model.arrays import TEXT
from solver_core.model.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

_COLUMNS = ("sizes", "speeds", "activation_costs", "penalties", "pins")
_SETTINGS = ("budget", "psi", "phi", "machine_names", "type_names", "name", "time_unit")
_DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, EOFError, zipfile.BadZipFile)


class Snapshot(NamedTuple):
    """`about` is any JSON that the window needs to go on, such as the title and the path."""

    state: State
    about: dict[str, Any]


def write_snapshot(path: Path, snapshot: Snapshot) -> None:
    state = snapshot.state
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("about", json.dumps(snapshot.about))
        _write_instance(archive, "now", state.instance)
        if state.plan is None:
            return
        if state.schedule is None:
            _write_instance(archive, "then", state.plan.instance)
        _write_array(archive, "machine_types", state.plan.machine_types)
        _write_array(archive, "assignment", state.plan.assignment)
        for kind, origin in state.origins._asdict().items():
            if origin is not None:
                _write_array(archive, kind, origin)


def read_snapshot(path: Path) -> Snapshot:
    try:
        with zipfile.ZipFile(path) as archive:
            return Snapshot(_read_state(archive), json.loads(archive.read("about")))
    except _DAMAGE as error:
        raise InputError(f"{path} cannot be recovered: {error}") from error


def read_about(path: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            return dict(json.loads(archive.read("about")))
    except _DAMAGE:
        return {}


def _read_state(archive: zipfile.ZipFile) -> State:
    parts, instance = archive.namelist(), _read_instance(archive, "now")
    if "assignment" not in parts:
        return State(instance)
    planned_for = _read_instance(archive, "then") if "then/settings" in parts else instance
    plan = Schedule(
        planned_for, _read_array(archive, "machine_types"), _read_array(archive, "assignment")
    )
    origins = {kind: _read_array(archive, kind) for kind in Origins._fields if kind in parts}
    return State(instance, plan, origins=Origins(**origins))


def _write_instance(archive: zipfile.ZipFile, folder: str, instance: Instance) -> None:
    settings = {field: getattr(instance, field) for field in _SETTINGS}
    archive.writestr(f"{folder}/settings", json.dumps(settings))
    for field in _COLUMNS:
        _write_array(archive, f"{folder}/{field}", getattr(instance, field))
    with archive.open(f"{folder}/job_names", "w", force_zip64=True) as file:
        for part in SILENT.slices(instance.job_count):
            file.write(f"{json.dumps(instance.job_names[part].tolist())}\n".encode())


def _read_instance(archive: zipfile.ZipFile, folder: str) -> Instance:
    with archive.open(f"{folder}/job_names") as file:
        names = [np.array(json.loads(line), TEXT) for line in file]
    return Instance(
        job_names=np.concatenate([np.array([], TEXT), *names]),
        **{field: _read_array(archive, f"{folder}/{field}") for field in _COLUMNS},
        **json.loads(archive.read(f"{folder}/settings")),
    )


def _write_array(archive: zipfile.ZipFile, name: str, array: np.ndarray) -> None:
    with archive.open(name, "w", force_zip64=True) as file:
        np.save(file, array)


def _read_array(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as file:
        return np.lib.format.read_array(file)
