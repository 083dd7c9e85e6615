"""The variant for real sizes from end to end: passes, beside the trees that prove the bound."""

import itertools

from solver_core.eptas.passes import Precision
from solver_core.eptas.refinement import pass_series
from solver_core.eptas.run import Run
from solver_core.eptas.single_pass import single_pass
from solver_core.exact.enumeration import enumerate_all
from solver_core.model.schedule import Schedule
from solver_core.portfolio.auto import (
    SHARES,
    after_root,
    configuration_space,
    is_small,
    proof_tasks,
)
from solver_core.portfolio.context import Context
from solver_core.portfolio.type_search import TypeSearch
from solver_core.run.incumbent import Incumbent
from solver_core.run.scheduler import Task, at_share, run_tasks

DEFAULT_EPSILON = 0.1  # For a single pass at a given gamma.
DEFAULT_GAMMA = 1.0  # For a single pass at a given epsilon.
FIRST_SLICES = 60  # Of each search before a single pass. More find better types, but delay it.
FIRST_TIME_SHARE = 0.5  # The most of the time that they take together.
# Of the time, beside `auto`'s shares for the trees: the passes give the result. A second series
# has only quick passes, which soon have done what they can.
PASS_SHARES = 6.0, 1.5
TYPE_SEARCH_SHARE = 1.0  # More finds better types for the passes, but leaves them less time.


def run_scheme(incumbent: Incumbent, known: Schedule) -> None:
    """Make passes until the target gap is proven, or one pass at a given epsilon and gamma.

    `known` is any schedule. It limits the guesses, and is the result if no pass does better.
    """
    options = incumbent.options
    if options.epsilon or options.gamma:
        eps, gamma = options.epsilon or DEFAULT_EPSILON, options.gamma or DEFAULT_GAMMA
        _pass_once(incumbent, known, Precision(eps, gamma, is_fixed=True))
    else:
        _pass_until_proven(incumbent, known)


def _pass_once(incumbent: Incumbent, known: Schedule, precision: Precision) -> None:
    run = Run(incumbent, known, min(incumbent.options.target_gap, precision.eps), ends_proven=False)
    clock = incumbent.clock
    # One after the other and by count, so that the pass does not depend on the machine's load.
    slices = (itertools.islice(task, FIRST_SLICES) for task in _searches(run.context))
    with clock.until(clock.used + FIRST_TIME_SHARE * clock.remaining):
        run_tasks(run.known, [(1.0 for _ in itertools.chain.from_iterable(slices))])
    run_tasks(run.known, [at_share(single_pass(run, precision), 1.0)])
    if incumbent.schedule is None:
        run.take_known()
    run.publish()


def _pass_until_proven(incumbent: Incumbent, known: Schedule) -> None:
    run = Run(incumbent, known, incumbent.options.target_gap, ends_proven=True)
    passes = map(at_share, pass_series(run), PASS_SHARES)
    run_tasks(run.known, [*_searches(run.context), *(after_root(run.context, p) for p in passes)])
    if not incumbent.settled:
        run.take_known()
    run.publish()


def _searches(context: Context) -> list[Task]:
    """The tasks that raise the bound, and find types and makespans for the passes to try."""
    tasks = proof_tasks(context, configuration_space(context))
    if not context.problem.types_are_fixed:
        tasks.append(TypeSearch(context).run(TYPE_SEARCH_SHARE))
    if is_small(context.problem):
        tasks.append(at_share(enumerate_all(context.incumbent, context.prices), SHARES.enumeration))
    return tasks
