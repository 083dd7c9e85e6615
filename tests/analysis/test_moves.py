import random

import numpy as np
import pytest
from hypothesis import assume, given

from solver_core import Instance, Schedule
from solver_core.analysis.moves import best_first, move, move_costs, refusal, set_pinned
from solver_core.analysis.retyping import retype, type_refusal
from solver_core.model.errors import ScheduleError
from tests.analysis.plans import CPU, GPU, INDEX, OFF, SEEDS, cluster, random_plan
from tests.oracle import INF


def test_places_come_best_first():
    costs = move_costs(cluster(), np.array([INDEX]))
    assert costs.tolist() == [11, 12, 9, INF]
    assert best_first(costs).tolist() == [2, 0, 1]


@given(SEEDS)
def test_the_previewed_cost_is_the_cost_after_the_move(seed):
    plan = random_plan(seed)
    instance = plan.instance
    assume(instance.job_count)
    jobs = np.unique(random.Random(seed).choices(range(instance.job_count), k=1 + seed % 3))
    costs = move_costs(plan, jobs)
    for target in range(-1, instance.machine_count):
        places = np.where(np.isin(np.arange(instance.job_count), jobs), target, plan.assignment)
        try:
            expected = Schedule(instance, plan.machine_types, places).cost
        except ScheduleError:
            assert refusal(plan, jobs, target)
            assert costs[target] == INF or (instance.pins[jobs] >= 0).any()
        else:
            assert costs[target] == pytest.approx(expected, rel=1e-12, abs=0)
            assert move(plan, jobs, target).cost == expected


def test_a_long_job_does_not_swallow_the_digits_of_short_ones():
    plan = Schedule(Instance([1e12, 1e-9], [1], penalties=[0, INF]), [0], [0, 0])
    assert move_costs(plan, np.array([0]))[-1] == 1e-9


def test_pinning_leaves_rejected_jobs_free():
    pinned = set_pinned(cluster(), np.arange(5), True)
    assert pinned.instance.pins.tolist() == [1, 0, 0, 2, -1]
    assert "the same goes for 1 more" in refusal(pinned, np.array([0, 3]), 0)
    assert set_pinned(pinned, np.array([0, 1]), False).instance.pins.tolist() == [-1, -1, 0, 2, -1]


def test_a_type_change_is_checked_against_the_budget_as_typed():
    assert "to 12, over the budget of 9" in type_refusal(cluster(), 0, GPU)
    instance = Instance([[1, 1]], [1, 1], activation_costs=[[0, 0.1], [0, 0.2]], budget=0.3)
    assert retype(Schedule(instance, [1, 0], [0]), 1, 1).breakdown.budget_spent == 0.3


def test_a_type_change_never_strands_a_job():
    assert "“train” must run" in type_refusal(cluster(), 1, CPU)
    assert "“logs” is pinned" in type_refusal(cluster(pins=[-1, -1, -1, 2, -1]), 2, OFF)


@given(SEEDS)
def test_a_type_change_moves_only_the_jobs_that_must_move(seed):
    plan = random_plan(seed)
    for machine, kind in np.ndindex(plan.instance.activation_costs.shape):
        if type_refusal(plan, machine, kind):
            with pytest.raises(ScheduleError):
                retype(plan, machine, kind)
            continue
        changed = retype(plan, machine, kind)
        must_move = (plan.assignment == machine) & np.isinf(plan.instance.sizes[:, kind])
        assert changed.machine_types[machine] == kind
        assert ((changed.assignment != plan.assignment) == must_move).all()
