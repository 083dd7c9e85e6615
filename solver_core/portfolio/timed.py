"""Choosing the tasks, and their shares of the time, where the order matters."""

from dataclasses import dataclass

from solver_core.base.arrays import Floats
from solver_core.bounds.timed.configurations import bound_by_configurations, suits_configurations
from solver_core.bounds.timed.lateness import bound_lateness, suits_lateness
from solver_core.exact.order_enumeration import enumerate_orders, suits_enumeration
from solver_core.exact.order_proof import prove_orders, suits_cp_sat
from solver_core.portfolio.auto import portfolio_tasks
from solver_core.portfolio.context import Context
from solver_core.portfolio.first_plan import find_first_plan
from solver_core.portfolio.first_timed_plan import offer_dispatched, take_relaxed_bound
from solver_core.portfolio.order_search import OrderSearch
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent
from solver_core.run.scheduler import Task, at_share, run_tasks, thread_count
from solver_core.search.orders.priorities import policy_for


@dataclass(frozen=True)
class TimedShares:
    """Each task's weight in the split of the time. Raising one takes time from all the others."""

    annealing: float = 1.0  # The unit.
    spare_annealing: float = 0.2  # For each further thread, which has it alone once proofs end.
    relaxation: float = 0.05  # Times each plain task's share, where they only add to the bound.
    typing_relaxation: float = 0.25  # The same where they also propose types.
    enumeration: float = 1.0  # On a small instance, where it may well finish.
    long_enumeration: float = 0.03  # Elsewhere it only ensures that the run ends.
    lateness: float = 1.2  # On large instances its prices also give the best plans.
    cp_sat: float = 1.2  # It closes most cases that it suits, in solves that cannot be resumed.
    configurations: float = 0.8  # It mostly ends within a second, and then leaves its share.


SHARES = TimedShares()
CP_SAT_RESTS = 10  # Turns for which it waits: an easy case is over before it could be imported.


def run_timed_portfolio(incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent) -> None:
    """Improve the incumbent's schedule and bound until it says stop."""
    search = OrderSearch(incumbent, timed, relaxed)
    shares = [SHARES.annealing] + [SHARES.spare_annealing] * (thread_count(incumbent) - 1)
    tasks = [at_share(search.run(worker), share) for worker, share in enumerate(shares)]
    if suits_enumeration(timed):
        tasks.insert(0, at_share(enumerate_orders(incumbent, timed), SHARES.enumeration))
    elif incumbent.options.method == "exact" or incumbent.schedule is None:
        tasks.append(at_share(enumerate_orders(incumbent, timed), SHARES.long_enumeration))
    if suits_lateness(timed):
        tasks.append(_lateness_task(incumbent, timed, search))
    if suits_cp_sat(timed):
        tasks.append(_cp_sat_task(incumbent, timed))
    if suits_configurations(timed):
        tasks.append(at_share(bound_by_configurations(incumbent, timed), SHARES.configurations))
    if _is_worth_solving(incumbent, timed, relaxed):
        tasks += [
            _relaxed_task(incumbent, timed, relaxed, search, t)
            for t in portfolio_tasks(Context(relaxed))
        ]
    run_tasks(incumbent, tasks)


def _lateness_task(incumbent: Incumbent, timed: TimedProblem, search: OrderSearch) -> Task:
    def suggest(starts: Floats) -> None:
        if best := incumbent.schedule:
            types = timed.plan_of(best).types
            policy = policy_for(timed, types, None, starts)
            search.priced = offer_dispatched(incumbent, timed, types, policy)[0]

    return at_share(bound_lateness(incumbent, timed, suggest), SHARES.lateness)


def _cp_sat_task(incumbent: Incumbent, timed: TimedProblem) -> Task:
    yield from [0.0] * CP_SAT_RESTS
    yield from at_share(prove_orders(incumbent, timed), SHARES.cp_sat)


def _is_worth_solving(incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent) -> bool:
    """Whether the relaxation may yet give a first plan's places, better types or a better bound."""
    if relaxed.settled or not relaxed.problem.job_count:
        return False
    if not timed.types_are_fixed or (incumbent.schedule is None and relaxed.schedule is None):
        return True
    if timed.lateness_weight:
        return False
    if relaxed.schedule is None:
        find_first_plan(relaxed, None)
    return relaxed.cost > incumbent.lower_bound


def _relaxed_task(
    incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent, search: OrderSearch, task: Task
) -> Task:
    """One of the plain engines on the relaxation. Its bounds hold, and its plans are starts."""
    weight = SHARES.relaxation if timed.types_are_fixed else SHARES.typing_relaxation
    before = relaxed.schedule
    for share in task:
        take_relaxed_bound(incumbent, timed, relaxed)
        best = relaxed.schedule
        if best and best is not before and not (timed.types_are_fixed and incumbent.schedule):
            plan = timed.plan_of(before := best)
            search.suggestions.append(plan)
        if not _is_worth_solving(incumbent, timed, relaxed):
            return
        yield share * weight
    take_relaxed_bound(incumbent, timed, relaxed)
