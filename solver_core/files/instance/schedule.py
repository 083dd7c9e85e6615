"""The "schedule" of an instance file: read first, and checked once the instance is known."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.errors import InputError, ScheduleError
from solver_core.base.limits import MAX_JOBS, MAX_MACHINES, check_limit
from solver_core.base.lists import Lists
from solver_core.base.text import counted, quoted
from solver_core.files.json.stream import JsonStream
from solver_core.files.json.values import list_keys, shown
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule

# A list of names, as its distinct names and an index into them for each entry.
_Names = tuple[list[str | None], Ints]
_ORDER_FORM = 'In "schedule": "order" must hold a list of jobs\' indices from 0 for each machine'


def read_schedule(stream: JsonStream) -> dict[str, Any]:
    """Its lists by their keys, and none for null."""
    keys = list_keys(stream, "schedule", ("machine_types", "assignment"), ("order",))
    return {key: _order(stream) if key == "order" else _names(stream, key) for key in keys}


def stored_schedule(instance: Instance, lists: dict[str, Any]) -> Schedule:
    """Raise ScheduleError if what was read is no plan for the instance."""
    types: dict[str | None, int] = {name: t for t, name in enumerate(instance.type_names)}
    places: dict[str | None, int] = {name: i for i, name in enumerate(instance.machine_names)}
    machine_types = _look_up(lists["machine_types"], types, "type")
    assignment = _look_up(lists["assignment"], places | {None: REJECTED}, "machine")
    if (order := lists.get("order")) is None:
        return Schedule(instance, machine_types, assignment)
    if len(assignment) == instance.job_count:
        _check_order(instance, assignment, order)
    return Schedule(instance, machine_types, assignment, order.values)


def _names(stream: JsonStream, key: str) -> _Names:
    codes: dict[str | None, int] = {}
    parts = [np.zeros(0, np.int64)]
    count = 0
    for batch in stream.batches():
        if not set(map(type, batch)) <= {str, type(None)}:
            raise InputError(f'In "schedule": "{key}" must be a list of names')
        count += len(batch)
        check_limit(count, MAX_JOBS, f'entries in "{key}"')
        parts.append(np.array([codes.setdefault(name, len(codes)) for name in batch], np.int64))
    return list(codes), np.concatenate(parts)


def _order(stream: JsonStream) -> Lists:
    parts, starts = [np.zeros(0, np.int64)], [0]
    for machine in stream.elements():
        check_limit(machine + 1, MAX_MACHINES, 'lists in "order"')
        if stream.peek() != "[":
            raise InputError(f"{_ORDER_FORM}, not {shown(stream.value())}")
        starts.append(starts[-1])
        for batch in stream.batches():
            starts[-1] += len(batch)
            check_limit(starts[-1], MAX_JOBS, 'entries in "order"')
            for job in batch:
                if type(job) is not float or not (0 <= job < MAX_JOBS and job.is_integer()):
                    raise InputError(f"{_ORDER_FORM}, but list {machine + 1} holds {shown(job)}")
            parts.append(np.array(batch, np.int64))
    return Lists(np.array(starts), np.concatenate(parts))


def _check_order(instance: Instance, assignment: Ints, order: Lists) -> None:
    """`Schedule` takes one list of all jobs, so it cannot see a job under the wrong machine."""
    jobs, machines, names = order.values, order.rows, instance.machine_names
    if len(order.lengths) != len(names):
        found = f"{counted(len(order.lengths), 'list')} for {counted(len(names), 'machine')}"
        raise ScheduleError(f"The order has {found}")
    for k in np.flatnonzero(jobs >= instance.job_count)[:1].tolist():
        raise ScheduleError(
            f"The order of {quoted(names[machines[k]])} holds the index {jobs[k]}, which no job "
            "has: the first job is 0"
        )
    for k in np.flatnonzero(assignment[jobs] != machines)[:1].tolist():
        place = assignment[jobs[k]]
        told = "rejects it" if place == REJECTED else f"puts it on {quoted(names[place])}"
        raise ScheduleError(
            f"{instance.job_label(jobs[k])} is in the order of {quoted(names[machines[k]])}, "
            f"but the assignment {told}"
        )


def _look_up(entries: _Names, known: dict[str | None, int], what: str) -> Ints:
    names, codes = entries
    for name in names:
        if name not in known:
            raise ScheduleError(f"It names the {what} {quoted(name)}, which does not exist")
    return np.array([known[name] for name in names], np.int64)[codes]
