import threading

import numpy as np
import pytest
from hypothesis import assume, given, settings

from solver_core import InputError, Instance, Options, solve
from solver_core.analysis.sweeps.loosening import (
    budgets_to_try,
    proven_bounds,
    sweep_budget,
    sweep_moves,
)
from solver_core.analysis.sweeps.spend import fleet_table, frontier, on_own_terms, sweep_spend
from solver_core.analysis.sweeps.trade import makespan_bound, power_bound, power_found, sweep_trade
from solver_core.planning.fleet import fleet_for_deadline
from tests.analysis.plans import SEEDS, cluster, random_plan, ruled_plan, same_jobs
from tests.oracle import INF, all_schedules, optimum, small_instance

GREEDY = Options(method="greedy")
ROUNDING = 1 + 1e-9


def test_budgets_are_sums_that_can_be_spent_and_include_the_present_one():
    instance = Instance([[INF, 1]], [1] * 3, activation_costs=[[0, 0.1]] * 3, budget=0.25)
    assert budgets_to_try(instance) == [0, 0.1, 0.2, 0.25, 0.3]


def test_a_sweep_that_could_show_nothing_is_refused():
    with pytest.raises(InputError, match="changes nothing"):
        budgets_to_try(Instance([1], [1]))


@settings(max_examples=40)
@given(SEEDS)
def test_the_optimum_lies_between_each_budget_s_bound_and_its_plan(seed):
    instance = small_instance(seed, max_jobs=5)
    try:
        budgets = budgets_to_try(instance, count=3)
    except InputError:
        assume(False)
    points = sweep_budget(instance, budgets, GREEDY)
    costs = [point.schedule.cost if point.schedule else INF for point in points]
    assert costs == sorted(costs, reverse=True)
    for point, bound, cost in zip(points, proven_bounds(points), costs, strict=True):
        assert bound / ROUNDING <= optimum(instance.replace(budget=point.limit)) <= cost * ROUNDING
        assert point.schedule is None or point.schedule.instance.budget == point.limit


@settings(max_examples=40)
@given(SEEDS)
def test_no_plan_with_the_same_jobs_lies_under_the_trade_off_band(seed):
    plan = random_plan(seed)
    points = sweep_trade(plan, GREEDY)
    powers, makespans = all_schedules(same_jobs(plan, psi=0))
    assert makespan_bound(points) <= makespans.min() * ROUNDING
    assert (power_bound(points, makespans) <= powers * ROUNDING).all()
    for point in points:
        assert ((point.schedule.assignment < 0) == (plan.assignment < 0)).all()
        assert (point.lower_bound or 0) <= optimum(point.schedule.instance) * ROUNDING
        assert power_found(points, np.array([point.makespan])) <= point.power_sum


def test_stop_ends_a_sweep_and_keeps_its_points():
    plan, stop = cluster(), threading.Event()
    seen = sweep_budget(plan.instance, [15, 9, 12], GREEDY, lambda _: stop.set(), stop, plan)
    assert [point.limit for point in seen] == [9]
    assert seen[0].schedule.cost <= plan.cost


def test_each_further_move_gains_less():
    instance = Instance([4, 3, 2, 1, 1, 1], [1, 1, 1], homes=[0] * 6)
    points = sweep_moves(instance)
    assert [(point.limit, point.schedule.cost) for point in points] == [
        (0, 12),
        (1, 8),
        (2, 5),
        (3, 4),
    ]
    assert proven_bounds(points) == pytest.approx([12, 8, 5, 4])


def priced_fleet():
    """Six jobs take 4 h on a small machine at 1, and 1 h on a big one at 3."""
    jobs = Instance([[4, 1]] * 6, [1], type_names=["Small", "Big"], time_unit="h")
    return solve(fleet_for_deadline(jobs, 3, {"Small": 1, "Big": 3})).schedule


def test_a_sooner_finish_may_buy_more_machines_than_the_instance_has():
    header, rows = fleet_table(sweep_spend(priced_fleet()))
    assert header == ["Finish (h)", "Spend", "Proven bound", "Fleet", "Small", "Big"]
    assert [(row[0], row[1], row[3]) for row in rows] == [
        (1, 18, "6 × Big"),
        (2, 9, "3 × Big"),
        (3, 6, "2 × Big"),
        (4, 5, "2 × Small + 1 × Big"),
        (5, 4, "1 × Small + 1 × Big"),
        (6, 3, "1 × Big"),
    ]


@settings(max_examples=12)
@given(SEEDS)
def test_no_fleet_undercuts_a_point_s_bound_and_each_point_loads_with_the_user_s_data(seed):
    plan = ruled_plan(seed)
    try:
        points = frontier(sweep_spend(plan, GREEDY))
    except InputError:
        assume(False)
    for point in points:
        assert point.lower_bound <= optimum(point.schedule.instance) * ROUNDING
        loaded, bound = on_own_terms(point, plan.instance)
        assert (bound or 0) <= optimum(loaded.instance) * ROUNDING
        limits = {"budget": plan.instance.budget, "deadline": plan.instance.deadline}
        assert loaded.instance.replace(**limits).same_data(plan.instance)
