"""The task that bounds lateness."""

from collections.abc import Callable, Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.timed.lateness_prices import TimePrices
from solver_core.bounds.timed.lateness_simple import pool_machines
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

# Intervals, temperature and steps. A round gains about a third of what the one before it did.
ROUNDS = (16, 5e-3, 30), (32, 1.5e-3, 40), (64, 4e-4, 60), (128, 1e-4, 80), (256, 3e-5, 80)


def suits_lateness(timed: TimedProblem) -> bool:
    """Whether jobs that cost something when late compete for time."""
    durations = timed.least_durations[timed.late_costs > 0]
    return bool(timed.lateness_weight and ((durations > 0) & (durations < np.inf)).any())


def bound_lateness(
    incumbent: Incumbent,
    timed: TimedProblem,
    suggest: Callable[[Floats, Ints | None], None] = lambda starts, places: None,
) -> Iterator[None]:
    """Raise the bound by prices, and `suggest` the starts that the jobs would like at them."""
    pools = pool_machines(timed)
    for falling in (True, False)[: 1 + timed.heads.any()]:
        prices = TimePrices(incumbent, timed, pools, falling)
        for settings in ROUNDS:
            yield from prices.improve(*settings)
            suggest(prices.starts, None)
