"""Types for a search on orders to try."""

from collections.abc import Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.timed import OrderedPlan, TimedProblem

TRIES = 20  # Random changes that are drawn before giving up on one within the limits.
GROWTH = 1.25  # Of the number of upgrades, from one fleet to the next.
FIRST_SHARE = 1 / 16  # Of the machines that are rich already. So many are added at the least.


def growing_fleets(cheap: Ints, rich: Ints, speeds: Floats) -> Iterator[Ints]:
    """From the cheap types to the rich ones, the fastest machines first."""
    differing = np.flatnonzero(cheap != rich)
    differing = differing[np.argsort(-speeds[differing], kind="stable")]
    count, first_step = 0, 1 + int(FIRST_SHARE * (len(cheap) - len(differing)))
    while count < len(differing):
        types = cheap.copy()
        types[differing[:count]] = rich[differing[:count]]
        yield types
        count = int(count * GROWTH) + first_step
    yield rich


def with_idle_machines_cheap(timed: TimedProblem, plan: OrderedPlan) -> OrderedPlan:
    """Where spend is the cost, each machine without a job takes its cheapest type."""
    if not timed.spend.any():
        return plan
    is_idle = np.bincount(plan.places + 1, minlength=timed.machine_count + 1)[1:] == 0
    cheapest = np.where(timed.allowed, timed.spend, np.inf).argmin(axis=1)
    return plan._replace(types=np.where(is_idle, cheapest, plan.types))


def nearby_types(
    timed: TimedProblem, types: Ints, loads: Floats, most_spend: float, rng: np.random.Generator
) -> Ints | None:
    """Types that differ on a few machines, within the budget and below this spend.

    Money is saved on machines with little load first.
    """
    costs, machines = timed.instance.activation_costs, np.arange(len(types))
    free = np.flatnonzero(timed.allowed.sum(axis=1) > 1)
    for _ in range(TRIES):
        new = types.copy()
        for machine in rng.choice(free, rng.geometric(0.5) - bool(timed.spend.any())).tolist():
            new[machine] = rng.choice(np.flatnonzero(timed.allowed[machine]))
        # Those that were just changed come last, or the change would be undone.
        keys = loads * rng.uniform(1, 2, len(loads)) + (new != types) * loads.max()
        for machine in np.argsort(keys).tolist():
            is_cheap = timed.spend[machines, new].sum() <= most_spend
            prices = costs[machine]
            cheaper = np.flatnonzero(timed.allowed[machine] & (prices < prices[new[machine]]))
            if is_cheap and costs[machines, new].sum() <= timed.instance.budget * (1 + ROUNDING):
                break
            new[machine] = rng.choice(cheaper) if len(cheaper) else new[machine]
        is_cheap = timed.spend[machines, new].sum() <= most_spend
        if is_cheap and (new != types).any() and timed.instance.exact_budget.allows(new):
            return new
    return None
