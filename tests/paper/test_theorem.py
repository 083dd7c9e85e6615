"""The method "paper" from end to end."""

import math
import re
import threading

import numpy as np
import pytest
from hypothesis import given, settings, strategies

from solver_core import InputError, Instance, Options, Status, solve
from solver_core.model.generator import KINDS, generate
from solver_core.model.trace import Step
from solver_core.paper import run
from solver_core.paper.conversion import Conversion
from tests.oracle import RULES, optimum, ruled_instance, small_instance
from tests.solving import seeds

INF = math.inf
FOUR_JOBS = Instance([5, 4, 2, 1], [1, 1])
problems = seeds.map(lambda seed: small_instance(seed, max_jobs=5).replace(pins=None))


def by_paper(instance, on_progress=None, stop=None, **options):
    options = Options(method="paper", **{"time_limit": INF} | options)
    return solve(instance, options, on_progress, stop)


def check_against(best, result):
    if best == INF:
        assert result.status is Status.INFEASIBLE and result.reason
        return
    assert result.trace.paper.is_finished
    assert result.trace.lower_bound <= best <= result.cost * (1 + 1e-12)


@settings(max_examples=15)
@given(problems)
def test_at_the_papers_constants_every_lemma_and_the_theorem_hold(instance):
    result, best = by_paper(instance), optimum(instance)
    check_against(best, result)
    if best < INF:
        assert all(lemma.holds for lemma in result.trace.paper.lemmas)
        assert result.cost <= result.guarantee * result.trace.lower_bound


@settings(max_examples=10)
@given(problems, strategies.sampled_from([(0.25, 1), (0.5, 0.7), (0.5, 2), (0.9, None)]))
def test_with_coarse_constants_the_bound_holds_and_nothing_is_guaranteed(instance, constants):
    result = by_paper(instance, epsilon=constants[0], gamma=constants[1])
    check_against(optimum(instance), result)
    assert result.guarantee is None


@pytest.mark.parametrize("kind", KINDS)
def test_it_and_the_exact_method_bear_each_other_out(kind):
    instance = generate(kind, 5, 3, 1)
    result, exact = by_paper(instance), solve(instance, Options(method="exact", time_limit=INF))
    assert result.trace.lower_bound <= exact.cost
    assert exact.lower_bound <= result.cost * (1 + 1e-9) <= result.guarantee * exact.lower_bound


@pytest.mark.parametrize(("psi", "guarantee"), [(1, 1.1439), (0.5, 1.3020), (0, 1.3020)])
def test_the_guarantee_depends_on_the_objective_alone(psi, guarantee):
    result = by_paper(FOUR_JOBS.replace(psi=psi))
    assert result.guarantee == pytest.approx(guarantee, abs=1e-4)
    assert (result.trace.eps, result.trace.gamma) == (0.01, 200_000)
    assert result.schedule.loads.tolist() == [6, 6]


def test_a_coarser_epsilon_keeps_a_guarantee_with_the_papers_gamma():
    guarantee = 1.1**12 * 1.11 * 1.05 * 1.001 * 1.000001
    assert by_paper(FOUR_JOBS, epsilon=0.1).guarantee == pytest.approx(guarantee)
    assert by_paper(FOUR_JOBS, epsilon=0.1, gamma=1999).guarantee is None
    assert by_paper(FOUR_JOBS, epsilon=0.03, gamma=22222.222).guarantee


def test_even_the_papers_gamma_can_leave_a_job_small():
    result = by_paper(Instance([1, 1, 1e-30, 1e-30], [1, 1]), epsilon=0.5)
    assert result.trace.placement.large.tolist() == [True, True, False, False]
    assert result.guarantee and all(lemma.holds for lemma in result.trace.paper.lemmas)


def test_a_run_can_have_small_jobs_light_configurations_and_a_virtual_machine():
    result = by_paper(Instance([20, 5, 3, 3, 3, 2, 1, 1], [6, 1], psi=0), epsilon=0.25, gamma=0.8)
    placement = result.trace.placement
    assert any(not each.heavy and each.machines % 1 for each in result.trace.configurations)
    assert placement.large.any() and not placement.large.all()
    assert set(placement.merged[placement.machines >= 2].tolist()) == {0}
    assert all(lemma.holds for lemma in result.trace.paper.lemmas)


def test_a_failed_lemma_costs_the_guarantee(monkeypatch, caplog):
    class Careless(Conversion):
        def _pack_large_jobs(self, waiting):
            self.machines[0].large += [job for jobs in waiting.values() for job in jobs]
            waiting.clear()

    monkeypatch.setattr(run, "Conversion", Careless)
    result = by_paper(FOUR_JOBS)
    failed = {lemma.step for lemma in result.trace.paper.lemmas if not lemma.holds}
    assert failed == {Step.LARGE_JOBS, Step.SMALL_JOBS, Step.VIRTUAL_MACHINES, Step.REAL_SIZES}
    assert result.guarantee is None and "Dropped the guarantee" in caplog.text


@pytest.mark.parametrize(("price", "cost"), [(0.2, 1), (0.2000000000000001, 2)])
def test_the_budget_is_kept_to_its_last_digit(price, cost):
    costs = [[0, 0.1], [0, price]]
    instance = Instance([[INF, 1]] * 2, [1, 1], activation_costs=costs, budget=0.3)
    assert by_paper(instance).cost == cost


@pytest.mark.parametrize(
    ("instance", "cost"),
    [
        (Instance(np.zeros(0), [1, 2]), 0),
        (Instance([3, 4], np.zeros(0), penalties=[1, 2]), 3),
        (Instance([3, 4], [1], penalties=[1, 0]), 1),
        (Instance([[0, 5], [5, 0]], [1, 1], psi=0), 0),
        (Instance([[0, 5], [5, 0]], [1], psi=0), 25),
    ],
)
def test_nothing_to_do_is_a_guess_too(instance, cost):
    result = by_paper(instance)
    assert result.cost == cost and result.guarantee


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "demand"])
def test_each_added_rule_is_refused_by_name(rule):
    plain = (ruled_instance(seed, [rule]).replace(pins=None) for seed in range(50))
    with pytest.raises(InputError, match=f'"paper" does not take .*{rule}'):
        for instance in plain:
            by_paper(instance, time_limit=0)


def test_pins_are_refused():
    with pytest.raises(InputError, match=r"does not take pins \(pin\)"):
        by_paper(FOUR_JOBS.replace(pins=[0, -1, -1, -1]))


def test_too_many_configurations_are_refused_with_a_setting_that_fits():
    instance = Instance(np.arange(100, 340, 10), [1, 1])
    with pytest.raises(InputError, match=r"there are about [\d,]+ configurations") as refusal:
        by_paper(instance)
    setting = re.search(r"Epsilon ([\d.]+) with (?:gamma ([\d.]+))?", str(refusal.value))
    eps, gamma = setting.groups()
    result = by_paper(instance, epsilon=float(eps), gamma=gamma and float(gamma))
    assert result.trace.paper.is_finished


def test_an_unfinished_run_keeps_a_plan_and_a_true_bound_but_no_guarantee():
    instance = generate("related", 7, 3, 1)
    best = optimum(instance)
    limited = by_paper(instance, time_limit=0.1, reproducible=True)
    (stop := threading.Event()).set()  # Only now, or it could end the method's first import.
    stopped = by_paper(instance, stop=stop)
    for result in stopped, limited:
        assert result.lower_bound <= best <= result.cost
        assert result.guarantee is None and not result.trace.paper.is_finished
    assert limited.lower_bound > 0


def test_a_large_instance_is_refused_before_any_plan_is_made():
    with pytest.raises(InputError, match=r"more than 10\^\d+ configurations"):
        by_paper(generate("identical", 12_000, 10, 1), time_limit=0)


def test_one_fast_machine_among_many_speeds_is_counted():
    with pytest.raises(InputError, match="configurations"):
        by_paper(Instance(range(20, 50), [100, *np.linspace(1, 2, 20)]), time_limit=1)


def test_an_overflow_that_only_rounding_causes_says_so():
    with pytest.raises(InputError, match=r"rounded with epsilon 0\.5: .* overflows"):
        by_paper(Instance([1e18], [1], psi=0, phi=16), epsilon=0.5)
