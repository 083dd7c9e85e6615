"""The one entry to every method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver_core.base.progress import Stop
from solver_core.infeasibility.conflict import smallest_conflict
from solver_core.infeasibility.reasons import conflict_reason, deadline_reason
from solver_core.model.arguments import checked
from solver_core.model.instance import Instance
from solver_core.model.result import Activity, Options, Result
from solver_core.model.schedule import Draft, Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.planning.refitting import misfit_jobs, with_enough_machines, with_spare_machines
from solver_core.planning.rows import with_jobs
from solver_core.portfolio.first_plan import find_first_plan, offer_start, rebalance_incumbent
from solver_core.problem.lowering import lower
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.problem.timed_lowering import lower_timed, without_time
from solver_core.run import kernels
from solver_core.run.clock import Clock
from solver_core.run.importing import import_unless_stopped
from solver_core.run.incumbent import Incumbent
from solver_core.run.scope import check_scope
from solver_core.search.evenness import even_out

EVENING_SECONDS = 0.15  # The most that evening out may add to a solve.
TRIAL_SECONDS = 0.3  # For each solve that narrows down why there is no schedule.
EVENING_SHARE = 0.01  # Of the time limit, kept from the search for evening out.
TIES_SHARE = 0.15  # Of the time limit, kept from the search for saving moves or lateness.
LONGEST_SHARED = 1000  # Those shares are of at most this many seconds: a limit may be infinite.
STOPPED_SPEEDUP = 10  # After a stop, evening out gets this many times less: the user is waiting.
EXPLAINING_TRIALS = 10  # The time for the reason, in full trials. More gives a shorter reason.
ANY_GAP = 1e300  # A trial for feasibility ends at its first plan.
EARLIEST_FINISH_GAP = 1e-4  # How closely the makespan without the deadline is bounded.


@checked(
    instance=Instance, options=Options, on_progress=Callable, stop=Stop, start=Schedule | Draft
)
def solve(
    instance: Instance,
    options: Options | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: Stop | None = None,
    start: Schedule | Draft | None = None,
) -> Result:
    """Find a good schedule and prove how far from the best it can be.

    An instance with no feasible plan is no error: its result has the status `INFEASIBLE`.
    With `any_number`, the schedule's instance may have further machines after the given ones.

    Args:
        instance: What to solve.
        options: The method, the gap and the time limit; by default `Options()`.
        on_progress: Gets the result so far, in the calling thread, at most ten times a second.
        stop: A `threading.Event`. Setting it ends the solve with its best schedule.
        start: A plan to go on from. What no longer fits the instance is repaired.

    Raises:
        InputError: The method "paper" or "eptas" does not take one of the instance's rules, or
            its epsilon and gamma leave too many configurations.

    Examples:
        >>> result = solve(Instance([6, 3, 3], [1, 2]), Options(time_limit=5))
        >>> result.cost, result.lower_bound
        (4.5, 4.5)
    """
    options = options or Options()
    check_scope(instance, options.method)
    engines = {"paper": _follow_paper, "eptas": _approximate}
    if instance.any_number:
        instance = with_enough_machines(instance)
        start = start and with_spare_machines(start, instance)
    clock = Clock(options.time_limit, options.reproducible)
    incumbent = _incumbent_for(instance, options, clock, on_progress, stop)
    limit = min(options.time_limit, LONGEST_SHARED)
    has_ties = instance.uses("homes") or (instance.uses("dues") and instance.minimise != "lateness")
    # Extreme data overflows on the way to prices; what is proven is checked for that.
    with (
        np.errstate(all="ignore"),
        clock.until(clock.limit - min(EVENING_SHARE * limit, EVENING_SECONDS)),
    ):
        with clock.until(clock.limit - TIES_SHARE * limit * has_ties):
            engines.get(options.method, _search)(incumbent, start)
        if incumbent.is_infeasible:
            incumbent.reason = _explain(incumbent)
        elif _may_save_moves(incumbent) and _load_kernels(incumbent):
            from solver_core.portfolio.fewer_moves import reduce_moves

            reduce_moves(incumbent)
    if options.method not in engines:
        if not instance.order_matters:
            _even_out(incumbent)
        with np.errstate(all="ignore"):
            _break_ties_by_order(incumbent)
    return incumbent.result()


def _incumbent_for(
    instance: Instance, options: Options, clock: Clock,
    on_progress: Callable[[Result], None] | None = None, stop: Stop | None = None,
) -> Incumbent:  # fmt: skip
    timed = lower_timed(instance) if instance.order_matters else None
    problem = lower(without_time(timed) if timed else instance)
    return Incumbent(problem, options, clock, on_progress, stop, timed)


def _even_out(incumbent: Incumbent) -> None:
    if incumbent.instance.minimise == "spend":
        rebalance_incumbent(incumbent, incumbent.is_out_of_time)
    if plan := incumbent.plan:
        speedup = STOPPED_SPEEDUP if incumbent.interrupted else 1
        effort = min(incumbent.clock.remaining, EVENING_SECONDS / speedup)
        if even := even_out(incumbent.problem, plan, effort):
            incumbent.offer(even, on_tie=True)


def _break_ties_by_order(incumbent: Incumbent) -> None:
    """Save moves, lateness or time where that costs nothing. An order set by hand is left alone."""
    instance, best, timed = incumbent.instance, incumbent.schedule, incumbent.timed
    may_reorder = timed or (instance.uses("dues") and not instance.uses("ranks"))
    if best is None or not (may_reorder and instance.job_count and instance.machine_count):
        return
    if not timed:
        incumbent.offer(OrderedPlan(best.machine_types, best.assignment, np.argsort(instance.dues)))
    may_gain = len(best.moved) or best.breakdown.lateness or instance.minimise == "lateness"
    is_searching = incumbent.options.method != "greedy" and not incumbent.is_out_of_time()
    if may_gain and is_searching and _load_kernels(incumbent, for_orders=True):
        from solver_core.portfolio.order_search import OrderSearch

        OrderSearch(incumbent, timed or lower_timed(instance), incumbent).break_ties()


def _search_orders(
    incumbent: Incumbent, timed: TimedProblem, start: Schedule | Draft | None
) -> None:
    with incumbent.clock.paused():  # A plain instance need not wait for this import.
        from solver_core.portfolio.first_timed_plan import find_first_timed_plan

    relaxed = find_first_timed_plan(incumbent, timed, start)
    is_searching = incumbent.options.method != "greedy" and not incumbent.should_stop()
    if is_searching and _load_kernels(incumbent, for_orders=True):
        with incumbent.clock.paused():
            from solver_core.portfolio.timed import run_timed_portfolio

        run_timed_portfolio(incumbent, timed, relaxed)


def _search(incumbent: Incumbent, start: Schedule | Draft | None) -> None:
    if incumbent.timed:
        _search_orders(incumbent, incumbent.timed, start)
        return
    find_first_plan(incumbent, start)
    if incumbent.options.method != "greedy":
        problem = incumbent.problem
        if problem.is_pure_makespan and problem.types_are_fixed and problem.live.sum() == 1:
            rebalance_incumbent(incumbent, incumbent.should_stop)
        if not incumbent.should_stop() and _load_kernels(incumbent):
            from solver_core.portfolio.auto import run_portfolio

            run_portfolio(incumbent)


def _approximate(incumbent: Incumbent, start: Schedule | Draft | None) -> None:
    """The variant for real sizes shows its own plans, so a first plan not given is kept aside."""
    first = Incumbent(incumbent.problem, incumbent.options, incumbent.clock, stop=incumbent.stop)
    find_first_plan(first, start)
    offer_start(incumbent, start)
    incumbent.raise_bound(first.lower_bound)
    if first.schedule is None:
        return
    if first.problem.machine_count and not incumbent.is_out_of_time() and _load_kernels(incumbent):
        from solver_core.eptas.scheme import run_scheme

        run_scheme(incumbent, first.schedule)
    else:
        incumbent.offer_schedule(first.schedule)


def _follow_paper(incumbent: Incumbent, start: Schedule | Draft | None) -> None:
    """It reads the instance itself, not the lowered problem, and only hands in its results."""
    options, clock = incumbent.options, incumbent.clock
    offer_start(incumbent, start)
    with clock.paused():
        if not import_unless_stopped("solver_core.paper.run", lambda: incumbent.interrupted):
            return
    from solver_core.paper.program import Limits
    from solver_core.paper.run import run_paper

    def report(trace: SchemeTrace) -> None:
        incumbent.trace = trace
        incumbent.raise_bound(trace.lower_bound)
        incumbent.announce(Activity.SOLVING)

    limits = Limits(clock, incumbent.is_out_of_time)
    for plan in run_paper(incumbent.problem.instance, options, limits, report):
        incumbent.offer_schedule(plan)


def _may_save_moves(incumbent: Incumbent) -> bool:
    best = incumbent.schedule
    is_searching = incumbent.options.method in ("auto", "exact", "eptas") and not incumbent.timed
    return bool(is_searching and best and len(best.moved)) and not incumbent.is_out_of_time()


def _explain(incumbent: Incumbent) -> str:
    """Why there is no schedule, as far as short solves of its parts can tell within the limit."""
    clock = incumbent.clock
    method = "greedy" if incumbent.options.method == "greedy" else "auto"
    end = min(clock.limit, clock.used + EXPLAINING_TRIALS * TRIAL_SECONDS)
    grace = clock.seconds + EVENING_SECONDS

    def trial(instance: Instance, gap: float) -> Incumbent:
        options = replace(incumbent.options, method=method, gap=gap, epsilon=None, gamma=None)
        part = _incumbent_for(with_enough_machines(instance), options, clock, stop=incumbent.stop)
        with clock.until(min(end, clock.used + TRIAL_SECONDS)):
            _search(part, None)
        return part

    instance = incumbent.instance
    # A fleet from a price list stands for any number of machines, but holds only those that a
    # plan could need. What is said of all its jobs on those few would be untrue of more.
    if len(misfit := misfit_jobs(instance)):
        # Without the other jobs, one of these might pay a set-up that they would have spared it.
        instance = with_jobs(instance, misfit).replace(setups=None, changeovers=None)
    conflict = smallest_conflict(
        instance,
        lambda part: trial(part, ANY_GAP).is_infeasible,
        lambda: clock.seconds > grace and (incumbent.interrupted or clock.used >= end),
    )
    if not conflict.uses("deadline"):
        return conflict_reason(conflict)
    # Jobs that may be rejected have no part in the earliest finish.
    penalties = np.where(np.isfinite(instance.penalties), 0, np.inf)
    open_ended = instance.replace(deadline=None, minimise="time", psi=1.0, penalties=penalties)
    return deadline_reason(instance, trial(open_ended, EARLIEST_FINISH_GAP).lower_bound, conflict)


def _load_kernels(incumbent: Incumbent, for_orders: bool = False) -> bool:
    """Get the compiled code ready, with the clock paused. False if stopped meanwhile."""
    with incumbent.clock.paused():
        if kernels.missing_kernels():
            incumbent.announce(Activity.COMPILING)
        incumbent.report(now=True)
        ready = kernels.load_kernels(lambda: incumbent.interrupted, for_orders)
    is_seeking = incumbent.schedule is None and incumbent.options.method != "eptas"
    incumbent.announce(Activity.SEEKING_FEASIBLE if is_seeking else Activity.SOLVING)
    return ready
