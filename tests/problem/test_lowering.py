from math import inf

import numpy as np
import pytest
from hypothesis import assume, given

from solver_core import Instance
from solver_core.problem.lowering import lower
from solver_core.problem.symmetry import GroupedFleet, equal_jobs
from solver_core.problem.tables import decimal_step
from tests.oracle import all_schedules, optimum
from tests.solving import any_instances


@given(any_instances)
def test_striking_types_keeps_the_optimum(instance):
    best = optimum(instance)
    assume(best < inf)
    costs = np.where(lower(instance).allowed, instance.activation_costs, inf)
    assert optimum(instance.replace(activation_costs=costs)) == pytest.approx(best, rel=1e-12)


@given(any_instances)
def test_the_grids_skip_no_makespan_and_no_cost(instance):
    costs, makespans = all_schedules(instance)
    assume(len(costs))
    problem, best = lower(instance), costs.argmin()
    for grid, value in (problem.makespans, makespans[best]), (problem.cost_grid, costs[best]):
        for share in (0.5, 0.97, 1 - 1e-9) if value else ():
            assert max(grid.up(share * value), grid.above(share * value)) <= value * (1 + 1e-14)
            assert min(grid.down(value / share), grid.below(value / share)) >= value * (1 - 1e-14)


def test_a_pin_takes_its_group_along_and_bars_its_label():
    instance = Instance(
        [[3, inf], [4, 1], [5, 9], [1, 1], [2, 2]], [1, 1], pins=[1, -1, -1, -1, -1],
        together=["a", "a", "", "b", "b"], apart=["x", "", "x", "", ""], capacities=[9, 3],
    )  # fmt: skip
    problem = lower(instance)
    assert problem.job_of.tolist() == [-1, -1, 0, 1, 1]
    assert (problem.allowed[1].tolist(), problem.base[1, 0]) == ([True, False], 7)
    assert problem.sets[problem.job_sets].tolist() == [[True, False], [True, True]]
    assert (problem.demands.tolist(), problem.capacities.round(6).tolist()) == ([1, 2], [inf, 1])


@pytest.mark.parametrize(
    "rule",
    [
        {"only_on": [[0], None, None]},
        {"homes": [0, 1, 1], "max_moves": 1},
        {"demands": [2, 1, 1], "capacities": [3, 2]},
        {"apart": ["", "a", "a"], "busy_until": [0, 1]},
    ],
)
def test_a_rule_tells_jobs_and_machines_apart(rule):
    plain = Instance([5, 5, 5], [1, 1])
    for instance, count in (plain, 1), (plain.replace(**rule), 2):
        problem = lower(instance)
        assert len(set(equal_jobs(problem))) == len(GroupedFleet(problem).class_sizes) == count


@pytest.mark.parametrize(
    ("sizes", "step"),
    [([6, 9, inf, 0], 3), ([0.1, 0.25], 0.05), ([1, np.pi], 0), ([1e-9, 1e12], 0), ([], 0)],
)
def test_decimal_step(sizes, step):
    assert decimal_step(np.array(sizes, dtype=float)) == step
