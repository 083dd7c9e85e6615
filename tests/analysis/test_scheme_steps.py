import pytest
from hypothesis import assume, given, settings

from solver_core import Options, solve
from solver_core.analysis.explain.scheme_steps import scheme_steps
from tests.analysis.plans import SEEDS, random_plan
from tests.analysis.traces import traced_result


def rows_of(step):
    plan = step.draw().rows
    names = plan.instance.job_names
    return {
        row: " ".join(names[plan.jobs_on(index)]).replace(": ", "")
        for index, row in enumerate(plan.instance.machine_names)
    }


def test_each_step_draws_where_the_jobs_are_then():
    result = traced_result()
    assert [rows_of(step) for step in scheme_steps(result.trace, result.schedule)] == [
        {"To 8": "a9 b8", "To 4": "c4", "To 1": "d1 e1"},
        {"fast = μ(Standard)": "", "slow": ""},
        {"Large": "a8 b8 c4", "Small": "d1 e1"},
        {"1 × C1": "8 8", "0.5 × C2 (light)": "4 4"},
        {"Standard": "a8 b8 c4 d1 e1", "Rejected": "f30"},
        {"Actual 1 = μ": "a8 b8", "Actual 2": "", "Virtual 1": "c4"},
        {"Actual 1 = μ": "a8 b8", "Actual 2": "d1 e1", "Virtual 1": "c4"},
        {"Actual 1 = μ": "a8 b8 c4", "Actual 2": "d1 e1", "Virtual 1": ""},
        {"fast": "a8 b8 c4", "slow": "d1 e1"},
        {"fast": "a9 b8 c4", "slow": "d1 e1"},
        {"fast": "a9 b8", "slow": "c4 d1 e1"},
    ]


@settings(max_examples=30)
@given(SEEDS)
def test_any_run_can_be_walked_through_and_ends_in_its_plan(seed):
    instance = random_plan(seed).instance
    instance = instance.replace(busy_until=[seed % 3] * instance.machine_count)
    result = solve(instance, Options(epsilon=0.3, reproducible=True))
    assume(result.trace and result.trace.placement)
    *_, last = (step.draw().rows for step in scheme_steps(result.trace, result.schedule))
    assert last.loads == pytest.approx(result.schedule.loads)
