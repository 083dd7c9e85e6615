import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.timed.configurations import bound_by_configurations, suits_configurations
from tests.oracle import INF
from tests.timed_oracle import timed_incumbent, timed_instance, timed_optimum


def bound_of(instance):
    incumbent = timed_incumbent(instance, gap=0)
    if suits_configurations(incumbent.timed):
        with np.errstate(all="ignore"):
            for _ in bound_by_configurations(incumbent, incumbent.timed):
                pass
    return INF if incumbent.is_infeasible else incumbent.lower_bound


def fleet(sizes, machines, **rules):
    return Instance(
        [[INF, size] for size in sizes],
        [1] * machines,
        activation_costs=[[0, 1]] * machines,
        minimise="spend",
        **rules,
    )


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_never_passes_the_optimum(seed):
    rules = [("setups",), ("changeovers",), ("changeovers", "downtime")][seed % 3]
    instance = timed_instance(seed, rules, max_jobs=3)
    assert bound_of(instance) <= timed_optimum(instance) * (1 + 1e-12)


def test_a_machine_pays_for_each_family_in_full():
    assert bound_of(fleet([1] * 6, 6, families=list("aabbcc"), setups=[4] * 6, deadline=9)) == 3


def test_a_family_pays_on_every_machine_that_it_needs():
    """Four machines would do if a family could pay for a fraction of its second set-up."""
    rules = {"families": list("abc") * 11, "setups": [3] * 33, "deadline": 12}
    assert bound_of(fleet([1] * 33, 9, **rules)) == 5


def test_whole_jobs_and_set_ups_raise_the_makespan():
    instance = Instance([3] * 6, [1, 1], families=list("aabbcc"), setups=[4] * 6)
    assert bound_of(instance) == 17


def test_a_route_must_leave_a_pair_of_close_families():
    times = [[0, 1, 9, 9], [1, 0, 9, 9], [9, 9, 0, 1], [9, 9, 1, 0]]
    names = list("abcd")
    instance = Instance(
        [1] * 4, [1], families=names, changeovers={"families": names, "times": times}
    )
    assert bound_of(instance) == 15


def test_a_family_may_be_run_twice_to_save_a_changeover():
    times = [[0, 1, 1, 9], [1, 0, 9, 9], [9, 9, 0, 9], [1, 9, 9, 0]]
    table = {"families": list("abcd"), "times": times}
    instance = Instance([1] * 5, [1], families=list("aabcd"), changeovers=table)
    assert bound_of(instance) == timed_optimum(instance) == 9


def test_a_deadline_is_refuted_under_the_goal_of_lateness():
    rules = {"families": list("aabbcc"), "setups": [4] * 6, "dues": [5] * 6, "minimise": "lateness"}
    assert bound_of(Instance([3] * 6, [1, 1], deadline=16, **rules)) == INF
    assert bound_of(Instance([3] * 6, [1, 1], deadline=17, **rules)) == 0
