from math import inf

import pytest

from solver_core import InputError, Instance, Schedule


def timed(instance, *queues, types=None):
    """The plan in which each machine runs one of these lists of jobs."""
    places = {job: machine for machine, queue in enumerate(queues) for job in queue}
    assignment = [places.get(job, -1) for job in range(instance.job_count)]
    return Schedule(instance, types or [0] * len(queues), assignment, list(places))


def spans(plan):
    return list(zip(plan.starts.tolist(), plan.ends.tolist(), strict=True))


def test_a_set_up_is_saved_within_a_family_and_not_shortened_by_speed():
    instance = Instance([4] * 5, [2], families=["a", "a", "b", "", ""], setups=[1, 2, 3, 4, 5])
    plan = timed(instance, [0, 1, 2, 3, 4])
    assert plan.setups.tolist() == [1, 0, 3, 4, 5]
    assert spans(plan) == [(1, 3), (3, 5), (8, 10), (14, 16), (21, 23)]
    assert (plan.cost, plan.breakdown.setup_time) == (23, 13)


def test_a_set_up_does_not_wait_for_the_release():
    plan = timed(Instance([2], [1], busy_until=[1], setups=[3], releases=[6]), [0])
    assert (plan.setup_ends[0], *spans(plan), plan.breakdown.waiting_time) == (4, (6, 8), 2)


def test_changeovers_hold_between_listed_families_on_the_machine_s_type():
    table = {"families": ["a", "b"], "times": [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]}
    instance = Instance(
        [[1, 1]] * 5, [1], families=list("abbca"), setups=[9] * 5, changeovers=table
    )
    assert timed(instance, range(5), types=[0]).setups.tolist() == [9, 2, 4, 9, 9]
    assert timed(instance, range(5), types=[1]).setups.tolist() == [9, 6, 8, 9, 9]


def test_one_more_job_can_lower_a_load():
    table = {"families": list("abc"), "times": [[0, 1, 20], [1, 0, 1], [20, 1, 0]]}
    instance = Instance([1, 1, 1], [1, 1], families=list("abc"), changeovers=table)
    assert timed(instance, [0, 2], [1]).loads.tolist() == [22, 1]
    assert timed(instance, [0, 1, 2], []).loads.tolist() == [5, 0]


def test_work_pauses_in_downtime_and_nothing_starts_in_it():
    down = [[(9, 10), (1, 2), (5, 6), (5.5, 7)]]
    plan = timed(Instance([3, 1, 1], [1], setups=[2, 0, 0], downtime=down), [0, 1, 2])
    assert spans(plan) == [(3, 8), (8, 9), (10, 11)]
    assert plan.breakdown.waiting_time == 0


@pytest.mark.parametrize(("excess", "end"), [(1e-10, 0.3), (1e-7, 5)])
def test_only_rounding_may_reach_into_a_downtime(excess, end):
    plan = timed(Instance([0.1, 0.2 + excess], [1], downtime=[[(0.3, 5)]]), [0, 1])
    assert plan.cost == pytest.approx(end)


def test_a_job_waits_for_all_jobs_of_a_name():
    instance = Instance([1, 2, 5], [1] * 3, job_names=list("baa"), after=["a", None, None])
    assert spans(timed(instance, [0], [1], [2])) == [(5, 6), (0, 2), (0, 5)]
    assert Schedule(instance, [0] * 3, [0] * 3).order.tolist() == [1, 2, 0]


def test_an_order_in_which_two_machines_wait_for_each_other_is_refused():
    instance = Instance([1] * 4, [1, 1], job_names=list("abcd"), after=["d", None, "b", None])
    assert timed(instance, [1, 0], [2, 3]).cost == 4
    with pytest.raises(InputError, match=r'"a"\) comes after Job 4 \("d"\), which in this order'):
        timed(instance, [0, 1], [2, 3])


def test_no_job_runs_after_a_rejected_one():
    instance = Instance([1, 1], [1], job_names=["a", "b"], after=[None, "a"], penalties=[2, 3])
    assert timed(instance, []).cost == 5
    with pytest.raises(InputError, match="which is rejected"):
        timed(instance, [1])


def test_lateness_is_a_cost_only_as_the_goal():
    instance = Instance(
        [3, 2, 1, 1], [1], dues=[3, 1, inf, -9], late_costs=[9, 2, 9, 9], penalties=[inf] * 3 + [7]
    )
    plan = timed(instance, [0, 1, 2])
    assert (plan.cost, plan.breakdown.lateness, plan.breakdown.late_jobs) == (6 + 7, 8, 1)
    assert timed(instance.replace(minimise="lateness"), [0, 1, 2]).cost == 8 + 7


def test_the_deadline_counts_the_waits():
    with pytest.raises(InputError, match="ends at 6, after the deadline of 5"):
        timed(Instance([2], [1], releases=[4], deadline=5), [0])


@pytest.mark.parametrize(
    ("order", "message"),
    [([0], "missing from"), ([0, 1, 1], "stands twice"), ([0, 2], "one list of jobs")],
)
def test_an_order_holds_each_running_job_once(order, message):
    with pytest.raises(InputError, match=message):
        Schedule(Instance([1, 1], [1]), [0], [0, 0], order)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"after": ["weld", "cut"]}, 'circle: "cut" after "weld" after "cut"'),
        ({"after": ["cut", None]}, "waits for itself"),
        ({"after": [None, "cutt"]}, 'after "cutt", but no job has that name.*"cut"'),
        ({"releases": [0, -1]}, 'Job 2 .*: the release must be a number from 0 up'),
        ({"setups": [inf, 0]}, "set-up must be"),
        ({"downtime": [[(3, 2)]]}, "not from 3 to 2"),
        ({"downtime": [[1, 2]]}, r"a list of \(from, to\)"),
        ({"changeovers": {"families": ["a", "a"], "times": [[0, 0]] * 2}}, '"a" twice'),
        ({"changeovers": {"families": ["a"], "times": [[0, 0]]}}, "call for 1 rows of 1"),
        ({"changeovers": {"families": ["a"], "times": [[-1]]}}, 'from "a" to "a" must be'),
        ({"releases": [1e300, 0]}, "releases are so large"),
        ({"setups": [1e308, 1e308]}, "set-ups are so large"),
        ({"downtime": [[(0, 1e200)]], "psi": 0}, "downtimes are so large"),
        ({"dues": [-1e200, 0], "late_costs": [1e200, 1]}, "cost of lateness is so large"),
    ],
)  # fmt: skip
def test_bad_rules_of_time_name_the_offender(rules, message):
    with pytest.raises(InputError, match=message):
        Instance([1, 1], [1], job_names=["cut", "weld"], **rules)
