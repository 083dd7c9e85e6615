import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.timed import lateness, lateness_tree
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
def proven(instance):
    incumbent = timed_incumbent(instance)
    if lateness.suits_lateness(incumbent.timed):
        list(lateness.bound_lateness(incumbent, incumbent.timed, lambda starts: None))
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
