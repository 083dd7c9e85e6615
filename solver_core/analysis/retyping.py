"""Giving one machine another type, within the budget."""

import numpy as np

from solver_core.analysis.wording import amount, quoted
from solver_core.model.arrays import Ints
from solver_core.model.errors import ScheduleError
from solver_core.model.instance import NO_PIN
from solver_core.model.result import Options
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.solve import solve


def displaced_jobs(schedule: Schedule, machine: int, kind: int) -> Ints:
    """The machine's jobs that cannot run on this type."""
    jobs = schedule.jobs_on(machine)
    return jobs[np.isinf(schedule.instance.sizes[jobs, kind])]


def type_refusal(schedule: Schedule, machine: int, kind: int) -> str | None:
    """Why the machine cannot have this type while the others keep theirs, or None."""
    instance = schedule.instance
    name, type_name = instance.machine_names[machine], instance.type_names[kind]
    if not instance.offered[machine, kind]:
        return f"{quoted(name)} cannot take type {type_name}."
    types = _types_with(schedule, machine, kind)
    if not instance.exact_budget.allows(types):
        spent = amount(instance.exact_budget.spent(types), digits=13)
        return (
            f"{type_name} on {quoted(name)} would bring the spending to {spent}, "
            f"over the budget of {amount(instance.budget, digits=13)}."
        )
    displaced = displaced_jobs(schedule, machine, kind)
    for job in displaced[instance.pins[displaced] != NO_PIN][:1].tolist():
        pinned = quoted(instance.job_names[job])
        return f"{pinned} is pinned to {quoted(name)} and cannot run on {type_name}."
    homeless = np.isinf(instance.sizes[displaced][:, np.unique(types)]).all(axis=1)
    for job in displaced[homeless & np.isinf(instance.penalties[displaced])][:1].tolist():
        return f"{quoted(instance.job_names[job])} must run, and no other machine can take it."
    return None


def retype(schedule: Schedule, machine: int, kind: int) -> Schedule:
    """The plan with the new type. Jobs that cannot run on it are placed anew; no others move."""
    if reason := type_refusal(schedule, machine, kind):
        raise ScheduleError(reason)
    types = _types_with(schedule, machine, kind)
    assignment = schedule.assignment.copy()
    displaced = displaced_jobs(schedule, machine, kind)
    if len(displaced):
        assignment[displaced] = _new_places(schedule, types, displaced)
    return Schedule(schedule.instance, types, assignment)


def _types_with(schedule: Schedule, machine: int, kind: int) -> Ints:
    types = schedule.machine_types.copy()
    types[machine] = kind
    return types


def _new_places(schedule: Schedule, types: Ints, displaced: Ints) -> Ints:
    """Solve for the displaced jobs, with each machine's other work as one pinned job."""
    instance = schedule.instance
    machines = np.arange(instance.machine_count)
    places = schedule.assignment.copy()
    places[displaced] = REJECTED
    staying = np.flatnonzero(places != REJECTED)
    sizes = instance.sizes[staying, types[places[staying]]]
    work = np.bincount(places[staying], sizes, len(machines))
    chosen = np.arange(instance.type_count) == types[:, None]
    rest = instance.replace(
        sizes=np.vstack([instance.sizes[displaced], np.where(chosen, work[:, None], 0.0)]),
        penalties=np.append(instance.penalties[displaced], np.full(len(machines), np.inf)),
        pins=np.append(np.full(len(displaced), NO_PIN), machines),
        activation_costs=np.where(chosen, 0.0, np.inf),
        job_names=None,
    )
    found = solve(rest, Options(method="greedy")).schedule
    if found is None:
        raise ScheduleError("No place was found for the jobs that would have to move.")
    return found.assignment[: len(displaced)]
