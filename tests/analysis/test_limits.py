import pytest
from hypothesis import given, settings

from solver_core import Instance, Options, Schedule, solve
from solver_core.analysis.explain.limits import Cause, explain
from solver_core.planning.fleet import fleet_for_deadline
from tests.analysis.plans import SEEDS, cluster, ruled_plan, same_jobs
from tests.oracle import INF, optimum

ROUNDING = 1 + 1e-9


@settings(max_examples=30)
@given(SEEDS)
def test_every_claim_is_true(seed):
    plan = ruled_plan(seed)
    instance, best = plan.instance, optimum(plan.instance)
    if seed % 3:
        plan = solve(instance, Options(method="greedy"), start=plan).schedule
    limit = explain(plan, best if seed % 2 else None)
    assert limit.makespan_bound <= optimum(same_jobs(plan, psi=1, minimise="time")) * ROUNDING
    power = (1 - instance.psi) * optimum(same_jobs(plan, psi=0))
    assert limit.power_term_bound <= power * ROUNDING
    if limit.cause in (Cause.BUDGET, Cause.RULE, Cause.DEADLINE):
        assert limit.alternative.cost < best
    if limit.cause is Cause.BETTER_MOVE:
        assert limit.alternative.cost < plan.cost
        assert limit.alternative.instance is instance


def two_types(sizes, **changes):
    fixed = [[0, INF], [0, INF], [INF, 0]]
    instance = Instance(sizes, [1, 1, 1], activation_costs=fixed, type_names=["CPU", "GPU"])
    return instance.replace(**changes)


@pytest.mark.parametrize(
    ("instance", "cause", "words"),
    [
        (Instance([30, 2, 3], [1, 2]), Cause.LONG_JOB, "“Job 1” needs at least 15 "),
        (Instance([5, 4, 3, 2], [1, 1]), Cause.TOTAL_WORK, "take at least 7."),
        (Instance([3] * 4, [1, 1], psi=0), Cause.TOTAL_WORK, "power term of at least 72."),
        (
            Instance([5, 5, 1], [1, 1], pins=[0, 0, -1]),
            Cause.RULE,
            "Pins hold the plan back: without them, the makespan falls to 6 ",
        ),
        (two_types([[INF, 4]] * 3 + [[2, 2]]), Cause.SCARCE_TYPE, "GPU is scarce"),
        (two_types([[6, 2]] * 15), Cause.TOTAL_WORK, "at least 18."),
        (
            Instance([[INF, 3]] * 4, [1, 1], activation_costs=[[0, 5]] * 2, budget=5),
            Cause.BUDGET,
            "with 10 instead of 5, the makespan falls to 6 or less",
        ),
        (Instance([3] * 4, [1, 1], only_on=[[0]] * 4), Cause.RULE, "allowed machines hold"),
        (Instance([3] * 4, [1, 1], homes=[0] * 4, max_moves=1), Cause.RULE, "falls to 6 or less"),
        (Instance([3, 3, 1], [1, 1], together=["a", "a", ""]), Cause.LONG_JOB, "at least 6 "),
        (
            fleet_for_deadline(Instance([2] * 4, [1]), 3.9),
            Cause.DEADLINE,
            "with time until 4, the spend falls to 2 or less",
        ),
        (Instance([9, 1], [1], penalties=[4, INF]), Cause.PENALTIES, "80% of the cost"),
        (Instance([2, 2, 2], [1, 1]), Cause.NONE, "No single cause"),
        (Instance([], [1]), Cause.NONE, "costs nothing"),
        (Instance([1], [], penalties=[2]), Cause.PENALTIES, "1 rejected job"),
    ],
)
def test_each_cause_is_recognised(instance, cause, words):
    plan = solve(instance, Options(method="greedy")).schedule
    limit = explain(plan, plan.cost)
    assert (limit.cause, words in limit.sentence) == (cause, True), limit.sentence


def test_a_poor_plan_is_not_blamed_on_the_data():
    assert "moving “index” to “node-1” lowers the cost to 9" in explain(cluster(), None).sentence


def test_the_budget_is_not_blamed_for_a_poor_choice_of_types():
    instance = Instance([[INF, 3]] * 4, [1, 4], activation_costs=[[0, 5]] * 2, budget=5)
    assert explain(Schedule(instance, [1, 0], [0] * 4), 3).cause is not Cause.BUDGET


def test_the_budget_sentence_names_the_least_rise_that_is_shown_to_help():
    instance = Instance([[INF, 1]] * 12, [1] * 6, activation_costs=[[0, 5]] * 6, budget=10)
    sentence = explain(solve(instance).schedule, 6).sentence
    assert "with 15 instead of 10, the makespan falls to 4 or less" in sentence
