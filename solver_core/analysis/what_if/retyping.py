"""Giving one machine another type, within the budget and the rules."""

from contextlib import suppress

import numpy as np

from solver_core.analysis.variants import with_types_fixed
from solver_core.analysis.what_if.barriers import too_late
from solver_core.analysis.what_if.moves import jobs_label, with_companions
from solver_core.analysis.what_if.trials import sequence, try_order
from solver_core.base.arrays import Ints
from solver_core.base.errors import ScheduleError
from solver_core.model.instance import NO_PIN
from solver_core.model.result import Options
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.report.wording import quoted_name
from solver_core.solve import solve
from solver_core.units.numbers import ALL_DIGITS, amount

_SECONDS = 1.0


def displaced_jobs(schedule: Schedule, machine: int, kind: int) -> Ints:
    """The machine's jobs that cannot run on this type, and those kept together with them."""
    jobs = schedule.jobs_on(machine)
    instance = schedule.instance
    return with_companions(instance, jobs[np.isinf(instance.sizes[jobs, kind])])


def type_refusal(schedule: Schedule, machine: int, kind: int) -> str | None:
    """Why the machine cannot have this type while the others keep theirs, or None."""
    instance = schedule.instance
    name, type_name = instance.machine_names[machine], instance.type_names[kind]
    if not instance.offered[machine, kind]:
        return f"{quoted_name(name)} cannot take type {type_name}."
    types = _types_with(schedule, machine, kind)
    if not instance.exact_budget.allows(types):
        spent = amount(instance.exact_budget.spent(types), digits=ALL_DIGITS)
        return (
            f"{type_name} on {quoted_name(name)} would bring the spending to {spent}, "
            f"over the budget of {amount(instance.budget, digits=ALL_DIGITS)}."
        )
    displaced = displaced_jobs(schedule, machine, kind)
    for job in displaced[instance.pins[displaced] != NO_PIN][:1].tolist():
        pinned = quoted_name(instance.job_names[job])
        return f"{pinned} is pinned to {quoted_name(name)} and would have to leave it."
    if late := _missed_deadline(schedule, machine, types, displaced):
        return f"As {type_name}, {quoted_name(name)} {late}."
    homeless = np.isinf(instance.sizes[displaced][:, np.unique(types)]).all(axis=1)
    for job in displaced[homeless & np.isinf(instance.penalties[displaced])][:1].tolist():
        return f"{quoted_name(instance.job_names[job])} must run, and no other machine can take it."
    return None


def retype(schedule: Schedule, machine: int, kind: int) -> Schedule:
    """The plan with the new type. Jobs that cannot run on it are placed anew; no others move.

    All jobs keep their order.
    """
    if reason := type_refusal(schedule, machine, kind):
        raise ScheduleError(reason)
    types = _types_with(schedule, machine, kind)
    instance = schedule.instance
    order = sequence(schedule) if schedule.has_own_order or instance.order_matters else None
    if not len(displaced := displaced_jobs(schedule, machine, kind)):
        return Schedule(instance, types, schedule.assignment, order)
    if (found := _with_new_places(schedule, types, displaced)) is not None:
        with suppress(ScheduleError):  # The solver may have met the deadline in another order.
            return Schedule(instance, types, found.assignment, order)
    jobs = jobs_label(instance, displaced)
    raise ScheduleError(f"No other place that keeps every rule was found for {jobs}.")


def _missed_deadline(schedule: Schedule, machine: int, types: Ints, displaced: Ints) -> str | None:
    instance = schedule.instance
    staying = np.setdiff1d(schedule.jobs_on(machine), displaced)
    work = instance.sizes[staying, types[machine]].sum()
    end = finish = instance.busy_until[machine] + work / instance.speeds[machine]
    if instance.has_time_rules:
        if len(displaced) or not instance.uses("deadline"):
            return None  # The times are known only once those jobs have their new places.
        trial = try_order(instance, types, schedule.assignment, schedule.order)
        end, finish = trial.loads[machine], trial.terms.makespan
    if not len(staying) or finish <= instance.deadline * (1 + RULE_SLACK):
        return None
    return "would hold up a job that " * bool(end < finish) + too_late(schedule, finish)


def _types_with(schedule: Schedule, machine: int, kind: int) -> Ints:
    types = schedule.machine_types.copy()
    types[machine] = kind
    return types


def _with_new_places(schedule: Schedule, types: Ints, displaced: Ints) -> Schedule | None:
    """Solve for the displaced jobs, with every other job held where it is."""
    instance = schedule.instance
    pins, sizes = schedule.assignment.copy(), instance.sizes.copy()
    sizes[pins == REJECTED] = np.inf
    pins[displaced] = NO_PIN
    rest = with_types_fixed(instance, types).replace(sizes=sizes, pins=pins)
    return solve(rest, Options(method="greedy", time_limit=_SECONDS)).schedule
