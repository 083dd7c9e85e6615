"""The task that bounds lateness: prices on time at any size, then a tree on small problems."""

from collections.abc import Callable, Iterator

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.timed.lateness_prices import TimePrices
from solver_core.bounds.timed.lateness_simple import pool_machines
from solver_core.bounds.timed.lateness_tree import SequenceTree, tick_for
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

# Intervals, temperature and steps. A round gains about a third of what the one before it did.
COARSE_ROUNDS = (16, 5e-3, 30), (32, 1.5e-3, 40), (64, 4e-4, 60)
FINE_ROUNDS = (128, 1e-4, 60), (256, 3e-5, 80), (512, 1e-5, 100), (1024, 3e-6, 100)
SMALL_GAIN = 0.02  # Of the gap. After a round that gains less, finer ones are not worth it.
# If this share of the jobs needs less than this share of the time, a grid for them is tried too.
USUAL_JOBS, NEAR_END = 0.9, 0.25
LEAD = 0.25  # Of its duration. A long job that is dispatched so much sooner finds a better gap.


def suits_lateness(timed: TimedProblem) -> bool:
    """Whether lateness is the goal, and some job can add to it."""
    return bool(timed.lateness_weight and timed.machine_count and timed.late_costs.any())


def bound_lateness(
    incumbent: Incumbent,
    timed: TimedProblem,
    suggest: Callable[[Floats], None],
) -> Iterator[None]:
    """Raise the bound, and `suggest` the starts that the jobs would like at its prices."""
    pools = pool_machines(timed)
    least = row_minimum(pools.durations)
    if not ((least > 0) & (least < np.inf)).any():
        return
    lead = LEAD * np.nan_to_num(least, posinf=0)
    # Only work that arrives later makes prices rise, and only falling ones see time that is lost.
    may_rise = timed.heads.any()
    loses_time = timed.has_setups or len(timed.downtime) or pools.paces.min() < 1
    kinds = [True] * bool(loses_time or not may_rise) + [False] * bool(may_rise)
    rivals = [TimePrices(incumbent, timed, pools, falling, 1) for falling in kinds]
    near = TimePrices(incumbent, timed, pools, kinds[0], USUAL_JOBS)
    rivals += [near] * (near.end < NEAR_END * rivals[0].end)
    for settings in COARSE_ROUNDS:
        for prices in rivals:
            yield from prices.improve(*settings)
        prices = max(rivals, key=lambda prices: prices.bound)
        suggest(prices.starts - lead)
    for settings in FINE_ROUNDS:
        before = prices.bound
        yield from prices.improve(*settings)
        suggest(prices.starts - lead)
        if settings == FINE_ROUNDS[0] and tick_for(timed, pools, prices.end):
            yield from SequenceTree(incumbent, timed, pools, prices.end).search(prices.job_prices)
        if prices.bound - before < SMALL_GAIN * (incumbent.cost - prices.bound):
            return
