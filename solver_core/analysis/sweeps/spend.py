"""The least spend against the finish, with the fleet at each point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver_core.analysis.sweeps.loosening import (
    POINTS,
    OnPoints,
    SweepPoint,
    affording,
    budgets_to_try,
    collect,
    proven_bounds,
    sweep_limit,
    varying,
)
from solver_core.analysis.variants import with_rejections_fixed, with_types_fixed
from solver_core.base.errors import InputError
from solver_core.base.progress import Stop
from solver_core.model.instance import Instance
from solver_core.model.result import Options
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.refitting import on_enough_machines, refit
from solver_core.planning.rows import working_types
from solver_core.report.fleet import fleet_counts, fleet_text
from solver_core.report.job_table import Row
from solver_core.solve import solve
from solver_core.units.time_style import time_style

# Deadlines reach this factor to either side of the plan's own.
REACH = 3
_LEAST_SECONDS_IN_MINUTES = 600  # Longer deadlines on a clock are whole minutes.


def sweep_spend(
    plan: Schedule,
    options: Options | None = None,
    on_progress: OnPoints | None = None,
    stop: Stop | None = None,
) -> list[SweepPoint]:
    """The cheapest fleet for each of some deadlines around the plan's, with no budget.

    Every point runs the plan's own jobs, so that its cost and its bound are money alone.
    """
    if plan.instance.minimise == "lateness":
        raise InputError("This sweep would ignore the due dates: sweep the budget instead.")
    try:
        budgets_to_try(plan.instance)
    except InputError:
        raise InputError("The spend is fixed here: no machine has a choice of prices.") from None
    options = options or Options()
    spending = with_rejections_fixed(plan, minimise="spend", budget=None, deadline=None)
    if not spending.any_number:
        hurrying = spending.replace(minimise="time", psi=1)
        fastest = solve(hurrying, options, stop=stop, start=plan.draft).schedule or plan
        soonest = fastest.breakdown.makespan
        variant_for = varying(spending, "deadline")
    else:  # Any number of machines may be had, so each deadline needs its own.
        fastest = plan
        variant_for = partial(_fleet_by, spending)
        soonest = spending.sizes.min(axis=1).max(initial=0, where=plan.assignment != REJECTED)
    points = sweep_limit(variant_for, _deadlines(plan, soonest), options, stop, [plan, fastest])
    brief = replace(options, time_limit=options.time_limit / 3)
    return collect((_hurried(point, brief, stop) for point in points), on_progress)


def frontier(points: Sequence[SweepPoint]) -> list[SweepPoint]:
    """Soonest first, the points that no other beats on both counts, each with its best bound."""
    found = [
        (point.schedule.breakdown.makespan, point.schedule.cost, replace(point, lower_bound=bound))
        for point, bound in zip(points, proven_bounds(points), strict=True)
        if point.schedule is not None
    ]
    kept = []
    cheapest = math.inf
    for _, spend, point in sorted(found, key=lambda entry: entry[:2]):
        if spend < cheapest:
            kept.append(point)
            cheapest = spend
    return kept


def on_own_terms(point: SweepPoint, instance: Instance) -> tuple[Schedule, float | None]:
    """A point's plan for the user's instance, under the limits that it needs, and its bound."""
    plan = point.schedule
    assert plan is not None
    spent = affording(plan.instance.exact_budget.units_spent(plan.machine_types), plan.instance)
    budget = spent
    deadline = instance.deadline
    bound = None
    if instance.minimise == "spend":
        budget = max(instance.budget, spent)
        deadline = point.limit
        bound = None if instance.uses("penalties") else point.lower_bound
    elif plan.breakdown.makespan > deadline:
        deadline = point.limit
    own = {field: getattr(instance, field) for field in ("sizes", "penalties", "minimise")}
    changed = plan.instance.replace(**own, budget=budget, deadline=deadline)
    return on_enough_machines(Schedule(changed, *plan.draft)), bound


def fleet_table(points: Sequence[SweepPoint]) -> tuple[list[str], list[Row]]:
    """The frontier as a header and rows, with a column of counts for each type."""
    header: list[str] = []
    rows: list[Row] = []
    for point in frontier(points):
        if (plan := point.schedule) is not None:
            instance = plan.instance
            kinds = np.flatnonzero(working_types(plan.instance)).tolist()
            style = time_style(instance)
            unit, scale = ("h", style.unit_seconds / 3600) if style.clock else (style.unit, 1)
            header = [f"Finish ({unit})" if unit else "Finish", "Spend", "Proven bound", "Fleet"]
            header += [instance.type_names[kind] for kind in kinds]
            figures = plan.breakdown.makespan * scale, plan.cost, point.lower_bound
            rounded = [float(f"{figure:.9g}") for figure in figures]
            rows.append([*rounded, fleet_text(plan), *fleet_counts(plan)[kinds].tolist()])
    return header, rows


def _fleet_by(instance: Instance, deadline: float) -> Instance:
    return refit(instance.replace(deadline=deadline))[0]


def _deadlines(plan: Schedule, soonest: float) -> list[float]:
    own = plan.instance.deadline if plan.instance.uses("deadline") else plan.breakdown.makespan
    if min(own, soonest) <= 0:
        return [own]
    first = max(min(soonest, own), own / REACH)
    # A point that is loaded sets the deadline, so these are round: up, lest the first be too soon.
    style = time_style(plan.instance)
    step = 10.0 ** math.floor(math.log10(first) - 1)
    if style.clock and first * style.unit_seconds > _LEAST_SECONDS_IN_MINUTES:
        step = 60 / style.unit_seconds
    steps = np.ceil(np.geomspace(first, own * REACH, POINTS) / step)
    return sorted({*(float(f"{count * step:.12g}") for count in steps), own})


def _hurried(point: SweepPoint, options: Options, stop: Stop | None) -> SweepPoint:
    """The same fleet, finishing as soon as a short solve can make it."""
    if (plan := point.schedule) is None:
        return point
    fleet = with_types_fixed(plan.instance.replace(minimise="time", psi=1), plan.machine_types)
    sooner = solve(fleet, options, stop=stop, start=plan.draft).schedule
    if sooner is None or sooner.breakdown.makespan >= plan.breakdown.makespan:
        return point
    return replace(point, schedule=Schedule(plan.instance, *sooner.draft))
