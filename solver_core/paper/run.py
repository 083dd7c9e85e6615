"""Theorem 1: the scheme from end to end."""

import contextlib
import logging
from collections.abc import Callable

from solver_core.base.progress import Cancelled
from solver_core.model.instance import Instance
from solver_core.model.result import PAPER_EPSILON, Options
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.paper import lemmas
from solver_core.paper.conversion import Conversion
from solver_core.paper.counting import refuse_hopeless, refuse_too_many
from solver_core.paper.guesses import Guesses
from solver_core.paper.list_scheduling import list_schedule
from solver_core.paper.program import Limits
from solver_core.paper.rounding import Rounded
from solver_core.paper.search import Search
from solver_core.paper.tracing import Tracer


def run_paper(
    instance: Instance, options: Options, limits: Limits, report: Callable[[SchemeTrace], None]
) -> list[Schedule]:
    """Return the scheme's plan, and a list schedule too if the run is cut short.

    `report` gets the trace after each box of guesses, and last of all the final one. Its bound is
    infinite if no guess has a solution.
    """
    rounded = Rounded(instance, options.epsilon or PAPER_EPSILON, options.gamma)
    refuse_hopeless(rounded)
    tracer = Tracer(rounded, options, limits.clock)
    try:
        quick = list_schedule(rounded.instance, limits.poll)
    except Cancelled:
        return []
    guesses = Guesses.all(rounded, quick)
    refuse_too_many(guesses, quick)
    tracer.lap("Rounding")

    search = Search(guesses, limits)
    conversion = None
    is_finished = False
    with contextlib.suppress(Cancelled):
        for _ in search.steps():
            tracer.lap("Guesses and MILPs")
            if search.best and not (conversion and conversion.solution is search.best):
                conversion = Conversion(search.best, limits)  # At once, as a stop may come.
                tracer.lap("Conversion")
            report(tracer.of_search(search, is_finished=False))
        is_finished = True

    trace = tracer.of_search(search, is_finished=is_finished)
    if conversion:
        checks = lemmas.check_lemmas(conversion, search.bound)
        guarantee = lemmas.guarantee(rounded) if is_finished else None
        if guarantee and (broken := [check for check in checks if not check.holds]):
            logging.getLogger(__name__).warning("Dropped the guarantee: %s", broken)
            guarantee = None
        trace = tracer.of_conversion(trace, conversion, checks, guarantee)
    report(trace)
    plans = [conversion.real_schedule] if conversion else []
    if quick and not (conversion and is_finished):
        plans.append(rounded.as_real(quick))
    return plans
