import itertools

import numpy as np

from solver_core import Instance
from solver_core.exact.enumeration import affordable_types
from solver_core.problem.lowering import lower
from solver_core.problem.symmetry import GroupedFleet


def fleet(machines, budget):
    costs = [list(range(9))] * machines
    return GroupedFleet(
        lower(
            Instance([np.arange(9.0, 0, -1)], [1] * machines, activation_costs=costs, budget=budget)
        )
    )


def test_twins_are_given_each_affordable_choice_once():
    expected = [c for c in itertools.combinations_with_replacement(range(9), 3) if sum(c) <= 10]
    assert sorted(tuple(types) for types in affordable_types(fleet(3, 10))) == expected


def test_many_twins_under_a_tight_budget_meet_no_dead_ends():
    first = list(itertools.islice(affordable_types(fleet(100, 150)), 50))
    assert len(first) == 50
    assert max(types.sum() for types in first) <= 150
