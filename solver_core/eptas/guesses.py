"""Section 4: the paper tries every guess. Here a few come from the prices and the best plan."""

from typing import NamedTuple

from solver_core.portfolio.auto import FEW_MACHINES
from solver_core.portfolio.context import Context
from solver_core.search.candidate import Candidate

FREE_MAKESPAN = 1.1  # Where the makespan costs nothing: the guess over the longest relaxed load.
ROUNDS_PER_PASS = 3  # A pass tells more about a candidate than a round of annealing does.


class Guess(NamedTuple):
    """The machines' types, which settle mu(t), and the first makespan O to try on them.

    If it `is_open`, the dive may choose other types.
    """

    candidate: Candidate
    makespan: float
    is_open: bool = False


def may_open_types(context: Context) -> bool:
    """Whether the machines are too many for the trees to settle their types."""
    return not context.problem.types_are_fixed and context.problem.machine_count > FEW_MACHINES


def priced_guess(context: Context, spare: float = 0.0, *, is_open: bool = False) -> Guess:
    """The most promising types, at the makespan of their relaxation.

    Where the cost is the makespan alone, the guess is at least the share `spare` above the bound.
    """
    problem = context.problem
    candidate = next(iter(context.ranked()), None) or known_guess(context).candidate
    candidate.rounds += ROUNDS_PER_PASS
    makespan = candidate.relaxation.makespan
    if problem.is_pure_makespan:
        # What these types cannot reach, others may.
        makespan = max(0.0 if is_open else candidate.estimate, context.least_makespan * (1 + spare))
    elif not problem.makespan_weight:
        kinds = context.fleet.kinds_of(candidate.types)
        loads = context.fleet.idle_loads[kinds] + candidate.relaxation.work[kinds] / problem.speeds
        makespan = FREE_MAKESPAN * loads.max()
    return Guess(candidate, max(makespan, context.least_makespan), is_open)


def known_guess(context: Context) -> Guess:
    """The types and the makespan of the best plan known. Unlike prices, it sees whole jobs."""
    plan = context.incumbent.plan
    assert plan is not None
    candidate = context.candidate_for(plan.types)
    candidate = candidate or context.add(context.evaluate(plan.types, context.root), always=True)
    return Guess(candidate, context.problem.makespan_and_cost(plan)[0])
