"""No split may lose the optimum."""

from collections import Counter

import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.configurations.region import Region
from solver_core.eptas import branching, guesses
from tests.eptas.support import least_cost, relax, solvable_instances


def splits_of(known, region):
    instance = known.instance
    yield "place", branching.split_job_place(instance, region)
    yield "machine", branching.split_machine_type(region, np.ones(instance.machine_count, bool))
    _, _, model, solution = relax(known, 0, region)
    if model is not None:
        layout, shares = model.layout, model.jobs.shares(solution.vertex)
        used = shares[:, :-1].sum(axis=0)
        yield "fastest", guesses.split_fastest_machine(region, layout, solution, used)
        yield "count", branching.split_machine_count(region, layout, solution)
        yield "type", branching.split_job_type(region, layout, shares)


def test_every_split_keeps_the_least_cost_of_its_region():
    rng, seen = np.random.default_rng(0), Counter()
    for instance, known in solvable_instances(45):
        region = Region.whole(instance)
        for _ in range(3):
            best, deeper = least_cost(instance, region), []
            for name, sides in splits_of(known, region):
                if sides:
                    seen[name] += 1
                    sides = [side.tightened(instance) for side in sides]
                    sides = [side for side in sides if not side.is_empty]
                    costs = [least_cost(instance, side) for side in sides]
                    assert min(costs, default=np.inf) == pytest.approx(best, rel=1e-12)
                    deeper += sides
            if not deeper:
                break
            region = deeper[rng.integers(len(deeper))]
    assert len(seen) == 5


def test_a_job_is_tried_on_only_one_of_equal_machines():
    instance = Instance([3, 5], [1, 1, 2, 1], penalties=[1, 1])
    sides = branching.split_job_place(instance, Region.whole(instance))
    assert [(side.pins, side.barred) for side in sides] == [
        (((1, 0),), ()),
        (((1, 2),), ()),
        ((), ((1, 0),)),
    ]
