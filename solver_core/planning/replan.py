"""Edits that set a rule on some rows, and those that prepare a re-plan."""

import math
from itertools import count
from typing import Any

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.fields import FIELD, NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.planning.order import ranks_by, started_jobs
from solver_core.planning.rows import editable
from solver_core.planning.state import Edit, State


def set_rule(instance: Instance, name: str, rows: Ints, value: Any) -> Edit:
    """Give rows one value of the field `name`, or an array with a value each. None clears it."""
    field = FIELD[name]
    column = editable(instance, name)
    column[rows] = field.default if value is None else value
    verb = "Clear" if value is None else "Set"
    return Edit(f"{verb} {field.label}", instance.replace(**{name: column}))


def unused_label(instance: Instance, name: str) -> str:
    """A label for a new group, in a rule that holds labels."""
    taken = set(getattr(instance, name).tolist())
    return next(label for number in count(1) if (label := f"Group {number}") not in taken)


def set_homes(plan: Schedule) -> Edit:
    """Count moves from this plan. A rejected job has no home."""
    return Edit("Set homes", plan.instance.replace(homes=plan.assignment))


def limit_moves(state: State, most: float) -> Edit:
    """Moves count from the homes or, if there are none, from the plan before the latest edit."""
    instance, homes = state.instance, state.homes
    if homes is None and state.schedule is not None:
        homes = state.schedule.assignment
    if math.isfinite(most) and homes is not None:
        instance = instance.replace(homes=homes)
    return Edit("Limit moves", instance.replace(max_moves=most))


def forced_moves(state: State) -> int:
    """How many jobs are at home on a machine that is out, or that they may no longer use."""
    instance, homes = state.instance, state.homes
    if homes is None:
        return 0
    jobs = np.flatnonzero((homes != NO_MACHINE) & ~started_jobs(instance))
    (index, allowed) = instance.machine_sets
    places = homes[jobs]
    room = instance.capacities * (1 + RULE_SLACK) - started_demand(instance)
    return int((~allowed[index[jobs], places] | (instance.demands[jobs] > room[places])).sum())


def freeze_started(state: State, moment: float) -> Edit:
    """Pin the jobs that the plan starts before `moment`, and keep them first on their machines.

    A load has no gaps, so a machine that has run dry by then is given the idle time as busy time.
    Otherwise new work would be planned in its past.
    """
    instance = state.instance
    plan = state.plan
    draft = state.draft()
    assert plan is not None and draft is not None
    began = (plan.starts < moment * (1 - RULE_SLACK)) & (plan.assignment != REJECTED)
    if state.origins.jobs is not None:
        began = np.append(began, False)[state.origins.jobs]
    began &= draft.assignment >= 0
    places = draft.assignment[began]
    types = np.maximum(draft.machine_types, 0)
    times = instance.sizes[began, types[places]] / instance.speeds[places]
    work = np.bincount(places, times, instance.machine_count)
    idle = instance.busy_until + work < moment * (1 - RULE_SLACK)
    frozen = instance.replace(
        pins=np.where(began, draft.assignment, instance.pins),
        ranks=ranks_by(instance, np.zeros(instance.job_count), began | started_jobs(instance)),
        busy_until=np.where(idle, moment - work, instance.busy_until),
    )
    return Edit("Freeze started jobs", frozen)


def started_demand(instance: Instance) -> Floats:
    """Per machine, the demands of the jobs that have started on it."""
    jobs = started_jobs(instance)
    held = np.bincount(instance.pins[jobs], instance.demands[jobs], instance.machine_count)
    return held.astype(np.float64)


def take_out(instance: Instance, machines: Ints) -> Edit:
    """Leave machines only the jobs that have started on them, by cutting their capacity to that."""
    here = np.isin(instance.pins, machines)
    started = started_jobs(instance)
    kept = here & started
    changed = set_rule(
        instance, "capacities", machines, started_demand(instance)[machines]
    ).instance
    changed = changed.replace(pins=np.where(here & ~started, NO_MACHINE, instance.pins))
    # No capacity keeps out a job that demands nothing.
    if len(weightless := np.flatnonzero((instance.demands == 0) & ~kept)):
        out, every = frozenset(machines.tolist()), frozenset(range(instance.machine_count))
        allowed = [(every if old is None else old) - out for old in instance.only_on[weightless]]
        changed = set_rule(changed, "only_on", weightless, allowed).instance
    return Edit("Take machine out", changed)
