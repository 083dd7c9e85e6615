import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.timed import lateness
from solver_core.bounds.timed.lateness_simple import simple_lateness_bound
from solver_core.problem.timed_lowering import lower_timed
from tests.timed_oracle import TIME_RULES, timed_incumbent, timed_instance, timed_optimum

OTHER_RULES = [rule for rule in TIME_RULES if rule != "lateness"]


def late_instance(seed, max_jobs=4):
    rules = [rule for k, rule in enumerate(OTHER_RULES) if seed * 7 // 2 >> k & 1]
    return timed_instance(seed, (*rules, "lateness"), max_jobs)


@np.errstate(all="ignore")
def proven(instance):
    incumbent = timed_incumbent(instance)
    if lateness.suits_lateness(incumbent.timed):
        list(lateness.bound_lateness(incumbent, incumbent.timed))
    return incumbent.lower_bound


@pytest.mark.parametrize("seed", range(30))
def test_no_bound_passes_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(lateness, "ROUNDS", [(16, 5e-3, 15), (64, 2e-4, 15)])
    instance = late_instance(seed, 3)
    optimum = timed_optimum(instance) * (1 + 1e-12)
    assert simple_lateness_bound(lower_timed(instance)) <= optimum
    assert proven(instance) <= optimum


def test_the_simple_bound_sees_an_overload():
    instance = Instance([1] * 200, [1, 1], dues=[0] * 200, minimise="lateness")
    assert 0.95 * 10100 < simple_lateness_bound(lower_timed(instance)) <= 10100
