import pytest

from solver_core import Instance, Schedule, explain_job
from solver_core.analysis.explain.descriptions import machine_facts
from solver_core.analysis.explain.starts import chain_sentence
from tests.analysis.timed_plans import CUT, DRILL, PACK, PAINT, WELD, shop


@pytest.mark.parametrize(
    ("changes", "job", "words"),
    [
        ({}, CUT, "It starts first on its machine, following a set-up of 1 h."),
        ({}, DRILL, "in the queue, following a changeover of 2 h from “steel” to “brass”."),
        ({}, WELD, "It starts when its predecessor “cut” ends."),
        ({}, PAINT, "from 9 to 14. It starts at its release. It pauses for 2 h of downtime."),
        (
            {"releases": [0, 0, 0, 11, 0]},
            PAINT,
            "(11 h), but waits for the end of downtime.",
        ),
        ({"releases": [5, 0, 0, 0, 0]}, CUT, "By then the machine has had a set-up of 1 h."),
        ({}, PACK, "Ends 3 h after its due date of 12 h, but lateness is not the goal."),
        ({"minimise": "lateness", "late_costs": [2] * 5}, PACK, "12 h, which costs 6."),
        (
            {"minimise": "lateness"},
            PACK,
            "Running it before “weld” would lower the lateness by 3",
        ),
        ({}, PAINT, "Moving it to Saw, last, would lower the makespan by 3 h."),
    ],
)
def test_a_job_is_explained(changes, job, words):
    assert words in explain_job(shop(**changes), job)


def test_a_chain_adds_up_to_the_end_of_its_job():
    assert chain_sentence(shop(), PACK) == (
        "This chain makes “pack” late: “paint”, then “pack” "
        "(a release at 9 h; 4 h of work; 2 h of downtime)."
    )
    assert chain_sentence(shop(releases=None, dues=None), PACK) == (
        "This chain sets the makespan: “cut”, then “weld”, then “paint”, then “pack” "
        "(10 h of work; 1 h of set-ups; 2 h of downtime)."
    )
    assert chain_sentence(shop(), WELD) is None


def test_a_long_chain_is_named_by_its_ends():
    plan = Schedule(Instance([1] * 50, [1], setups=[1] * 50), [0], [0] * 50)
    assert "“Job 3”, then 44 more jobs, then “Job 48”" in chain_sentence(plan, 49)


def test_a_machine_s_time_is_accounted_for():
    facts = " ".join(machine_facts(shop(), 1))
    assert "3 jobs for 7 h, until 15 h. Waiting: 6 h. Downtime: 2 h. Late: 1 job." in facts


def test_a_rejected_job_may_be_worth_running_for_the_changeover_that_it_saves():
    table = {"families": list("abc"), "times": [[0, 0, 9], [0, 0, 0], [0, 0, 0]]}
    instance = Instance([1] * 3, [1], families=list("abc"), changeovers=table, penalties=[1] * 3)
    assert "That saves 8: 9 less" in explain_job(Schedule(instance, [0], [0, -1, 0]), 1)
