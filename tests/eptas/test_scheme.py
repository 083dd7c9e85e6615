import threading

import numpy as np
import pytest
from hypothesis import given, settings

from solver_core import InputError, Instance, Options, solve
from solver_core.model.generator import KINDS, generate
from solver_core.model.trace import Step
from tests.oracle import INF, RULES, optimum, ruled_instance
from tests.solving import seeds

TAKEN = ["busy_until", "together"]


def approximate(instance, gap=None, **options):
    return solve(instance, Options(method="eptas", gap=gap, reproducible=True, **options))


@pytest.mark.parametrize(("gap", "rules"), [(0.05, []), (0.05, TAKEN), (0, [])])
@settings(max_examples=40)
@given(seed=seeds)
def test_corner_cases_reach_the_gap_with_a_true_bound(seed, gap, rules):
    instance = ruled_instance(seed, rules, 6)
    result, best = approximate(instance, gap), optimum(instance)
    if best == INF:
        assert result.status == "infeasible"
    else:
        assert result.lower_bound <= best * (1 + 1e-12)
        assert result.gap <= max(gap, 1e-6)


@pytest.mark.parametrize("rule", sorted(set(RULES) - set(TAKEN)))
def test_any_other_rule_is_refused_by_name(rule):
    instance = ruled_instance(9, [rule])
    with pytest.raises(InputError, match=rule.replace("demand", "capacity")):
        approximate(instance)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("jobs", "machines"), [(24, 6), (400, 10)])
def test_every_kind_is_proven_within_the_default_gap_by_a_pass(kind, jobs, machines):
    result = approximate(generate(kind, jobs, machines))
    assert result.gap <= 0.05
    assert result.trace.placement is not None


@pytest.mark.parametrize("seed", [1, 2])
def test_with_few_jobs_to_a_machine_better_types_soon_become_a_plan(seed):
    rng = np.random.default_rng(seed)
    powers = np.linspace(1, 6, 8)
    sizes = rng.lognormal(4, 0.6, (150, 1)) * rng.uniform(0.6, 1.6, (150, 8)) / powers
    prices = [[0, *powers.round(1)]] * 50
    instance = Instance(
        np.insert(sizes, 0, INF, axis=1), [1] * 50, activation_costs=prices, budget=105
    )
    result = approximate(instance, 0.08, time_limit=1.5)
    assert result.gap <= 0.08
    assert result.trace.placement is not None


@pytest.mark.parametrize("options", [{}, {"epsilon": 0.1}])
def test_moves_are_saved_and_the_trace_says_so(options):
    result = approximate(Instance([4] * 12, [1] * 4, homes=[0, 1, 2, 3] * 3), **options)
    assert (result.cost, len(result.schedule.moved)) == (12, 0)
    assert result.trace.losses[-1] == (Step.FEWER_MOVES, 1, None)
    assert result.trace.conversion[-1] == (Step.FEWER_MOVES, 12)


def test_a_dive_that_ends_by_rejecting_the_rest_gives_a_plan():
    result = approximate(generate("full", 90, 30), epsilon=0.02, gamma=2, time_limit=5)
    assert result.trace.placement is not None
    assert result.gap < 0.1


def test_a_run_that_is_stopped_at_once_still_has_a_plan():
    stop = threading.Event()
    stop.set()
    assert solve(generate("full", 60, 6), Options(method="eptas"), stop=stop).schedule is not None


def test_the_same_work_gives_the_same_plan():
    first, second = (approximate(generate("typed", 60, 20), 0, time_limit=0.3) for _ in range(2))
    assert first.status == "feasible"
    assert first.schedule.assignment.tolist() == second.schedule.assignment.tolist()
    assert first.lower_bound == second.lower_bound


def test_the_trace_tells_how_the_returned_schedule_came_about():
    instance = generate("identical", 30, 10)
    result = approximate(instance, 0.02)
    trace = result.trace
    assert (trace.cost, trace.lower_bound) == (result.cost, result.lower_bound)
    assert trace.conversion[-1][1] == pytest.approx(result.cost)
    assert sum(c.machines for c in trace.configurations) == 10
    assert max(c.load for c in trace.configurations) <= trace.program.makespan_guess * 1.02
    assert trace.sizes.after <= trace.sizes.before == len(np.unique(instance.sizes))
    assert all(down <= real <= down * (1 + trace.eps) for real, down in trace.sizes.sample)


@pytest.mark.parametrize("kind", ["related", "typed", "full", "related-reject"])
def test_one_pass_returns_the_papers_own_packing_with_its_losses(kind):
    result = approximate(generate(kind, 60, 6), epsilon=0.2, gamma=1.5)
    trace, losses = result.trace, {loss.step: loss for loss in result.trace.losses}
    assert (trace.eps, trace.gamma) == pytest.approx((0.2, 1.5))
    assert trace.placement.merged.tolist() == result.schedule.assignment.tolist()
    assert Step.REPACKING not in losses
    assert 1 <= losses[Step.REAL_SIZES].factor <= losses[Step.REAL_SIZES].allowed
    assert trace.conversion[-1][1] == pytest.approx(result.cost)


def test_too_fine_a_pass_is_refused_with_advice():
    sizes = np.random.default_rng(0).uniform(1, 100, 2000)
    with pytest.raises(InputError, match="raise epsilon or lower gamma"):
        approximate(Instance(sizes, [1] * 500), epsilon=1e-4, gamma=3)


def test_every_step_acts_in_a_coarse_pass():
    standard = [30, 29, 27, 24, 24, 20, 18, 14, 6, 6, 6, 6, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2]
    turbo = [32, 26, 21, 11, 11, 19, 15, 13, 4, 5, 6, 6, 3, 4, 4, 3, 2, 1, 3, 2, 2, 2]
    penalties = {4: 1.8, 7: 1.1, 8: 1.2, 11: 1.1, 14: 0.3, 18: 0.2}
    instance = Instance(
        [[INF, *sizes] for sizes in zip(standard, turbo, strict=True)],
        [4, 3.8, 1.1, 1, 1],
        activation_costs=[[0, 4, 9], [0, 4, 7], [0, 2, 5], [0, 2, 4], [0, 3, 6]],
        budget=20,
        penalties=[penalties.get(job, INF) for job in range(len(turbo))],
    )
    trace = solve(instance, Options(epsilon=0.5, gamma=3)).trace
    placement = trace.placement
    assert trace.sizes.after < trace.sizes.before
    assert trace.speeds.after < trace.speeds.before
    assert 0 < placement.large.sum() < np.count_nonzero(placement.types >= 0) < instance.job_count
    assert (placement.machines != placement.merged).any()
