from math import inf

import pytest

from solver_core import InputError, Instance, Schedule
from solver_core.report.quality import quality_sentence

SHOP = Instance(
    [[6, 2], [4, inf], [8, 8], [5, 5]],
    [1, 2],
    activation_costs=[[0.1, 1], [inf, 0.2]],
    budget=0.3,
    penalties=[inf, inf, inf, 7],
    pins=[-1, -1, 1, -1],
    psi=0.5,
    job_names=["cut", "weld", "paint", "pack"],
    machine_names=["old", "new"],
    type_names=["Manual", "Robot"],
)


def test_figures_of_a_plan_that_can_be_checked_on_paper():
    schedule = Schedule(SHOP, [0, 1], [1, 0, 1, -1])
    assert schedule.loads.tolist() == [4, 5]
    assert schedule.cost == 0.5 * 5 + 0.5 * (16 + 25) + 7
    assert schedule.breakdown.budget_spent == 0.3
    assert schedule.starts.tolist() == [0, 0, 1, 0]
    assert [schedule.jobs_on(machine).tolist() for machine in (-1, 0, 1)] == [[3], [1], [0, 2]]


@pytest.mark.parametrize(
    ("types", "assignment", "words"),
    [
        ([1, 1], [1, 0, 1, -1], "cost 1.2, over the budget of 0.3"),
        ([0, 0], [1, 0, 1, -1], 'cannot take type "Manual"'),
        ([0, 1], [1, 1, 1, -1], '"weld".*cannot run on "new"'),
        ([0, 1], [-1, 0, 1, -1], '"cut".*must run'),
        ([0, 1], [1, 0, 0, -1], '"paint".*pinned to "new"'),
        ([0, 1], [1, 0, 1, 2], "machine that does not exist"),
        ([0, 1], [1, 0], "2 places for 4 jobs"),
    ],
)
def test_a_broken_rule_is_named(types, assignment, words):
    with pytest.raises(InputError, match=words):
        Schedule(SHOP, types, assignment)


def test_the_sentence_on_quality_never_understates_the_gap():
    assert quality_sentence(0.004) == "At most 0.4% above the best possible."
    assert quality_sentence(0.004001) == "At most 0.41% above the best possible."
    assert "one part in a million" in quality_sentence(5e-7)
