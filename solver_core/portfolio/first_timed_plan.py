"""The first schedule and bound where the order matters. Needs no compiled code."""

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.bounds.simple import simple_bound
from solver_core.bounds.timed.lateness_simple import simple_lateness_bound
from solver_core.bounds.timed.simple import timed_bound
from solver_core.model.schedule import UNDECIDED, Draft, Schedule
from solver_core.portfolio.first_plan import find_first_plan, offer_start
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.run.incumbent import Incumbent, Verdict
from solver_core.search.machine_types import first_types
from solver_core.search.orders.dispatch import Policy, deal, dispatch
from solver_core.search.orders.fleets import growing_fleets, with_idle_machines_cheap
from solver_core.search.orders.priorities import policy_for

DISPATCH_SECONDS = 2.5e-5  # Per job, for the counting clock.
MOST_DISPATCHED_AT_ONCE = 10_000  # With more jobs, a rough plan comes first.


def find_first_timed_plan(
    incumbent: Incumbent, timed: TimedProblem, start: Schedule | Draft | None
) -> Incumbent:
    """Offer the start, dispatched plans and the simple bounds. Return the relaxation's run."""
    relaxed = Incumbent(incumbent.problem, incumbent.options, incumbent.clock, stop=incumbent.stop)
    is_empty = not (timed.job_count and timed.machine_count)
    has_choices = not timed.types_are_fixed or timed.live.sum() != 1 or not timed.sets.all()
    if is_empty or has_choices or timed.has_job_rules or timed.instance.uses("homes"):
        find_first_plan(relaxed, start and Draft(start.machine_types, start.assignment))
    else:
        relaxed.raise_bound(simple_bound(incumbent.problem))
    take_relaxed_bound(incumbent, timed, relaxed)
    if incumbent.is_infeasible:
        return relaxed
    offer_start(incumbent, start)
    plain = timed.plan_of(relaxed.schedule) if relaxed.schedule else None
    if is_empty:
        if plain:
            incumbent.offer(plain)
            incumbent.raise_bound(incumbent.cost)  # Without jobs or machines, time plays no part.
        return relaxed
    if timed.job_count > MOST_DISPATCHED_AT_ONCE and (plain or not has_choices):
        types = plain.types if plain else timed.allowed.argmax(axis=1)
        if rough := deal(timed, types, policy_for(timed, types), plain.places if plain else None):
            incumbent.offer(rough)
            incumbent.report(now=True)
    if timed.lateness_weight:
        incumbent.raise_bound(simple_lateness_bound(timed))
    if not (incumbent.interrupted or (timed.lateness_weight and timed.deadline == np.inf)):
        incumbent.raise_bound(timed_bound(timed))
    if not incumbent.settled:
        _dispatch_first(incumbent, timed, plain, start)
    return relaxed


def _dispatch_first(
    incumbent: Incumbent, timed: TimedProblem, plain: OrderedPlan | None,
    start: Schedule | Draft | None,
) -> None:  # fmt: skip
    """Freely, by best fit, in the places of the relaxation's plan, and in those of the start."""
    if (rich := fastest_types(incumbent, timed, plain)) is None:
        return
    for types in growing_fleets(plain.types if plain else rich, rich, timed.speeds):
        if offer_dispatched(incumbent, timed, types)[1] is not Verdict.REFUSED:
            break
    if timed.spend.any() and timed.deadline < np.inf:
        offer_dispatched(incumbent, timed, rich, policy_for(timed, rich)._replace(best_fit=True))
    if plain:
        offer_dispatched(incumbent, timed, plain.types, wanted=plain.places)
    if start is not None and len(start.assignment) == timed.job_count:
        is_kept = (start.assignment >= 0) & (start.assignment < timed.machine_count)
        offer_dispatched(
            incumbent, timed, types, wanted=np.where(is_kept, start.assignment, UNDECIDED)
        )


def fastest_types(
    incumbent: Incumbent, timed: TimedProblem, known: OrderedPlan | None
) -> Ints | None:
    """The most that the budget buys, whatever the spend; failing that, those of a known plan."""
    if (types := first_types(incumbent.problem)) is None:
        return known.types if known else None
    stand_ins: Ints = timed.stand_ins[np.arange(timed.machine_count), types]
    return stand_ins


def take_relaxed_bound(incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent) -> None:
    """What is proven without the rules of time holds with them."""
    if relaxed.is_infeasible:
        incumbent.raise_bound(np.inf)
    elif not timed.lateness_weight:
        incumbent.raise_bound(relaxed.lower_bound)


def offer_dispatched(
    incumbent: Incumbent, timed: TimedProblem, types: Ints, policy: Policy | None = None,
    wanted: Ints | None = None,
) -> tuple[OrderedPlan | None, Verdict]:  # fmt: skip
    """Dispatch on these types. While there is no plan, only a stop ends it early."""

    def should_stop() -> bool:
        return incumbent.is_out_of_time() if incumbent.schedule else incumbent.interrupted

    incumbent.clock.charge(DISPATCH_SECONDS * timed.job_count + 3e-4)
    plan = dispatch(timed, types, policy or policy_for(timed, types), should_stop, wanted)
    return plan, incumbent.offer(with_idle_machines_cheap(timed, plan)) if plan else Verdict.REFUSED
