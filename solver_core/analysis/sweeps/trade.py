"""The trade between the makespan and the power sum, for one set of running jobs.

Penalties are in the units of one mix, so a free choice of rejections would swing with psi and
drown the trade. The sweep keeps the rejections of the plan that it starts from.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver_core.analysis.mix import psi_for_share
from solver_core.analysis.variants import with_rejections_fixed
from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError
from solver_core.base.progress import Stop
from solver_core.model.result import Options
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import CONTRADICTION
from solver_core.planning.refitting import on_enough_machines
from solver_core.solve import solve

# Shares of the makespan term. The two ends come first, since they frame the picture.
SHARES = (1.0, 0.0, 0.5, 0.25, 0.75, 0.1, 0.9, 0.4, 0.6)


@dataclass(frozen=True)
class TradePoint:
    """The plan for one psi, and a bound on `psi * makespan + (1 - psi) * power_sum`."""

    schedule: Schedule
    running_bound: float

    @property
    def psi(self) -> float:
        """The makespan's weight in the cost that was minimised here."""
        return self.schedule.instance.psi

    @property
    def makespan(self) -> float:
        """When this plan finishes: its place on one axis."""
        return self.schedule.breakdown.makespan

    @property
    def power_sum(self) -> float:
        """Its place on the other axis."""
        return power_sum(self.schedule)

    @property
    def lower_bound(self) -> float | None:
        """The bound on the cost, which is proven only where no job may be rejected."""
        return self.running_bound if np.isinf(self.schedule.instance.penalties).all() else None


def power_sum(schedule: Schedule) -> float:
    """The sum of the loads to the power phi, without its weight."""
    return float((schedule.loads**schedule.instance.phi).sum())


def sweep_trade(
    plan: Schedule,
    options: Options,
    on_progress: Callable[[list[TradePoint]], None] | None = None,
    stop: Stop | None = None,
) -> list[TradePoint]:
    """Solve for each mix of the two terms. `on_progress` gets all the points so far."""
    plan = on_enough_machines(plan)
    instance = plan.instance
    if instance.minimise != "time":
        raise InputError(f"The power sum plays no part where {instance.minimise} is minimised.")
    # A psi of 0 refuses at once, with the reason, data whose power sum overflows.
    same_jobs = with_rejections_fixed(plan, psi=0)
    known = [plan]
    points: list[TradePoint] = []
    for share in SHARES:
        if stop is not None and stop.is_set():
            break
        psi = psi_for_share(share, instance.phi, plan.loads)
        best = min(known, key=lambda old: psi * old.breakdown.makespan + (1 - psi) * power_sum(old))
        result = solve(same_jobs.replace(psi=psi), options, stop=stop, start=best.draft)
        found = result.schedule or best
        variant = instance if psi == instance.psi else instance.replace(psi=psi)
        known.append(Schedule(variant, *found.draft))
        points.append(TradePoint(known[-1], result.lower_bound or 0.0))
        if on_progress is not None:
            on_progress(list(points))
    return points


def makespan_bound(points: Sequence[TradePoint]) -> float:
    """No plan with these jobs ends sooner."""
    return max((point.running_bound for point in points if point.psi == 1), default=0.0)


def power_bound(points: Sequence[TradePoint], makespans: Floats) -> Floats:
    """No plan with these jobs and at most such a makespan has a smaller power sum."""
    bound = np.zeros_like(makespans)
    for point in points:
        if point.psi < 1:
            # Near psi = 1 the division magnifies the bound's last digits, so give those up.
            left = point.running_bound * (1 - CONTRADICTION) - point.psi * makespans
            bound = np.maximum(bound, left / (1 - point.psi))
    return bound


def power_found(points: Sequence[TradePoint], makespans: Floats) -> Floats:
    """The least power sum among the plans of at most such a makespan; infinite if none."""
    found = np.full_like(makespans, np.inf)
    for point in points:
        found = np.where(makespans >= point.makespan, np.minimum(found, point.power_sum), found)
    return found
