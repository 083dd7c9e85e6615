"""The first schedule and bound where the order matters. Needs no compiled code."""

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.bounds.simple import simple_bound
from solver_core.bounds.timed.lateness_simple import simple_lateness_bound
from solver_core.model.schedule import REJECTED, UNDECIDED, Draft, Schedule
from solver_core.portfolio.first_plan import find_first_plan, offer_start
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.run.incumbent import Incumbent, Verdict
from solver_core.search.machine_types import first_types
from solver_core.search.orders.dispatch import Policy, dispatch
from solver_core.search.orders.fleets import growing_fleets, with_idle_machines_cheap
from solver_core.search.orders.priorities import policy_for

DISPATCH_SECONDS = 1.5e-5  # Per job, for the counting clock.


def find_first_timed_plan(
    incumbent: Incumbent, timed: TimedProblem, start: Schedule | Draft | None
) -> Incumbent:
    """Offer the simple bounds, the start and a dispatched plan. Return the relaxation's run."""
    relaxed = Incumbent(incumbent.problem, incumbent.options, incumbent.clock, stop=incumbent.stop)
    is_free = timed.types_are_fixed and not (timed.has_job_rules or timed.instance.uses("homes"))
    if is_free and timed.job_count and timed.machine_count:
        relaxed.raise_bound(simple_bound(incumbent.problem))
    else:
        find_first_plan(relaxed, start and Draft(start.machine_types, start.assignment))
    take_relaxed_bound(incumbent, timed, relaxed)
    if timed.lateness_weight and timed.job_count and timed.machine_count:
        incumbent.raise_bound(simple_lateness_bound(timed))
    if incumbent.is_infeasible:
        return relaxed
    offer_start(incumbent, start)
    plain = relaxed.schedule and timed.plan_of(relaxed.schedule)
    if not (timed.job_count and timed.machine_count):
        incumbent.offer(plain._replace(order=timed.topological)) if plain else None
        incumbent.raise_bound(incumbent.cost)
        return relaxed
    rich = first_types(incumbent.problem)
    rich = plain.types if rich is None and plain else rich
    if rich is None:
        return relaxed
    rich = timed.stand_ins[np.arange(timed.machine_count), rich]
    for types in growing_fleets(plain.types if plain else rich, rich, timed.speeds):
        if offer_dispatched(incumbent, timed, types)[1] is not Verdict.REFUSED:
            break
    if plain:
        offer_dispatched(incumbent, timed, plain.types, wanted=plain.places)
    if start is not None and len(start.assignment) == timed.job_count:
        kept = np.where(start.assignment < timed.machine_count, start.assignment, UNDECIDED)
        offer_dispatched(incumbent, timed, rich, wanted=np.where(kept == REJECTED, UNDECIDED, kept))
    return relaxed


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
