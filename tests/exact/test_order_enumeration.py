import itertools
import math

import numpy as np
import pytest

from solver_core import Instance, Status
from solver_core.exact.order_enumeration import enumerate_orders
from solver_core.run.incumbent import Verdict
from tests.timed_oracle import timed_incumbent, timed_instance, timed_optimum


def searched(incumbent):
    for _ in enumerate_orders(incumbent, incumbent.timed):
        pass
    return incumbent


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_and_proves_the_optimum_alone(seed):
    instance = timed_instance(seed)
    optimum, incumbent = timed_optimum(instance), searched(timed_incumbent(instance, gap=0))
    assert incumbent.cost == pytest.approx(optimum, rel=1e-9)
    expected = Status.INFEASIBLE if math.isinf(optimum) else Status.OPTIMAL
    assert incumbent.result().status is expected


def test_a_job_between_two_others_may_save_time():
    table = {"families": ["a", "b", "c"], "times": [[0, 1, 50], [50, 0, 1], [50, 50, 0]]}
    instance = Instance(
        [1, 1, 1], [1], families=["c", "b", "a"], penalties=[math.inf, 0, math.inf],
        changeovers=table,
    )  # fmt: skip
    incumbent = searched(timed_incumbent(instance, gap=0))
    assert (incumbent.lower_bound, incumbent.schedule.order.tolist()) == (5, [2, 1, 0])


def test_a_refused_plan_closes_nothing_above_its_cost(monkeypatch):
    incumbent = timed_incumbent(Instance([3, 2], [1], releases=[1, 0]), gap=0)
    monkeypatch.setattr(incumbent, "offer", lambda plan: Verdict.REFUSED)
    assert searched(incumbent).lower_bound == 5
    assert not incumbent.is_infeasible


def test_a_large_search_works_in_short_slices():
    sizes = np.arange(1, 3001)
    incumbent = timed_incumbent(Instance(sizes, [1] * 50, releases=sizes), reproducible=True)
    assert len(list(itertools.islice(enumerate_orders(incumbent, incumbent.timed), 5))) == 5
    assert 0 < incumbent.clock.used < 0.2


@pytest.mark.parametrize(
    ("busy", "due", "penalty", "optimum"),
    [(0, 0.3, 0.1, 0), (0, 0.3, 0.1**0.5, 0), (100_000.1, 100_000.3, 0.2, 0.1)],
)
def test_rounding_in_an_end_is_not_taken_for_a_step_of_lateness(busy, due, penalty, optimum):
    instance = Instance(
        [0.1, 0.2], [1], busy_until=[busy], dues=[due] * 2, penalties=[penalty] * 2,
        minimise="lateness",
    )  # fmt: skip
    result = searched(timed_incumbent(instance, gap=0)).result()
    assert result.status is Status.OPTIMAL
    assert result.lower_bound == pytest.approx(optimum, rel=1e-9, abs=0)
