"""The instance file: JSON with a line for each machine and job."""

import json
import math
from collections.abc import Iterable, Iterator

from solver_core.files.atomic import StrPath, replacing
from solver_core.files.encoding import decode
from solver_core.files.instance_parser import FORMAT, VERSION, parse_instance
from solver_core.files.loaded import Loaded
from solver_core.files.messages import about
from solver_core.files.progress import OnProgress, Progress, Stop
from solver_core.files.source import read_bytes
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

_text = json.JSONEncoder(ensure_ascii=False).encode


def read_instance(
    path: StrPath, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Loaded:
    with about(path):
        text, _ = decode(read_bytes(path))
        return parse_instance(text, Progress(on_progress, stop))


def write_instance(
    path: StrPath,
    instance: Instance,
    schedule: Schedule | None = None,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> None:
    """Save in the full form. If this fails or is cancelled, the old file is left whole."""
    if schedule is not None and schedule.instance is not instance:
        schedule = Schedule(instance, schedule.machine_types, schedule.assignment)
    with replacing(path) as file:
        for piece in _pieces(instance, schedule, Progress(on_progress, stop)):
            file.write(piece.encode())


def _number(value: float) -> str:
    return "null" if value == math.inf else repr(value).removesuffix(".0")


def _pieces(instance: Instance, schedule: Schedule | None, progress: Progress) -> Iterator[str]:
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {VERSION},\n'
    for key, value in (("name", instance.name), ("time_unit", instance.time_unit)):
        if value:
            yield f'  "{key}": {_text(value)},\n'
    yield f'  "objective": {{"psi": {_number(instance.psi)}, "phi": {_number(instance.phi)}}},\n'
    yield f'  "budget": {_number(instance.budget)},\n'
    yield f'  "types": {_text(instance.type_names)},\n  "machines": '
    yield from _array(_machines(instance, progress.part(0, 0.02)), ",\n    ")
    yield ',\n  "jobs": '
    yield from _array(_jobs(instance, progress.part(0.02, 0.95)), ",\n    ")
    if schedule is not None:
        types = [instance.type_names[t] for t in schedule.machine_types.tolist()]
        yield f',\n  "schedule": {{\n  "machine_types": {_text(types)},\n  "assignment": '
        places = [*map(_text, instance.machine_names), "null"]
        parts = progress.part(0.95, 1).slices(instance.job_count)
        yield from _array([places[i] for i in schedule.assignment[p].tolist()] for p in parts)
        yield "\n  }"
    yield "\n}\n"


def _array(batches: Iterable[list[str]], separator: str = ", ") -> Iterator[str]:
    yield "["
    for index, batch in enumerate(batches):
        yield (",\n    " if index else "\n    ") + separator.join(batch)
    yield "\n  ]"


def _machines(instance: Instance, progress: Progress) -> Iterator[list[str]]:
    for part in progress.slices(instance.machine_count, instance.type_count):
        speeds, costs = instance.speeds[part].tolist(), instance.activation_costs[part].tolist()
        yield [
            f'{{"name": {_text(name)}, "speed": {_number(speed)}, '
            f'"activation_cost": [{", ".join(map(_number, cost))}]}}'
            for name, speed, cost in zip(instance.machine_names[part], speeds, costs, strict=True)
        ]


def _jobs(instance: Instance, progress: Progress) -> Iterator[list[str]]:
    pins = [*(f', "pin": {_text(name)}' for name in instance.machine_names), ""]
    columns = (instance.job_names, instance.sizes, instance.penalties, instance.pins)
    for part in progress.slices(instance.job_count, instance.type_count):
        yield [
            f'{{"name": {_text(name)}, "size": [{", ".join(map(_number, size))}], '
            f'"penalty": {_number(penalty)}{pins[pin]}}}'
            for name, size, penalty, pin in zip(*(c[part].tolist() for c in columns), strict=True)
        ]
