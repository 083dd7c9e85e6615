from math import inf

import pytest
from hypothesis import given

from solver_core import Instance, Options, solve
from solver_core.exact.feasibility import find_types
from tests.oracle import optimum
from tests.solving import instances


@given(instances)
def test_types_are_found_exactly_when_a_schedule_exists(instance):
    types, is_final = find_types(instance, lambda: False)
    assert is_final
    assert (types is None) == (optimum(instance) == inf)


def cluster(**changes):
    arguments = {
        "sizes": [[inf, 5], [5, inf]],
        "speeds": [1, 1],
        "activation_costs": [[1, 20], [1, 20]],
        "job_names": ["train", "parse"],
        "machine_names": ["a", "b"],
        "type_names": ["CPU", "GPU"],
    }
    return Instance(**arguments | changes)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"budget": 12}, 'Job "train" runs only on GPU, and no GPU fits the budget of 12.'),
        ({"budget": 1}, "The cheapest choice of types costs 2, over the budget of 1."),
        ({"pins": [0, 0]}, 'no type that can run what is pinned to it: "train", "parse".'),
        ({"sizes": [[inf, inf], [5, 5]]}, 'Job "train" must run, but can run on no type.'),
        ({"activation_costs": [[1, inf], [1, inf]]}, "no machine can be set up as GPU."),
        (
            {"speeds": [1], "activation_costs": [[1, 1]], "machine_names": ["a"]},
            '"train" needs GPU, "parse" needs CPU.',
        ),
    ],
)
def test_the_reason_is_in_the_users_names(changes, reason):
    result = solve(cluster(**changes), Options(method="greedy"))
    assert result.status == "infeasible"
    assert result.reason.endswith(reason)


def test_a_budget_is_exact_beyond_64_bits():
    costs = [[1e-20, 1e-20], [1e5, 1e5]]
    assert find_types(cluster(activation_costs=costs, budget=1e5), lambda: False) == (None, True)
