"""What moving jobs would cost, why a move is impossible, and the move itself."""

import numpy as np

from solver_core.analysis.wording import quoted
from solver_core.files.messages import counted
from solver_core.model.arrays import Floats, Ints
from solver_core.model.cost import power_terms
from solver_core.model.errors import ScheduleError
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.schedule import REJECTED, Schedule


def move_costs(schedule: Schedule, jobs: Ints) -> Floats:
    """The cost with all these jobs on each machine, and last (index -1) with them rejected.

    It is infinite where one of them cannot go. Pins are ignored: see `refusal`.
    """
    instance = schedule.instance
    staying = np.ones(instance.job_count, dtype=bool)
    staying[jobs] = False
    # Added up afresh: taking a long job off a load would lose the digits of the short ones.
    durations = schedule.durations * staying
    loads = np.bincount(schedule.assignment + 1, durations, instance.machine_count + 1)[1:].astype(
        float
    )
    penalty = instance.penalties.sum(where=staying & (schedule.assignment == REJECTED))

    raised = loads + times_on(schedule, jobs)
    possible = np.isfinite(raised)
    raised = np.where(possible, raised, loads)
    powers = power_terms(instance, loads)
    makespan = loads.max(initial=0)
    placed = instance.psi * np.maximum(raised, makespan) + (power_terms(instance, raised) - powers)
    rejected = instance.psi * makespan + instance.penalties[jobs].sum()
    return np.append(np.where(possible, placed, np.inf), rejected) + powers.sum() + penalty


def times_on(schedule: Schedule, jobs: Ints) -> Floats:
    """How long these jobs would take together on each machine, as its type stands."""
    instance = schedule.instance
    return instance.sizes[jobs].sum(axis=0)[schedule.machine_types] / instance.speeds


def best_first(costs: Floats) -> Ints:
    """The possible places in `move_costs`, cheapest first; -1 stands for rejection."""
    order = np.argsort(costs, kind="stable")[: np.count_nonzero(np.isfinite(costs))]
    return np.where(order == len(costs) - 1, REJECTED, order)


def refusal(schedule: Schedule, jobs: Ints, target: int) -> str | None:
    """Why these jobs cannot all go to the target, or None if they can."""
    instance = schedule.instance
    pins = instance.pins[jobs]
    held = jobs[(pins != NO_PIN) & (pins != target)]
    if len(held):
        machine = instance.machine_names[instance.pins[held[0]]]
        place = f"{quoted(machine)}{_others(held)}"
        return f"{_first(instance, held)} is pinned to {place}. Unpin it first."
    if target == REJECTED:
        needed = jobs[np.isinf(instance.penalties[jobs])]
        if len(needed):
            return f"{_first(instance, needed)} must run: it has no penalty{_others(needed)}."
        return None
    kind = schedule.machine_types[target]
    unfit = jobs[np.isinf(instance.sizes[jobs, kind])]
    if len(unfit):
        return (
            f"{_first(instance, unfit)} cannot run on {quoted(instance.machine_names[target])}, "
            f"which has type {instance.type_names[kind]}{_others(unfit)}."
        )
    return None


def move(schedule: Schedule, jobs: Ints, target: int) -> Schedule:
    """The plan with these jobs on the target, or a ScheduleError that says why not."""
    if reason := refusal(schedule, jobs, target):
        raise ScheduleError(reason)
    assignment = schedule.assignment.copy()
    assignment[jobs] = target
    return Schedule(schedule.instance, schedule.machine_types, assignment)


def set_pinned(schedule: Schedule, jobs: Ints, pinned: bool) -> Schedule:
    """The same plan, for the instance with these jobs pinned where they are or set free.

    A rejected job has no machine to be pinned to, and stays free.
    """
    pins = schedule.instance.pins.copy()
    pins[jobs] = schedule.assignment[jobs] if pinned else NO_PIN
    instance = schedule.instance.replace(pins=pins)
    return Schedule(instance, schedule.machine_types, schedule.assignment)


def jobs_label(instance: Instance, jobs: Ints) -> str:
    return _first(instance, jobs) if len(jobs) == 1 else counted(len(jobs), "job")


def _first(instance: Instance, jobs: Ints) -> str:
    return quoted(instance.job_names[jobs[0]])


def _others(jobs: Ints) -> str:
    return f" (the same goes for {len(jobs) - 1:,} more)" if len(jobs) > 1 else ""
