import random

import numpy as np
import pytest
from hypothesis import assume, given, settings

from solver_core import Instance, Schedule
from solver_core.analysis.what_if.moves import Move, set_pinned
from solver_core.analysis.what_if.retyping import retype, type_refusal
from solver_core.base.errors import ScheduleError
from tests.analysis.plans import (
    CPU,
    GPU,
    INDEX,
    OFF,
    SEEDS,
    SWEEP,
    cluster,
    random_plan,
    ruled_plan,
)
from tests.oracle import INF


def test_places_come_best_first():
    move = Move(cluster(), np.array([INDEX]))
    assert move.costs.tolist() == [11, 12, 9, INF]
    assert (move.best_first().tolist(), move.best_first(barred=True).tolist()) == ([2, 0, 1], [-1])


@settings(max_examples=250)
@given(SEEDS)
def test_a_move_is_barred_just_where_a_schedule_would_be_refused_and_costs_as_previewed(seed):
    plan = ruled_plan(seed)
    instance = plan.instance
    assume(instance.job_count)
    jobs = np.unique(random.Random(seed).choices(range(instance.job_count), k=1 + seed % 3))
    move = Move(plan, jobs)
    for target in range(-1, instance.machine_count):
        places = plan.assignment.copy()
        places[move.jobs] = target
        try:
            Schedule(instance, plan.machine_types, places)
        except ScheduleError as error:
            assert error.rule != "together"
            assert move.refusal(target) and move.costs[target] == INF
        else:
            assert move.to(target).assignment.tolist() == places.tolist()
            assert move.to(target).cost == pytest.approx(move.costs[target], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"only_on": [None, [0, 1], None, None, None]}, "may run only on “node-2” or “node-10”."),
        ({"apart": ["", "a", "", "a", ""]}, "must stay apart from “logs”, which is on “node-1”."),
        ({"capacities": [2, 2, 1]}, "“node-1” would hold 2 jobs, over its capacity of 1."),
        ({"busy_until": [0, 0, 4], "deadline": 10}, "at 11 min, after the deadline of 10 min."),
        ({"homes": [-1, 0, -1, -1, 0], "max_moves": 1}, "2 jobs would have moved, over the limit"),
        ({"together": ["", "a", "a", "", ""], "capacities": [2] * 3}, "2 jobs move as one"),
    ],
)
def test_a_refusal_names_the_rule(rules, reason):
    assert reason in Move(cluster(**rules), np.array([INDEX])).refusal(2)


def test_where_spend_counts_an_emptied_machine_is_switched_off():
    moved = Move(cluster(minimise="spend"), np.array([INDEX, SWEEP])).to(2)
    assert (moved.machine_types.tolist(), moved.cost) == ([OFF, GPU, CPU], 8)


def test_a_long_job_does_not_swallow_the_digits_of_short_ones():
    plan = Schedule(Instance([1e12, 1e-9], [1], penalties=[0, INF]), [0], [0, 0])
    assert Move(plan, np.array([0])).costs[-1] == 1e-9


def test_pinning_leaves_rejected_jobs_free():
    pinned = set_pinned(cluster(), np.arange(5), True)
    assert pinned.instance.pins.tolist() == [1, 0, 0, 2, -1]
    assert "the same goes for 1 more" in Move(pinned, np.array([0, 3])).refusal(0)
    assert set_pinned(pinned, np.array([0, 1]), False).instance.pins.tolist() == [-1, -1, 0, 2, -1]


def test_a_type_change_is_checked_against_the_budget_as_typed():
    assert "to 12, over the budget of 9" in type_refusal(cluster(), 0, GPU)
    instance = Instance([[1, 1]], [1, 1], activation_costs=[[0, 0.1], [0, 0.2]], budget=0.3)
    assert retype(Schedule(instance, [1, 0], [0]), 1, 1).breakdown.budget_spent == 0.3


def test_a_type_change_keeps_the_deadline():
    plan = cluster(
        sizes=[[INF, 12, 8], [INF, 6, 3], [INF, 4, 4], [INF, 8, 8], [INF] * 3], deadline=10
    )
    assert "As CPU, “node-10” would finish at 12 min, after" in type_refusal(plan, 1, CPU)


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


def test_a_type_change_places_a_group_as_one_where_the_rules_allow():
    rules = {"together": ["", "a", "a", "", ""], "only_on": [None, [0, 1], None, None, None]}
    assert retype(cluster(**rules), 0, OFF).assignment.tolist() == [1, 1, 1, 2, -1]
    with pytest.raises(ScheduleError, match="No other place that keeps every rule"):
        retype(cluster(**rules, capacities=[2] * 3), 0, OFF)
