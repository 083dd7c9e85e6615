"""Edits that prepare a re-plan: homes, started jobs, and machines that are out."""

import math

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import InputError
from solver_core.base.text import counted
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.planning.order import ranks_by, started_jobs, turns
from solver_core.planning.rule_edits import set_rule
from solver_core.planning.state import Edit, State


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
    index, allowed = instance.machine_sets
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
    if instance.order_matters or plan.instance.order_matters:
        raise InputError(
            "Jobs cannot be frozen where the solver chooses their order, as with set-ups, "
            "releases, precedence, downtime or the goal of lateness. Delete the jobs that have "
            "started, and set each machine's Busy until"
        )
    began = (plan.starts < moment * (1 - RULE_SLACK)) & (plan.assignment != REJECTED)
    ties = instance.ranks if draft.order is None else turns(plan)
    if (rows := state.origins.jobs) is not None:
        began = np.append(began, False)[rows]
        ties = ties if draft.order is None else np.append(ties, np.inf)[rows]
    began &= draft.assignment >= 0
    places = draft.assignment[began]
    types = np.maximum(draft.machine_types, 0)
    times = instance.sizes[began, types[places]] / instance.speeds[places]
    work = np.bincount(places, times, instance.machine_count)
    idle = instance.busy_until + work < moment * (1 - RULE_SLACK)
    frozen = instance.replace(
        pins=np.where(began, draft.assignment, instance.pins),
        ranks=ranks_by(ties, np.zeros(instance.job_count), began | started_jobs(instance)),
        busy_until=np.where(idle, moment - work, instance.busy_until),
    )
    return Edit("Freeze started jobs", frozen)


def thawed_warning(instance: Instance) -> str:
    """A sentence on jobs that were frozen before their order came to matter, or ""."""
    if not instance.order_matters or not (count := int(started_jobs(instance).sum())):
        return ""
    return (
        "The solver chooses the order here, so what was frozen as started "
        f"({counted(count, 'job')}) keeps its machine, but may lose its turn."
    )


def unfreeze(instance: Instance) -> Edit:
    """Let the jobs that were frozen move again."""
    started = np.flatnonzero(started_jobs(instance))
    return Edit("Unfreeze", set_rule(instance, "pins", started, None).instance)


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


def machines_out(instance: Instance) -> Ints:
    """Those that can take no further job."""
    if not instance.uses("capacities"):
        return np.zeros(0, np.int64)
    return np.flatnonzero(instance.capacities <= started_demand(instance))


def put_back(instance: Instance, machines: Ints) -> Edit:
    """Undo `take_out`, as far as that can be: their capacity becomes unlimited."""
    return Edit("Put machine back", set_rule(instance, "capacities", machines, None).instance)
