from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies

from solver_core import Instance
from solver_core.bounds.grid import Grid
from solver_core.bounds.patterns.pricing import Pricer, Prices
from solver_core.bounds.patterns.space import PatternSpace
from solver_core.bounds.price_search import PriceSearch
from solver_core.bounds.prices import Market
from solver_core.bounds.profile import Profile
from solver_core.bounds.region import Region
from solver_core.run.clock import Clock
from solver_core.run.problem import Problem
from tests.oracle import all_schedules
from tests.solving import instances

seeds = strategies.integers(0, 2**32)


def best_of(instance):
    """The optimum, and the makespan of a schedule that reaches it."""
    costs, makespans = all_schedules(instance)
    assume(len(costs) and costs.min() > 0)
    return costs.min(), makespans[costs.argmin()]


@settings(max_examples=150)
@given(instances, seeds)
def test_any_prices_on_work_prove_a_true_bound(instance, seed):
    best, makespan = best_of(instance)
    problem, rng = Problem(instance), np.random.default_rng(seed)
    region = Region.whole(problem, 0, best).between(0, makespan * rng.choice([1, 1.01, 2]))
    search = PriceSearch(problem, Clock(inf, True), lambda: False)
    found = search.relax(region, 2 * best)
    assert found.bound <= best
    market = Market(problem, search.grid, region)
    prices = found.prices * rng.uniform(0.5, 1.5, problem.type_count)
    tolls = rng.random((len(market.ends), len(region.rules))) * best / 100
    supplies = [market.supply(end, prices, toll) for end, toll in enumerate(tolls)]
    demand = market.demand(prices, search.job_blocks, search.job_block_count)
    assert market.bound(prices, tolls, demand, supplies) <= best


@settings(max_examples=150)
@given(instances, seeds)
def test_any_prices_on_items_prove_a_true_bound(instance, seed):
    best, makespan = best_of(instance)
    problem, rng = Problem(instance), np.random.default_rng(seed)
    space = PatternSpace.if_small(problem, makespan)
    assume(space is not None)
    task = space.task().within(Region.whole(problem, 0, best))
    prices = Prices(
        rng.random(space.item_count) * best / 2, rng.random(len(task.rules)) * best / 99
    )
    pricer = Pricer(space, task, 1.3 * makespan, Clock(inf, True))
    rest = pricer.bounds(prices, np.array([makespan, 1.3 * makespan]))
    assert instance.psi * makespan + rest.max() <= best * (1 + 1e-14)


@given(instances)
def test_a_refined_profile_still_holds_the_best_makespan(instance):
    _, makespan = best_of(instance)
    grid, profile = Grid(Problem(instance)), Profile.flat(0, 1.7 * makespan, 0)
    for _ in range(3):
        holds = (profile.lows <= makespan * (1 + 1e-14)) & (makespan <= profile.highs * (1 + 1e-11))
        assert holds.any()
        profile = profile.refined(int(holds.argmax()), grid)


def test_prices_find_the_value_of_the_assignment_lp():
    # The third job splits 2 : 1 between the machines, which then both end at 4.
    instance = Instance([[2, 9], [9, 2], [3, 6]], [1, 1], activation_costs=[[0, inf], [inf, 0]])
    problem = Problem(instance)
    search = PriceSearch(problem, Clock(inf, True), lambda: False)
    assert search.relax(Region.whole(problem, 0, 10), 10).bound == pytest.approx(4)
