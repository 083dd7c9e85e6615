"""Moves and type changes where the order matters."""

import random

import numpy as np
import pytest

from solver_core import Instance, Options, Schedule
from solver_core.analysis.what_if import turns
from solver_core.analysis.what_if.moves import Move, set_pinned
from solver_core.analysis.what_if.replanning import solve_near
from solver_core.analysis.what_if.retyping import retype, type_refusal
from solver_core.base.errors import ScheduleError
from tests.analysis.timed_plans import CUT, DRILL, PACK, PAINT, WELD, feasible, shop, timed_plan
from tests.oracle import INF


def moved(plan, *jobs):
    return Move(plan, np.array(jobs))


def others(plan, jobs):
    queues = map(plan.jobs_on, range(plan.instance.machine_count))
    return [[job for job in queue.tolist() if job not in jobs] for queue in queues]


def check_move(seed):
    plan = timed_plan(seed)
    instance = plan.instance
    jobs = sorted(set(random.Random(seed).choices(range(instance.job_count), k=1 + seed % 2)))
    move = moved(plan, *jobs)
    rest = sum(others(plan, jobs), [])
    for target in set(range(-1, instance.machine_count)) - {move.origin}:
        if len(jobs) == 1 and instance.order_matters:
            places = plan.assignment.copy()
            places[jobs] = target
            orders = [rest[:turn] + jobs + rest[turn:] for turn in range(len(rest) + 1)]
            least = min((rival.cost for rival in feasible(instance, [places], orders)), default=INF)
            assert move.costs[target] == pytest.approx(least)
        if move.refusal(target):
            assert move.costs[target] == INF
        else:
            after = move.to(target)
            assert after.cost == pytest.approx(move.costs[target], rel=1e-12)
            assert (after.assignment[jobs] == target).all()
            assert others(after, jobs) == others(plan, jobs)
    if (cost := move.better_turn_cost()) is not None:
        assert move.at_best_turn(move.origin).cost == pytest.approx(cost) and cost < plan.cost


def test_a_move_costs_what_its_best_turn_does_and_the_others_keep_their_order():
    for seed in range(60):
        check_move(seed)


def test_a_move_to_a_given_turn_pays_its_set_ups_and_waits():
    plan = shop()
    assert moved(plan, DRILL).before(0, CUT).ends.tolist() == [14, 7, 17, 20, 21]
    assert moved(plan, PACK).before(0, None).ends[PACK] == 9
    with pytest.raises(ScheduleError, match=r'"weld".* comes after .*"cut".* could never end'):
        moved(plan, WELD).before(0, CUT)
    with pytest.raises(ScheduleError, match="would finish at 21 h, after the deadline of 15 h"):
        moved(shop(deadline=15), DRILL).before(0, CUT)
    with pytest.raises(ScheduleError, match="one that stays on that machine"):
        moved(plan, PACK).before(0, PAINT)


def test_precedence_bars_half_a_rejection():
    plan = shop(penalties=[1] * 5)
    assert moved(plan, CUT).refusal(-1) == (
        "“weld” comes after “cut”, and would have to be rejected too."
    )
    without = moved(plan, CUT, WELD).to(-1)
    assert moved(without, WELD).refusal(0) == "“weld” comes after “cut”, which is rejected."
    assert moved(without, CUT, WELD).to(0).assignment.tolist() == [0, 0, 0, 1, 1]


def test_a_rejection_can_miss_the_deadline():
    table = {"families": list("abc"), "times": [[0, 0, 9], [0, 0, 0], [0, 0, 0]]}
    instance = Instance(
        [1] * 3, [1], families=list("abc"), changeovers=table, penalties=[1] * 3, deadline=3
    )
    reason = moved(Schedule(instance, [0], [0] * 3), 1).refusal(-1)
    assert reason == "The plan would finish at 11, after the deadline of 3."


def test_with_little_effort_estimates_are_marked_until_they_are_settled(monkeypatch):
    for effort in "_FOR_PLACES", "_FOR_TURNS", "_FOR_ONE_PLACE":
        monkeypatch.setattr(turns, effort, 0)
    estimated = 0
    for seed in range(20):
        move = moved(timed_plan(seed), 0)
        costs = move.costs
        for target in np.flatnonzero(~move.is_exact).tolist():
            estimated += 1
            assert not move.is_complete
            assert move.refusal(target) or move.to(target).cost == pytest.approx(costs[target])
            assert move.is_exact[target]
    assert estimated


def test_pinning_and_moving_keep_an_order_that_costs_nothing():
    plan = Schedule(Instance([1, 2, 3, 6], [1, 1]), [0, 0], [0, 0, 0, 1], [2, 1, 0, 3])
    assert set_pinned(plan, np.array([0]), True).order.tolist() == [2, 1, 0, 3]
    assert moved(plan, 1).to(1).order.tolist() == [2, 0, 3, 1]


def test_planning_again_keeps_the_order_that_was_found():
    instance = Instance([5, 1], [1], dues=[9, 1], minimise="lateness")
    start = Schedule(instance, [0], [0, 0], [1, 0])
    result = solve_near(start.assignment, instance, Options(method="greedy"), start, id, None)
    assert (result.schedule.instance, result.cost) == (instance, 0)


def test_a_type_change_keeps_the_order_and_sees_whom_it_holds_up():
    instance = Instance(
        [[1, 3], [1, INF], [1, 1], [1, 1]], [1, 1], after=[None, None, ["Job 1"], None]
    )
    plan = Schedule(instance, [0, 0], [0, 0, 1, 1], [1, 0, 3, 2])
    changed = retype(plan, 0, 1)
    assert changed.assignment.tolist() == [0, 1, 1, 1]
    assert others(changed, [1]) == [[0], [3, 2]]
    tight = Schedule(instance.replace(deadline=3), [0, 0], [0, 1, 1, 1], [0, 1, 3, 2])
    assert "would hold up a job that would finish at 4, after" in type_refusal(tight, 0, 1)
