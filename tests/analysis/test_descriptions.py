import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import Instance, Schedule
from solver_core.analysis.explain.comparison import placed_differently
from solver_core.analysis.explain.descriptions import describe_machines, explain_job
from solver_core.analysis.mix import makespan_share, psi_for_share
from solver_core.analysis.what_if.moves import Move
from solver_core.report.machines import contributions
from solver_core.report.wording import at_least, change, column_format, share
from solver_core.units.numbers import amount
from tests.analysis.plans import CPU, EXTRA, INDEX, SEEDS, cluster, ruled_plan
from tests.oracle import INF


def test_a_rejected_job_is_set_against_its_cheapest_place():
    assert "node-1. That adds 4: 3 more than the penalty." in explain_job(cluster(), EXTRA)
    assert "adds 4: 2 less, so it is better placed" in explain_job(
        cluster(penalties=[6] * 5), EXTRA
    )
    no_gpu = Schedule(cluster(penalties=[1] * 5).instance, [CPU] * 3, [-1] * 5)
    assert "It needs GPU, which no machine has" in explain_job(no_gpu, 0)


def test_a_job_is_told_the_rule_that_bars_a_better_place():
    assert explain_job(cluster(), INDEX).endswith("to node-1 would lower the cost by 2.")
    assert explain_job(cluster(capacities=[2, 2, 1], homes=[2] * 5), INDEX) == (
        "Runs on node-2 for 6 min, from 0 to 6. Moved from node-1. "
        "No allowed place is better while the other jobs stay. "
        "Moving it to node-1 would lower the cost by 2, "
        "but “node-1” would hold 2 jobs, over its capacity of 1."
    )


@given(SEEDS)
def test_a_better_place_is_offered_only_if_there_is_one(seed):
    plan = ruled_plan(seed)
    for job in np.flatnonzero(plan.assignment >= 0):
        better = Move(plan, np.array([job])).costs.min() < plan.cost * (1 - 1e-11)
        offers = [s for s in explain_job(plan, job).split(". ") if "lower" in s and "but" not in s]
        assert len(offers) == better


def test_a_machine_says_whether_it_sets_the_makespan():
    assert describe_machines(cluster(), np.array([0]))[1][-2] == "Sets the makespan."
    assert describe_machines(cluster(), np.array([2]))[1][-2].endswith("6 min to spare.")


@given(SEEDS)
def test_the_machines_and_the_penalties_add_up_to_the_cost(seed):
    plan = ruled_plan(seed)
    total = contributions(plan).sum() + plan.breakdown.penalty_term
    assert total == pytest.approx(plan.cost, rel=1e-12, abs=0)


def test_moved_jobs_are_matched_by_name_across_edits():
    def plan(jobs, machines, places):
        instance = Instance([1] * len(jobs), [1, 1], job_names=jobs, machine_names=machines)
        return Schedule(instance, [0, 0], places)

    before = plan(["a", "b", "b"], ["x", "y"], [0, 0, 1])
    after = plan(["new", "b", "a", "b"], ["y", "x"], [0, 1, 0, 0])
    assert placed_differently(before, after).tolist() == [True, False, False]
    assert placed_differently(after, before).tolist() == [True, False, True, False]


@given(st.floats(0.01, 0.99), st.sampled_from([1.1, 2, 3]), st.floats(1e-3, 1e3))
def test_psi_gives_the_makespan_term_the_share_that_was_asked(wanted, phi, scale):
    instance = Instance([scale, 2 * scale], [1, 1], phi=phi)
    loads = instance.sizes[:, 0]
    plan = Schedule(instance.replace(psi=psi_for_share(wanted, phi, loads)), [0, 0], [0, 1])
    assert plan.breakdown.makespan_term / plan.cost == pytest.approx(wanted, abs=1e-3)
    assert makespan_share(plan.instance.psi, phi, loads) == pytest.approx(wanted, abs=1e-3)


def test_numbers_read_well_and_bounds_round_down():
    values = [0, 0.1 + 0.2, 1234.567, 1234567.8, 3e-9, 2e290, INF]
    assert list(map(amount, values)) == [
        "0",
        "0.3",
        "1,234.6",
        "1,234,568",
        "3e-09",
        "2e+290",
        "inf",
    ]
    assert (at_least(1234.599, "h"), at_least(29.999999999999996)) == ("1,234.5 h", "30")
    assert [change(1, after) for after in (1 + 1e-15, 3, 0.5)] == ["±0", "+2", "−0.5"]
    assert [share(part, 1) for part in (0, 1e-5, 0.5, 0.9999)] == ["0%", "<0.1%", "50%", ">99.9%"]
    assert column_format(np.array([0, 12.5, 1400]))(1400) == "1,400.0"
