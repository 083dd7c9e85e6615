"""A document's state as a recovery file: raw columns, so that a million jobs take a moment.

Unlike the instance file, it also holds a plan that is out of date.
"""

import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solver_core.base.arrays import TEXT, Texts
from solver_core.base.errors import InputError
from solver_core.base.progress import SILENT
from solver_core.files.instance.migration import looks_like_a_fleet
from solver_core.files.storage.atomic import replacing
from solver_core.model.fields import FIELDS, Content, Field
from solver_core.model.instance import Instance
from solver_core.model.schedule import Draft, Schedule
from solver_core.planning.state import Origins, State

_DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, EOFError, zipfile.BadZipFile)
_OBJECTS = (Content.MACHINE_SET, Content.JOB_NAMES, Content.INTERVALS)


class Snapshot(NamedTuple):
    """What a recovery file holds.

    `about` is any JSON that the window needs to go on, such as the title and the path.
    """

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
        if state.is_reordered:
            archive.writestr("reordered", "")
        arrays = state.plan.draft._asdict() | state.origins._asdict() | {"baseline": state.baseline}
        for name, rows in arrays.items():
            if rows is not None:
                _write_array(archive, name, rows)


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
    parts = archive.namelist()
    instance = _read_instance(archive, "now")
    if "assignment" not in parts:
        return State(instance)
    planned_for = _read_instance(archive, "then") if "then/settings" in parts else instance
    draft = {name: _read_array(archive, name) for name in Draft._fields if name in parts}
    plan = Schedule(planned_for, **draft)
    origins = {kind: _read_array(archive, kind) for kind in Origins._fields if kind in parts}
    baseline = _read_array(archive, "baseline") if "baseline" in parts else None
    return State(
        instance,
        plan,
        origins=Origins(**origins),
        baseline=baseline,
        is_reordered="reordered" in parts,
    )


def _write_instance(archive: zipfile.ZipFile, folder: str, instance: Instance) -> None:
    settings = {}
    for field in FIELDS:
        if field.version == 1 or not field.is_column or instance.uses(field.name):
            value = getattr(instance, field.name)
            if field.is_column and not isinstance(value, tuple):
                _write_column(archive, f"{folder}/{field.name}", field, value)
            else:
                settings[field.name] = value
    archive.writestr(f"{folder}/settings", json.dumps(settings, default=_plain))


def _plain(value: Any) -> Any:
    """Arrays, sets and the table of changeovers, as JSON holds them."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    return sorted(value) if isinstance(value, frozenset) else dict(value)


def _read_instance(archive: zipfile.ZipFile, folder: str) -> Instance:
    """A field that is not in the file has its default, so an older release's file is read too."""
    values = json.loads(archive.read(f"{folder}/settings"))
    for field in FIELDS:
        if (name := f"{folder}/{field.name}") in archive.namelist():
            values[field.name] = _read_column(archive, name, field)
    instance = Instance(**values)
    if "any_number" not in values and looks_like_a_fleet(instance):
        return instance.replace(any_number=True)  # As the window that wrote it took it.
    return instance


def _write_column(archive: zipfile.ZipFile, name: str, field: Field, column: Any) -> None:
    if field.content is Content.COLUMNS:
        archive.writestr(name, json.dumps(list(column)))
        for number, texts in enumerate(column.values()):
            _write_texts(archive, f"{name}.{number}", texts)
    elif field.content in _OBJECTS:
        numbers: dict[object, int] = {}
        rows = [numbers.setdefault(cell, len(numbers)) for cell in column.tolist()]
        archive.writestr(name, json.dumps(list(numbers), default=_plain))
        _write_array(archive, f"{name}.rows", np.array(rows, np.int64))
    elif field.content is Content.TEXT:
        _write_texts(archive, name, column)
    else:
        _write_array(archive, name, column)


def _read_column(archive: zipfile.ZipFile, name: str, field: Field) -> Any:
    if field.content is Content.COLUMNS:
        headers = enumerate(json.loads(archive.read(name)))
        return {header: _read_texts(archive, f"{name}.{number}") for number, header in headers}
    if field.content in _OBJECTS:
        cells = json.loads(archive.read(name))
        return [cells[row] for row in _read_array(archive, f"{name}.rows").tolist()]
    return (_read_texts if field.content is Content.TEXT else _read_array)(archive, name)


def _write_texts(archive: zipfile.ZipFile, name: str, texts: Texts) -> None:
    with archive.open(name, "w", force_zip64=True) as file:
        for part in SILENT.slices(len(texts)):
            file.write(f"{json.dumps(texts[part].tolist())}\n".encode())


def _read_texts(archive: zipfile.ZipFile, name: str) -> Texts:
    with archive.open(name) as file:
        return np.concatenate([np.array(json.loads(line), TEXT) for line in [b"[]", *file]])


def _write_array(archive: zipfile.ZipFile, name: str, array: np.ndarray) -> None:
    with archive.open(name, "w", force_zip64=True) as file:
        np.save(file, array)


def _read_array(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as file:
        return np.lib.format.read_array(file)
