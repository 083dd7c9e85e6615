"""From an instance in which the order matters to its timed problem, and to a plain relaxation."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.fields import NO_MACHINE, TIME_RULES
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import RULE_SLACK
from solver_core.problem.lowering import affordable_types, intersections
from solver_core.problem.symmetry import strike_dominated_types
from solver_core.problem.timed import TimedProblem


def lower_timed(instance: Instance) -> TimedProblem:
    """Turn the instance's rules into the arrays that the engines for orders read."""
    listed = instance.changeovers
    table = np.zeros((1, 0, 0)) if listed is None else np.array(listed.times, ndmin=3)
    allowed = affordable_types(instance, instance.offered.copy())
    # A type dominates another only if its changeovers are no longer either.
    times = (
        np.vstack([instance.sizes, table.reshape(len(table), -1).T])
        if len(table) > 1
        else instance.sizes
    )
    stand_ins = strike_dominated_types(instance, times, np.zeros(allowed.shape), allowed)
    job_sets, sets = _sets(instance)
    pauses = [instance.downtimes.get(i) for i in range(instance.machine_count)]
    rows = [list(zip(down.begins, down.ends, strict=True)) if down else [] for down in pauses]
    goal = instance.minimise
    return TimedProblem(
        instance=instance,
        sizes=np.where(allowed.any(axis=0), instance.sizes, np.inf),
        penalties=np.where(_must_run(instance), np.inf, instance.penalties),
        job_sets=job_sets,
        sets=sets,
        families=instance.family_numbers,
        setups=np.array(instance.setups),
        changeover_rows=instance.changeover_rows,
        changeovers=table,
        releases=np.array(instance.releases),
        dues=np.array(instance.dues),
        late_costs=np.where(np.isfinite(instance.dues), instance.late_costs, 0.0),
        speeds=instance.speeds.copy(),
        busy=np.array(instance.busy_until),
        allowed=allowed,
        stand_ins=stand_ins,
        spend=np.where(allowed & (goal == "spend"), instance.activation_costs, 0.0),
        down_starts=np.cumsum([0, *map(len, rows)]),
        downtime=np.array([row for own in rows for row in own], np.float64).reshape(-1, 2),
        deadline=instance.deadline * (1 + RULE_SLACK),
        makespan_weight=instance.psi * (goal == "time"),
        power_weight=(1 - instance.psi) * (goal == "time"),
        lateness_weight=float(goal == "lateness"),
        phi=instance.phi,
    )


def without_time(timed: TimedProblem) -> Instance:
    """A plain instance whose optimum is no higher: every rule of time only delays.

    A set-up that a job pays wherever it stands counts as work. The goal of lateness gives way to
    the makespan, so there the only verdict that carries over is that no plan exists.
    """
    instance = timed.instance
    changes: dict[str, Any] = dict.fromkeys((*TIME_RULES, "dues", "ranks"))
    if timed.has_setups:
        slowest = np.where(instance.offered, timed.speeds[:, None], np.inf).min(
            axis=0, initial=np.inf
        )
        changes["sizes"] = instance.sizes + _sure_setups(timed) * np.nan_to_num(slowest, posinf=0)
    if timed.lateness_weight:
        changes |= {"minimise": "time", "psi": 1.0}
    return instance.replace(**changes, penalties=timed.penalties, any_number=False)


def _sure_setups(timed: TimedProblem) -> Floats:
    """Jobs x types: the least set-up of a job that no other shares a family with, or else 0."""
    families = timed.families
    is_alone = (families == NO_LABEL) | (np.bincount(families + 1)[families + 1] == 1)
    least = [np.minimum(timed.entry_setups(t), timed.setups) for t in range(len(timed.changeovers))]
    return np.column_stack(least) * is_alone[:, None]


def _must_run(instance: Instance) -> Bools:
    """Those that may not be rejected, their predecessors and groups, and so on."""
    must: Bools = np.isinf(instance.penalties) | (instance.pins != NO_MACHINE)
    if must.all() or not (instance.uses("after") or instance.uses("together")):
        return must
    return closure(must, instance.predecessors, instance.together_numbers)


def closure(jobs: Bools, links: Lists, groups: Ints) -> Bools:
    """These jobs, and all that are reached from them by links or by sharing a group."""
    members = Lists.gathered(groups + 1, np.arange(len(groups)), 0)
    reached, group_of, seen = jobs.tolist(), groups.tolist(), {NO_LABEL}
    starts, linked = links.starts.tolist(), links.values.tolist()
    stack = np.flatnonzero(jobs).tolist()
    while stack:
        job = stack.pop()
        others = linked[starts[job] : starts[job + 1]]
        if group_of[job] not in seen:
            seen.add(group_of[job])
            others += members.of(group_of[job] + 1).tolist()
        for other in others:
            if not reached[other]:
                reached[other] = True
                stack.append(other)
    return np.array(reached, bool)


def _sets(instance: Instance) -> tuple[Ints, Bools]:
    """A job may run where all of its group may, and are not pinned elsewhere."""
    job_sets, sets = instance.machine_sets
    groups = instance.together_numbers
    if not (instance.uses("pins") or instance.uses("together")):
        return job_sets, sets
    alone = groups.max() + 1 + np.cumsum(groups == NO_LABEL) - 1
    groups = np.where(groups == NO_LABEL, alone, groups)
    pinned = np.flatnonzero(instance.pins != NO_MACHINE)
    machines, rows = np.unique(instance.pins[pinned], return_inverse=True)
    table = np.vstack([sets, machines[:, None] == np.arange(instance.machine_count)])
    owners, rows = np.append(groups, groups[pinned]), np.append(job_sets, len(sets) + rows)
    group_sets, sets = intersections(owners, rows, table)
    return group_sets[groups], sets
