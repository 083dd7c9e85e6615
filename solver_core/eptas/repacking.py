"""Not the paper's: with a coarse gamma next fit loses too much, so small jobs are placed again."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from solver_core.base.arrays import Bools
from solver_core.model.schedule import Schedule
from solver_core.portfolio.context import Context
from solver_core.portfolio.local_search import LocalSearch
from solver_core.problem.problem import Plan
from solver_core.run.incumbent import Incumbent

GAP_DIVISOR = 10  # Its own gap is this much finer: the large jobs use up most of the target.


def repack(
    outer: Incumbent, plan: Plan, large: Bools, slices: int, stream: int
) -> Iterator[Schedule]:
    """Anneal with the types and large jobs held fast. After each slice, yield the best so far."""
    problem = outer.problem.with_types(plan.types).with_pins(plan, large)
    options = replace(outer.options, gap=outer.options.target_gap / GAP_DIVISOR)
    own = Incumbent(problem, options, outer.clock, stop=outer.stop)
    own.offer(Plan(plan.types, plan.places[~large]))
    if own.schedule is None or own.settled or not problem.job_count:
        return
    context = Context(own)
    candidate = context.add(context.evaluate(plan.types, None), always=True)
    own.raise_bound(min(candidate.relaxation.bound, own.cost))
    for _ in itertools.islice(LocalSearch(context, stream).run(), slices):
        yield own.schedule
        if own.settled or own.lower_bound >= outer.cost:
            return
