"""Under the rules of time, too, the number of machines never cuts off the cheapest fleet."""

import random
from math import inf

import numpy as np
import pytest

from solver_core import Instance, Schedule
from solver_core.planning.refitting import (
    on_enough_machines,
    with_enough_machines,
    with_working_machines_first,
)
from tests.timed_oracle import TIME_RULES, timed_optimum


def price_list(sizes, prices=(1,), machines=1, **rules):
    return Instance(
        np.column_stack([np.full(len(sizes), inf), sizes]),
        [1] * machines,
        type_names=["Off", *"ab"[: len(prices)]],
        activation_costs=[[0, *prices]] * machines,
        minimise="spend",
        any_number=True,
        **rules,
    )


def random_rules(seed, count):
    """A way to build one price list on any number of machines."""
    rng = random.Random(seed)
    prices = rng.choice([[1], [1], [rng.choice([0, 1]), rng.choice([1, 3])]])
    sizes = [rng.choices([0, 1, 1, 2, 3, 5], k=len(prices)) for _ in range(count)]
    rules = {"deadline": rng.choice([6, 8, 10, 14])}
    for rule in rng.sample(["setups", "changeovers", "releases", "after"], rng.choice([1, 1, 2])):
        rules |= TIME_RULES[rule](rng, price_list(sizes, prices), 1)
    others = {
        "penalties": [inf, 0.5, 4],
        "together": ["", "x"],
        "apart": ["", "p"],
        "pins": [-1, -1, 0],
    }
    rules |= {k: rng.choices(v, k=count) for k, v in others.items() if rng.random() < 0.15}
    return lambda machines: price_list(sizes, prices, machines, **rules)


@pytest.mark.parametrize("seed", range(60))
def test_a_machine_for_every_job_would_gain_nothing(seed):
    on = random_rules(seed, 3)
    fleet = with_enough_machines(on(1))
    assert fleet.machine_count >= 3 or timed_optimum(fleet) == timed_optimum(on(3))


@pytest.mark.parametrize(
    "rules",
    [
        {"setups": [5] * 4},
        {"releases": [9] * 4},
        {
            "families": list("aaaa"),
            "changeovers": {"families": ["a"], "times": [[9]]},
        },
    ],
)
def test_small_jobs_may_need_a_machine_each(rules):
    assert with_enough_machines(price_list([1] * 4, deadline=10, **rules)).machine_count == 4


def test_jobs_that_wait_for_one_may_need_a_machine_each():
    jobs = price_list([9, 1, 1, 1], deadline=10, job_names=list("abcd"), after=[None, *[["a"]] * 3])
    assert with_enough_machines(jobs).machine_count >= 3


@pytest.mark.parametrize(
    "rules",
    [
        {"families": list("abcdefghij") * 100, "setups": [20] * 1000},
        {
            "families": list("abcdefghij") * 100,
            "setups": [20] * 1000,
            "releases": [0, 30] * 500,
        },
        {"job_names": list("abcdefghij") * 100, "after": [None, ["a"], *[None] * 8] * 100},
    ],
)
def test_usual_lists_need_few_machines(rules):
    fleet = with_enough_machines(price_list([1] * 1000, deadline=100, **rules))
    assert 10 <= fleet.machine_count < 25


def test_a_plan_keeps_its_order_on_another_fleet():
    rules = {"job_names": list("abc"), "after": [None, None, ["b"]], "apart": ["x", "", "x"]}
    jobs = price_list([1, 1, 9], machines=2, deadline=12, **rules)
    grown = on_enough_machines(Schedule(jobs, [1, 1], [1, 1, 0], [2, 1, 0]))
    assert grown.instance.machine_count == 3 and grown.ends.tolist() == [2, 1, 10]
    spare_first = Schedule(grown.instance, [0, 1, 1], [1, 1, 2], [2, 1, 0])
    renumbered = with_working_machines_first(spare_first)
    assert renumbered.assignment.tolist() == [0, 0, 1] and renumbered.ends.tolist() == [2, 1, 10]
