"""Each sweep's points as what the plot, the table and the export show of them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver_core.analysis.sweeps import spend, trade
from solver_core.analysis.sweeps.loosening import SweepPoint, proven_bounds
from solver_core.analysis.sweeps.trade import TradePoint
from solver_core.base.text import counted
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import RULE_SLACK
from solver_core.report.fleet import fleet_text
from solver_core.report.job_table import Row
from solver_core.report.wording import (
    at_least,
    bound_text,
    cost_change,
    cost_is_duration,
    cost_name,
    cost_text,
    duration,
    moment,
)
from solver_core.units.numbers import MONEY_DIGITS, amount

Band = tuple[Sequence[float], Sequence[float], Sequence[float]]
# The band reaches this share of its width past the last plan, and at least this share of its start.
_BAND_MARGIN, _LEAST_BAND_MARGIN = 0.05, 0.001
_BAND_POINTS = 200


class Spot(NamedTuple):
    """`cells` is its row in the table; `lower_bound` is proven for the schedule's instance."""

    x: float
    y: float
    text: str
    cells: tuple[str, ...]
    schedule: Schedule | None = None
    lower_bound: float | None = None


class Curve(NamedTuple):
    """`band` is the x, the bound and the best plan along the edges of where the optimum lies."""

    across: str
    up: str
    headers: tuple[str, ...]
    spots: list[Spot]
    band: Band
    locate: Callable[[Schedule], tuple[float, float]]
    export: tuple[list[str], list[Row]]


def budget_curve(points: Sequence[SweepPoint], instance: Instance) -> Curve:
    """The cost against the budget, with the fleet that each budget buys."""

    def limit(budget: float) -> str:
        return f"Budget {amount(budget, digits=MONEY_DIGITS)}"

    curve = _limit_curve(points, instance, ("Budget", "Fleet"), limit, fleet_text)
    return curve._replace(locate=lambda plan: (plan.instance.budget, plan.cost))


def moves_curve(points: Sequence[SweepPoint], instance: Instance) -> Curve:
    """The cost against the number of moves, with what each step gains."""
    plans = [point.schedule for point in points if point.schedule is not None]
    before = dict(zip(plans[1:], plans, strict=False))

    def gain(plan: Schedule) -> str:
        return cost_change(instance, before[plan].cost, plan.cost) if plan in before else ""

    def limit(count: float) -> str:
        return f"At most {counted(int(count), 'move')}"

    return _limit_curve(points, instance, ("Moves", "Gain"), limit, gain)


def spend_curve(points: Sequence[SweepPoint], instance: Instance) -> Curve:
    """The spend against the finish, for the fleets that no other beats on both."""
    spots = []
    best = spend.frontier(points)
    for point in best:
        plan, bound = spend.on_own_terms(point, instance)
        finish, spent = plan.breakdown.makespan, plan.breakdown.budget_spent
        cells = (
            moment(instance, finish, end=True),
            amount(spent, digits=MONEY_DIGITS),
            fleet_text(plan),
        )
        text = (
            f"{cells[2]} costs {cells[1]} and finishes at {cells[0]}. "
            f"None below {at_least(point.lower_bound)} does."
        )
        spots.append(Spot(finish, spent, text, cells, plan, bound))
    xs = sorted({spot.x for spot in spots} | {point.limit for point in points if point.schedule})
    xs = [x for x in xs if x >= spots[0].x]
    bounds = proven_bounds(points)
    # A plan may end a rounding step after the deadline that it meets.
    limits = [point.limit * (1 + RULE_SLACK) for point in points]
    lows = [max(b for limit, b in zip(limits, bounds, strict=True) if limit >= x) for x in xs]
    highs = [min(spot.y for spot in spots if spot.x <= x) for x in xs]
    return Curve(
        "Finish",
        "Spend",
        ("Finish", "Spend", "Fleet"),
        spots,
        _staircase(xs, lows, highs),
        lambda plan: (plan.breakdown.makespan, plan.breakdown.budget_spent),
        spend.fleet_table(points),
    )


def trade_curve(points: Sequence[TradePoint], instance: Instance) -> Curve:
    """The power sum against the makespan, soonest first."""
    spots = []
    rows = list[Row]()
    for point in sorted(points, key=lambda point: point.makespan):
        cells = duration(instance, point.makespan), amount(point.power_sum), f"{point.psi:.12g}"
        text = "Makespan {}, power sum {} (psi {}).".format(*cells)
        place = point.makespan, point.power_sum
        spots.append(Spot(*place, text, cells, point.schedule, point.lower_bound))
        rows.append([*place, point.psi])
    across = _with_unit("Makespan", instance)
    return Curve(
        "Makespan",
        "Power sum",
        ("Makespan", "Power sum", "psi"),
        spots,
        _trade_band(points) if points else ([], [], []),
        lambda plan: (plan.breakdown.makespan, trade.power_sum(plan)),
        ([across, "Power sum", "psi"], rows),
    )


def _limit_curve(
    points: Sequence[SweepPoint],
    instance: Instance,
    headers: tuple[str, str],
    limit: Callable[[float], str],
    remark: Callable[[Schedule], str],
) -> Curve:
    name = cost_name(instance)
    bounds = proven_bounds(points)
    top = max((point.schedule.cost for point in points if point.schedule), default=1.0)
    spots = []
    rows = list[Row]()
    for point, bound in zip(points, bounds, strict=True):
        x, plan = point.limit, point.schedule
        if plan is None:
            verdict = "no plan is possible" if math.isinf(bound) else "no plan was found"
            spots.append(Spot(x, top, f"{limit(x)}: {verdict}.", (amount(x), "–", verdict)))
            rows.append([x, "", "", verdict])
            continue
        cells = amount(x, digits=MONEY_DIGITS), cost_text(instance, plan.cost), remark(plan)
        text = f"{limit(x)}: {name.lower()} {cells[1]}, none below {bound_text(instance, bound)}."
        spots.append(Spot(x, plan.cost, text, cells, plan, bound))
        rows.append([x, plan.cost, bound, cells[2]])
    found = [(spot.x, spot.lower_bound or 0.0, spot.y) for spot in spots if spot.schedule]
    up = _with_unit(name, instance) if cost_is_duration(instance) else name
    return Curve(
        headers[0],
        name,
        (headers[0], name, headers[1]),
        spots,
        _staircase(*np.reshape(found, (-1, 3)).T.tolist()),
        lambda plan: (len(plan.moved), plan.cost),
        ([headers[0], up, "Proven bound", headers[1]], rows),
    )


def _staircase(xs: list[float], lows: list[float], highs: list[float]) -> Band:
    """Between two points the left one's plan is still allowed, and the right one's bound holds."""
    edges = [np.repeat(column, 2).tolist() for column in (xs, lows, highs)]
    return edges[0][1:], edges[1][2:] + edges[1][-1:], edges[2][:-1]


def _trade_band(points: Sequence[TradePoint]) -> Band:
    found = np.array([point.makespan for point in points])
    least = min(trade.makespan_bound(points) or found.min(), found.min())
    most = found.max() + max(_BAND_MARGIN * (found.max() - least), _LEAST_BAND_MARGIN * least)
    xs = np.unique([*np.linspace(least, most, _BAND_POINTS), *found, *np.nextafter(found, 0)])
    xs = xs[xs >= least]
    lows = trade.power_bound(points, xs)
    highs = trade.power_found(points, xs)
    return xs.tolist(), lows.tolist(), highs.tolist()


def _with_unit(name: str, instance: Instance) -> str:
    return f"{name} ({instance.time_unit})" if instance.time_unit else name
