"""What holds a plan back under the rules of time."""

import numpy as np
import pytest

from solver_core import InputError, Instance, Options, Schedule, solve
from solver_core.analysis.explain.limits import Cause, explain
from solver_core.analysis.sweeps.loosening import sweep_budget
from solver_core.analysis.sweeps.spend import sweep_spend
from solver_core.analysis.sweeps.trade import sweep_trade
from solver_core.analysis.variants import with_only
from tests.analysis.timed_plans import all_plans, shop, timed_plan
from tests.oracle import INF

ROUNDING = 1 + 1e-9


def check_claims(seed):
    plan = timed_plan(seed, most_jobs=4)
    rivals = list(all_plans(plan.instance))
    best = min(rivals, key=lambda rival: rival.cost)
    plan = best if seed % 4 else plan
    limit = explain(plan, best.cost)
    for rival in rivals:
        if ((rival.assignment < 0) == (plan.assignment < 0)).all():
            assert limit.makespan_bound <= rival.breakdown.makespan * ROUNDING
            assert limit.power_term_bound <= rival.breakdown.power_term * ROUNDING
            assert limit.lateness_bound <= rival.breakdown.lateness * ROUNDING
    if limit.alternative:
        assert limit.alternative.cost < (plan if limit.cause is Cause.BETTER_MOVE else best).cost
    return limit


def test_every_claim_is_true():
    assert len({check_claims(seed).cause for seed in range(10)}) > 3


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"releases": [20, 0, 0]}, "“Job 1” is released at 20 and needs at least 2."),
        (
            {"after": [None, ["Job 1"], ["Job 2"]], "speeds": [1, 1]},
            "3 jobs from “Job 1” to “Job 3” must run one after another and need at least 6.",
        ),
        (
            {"setups": [9] * 3, "releases": [1] * 3, "downtime": [[(20, 21)]]},
            "Set-ups hold the plan back: without them, the makespan falls to 7 or less.",
        ),
        ({"downtime": [[(1, 9)]]}, "Downtime holds the plan back"),
        (
            {"minimise": "lateness", "dues": [1, 9, 9]},
            "“Job 1” would be late even with no wait for a machine",
        ),
        ({"minimise": "lateness", "dues": [2] * 3}, "the jobs make a lateness of at least"),
    ],
)
def test_each_cause_is_recognised(rules, words):
    plan = solve(Instance([2] * 3, **{"speeds": [1]} | rules)).schedule
    assert words in explain(plan, plan.cost).sentence


def test_a_poor_order_is_not_blamed_on_the_data():
    plan = Schedule(Instance([5, 1], [1], dues=[9, 1], minimise="lateness"), [0], [0, 0])
    assert "running “Job 2” before “Job 1” lowers the lateness to 0." in explain(plan, 0).sentence


def test_a_part_of_the_jobs_is_not_charged_a_set_up_that_the_whole_avoids():
    instance = Instance([1, 1], [1], families=["a", "a"], setups=[0, 50])
    assert (
        Schedule(with_only(instance, np.array([1])), [0], [0]).cost
        <= Schedule(instance, [0], [0, 0]).cost
    )


def test_under_the_goal_of_lateness_only_limits_are_swept():
    for sweep in sweep_spend, sweep_trade:
        with pytest.raises(InputError, match=r"due dates|lateness"):
            sweep(shop(minimise="lateness"), Options())
    instance = Instance(
        [[INF, 3], [INF, 2]],
        [1, 1],
        activation_costs=[[0, 5]] * 2,
        dues=[3, 2],
        minimise="lateness",
    )
    assert [point.schedule.cost for point in sweep_budget(instance, [5, 10])] == [2, 0]
