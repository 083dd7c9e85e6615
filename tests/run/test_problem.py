from math import inf

import numpy as np
import pytest
from hypothesis import assume, given

from solver_core import Instance
from solver_core.run.problem import Problem, size_step
from tests.oracle import optimum
from tests.solving import instances


@given(instances)
def test_striking_types_keeps_the_optimum(instance):
    best = optimum(instance)
    assume(best < inf)
    costs = np.where(Problem(instance).allowed, instance.activation_costs, inf)
    assert optimum(instance.replace(activation_costs=costs)) == pytest.approx(best, rel=1e-12)


def test_pins_become_base_work():
    problem = Problem(Instance([[3, inf], [4, 1], [5, 9]], [1, 1], pins=[1, 1, -1]))
    assert problem.free.tolist() == [2]
    assert problem.allowed[1].tolist() == [True, False]
    assert problem.base[1, 0] == 7


@pytest.mark.parametrize(
    ("sizes", "step"),
    [([6, 9, inf, 0], 3), ([0.1, 0.25], 0.05), ([1, np.pi], 0), ([1e-9, 1e12], 0), ([], 0)],
)
def test_size_step(sizes, step):
    assert size_step(np.array(sizes, dtype=float)) == step
