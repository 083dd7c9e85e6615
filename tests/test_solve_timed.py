"""`solve` where the order matters."""

import random
import threading

import numpy as np
import pytest

from solver_core import InputError, Instance, Options, Schedule, Status, fleet_for_deadline, solve
from solver_core.portfolio import first_timed_plan
from solver_core.run import kernels
from tests.benchmarks.instances import make
from tests.oracle import INF
from tests.solving import ALL_THE_WAY
from tests.timed_oracle import TIME_RULES, timed_instance, timed_optimum

BRIEFLY = Options(time_limit=0.15, reproducible=True)


@pytest.mark.parametrize("method", ["greedy", "auto", "exact"])
def test_every_method_agrees_with_enumeration(method):
    options = Options(method=method, gap=0, time_limit=20, reproducible=True)
    for seed in range(40):
        best, result = timed_optimum(timed_instance(seed)), solve(timed_instance(seed), options)
        if method == "greedy" and result.status is Status.UNKNOWN:
            continue
        assert (result.status is Status.INFEASIBLE) == (best == INF), seed
        if best < INF:
            assert result.lower_bound <= best * (1 + 1e-9) <= result.cost * (1 + 2e-9), seed
            assert method == "greedy" or result.status is Status.OPTIMAL, seed


@pytest.mark.parametrize("method", ["paper", "eptas"])
@pytest.mark.parametrize("rule", TIME_RULES)
def test_the_scheme_refuses_each_rule_of_time_by_name(method, rule):
    plain = Instance([1, 2, 3, 4, 5, 6], [1, 1, 1])
    instance = plain.replace(**TIME_RULES[rule](random.Random(1), plain, 1))
    word = {"setups": "set-ups", "after": "precedence"}.get(rule, rule)
    with pytest.raises(InputError, match=f'"{method}" does not take .*{word}'):
        solve(instance, Options(method=method))


def test_a_job_between_two_others_may_shorten_the_plan():
    table = {"families": list("abc"), "times": [[0, 1, 50], [50, 0, 1], [50, 50, 0]]}
    instance = Instance(
        [1, 1, 1], [1], families=list("cba"), changeovers=table, penalties=[INF, 0, INF]
    )
    result = solve(instance, ALL_THE_WAY)
    assert (result.cost, result.lower_bound) == (5, 5)
    assert result.schedule.jobs_on(0).tolist() == [2, 1, 0]


def test_of_plans_that_are_on_time_the_one_that_ends_first_is_taken():
    instance = Instance([3, 3, 2, 2, 2], [1, 1], dues=[99] * 5, minimise="lateness")
    plan = solve(instance, ALL_THE_WAY).schedule
    assert (plan.cost, plan.breakdown.makespan) == (0, 6)


@pytest.mark.parametrize("releases", [None, [0, 0, 0, 1]])
def test_lateness_is_saved_where_that_is_free(releases):
    instance = Instance([2] * 4, [1, 1], dues=[4, 2, 2, 4], releases=releases)
    plan = solve(instance, ALL_THE_WAY).schedule
    assert (plan.cost, plan.breakdown.late_jobs) == (4, 0)


def test_an_order_set_by_hand_outranks_due_dates_that_are_not_the_goal():
    instance = Instance([2, 2], [1], dues=[2, 4], ranks=[2, 1])
    assert solve(instance, ALL_THE_WAY).schedule.jobs_on(0).tolist() == [1, 0]


def test_no_job_moves_for_nothing():
    homes = np.arange(24) % 4
    instance = Instance([2] * 24, [1] * 4, homes=homes, releases=np.arange(24) // 4)
    plan = solve(instance, ALL_THE_WAY).schedule
    assert (plan.cost, len(plan.moved)) == (12, 0)


def test_the_fewest_machines_allow_for_set_ups():
    instance = Instance(
        [[INF, 3]] * 12, [1] * 12, activation_costs=[[0, 1]] * 12, families=list("abc") * 4,
        setups=[4] * 12, deadline=10, minimise="spend",
    )  # fmt: skip
    result = solve(instance, ALL_THE_WAY)
    assert (result.cost, result.lower_bound) == (6, 6)


@pytest.mark.parametrize("kind", ["families", "changeovers"])
def test_a_price_list_gets_a_plan_though_it_has_hardly_a_machine_to_spare(kind):
    fleet = fleet_for_deadline(make(kind, 500, 9, 1), 700)
    result = solve(fleet, Options(time_limit=0.3, reproducible=True))
    assert result.gap < 0.1


def test_a_start_keeps_its_order():
    instance = Instance([1, 1], [1], releases=[5, 0])
    start = Schedule(instance, [0], [0, 0], [1, 0])
    assert solve(instance, Options(time_limit=0), start=start).cost == start.cost == 6


def test_a_reproducible_run_gives_the_same_plan_and_improves_on_greedy():
    instance = make("workshop", 60, 5, 1)
    one, other = (solve(instance, BRIEFLY).schedule for _ in range(2))
    assert np.array_equal(one.order, other.order)
    assert one.cost < solve(instance, Options(method="greedy")).cost


def test_a_stop_keeps_the_best_plan():
    stop = threading.Event()
    options = Options(gap=0, time_limit=np.inf)
    result = solve(make("workshop", 200, 8, 1), options, lambda r: r.schedule and stop.set(), stop)
    assert result.status is Status.FEASIBLE


def test_a_large_instance_gets_a_rough_plan_before_it_is_dispatched(monkeypatch):
    monkeypatch.setattr(first_timed_plan, "MOST_DISPATCHED_AT_ONCE", 10)
    costs = []
    result = solve(
        make("precedence", 90, 6, 1), Options(method="greedy"), lambda r: costs.append(r.cost)
    )
    assert next(filter(None, costs)) > result.cost


def test_a_plain_instance_loads_no_kernel_for_orders():
    extra = set(kernels._needed(True)) - set(kernels._needed(False))
    assert "solver_core.search.orders.annealing_kernels" in extra
    assert "solver_core.search.annealing_kernels" not in extra
