"""A choice of types worth searching, with the dual prices that say where its jobs belong."""

import math
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.cuts import Cut
from solver_core.bounds.prices import PriceSearch, Relaxation
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.problem.problem import Plan
from solver_core.search import construction_kernels as kernels

HOPED_LOSS = 0.5  # Untried types are hoped to lose this share of the usual; less favours them more.
UNTRIED_CAP = 2  # Types without a plan are taken to cost at most this many times their estimate.
UNTRIED_HANDICAP = 0.3  # Plus this share of their gap, so that failing types fall behind.
HOPE_ROUNDS = 3  # After this many rounds half the hope is gone; more stays longer with each choice.
HUGE = 1e308  # Finite, so that it still compares below a barred option.


@dataclass(eq=False)
class Candidate:
    """A type for each machine, with its price relaxation and what search has found on it.

    `estimate` is about the least cost on these types; it is no proven bound.

    `plan` is the best found on them, at `cost`; or, while that is infinite, the latest attempt.
    """

    types: Ints
    relaxation: Relaxation
    estimate: float
    cut: Cut  # predicts the cost of other types
    plan: Plan | None = None
    cost: float = math.inf
    rounds: int = 0

    def expected_cost(self, best_cost: float, usual_loss: float) -> float:
        """The cost to hope for: near the estimate at first, and more and more what search found.

        `usual_loss` is by how much the best plan lies above the estimate for its own types.
        """
        found = self.cost
        hope = self.estimate + HOPED_LOSS * usual_loss
        if found == math.inf:
            found = min(best_cost, UNTRIED_CAP * self.estimate)
            found += UNTRIED_HANDICAP * abs(found - self.estimate)
        return found - max(found - hope, 0) / (1 + (self.rounds / HOPE_ROUNDS) ** 2)


@dataclass(frozen=True)
class PricedJobs:
    """Jobs x (a candidate's pools, then rejection): sizes, and what they cost at its prices."""

    pools: Ints
    columns: Ints  # per machine: its pool's column, or -1 if it can take no job
    sizes: Floats
    costs: Floats


def price_jobs(search: PriceSearch, candidate: Candidate, makespan: float) -> PricedJobs:
    """What each job would pay in each of the candidate's pools, at its dual prices.

    A job that cannot end by `makespan` in a pool has an infinite cost there.
    """
    problem, fleet = search.problem, search.fleet
    prices = candidate.relaxation.prices
    kinds = fleet.kinds_of(candidate.types)
    pools = np.unique(search.pools.of_kind[kinds[problem.live[candidate.types]]])
    sizes = search.pools.sizes(pools, np.full(len(pools), np.inf))
    costs = sizes * np.append(prices.work[pools], 1)
    in_pools = costs[:, :-1]
    if problem.has_capacities:
        in_pools += problem.demands[:, None] * prices.demand[pools]
    if problem.power_weight:
        # Prices miss what a job costs that is longer than a machine's whole share.
        speeds = search.pools.greatest(kinds, fleet.speeds[kinds])[pools]
        np.maximum(in_pools, problem.power(sizes[:, :-1] / speeds), out=in_pools)
    rooms = search.pools.greatest(kinds, fleet.rooms(makespan)[kinds])[pools]
    in_pools[~(sizes[:, :-1] <= np.minimum(rooms, HUGE))] = np.inf
    return PricedJobs(pools, search.pools.columns(pools)[kinds], sizes, costs)


def construct(search: PriceSearch, candidate: Candidate, makespan: float) -> Plan:
    """Follow the fractional plan: each job to its pool, longest first to where most room is.

    A job that fits no pool within `makespan` stays UNDECIDED.
    """
    problem = search.problem
    priced = price_jobs(search, candidate, makespan)
    order = np.argsort(-problem.least_sizes)
    chosen = np.empty(problem.job_count, dtype=np.int64)
    kernels.round_shares(priced.costs, order, candidate.relaxation.softness, chosen)
    places = np.where(chosen == len(priced.pools), REJECTED, UNDECIDED)
    rooms = candidate.relaxation.work[search.fleet.kinds_of(candidate.types)]
    rules = problem.job_sets, *problem.labels, *problem.labels.inverse()
    capacities = problem.capacities.copy()
    for column in range(len(priced.pools)):
        jobs = order[chosen[order] == column]
        machines = np.flatnonzero(priced.columns == column)
        jobs = jobs[np.argsort(-priced.sizes[jobs, column], kind="stable")]
        kernels.fill_by_room(
            priced.sizes[jobs, column], jobs, machines[np.argsort(-rooms[machines])], rooms,
            problem.demands, capacities, problem.sets, rules, places,
        )  # fmt: skip
    search.clock.charge(5e-4 + 2e-7 * problem.job_count + 2e-8 * priced.costs.size)
    return Plan(candidate.types, places)
