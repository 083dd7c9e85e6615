from math import inf

import pytest
from hypothesis import assume, given, settings

from solver_core import Instance
from solver_core.bounds.simple import least_makespan, simple_bound
from solver_core.problem.lowering import lower
from tests.oracle import all_schedules
from tests.solving import any_instances


@settings(max_examples=300)
@given(any_instances)
def test_the_simple_bounds_are_under_the_optimum(instance):
    costs, makespans = all_schedules(instance)
    assume(len(costs))
    assert least_makespan(lower(instance)) <= makespans.min() * (1 + 1e-14)
    assert simple_bound(lower(instance)) <= costs.min() * (1 + 1e-14)


@pytest.mark.parametrize(
    ("sizes", "speeds", "rules", "makespan"),
    [
        ([5, 5, 5], [1, 1], {}, 10),
        ([8, 7, 7, 6, 6], [1, 1], {}, 19),
        ([3, 3, 3, 1, 1], [1, 1], {}, 6),
        ([10, 8, 1], [2, 1, 1], {}, 6),
        ([1] * 8, [1, 1, 1], {"busy_until": [0, 2, 50]}, 5),
        ([1] * 6, [1, 1, 1], {"only_on": [[0]] * 4 + [None] * 2}, 4),
        ([4, 3, 2, 1], [1, 1, 1], {"homes": [0] * 4, "max_moves": 1}, 6),
    ],
)
def test_makespans_that_can_be_checked_on_paper(sizes, speeds, rules, makespan):
    assert least_makespan(lower(Instance(sizes, speeds, **rules))) == makespan


def test_each_job_pays_its_share_of_a_machine_that_could_be_off():
    fleet = Instance(
        [[inf, 5]] * 10, [1] * 8, activation_costs=[[0, 1]] * 8, deadline=10, minimise="spend"
    )
    assert simple_bound(lower(fleet)) == pytest.approx(5)


def test_a_long_job_costs_its_time_or_its_penalty():
    assert simple_bound(lower(Instance([100, 1], [1, 1], penalties=[30, inf]))) == pytest.approx(31)
