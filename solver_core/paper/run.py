"""Theorem 1: the scheme from end to end."""

import contextlib
import logging
import math
from collections.abc import Callable

from solver_core.base.errors import InputError
from solver_core.base.progress import Cancelled
from solver_core.model.instance import Instance
from solver_core.model.result import Options, relative_gap
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.paper import lemmas
from solver_core.paper.configurations import estimate_count
from solver_core.paper.conversion import Conversion
from solver_core.paper.guesses import Guesses
from solver_core.paper.list_scheduling import list_schedule
from solver_core.paper.nice import make_nice
from solver_core.paper.program import Limits
from solver_core.paper.rounding import Rounded
from solver_core.paper.search import Search
from solver_core.paper.tracing import Tracer

MOST_CONFIGURATIONS = 40_000  # Beyond this one MILP takes many seconds, and a run needs dozens.
COMFORTABLE_CONFIGURATIONS = 6_000  # A suggested setting should finish in the default time.
# What a refusal suggests, from fine to coarse. A gamma of None is the paper's.
SETTINGS = (
    (0.02, None), (0.05, None), (0.1, None), (0.2, None), (0.1, 1), (0.2, 1), (0.25, 1),
    (0.25, 0.5), (0.5, 1), (0.5, 0.1), (0.9, 0.1),
)  # fmt: skip


def run_paper(
    instance: Instance, options: Options, limits: Limits, report: Callable[[SchemeTrace], None]
) -> list[Schedule]:
    """Return the scheme's plan, and a list schedule too if the run is cut short.

    `report` gets the trace after each box of guesses, and last of all the final one. Its bound is
    infinite if no guess has a solution.
    """
    rounded = _rounded(instance, options.epsilon or lemmas.PAPER_EPSILON, options.gamma)
    tracer = Tracer(rounded, options, limits.clock)
    try:
        first = list_schedule(rounded.instance, limits.poll)
    except Cancelled:
        return []
    guesses, ceiling = _guesses(rounded, first)
    _refuse_too_many(guesses, first)
    tracer.lap("Rounding")
    search = Search(guesses, ceiling, limits)
    conversion = None
    with contextlib.suppress(Cancelled):
        for _ in search.steps():
            tracer.lap("Guesses and MILPs")
            if search.best and not (conversion and conversion.solution is search.best):
                conversion = Conversion(search.best, limits)  # At once: a stop may come.
                tracer.lap("Conversion")
            report(trace := tracer.of_search(guesses, search))
            if conversion and options.gap and not search.is_finished:
                cost = rounded.as_real(conversion.schedule).cost
                if relative_gap(cost, trace.lower_bound) <= options.gap:
                    break
    is_finished = search.is_finished
    trace = tracer.of_search(guesses, search)
    plans = [] if is_finished and conversion or first is None else [first]
    if conversion:
        checks = lemmas.check_lemmas(conversion, search.bound)
        guarantee = lemmas.guarantee(rounded) if is_finished else None
        if guarantee and (broken := [check for check in checks if not check.holds]):
            logging.getLogger(__name__).warning("Dropped the guarantee: %s", broken)
            guarantee = None
        trace = tracer.of_run(trace, conversion, checks, guarantee, is_finished=is_finished)
        plans.insert(0, conversion.schedule)
    report(trace)
    return [rounded.as_real(plan) for plan in plans]


def _rounded(instance: Instance, eps: float, gamma: float | None) -> Rounded:
    return Rounded(instance, eps, gamma or lemmas.paper_gamma(eps, instance.type_count))


def _guesses(rounded: Rounded, plan: Schedule | None) -> tuple[Guesses, float]:
    """The guesses that a plan leaves open, and its cost once it is rounded and made nice."""
    cost = math.inf
    if plan is not None:
        plan = Schedule(rounded.instance, plan.machine_types, plan.assignment)
        cost = make_nice(plan, rounded.eps).cost
    return Guesses.all(rounded, cost), cost


def _refuse_too_many(guesses: Guesses, plan: Schedule | None) -> None:
    if (count := estimate_count(guesses)) <= MOST_CONFIGURATIONS:
        return
    rounded = guesses.rounded
    advice = 'No coarser setting would fit: use "eptas" or "auto"'
    for eps, gamma in SETTINGS:
        coarser = _rounded(rounded.real, eps, gamma)
        if estimate_count(_guesses(coarser, plan)[0]) <= COMFORTABLE_CONFIGURATIONS:
            advice = f"Epsilon {eps:g} with the paper's gamma would fit"
            if gamma:
                advice = f"Epsilon {eps:g} with gamma {gamma:g} would fit, with no guarantee"
            advice += '; "eptas" takes any size'
            break
    number = f"{float(f'{count:.2g}'):,.0f}" if count < 1e9 else f"10^{math.log10(count):.0f}"
    raise InputError(
        f"With epsilon {rounded.eps:g} and gamma {rounded.gamma:g} there are about {number} "
        f'configurations, and the method "paper" takes {MOST_CONFIGURATIONS:,}. {advice}'
    )
