from math import inf

import pytest
from hypothesis import assume, given, settings

from solver_core import Instance
from solver_core.bounds.grid import Grid
from solver_core.bounds.simple import makespan_floor, single_job_bound, total_work_bound
from solver_core.run.problem import Problem
from tests.oracle import all_schedules
from tests.solving import instances


@settings(max_examples=200)
@given(instances)
def test_each_simple_bound_is_under_the_optimum(instance):
    costs, makespans = all_schedules(instance)
    assume(len(costs))
    problem = Problem(instance)
    floor = makespan_floor(problem)
    assert floor <= makespans.min() * (1 + 1e-14)
    assert single_job_bound(problem, floor) <= costs.min() * (1 + 1e-14)
    assert total_work_bound(problem) <= costs.min()


@given(instances)
def test_the_grid_skips_no_makespan(instance):
    costs, makespans = all_schedules(instance)
    assume(len(costs))
    grid, best = Grid(Problem(instance)), makespans[costs.argmin()]
    assume(best > 0)
    for share in 0.5, 0.97, 1 - 1e-9:
        assert max(grid.up(share * best), grid.above(share * best)) <= best * (1 + 1e-14)
        assert min(grid.down(best / share), grid.below(best / share)) >= best * (1 - 1e-14)


@pytest.mark.parametrize(
    ("sizes", "speeds", "floor"),
    [([5, 5, 5], [1, 1], 10), ([3, 3, 3, 1, 1], [1, 1], 6), ([10, 8, 1], [2, 1, 1], 6)],
)
def test_floors_that_can_be_checked_on_paper(sizes, speeds, floor):
    assert makespan_floor(Problem(Instance(sizes, speeds))) == floor


def test_a_long_job_costs_its_time_or_its_penalty():
    problem = Problem(Instance([100, 1], [1, 1], penalties=[30, inf]))
    assert single_job_bound(problem, 1) == pytest.approx(31)
