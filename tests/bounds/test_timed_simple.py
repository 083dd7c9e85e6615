import pytest

from solver_core import Instance
from solver_core.bounds.timed.simple import least_timed_makespan, timed_bound
from solver_core.problem.timed_lowering import lower_timed
from tests.oracle import INF
from tests.timed_oracle import timed_instance, timed_optimum

WASH = {"families": ["a", "b", "c"], "times": [[0, 5, 7], [6, 0, 7], [6, 5, 0]]}


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_never_passes_the_optimum(seed):
    instance = timed_instance(seed, max_jobs=3)
    assert timed_bound(lower_timed(instance)) <= timed_optimum(instance) * (1 + 1e-12)


@pytest.mark.parametrize(
    ("sizes", "speeds", "rules", "makespan"),
    [
        pytest.param(
            [3, 3], [1, 1], {"after": [None, ["a"]], "downtime": [[(4, 9)], [(2, 20)]]}, 11,
            id="a chain crosses downtime",
        ),
        pytest.param([1, 4, 4, 4, 4], [1, 1], {"releases": [0, 6, 6, 6, 6]}, 14, id="late work"),
        pytest.param(
            [2, 3, 3, 3, 3, 5], [1, 1], {"after": [None, *[["a"]] * 4, list("bcde")]}, 13,
            id="work between a fork and a join",
        ),
        pytest.param(
            [1, 4, 4], [1, 1], {"releases": [0, 6, 6], "only_on": [None, [0], [0]]}, 14,
            id="late work for one machine",
        ),
        pytest.param([4, 4, 4], [1, 1], {"downtime": [[(1, 2)], None]}, 8, id="whole steps"),
        pytest.param(
            [4, 4, 4, 4], [1, 1], {"families": list("aabb"), "setups": [3] * 4}, 11, id="families"
        ),
        pytest.param(
            [4, 4, 4, 4], [1, 1], {"families": list("aaaa"), "setups": [3] * 4}, 11,
            id="a family that needs two machines",
        ),
        pytest.param(
            [4, 4, 4], [1, 2], {"setups": [2] * 3}, 8, id="set-ups on a fast machine"
        ),
        pytest.param(
            [1, 1, 1], [1], {"families": list("abc"), "changeovers": WASH}, 14,
            id="only the first job saves its changeover",
        ),
    ],
)  # fmt: skip
def test_each_argument_raises_the_makespan(sizes, speeds, rules, makespan):
    instance = Instance(sizes, speeds, job_names=list("abcdef")[: len(sizes)], **rules)
    assert least_timed_makespan(lower_timed(instance)) == makespan


def test_work_may_pass_the_beginning_of_a_downtime_by_the_tolerance():
    instance = Instance([2.0000000005, 2], [1], downtime=[[(4, 100)]])
    assert timed_bound(lower_timed(instance)) <= timed_optimum(instance) < 5


@pytest.mark.parametrize("goal", ["time", "spend", "lateness"])
def test_a_deadline_is_refuted_under_every_goal(goal):
    instance = Instance([2, 2], [1], releases=[3, 3], dues=[9, 9], deadline=7, minimise=goal)
    assert timed_bound(lower_timed(instance)) < INF
    assert timed_bound(lower_timed(instance.replace(deadline=6.9))) == INF


@pytest.mark.parametrize(
    "rules", [{"families": ["a"] * 6, "setups": [4] * 6}, {"downtime": [[(2, 6)]] * 4}]
)
def test_lost_time_raises_the_spend(rules):
    instance = Instance(
        [[INF, 3]] * 6, [1] * 4, activation_costs=[[0, 1]] * 4, deadline=10, minimise="spend"
    )
    assert timed_bound(lower_timed(instance.replace(**rules))) == pytest.approx(3)


def test_set_ups_raise_the_power_sum():
    instance = Instance([2] * 4, [1, 1], families=list("aabb"), setups=[3] * 4, psi=0, phi=2)
    assert timed_bound(lower_timed(instance)) == pytest.approx(2 * 7**2)
