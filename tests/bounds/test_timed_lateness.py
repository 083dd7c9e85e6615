import numpy as np
import pytest

from solver_core import Instance, Schedule
from solver_core.bounds.timed import lateness, lateness_prices, lateness_tree
from solver_core.bounds.timed.lateness_simple import simple_lateness_bound
from solver_core.problem.timed_lowering import lower_timed
from tests.timed_oracle import TIME_RULES, timed_incumbent, timed_instance, timed_optimum

OTHER_RULES = [rule for rule in TIME_RULES if rule != "lateness"]


@pytest.fixture(autouse=True)
def _short_search(monkeypatch):
    monkeypatch.setattr(lateness, "COARSE_ROUNDS", [(16, 5e-3, 8)])
    monkeypatch.setattr(lateness, "FINE_ROUNDS", [(64, 2e-4, 12)])
    monkeypatch.setattr(lateness_tree, "ROUNDED_NODES", 2000)
    monkeypatch.setattr(lateness_tree, "MOST_NODES", 5000)
    monkeypatch.setattr(lateness_tree, "PATIENCE", 5)


def late_instance(seed, max_jobs=4):
    rules = [rule for k, rule in enumerate(OTHER_RULES) if seed * 7 // 2 >> k & 1]
    return timed_instance(seed, (*rules, "lateness"), max_jobs)


@np.errstate(all="ignore")
def proven(instance, plan=None, suggest=lambda starts: None):
    incumbent = timed_incumbent(instance, gap=0)
    if plan:
        incumbent.offer_schedule(plan)
    if lateness.suits_lateness(incumbent.timed):
        list(lateness.bound_lateness(incumbent, incumbent.timed, suggest))
    return incumbent.lower_bound


@pytest.mark.parametrize("seed", range(30))
def test_no_bound_passes_the_optimum(seed):
    instance = late_instance(seed, 3)
    optimum = timed_optimum(instance) * (1 + 1e-12)
    assert simple_lateness_bound(lower_timed(instance)) <= optimum
    assert proven(instance) <= optimum


def test_the_simple_bound_sees_an_overload():
    instance = Instance([1] * 200, [1, 1], dues=[0] * 200, minimise="lateness")
    assert 0.95 * 10100 < simple_lateness_bound(lower_timed(instance)) <= 10100


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_reaches_the_optimum_below_a_poor_plan(seed, monkeypatch):
    monkeypatch.setattr(lateness_tree, "PATIENCE", 30)
    draw = np.random.default_rng(seed).integers
    instance = Instance(
        2 * draw(1, 6, 5), [1, 1 + seed % 2], releases=draw(0, 8, 5) * (seed > 3),
        dues=draw(0, 12, 5), late_costs=draw(1, 4, 5), minimise="lateness",
    )  # fmt: skip
    assert proven(instance, Schedule(instance, [0, 0], [0, 0, 1, 1, 1])) == timed_optimum(instance)


@pytest.mark.parametrize(
    ("rules", "optimum"),
    [
        pytest.param({}, 40, id="none"),
        pytest.param({"setups": [2] * 4}, 60, id="set-ups"),
        pytest.param({"downtime": [[(8, 18)]]}, 60, id="downtime"),
        pytest.param({"releases": [0, 20, 20, 20], "dues": [4, 20, 20, 20]}, 24, id="a late rush"),
        pytest.param(
            {"late_costs": [0, 1, 0, 1], "after": [None, ["a"], None, ["c"]]}, 24, id="precedence"
        ),
    ],
)
def test_the_prices_on_time_see_each_rule(rules, optimum, monkeypatch):
    monkeypatch.setattr(lateness, "FINE_ROUNDS", [(64, 4e-4, 60)])
    monkeypatch.setattr(lateness, "tick_for", lambda *_: 0)
    rules = {"dues": [0] * 4} | rules
    instance = Instance([4] * 4, [1], job_names=list("abcd"), minimise="lateness", **rules)
    assert 0.9 * optimum < proven(instance) <= optimum


def test_a_sample_sets_the_prices_for_all_and_they_order_the_jobs(monkeypatch):
    monkeypatch.setattr(lateness, "FINE_ROUNDS", [(64, 4e-4, 60)])
    monkeypatch.setattr(lateness, "tick_for", lambda *_: 0)
    monkeypatch.setattr(lateness_prices, "SAMPLE", 40)
    sizes, suggested = np.arange(1.0, 201), []
    instance = Instance(sizes, [1], dues=[0] * 200, minimise="lateness")
    optimum = sizes.cumsum().sum()  # Shortest first.
    assert 0.97 * optimum < proven(instance, suggest=suggested.append) <= optimum
    assert sizes[np.argsort(suggested[-1])].cumsum().sum() < 1.01 * optimum


def test_a_job_in_the_far_future_does_not_blur_the_grid():
    releases = [0] * 20 + [1e7]
    instance = Instance([1] * 21, [1], releases=releases, dues=releases, minimise="lateness")
    assert 0.95 * 211 < proven(instance) <= 211
