"""The first schedule and bound, or the proof that there is no schedule. Needs no compiled code."""

import contextlib
from collections.abc import Callable

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.errors import ScheduleError
from solver_core.bounds.simple import least_makespan, simple_bound
from solver_core.exact.type_cover import find_types
from solver_core.model.result import Activity
from solver_core.model.schedule import REJECTED, Draft, Schedule
from solver_core.problem.problem import Plan
from solver_core.run.incumbent import Incumbent
from solver_core.search import rebalancing
from solver_core.search.greedy import complete, undecided
from solver_core.search.machine_types import first_types
from solver_core.search.packing import best_fit, cheapened
from solver_core.search.repair import from_homes, repair


def find_first_plan(incumbent: Incumbent, start: Schedule | Draft | None) -> None:
    """Offer the simple bound, the start if there is one, and a few greedy plans.

    With rules it may find none, though one exists.
    """
    problem = incumbent.problem
    incumbent.raise_bound(simple_bound(problem))
    if incumbent.is_infeasible:
        return
    if not problem.machine_count:
        incumbent.offer(Plan(np.zeros(0, dtype=np.int64), np.full(problem.job_count, REJECTED)))
        return
    offer_start(incumbent, start)
    if (types := _any_types(incumbent)) is None:
        return
    plans = [] if start is None or incumbent.schedule else [repair(problem, start, types)]
    if len(problem.preferred.values):
        plans.append(from_homes(problem, types, least_makespan(problem)))
    # A plan from scratch would set the search off from far away from the homes.
    is_searching = incumbent.options.method in ("auto", "exact")
    if not (problem.has_homes or (len(problem.preferred.values) and is_searching and plans[-1])):
        plans.append(complete(problem, undecided(problem, types), incumbent.is_out_of_time))
    if problem.spend.any():
        packed = best_fit(problem, lambda: incumbent.interrupted)
        plans = [packed, *(plan and cheapened(problem, plan) for plan in plans)]
    for plan in filter(None, plans):
        incumbent.offer(plan)


def offer_start(incumbent: Incumbent, start: Schedule | Draft | None) -> None:
    """Offer the user's start as it is, if it is a valid schedule for this instance."""
    if start is not None:
        with contextlib.suppress(ScheduleError):
            draft = start.draft if isinstance(start, Schedule) else start
            incumbent.offer_schedule(Schedule(incumbent.instance, *draft))


def rebalance_incumbent(incumbent: Incumbent, should_stop: Callable[[], bool]) -> None:
    """Shorten its makespan on its own types, where that is its cost or costs nothing."""
    problem, plan = incumbent.problem, incumbent.plan
    if plan is None or should_stop() or not rebalancing.suits_rebalancing(problem, plan):
        return
    for shorter in rebalancing.rebalance(problem, plan, incumbent.options.seed):
        incumbent.clock.charge(rebalancing.STEP_SECONDS)
        if shorter is not None:
            incumbent.offer(shorter, on_tie=True)
        if should_stop():
            return


def _any_types(incumbent: Incumbent) -> Ints | None:
    if (types := first_types(incumbent.problem)) is not None:
        return types
    if plan := incumbent.plan:
        return plan.types
    incumbent.announce(Activity.SEEKING_FEASIBLE)
    types, is_final = find_types(incumbent.problem, incumbent.clock, incumbent.is_out_of_time)
    if types is None and is_final:
        incumbent.raise_bound(np.inf)
    return types
