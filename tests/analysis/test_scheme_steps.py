from dataclasses import replace

import pytest
from hypothesis import assume, given, settings

from solver_core import Instance, Options, read, solve
from solver_core.analysis.explain.scheme.step import lemma_check
from solver_core.analysis.explain.scheme.walk import scheme_steps, steps_end_in
from solver_core.files.resources import examples
from solver_core.model.trace import Step, TracedLemma, TracedLoss
from tests.analysis.plans import SEEDS, random_plan
from tests.analysis.traces import traced_result


def rows_of(step):
    plan = step.draw().rows
    names = plan.instance.job_names
    return {
        row: " ".join(names[plan.jobs_on(index)]).replace(": ", "")
        for index, row in enumerate(plan.instance.machine_names)
    }


def steps_of(result):
    return {step.title: step for step in scheme_steps(result.trace, result.schedule)}


def test_each_step_of_the_variant_draws_where_the_jobs_are_then():
    assert [rows_of(step) for step in steps_of(traced_result()).values()] == [
        {"To 8": "a9 b8", "To 4": "c4", "To 1": "d1 e1"},
        {"fast = μ(Standard)": "O8", "slow": "O8"},
        {"Standard": "a8 b8 c4 d1 e1", "Rejected": "f30"},
        {"Large": "a8 b8 c4", "Small": "d1 e1"},
        {"1 × C1, heavy": "8 8", "0.5 × C2, light": "4 4"},
        {"Actual 1 = μ": "a8 b8", "Actual 2": "", "Virtual 1": "c4"},
        {"Actual 1 = μ": "a8 b8", "Actual 2": "d1 e1", "Virtual 1": "c4"},
        {"Actual 1 = μ": "a8 b8 c4", "Actual 2": "d1 e1", "Virtual 1": ""},
        {"fast": "a9 b8 c4", "slow": "d1 e1"},
        {"fast": "a9 b8", "slow": "c4 d1 e1"},
    ]


def test_the_variant_s_costs_lead_from_the_bound_to_the_plan():
    costs = [step.cost for step in steps_of(traced_result()).values()]
    assert costs == ["8.75"] * 4 + ["9"] * 3 + ["11", "11.5", "9.5"]


def test_the_variant_s_own_steps_come_first_and_last():
    result = traced_result()
    trace = replace(
        result.trace,
        conversion=((Step.TYPES, 8.8), *result.trace.conversion, (Step.FEWER_MOVES, 9.5)),
        losses=(*result.trace.losses, TracedLoss(Step.FEWER_MOVES, 1, None)),
    )
    first, *_, last = scheme_steps(trace, result.schedule)
    assert (first.title, first.cost) == ("Types", "8.8")
    assert rows_of(first) == {"Standard": "fast2 slow1"}
    assert (last.title, [check.factor for check in last.checks]) == ("Fewer moves", ["0.8261", "1"])


@settings(max_examples=30)
@given(SEEDS)
def test_any_run_of_the_variant_has_no_empty_step_and_ends_in_its_plan(seed):
    instance = random_plan(seed).instance
    instance = instance.replace(busy_until=[seed % 3] * instance.machine_count)
    result = solve(instance, Options(epsilon=0.3, reproducible=True))
    assume(result.trace and result.trace.placement and (result.trace.placement.types >= 0).any())
    pictures = [step.draw().rows for step in steps_of(result).values()]
    assert all(picture.instance.job_count for picture in pictures)
    assert pictures[-1].loads == pytest.approx(result.schedule.loads)


def test_every_step_of_the_paper_shows_something_on_the_teaching_example():
    (example,) = (each for each in examples() if each.options)
    instance = read(example.path).instance
    result = solve(instance, replace(example.options, time_limit=float("inf")))
    steps = steps_of(result)
    rows = {title: rows_of(step) for title, step in steps.items()}
    assert list(steps) == [
        *("Rounding", "Guesses", "MILP", "LP-y", "Large jobs", "Next fit", "Virtual machines"),
        *("LP-z", "Real sizes"),
    ]
    assert all(any(picture.values()) for picture in rows.values())
    assert list(rows["LP-y"]) == [*instance.type_names, "Rejected"]
    assert any(name.endswith("light") for name in rows["MILP"])
    assert rows["Large jobs"] != rows["Next fit"] != rows["Virtual machines"]
    checks = [check for step in steps.values() for check in step.checks]
    assert sorted(checks) == sorted(map(lemma_check, result.trace.paper.lemmas))
    assert all(check.holds for check in checks)
    assert steps["Real sizes"].draw().rows.loads == pytest.approx(result.schedule.loads)
    best = solve(instance, Options(gap=0.001, reproducible=True))
    assert best.gap <= 0.001 and result.cost <= 1.2 * best.cost


@pytest.mark.parametrize(
    ("instance", "titles"),
    [
        (Instance([5, 4, 3], [1, 1]), ["Rounding", "Guesses", "MILP", "Large jobs", "Real sizes"]),
        (Instance([1, 1, 0], [1, 1]), ["Guesses", "MILP", "Large jobs", "Real sizes"]),
        (Instance([5, 4], [1], penalties=[0.1, 0.1]), ["LP-y"]),
    ],
)
def test_a_step_of_the_paper_with_nothing_to_show_is_left_out(instance, titles):
    steps = steps_of(solve(instance, Options(method="paper", epsilon=0.25)))
    assert list(steps) == titles
    assert all(any(rows_of(step).values()) for step in steps.values())


def test_an_inequality_that_fails_says_so():
    check = lemma_check(TracedLemma(Step.VIRTUAL_MACHINES, "Lemma 7", "load / w(C)", 2.5, 2))
    assert not check.holds and check.sentence.startswith("Lemma 7: load / w(C) = 2.5 > 2. It fails")


def test_a_cheaper_plan_than_the_steps_made_is_told_from_theirs():
    result = traced_result()
    unpacked = replace(result.trace, conversion=result.trace.conversion[:-1])
    assert steps_end_in(result.trace, result.schedule)
    assert not steps_end_in(unpacked, result.schedule)
