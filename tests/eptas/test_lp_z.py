"""Lemma 8: LP-z comes out whole, and no dearer than any other choice of types."""

import itertools

import numpy as np

from solver_core import Instance
from solver_core.bounds.configurations.layout import Grain, Layout, Scale
from solver_core.bounds.configurations.region import Region
from solver_core.eptas.lp_z import solve_lp_z, whole_types


def layout_of(instance):
    grain = Grain(instance.sizes, instance.speeds, 0.0, 9, 0.01)
    return Layout(instance, Region(instance.offered), grain, Scale(99, 99, 1))


def test_lp_z_finds_the_cheapest_types_with_the_wanted_machines():
    rng, machines = np.random.default_rng(0), np.arange(5)
    for _ in range(40):
        costs = rng.choice([0, 0.1, 0.2, 0.7, 3, np.inf], (5, 3))
        costs[:, 0] = rng.choice([0, 0.1], 5)
        instance = Instance([[1, 1, 1]], rng.choice([1, 2], 5), activation_costs=costs)
        layout = layout_of(instance)
        choices = np.array(list(itertools.product(*map(np.flatnonzero, instance.offered))))
        counts = [
            np.bincount(layout.kind_of[machines, c], None, len(layout.kinds)) for c in choices
        ]
        wanted = counts[rng.integers(len(counts))] * rng.integers(2, size=len(layout.kinds))
        least = min(
            instance.exact_budget.spent(choice)
            for choice, count in zip(choices, counts, strict=True)
            if (count >= wanted).all()
        )
        types = solve_lp_z(layout, instance.offered, wanted)
        assert (np.bincount(layout.kind_of[machines, types], None, len(wanted)) >= wanted).all()
        assert instance.exact_budget.spent(types) == least


def test_counts_are_rounded_up_as_far_as_the_exact_budget_goes():
    costs = [[0, 0.1], [0, 0.2], [0, 0.3]]
    for budget, expected in ((0.3, [1, 1, 0]), (0.2999999999, [1, 0, 0])):
        instance = Instance([[np.inf, 1]], [1, 1, 1], activation_costs=costs, budget=budget)
        types = whole_types(layout_of(instance), instance.offered, np.array([1.5, 1.5]))
        assert types.tolist() == expected
