"""The best cost as one limit is loosened, between the plans found and the bounds proven."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from solver_core.base.errors import InputError, ScheduleError
from solver_core.base.progress import Stop
from solver_core.model.arguments import checked, number, one_or_many
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Status
from solver_core.model.schedule import Schedule
from solver_core.planning.refitting import with_enough_machines, with_spare_machines
from solver_core.solve import solve

POINTS = 11
FLEET_REACH = 3  # With any number of machines there is no dearest choice: go to this many budgets.


@dataclass(frozen=True)
class SweepPoint:
    """One point of a sweep.

    Attributes:
        limit: The budget, or the number of moves.
        schedule: The best plan found within it, if any.
        lower_bound: No plan within the limit costs less. Infinite if no plan is possible.

    Examples:
        >>> [point] = sweep_budget(Instance([6], [1], activation_costs=[5]), [4])
        >>> point.schedule, point.lower_bound
        (None, inf)
    """

    limit: float
    schedule: Schedule | None
    lower_bound: float


OnPoints = Callable[[list[SweepPoint]], None]


@checked(instance=Instance, options=Options, on_progress=Callable, stop=Stop, start=Schedule)
def sweep_budget(
    instance: Instance,
    budgets: Iterable[float] | None = None,
    options: Options | None = None,
    on_progress: OnPoints | None = None,
    stop: Stop | None = None,
    start: Schedule | None = None,
) -> list[SweepPoint]:
    """Solve for each of several budgets, lowest first.

    Args:
        instance: Its own budget is set aside.
        budgets: By default, a range from the cheapest types to the dearest.
        options: They hold for each point, the time limit too.
        on_progress: Gets all the points so far.
        stop: Setting it ends the sweep with the points so far.
        start: A plan in hand. No point that can afford it is worse.

    Raises:
        InputError: No budgets are given, and no choice of types changes the spend.

    Examples:
        >>> instance = Instance([[90, 12]], [1], activation_costs=[[2, 7]])
        >>> [(point.limit, point.schedule.cost) for point in sweep_budget(instance)]
        [(2.0, 90.0), (7.0, 12.0)]
    """
    budgets = budgets_to_try(instance) if budgets is None else one_or_many(budgets)
    budgets = sorted(number(budget, "A budget") for budget in budgets)
    points = sweep_limit(partial(_with_budget, instance), budgets, options, stop, [start])
    return collect(points, on_progress)


@checked(instance=Instance, options=Options, on_progress=Callable, stop=Stop, start=Schedule)
def sweep_moves(
    instance: Instance,
    options: Options | None = None,
    on_progress: OnPoints | None = None,
    stop: Stop | None = None,
    start: Schedule | None = None,
) -> list[SweepPoint]:
    """What each further move gains: from no move to as many as the best plan found needs.

    Args:
        instance: Its jobs need homes.
        options: They hold for each point, the time limit too.
        on_progress: Gets all the points so far.
        stop: Setting it ends the sweep with the points so far.
        start: A plan in hand. No point that allows it is worse.

    Raises:
        InputError: No job has a home, or there is no plan however many move.

    Examples:
        >>> instance = Instance([4, 3, 1], [1, 1], homes=[0, 0, 0])
        >>> [(point.limit, point.schedule.cost) for point in sweep_moves(instance)]
        [(0, 8.0), (1, 4.0)]
    """
    if not instance.uses("homes"):
        raise InputError("No job has a home to move from: re-plan after an edit, or set homes.")
    free = solve(instance.replace(max_moves=None), options, stop=stop, start=start)
    if free.schedule is None:
        raise InputError(free.reason or "No plan was found, however many jobs may move.")
    most = len(free.schedule.moved)
    # The first moves gain most, so they are tried one by one.
    counts = {*range(min(most, POINTS) + 1), most}
    if most > POINTS:
        counts = {0, *np.geomspace(1, most, POINTS).round().tolist()}
    if instance.max_moves < most:
        counts.add(instance.max_moves)
    known = [start, free.schedule]
    points = sweep_limit(varying(instance, "max_moves"), sorted(counts), options, stop, known)
    return collect(points, on_progress)


def sweep_limit(
    variant_for: Callable[[float], Instance],
    limits: Iterable[float],
    options: Options | None,
    stop: Stop | None,
    plans: Iterable[Schedule | None],
) -> Iterator[SweepPoint]:
    """Solve for each rising limit, from the best of the plans so far that it allows."""
    known = [plan for plan in plans if plan is not None]
    for limit in limits:
        if stop is not None and stop.is_set():
            return
        variant = with_enough_machines(variant_for(limit))
        best = min(_allowed(variant, known), key=lambda plan: plan.cost, default=None)
        result = solve(variant, options, stop=stop, start=best and best.draft)
        found = result.schedule
        if best and (found is None or best.cost < found.cost):
            found = best
        if found:
            known.append(found)
        bound = math.inf if result.status is Status.INFEASIBLE else result.lower_bound or 0.0
        yield SweepPoint(limit, found, min(bound, found.cost) if found else bound)


def varying(instance: Instance, field: str) -> Callable[[float], Instance]:
    """Gives the instance under each value of one limit; its own value gives itself."""
    own = getattr(instance, field)
    return lambda limit: instance if limit == own else instance.replace(**{field: limit})


def collect(points: Iterable[SweepPoint], on_progress: OnPoints | None) -> list[SweepPoint]:
    """Run a sweep to its end, and report all the points so far after each one."""
    so_far = []
    for point in points:
        so_far.append(point)
        if on_progress is not None:
            on_progress(list(so_far))
    return so_far


def proven_bounds(points: Sequence[SweepPoint]) -> list[float]:
    """Each point's best bound: that of a looser limit holds for it too."""
    bounds = np.maximum.accumulate([point.lower_bound for point in reversed(points)])
    return [float(bound) for bound in bounds[::-1]]


def budgets_to_try(instance: Instance, count: int = POINTS) -> list[float]:
    """Budgets from the cheapest choice of types to the dearest, and the instance's own."""
    if not instance.offered.any(axis=1).all():
        raise InputError("A machine has no type that it can take, so no budget gives a plan.")
    units = instance.exact_budget.units.tolist()
    rows = [
        [cost for cost, offered in zip(row, offers, strict=True) if offered]
        for row, offers in zip(units, instance.offered.tolist(), strict=True)
    ]
    least, most = sum(map(min, rows)), sum(map(max, rows))
    if instance.any_number and instance.exact_budget.limit is not None:
        most = max(most, FLEET_REACH * instance.exact_budget.limit)
    if least == most:
        raise InputError(
            "The budget changes nothing here: no machine has a choice of types that differ in cost."
        )
    # Only multiples of this step can be spent, so budgets between them would repeat a point.
    step = math.gcd(*(cost - min(row) for row in rows for cost in row))
    steps = (most - least) // step
    totals = {least + steps * point // (count - 1) * step for point in range(count)}
    budgets = {affording(total, instance) for total in totals}
    if min(budgets) <= instance.budget <= max(budgets):
        budgets.add(instance.budget)
    return sorted(budgets)


def _with_budget(instance: Instance, budget: float) -> Instance:
    if instance.any_number and math.isinf(budget):  # The number of machines needs some limit.
        budget = (instance.job_count + 1) * instance.activation_costs[instance.offered].max()
    return varying(instance, "budget")(budget)


def _allowed(instance: Instance, plans: list[Schedule]) -> Iterator[Schedule]:
    for plan in plans:
        with suppress(ScheduleError):
            draft = with_spare_machines(plan, instance) if instance.any_number else plan.draft
            yield Schedule(instance, *draft)


def affording(units: int, instance: Instance) -> float:
    """The least float that, read as typed, pays for this many units."""
    per_one = instance.exact_budget.per_one
    budget = units / per_one
    while Fraction(repr(budget)) * per_one < units:
        budget = math.nextafter(budget, math.inf)
    return budget
