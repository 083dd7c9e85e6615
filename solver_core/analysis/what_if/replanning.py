"""Solving again after an edit, near the plan from before it."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from solver_core.base.arrays import Ints
from solver_core.base.progress import Stop
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result
from solver_core.model.schedule import Draft, Schedule
from solver_core.solve import solve


def solve_near(
    homes: Ints | None,
    instance: Instance,
    options: Options,
    start: Schedule | Draft | None,
    report: Callable[[Result], None],
    stop: Stop,
) -> Result:
    """Of equally good plans, find one near the earlier plan, which is not part of the data.

    Without a limit on moves, homes change no cost, so the bound holds for `instance` too.
    """
    if homes is None or instance.uses("homes") or instance.uses("max_moves"):
        return solve(instance, options, report, stop, start)

    @lru_cache(maxsize=1)  # The document tells a new plan by its identity.
    def own(plan: Schedule) -> Schedule:
        return Schedule(instance, *plan.draft)

    def rebound(result: Result) -> Result:
        return replace(result, schedule=result.schedule and own(result.schedule))

    draft = start.draft if isinstance(start, Schedule) else start
    homed = instance.replace(homes=homes)
    return rebound(solve(homed, options, lambda result: report(rebound(result)), stop, draft))
