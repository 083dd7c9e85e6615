"""The dispatch rule and annealing on orders, each alone."""

import numpy as np
import pytest

from solver_core import Instance, Schedule
from solver_core.problem.timed_lowering import lower_timed
from solver_core.search.orders.annealing import OrderAnnealing, OrderTables
from solver_core.search.orders.dispatch import deal, dispatch
from solver_core.search.orders.energy import cost_energy
from solver_core.search.orders.fleets import growing_fleets, nearby_types
from solver_core.search.orders.priorities import policy_for
from tests.benchmarks.instances import TIMED, make
from tests.oracle import INF
from tests.timed_oracle import timed_instance, timed_optimum

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def dispatched(timed, rng=None, wanted=None):
    types = timed.allowed.argmax(axis=1)
    return dispatch(timed, types, policy_for(timed, types, rng), lambda: False, wanted)


def annealed(timed, plan, seconds):
    energy = cost_energy(timed, plan.types, np.random.default_rng(0))
    annealing = OrderAnnealing(OrderTables(timed), plan, energy, 1.0, 1)
    annealing.run(seconds, 1, 0.02, 0.001)
    return annealing


def test_annealing_alone_finds_the_optimum_on_given_types_and_knows_its_cost():
    tried = 0
    for seed in range(70):
        instance = timed_instance(seed)
        timed = lower_timed(instance)
        if not (timed.job_count and timed.types_are_fixed) or timed_optimum(instance) == INF:
            continue
        annealing = annealed(timed, dispatched(timed), 0.005)
        plan = Schedule(instance, *annealing.plan())
        assert plan.cost == pytest.approx(timed_optimum(instance)), seed
        assert annealing.best[0] + plan.breakdown.spend_term == pytest.approx(plan.cost), seed
        tried += 1
    assert tried >= 20


@pytest.mark.parametrize("kind", TIMED)
def test_annealing_keeps_count_of_a_larger_plan_under_every_rule(kind):
    rng = np.random.default_rng(1)
    instance = make(kind, 60, 5, 1).replace(
        penalties=rng.choice([INF, 3, 40], 60),
        together=rng.choice(["", "", "", "", "", "", "a", "b"], 60),
        apart=["x", "x", "x"] + [""] * 57,
        capacities=np.full(5, 16),
        homes=rng.integers(5, size=60),
        max_moves=45,
    )
    instance = instance.replace(together=np.where(instance.apart == "", instance.together, ""))
    timed = lower_timed(instance)
    annealing = annealed(timed, dispatched(timed, rng), 0.02)
    plan = Schedule(instance, *annealing.plan())
    assert annealing.best[:2] == pytest.approx((plan.cost, len(plan.moved)))


@pytest.mark.parametrize("kind", TIMED)
def test_dispatching_beats_dealing_and_annealing_beats_both(kind):
    timed = lower_timed(instance := make(kind, 120, 6, 1))
    first = dispatched(timed)
    rough = deal(timed, first.types, policy_for(timed, first.types), None)
    plans = rough, first, annealed(timed, first, 0.03).plan()
    costs = [Schedule(instance, *plan).cost for plan in plans]
    assert costs[0] > costs[1] >= costs[2]


def test_dispatch_runs_a_family_in_one_go():
    instance = Instance([2] * 6, [1, 1], families=list("ababab"), setups=[5] * 6)
    assert Schedule(instance, *dispatched(lower_timed(instance))).cost == 11


def test_dispatch_starts_the_longest_chain_first():
    instance = Instance([4, 4, 1, 7], [1, 1], after=[None, None, None, ["Job 3"]])
    assert Schedule(instance, *dispatched(lower_timed(instance))).cost == 8


def test_a_job_that_cannot_run_takes_its_successor_and_that_one_s_group_along():
    instance = Instance(
        [INF, 1, 1, 1], [1], penalties=[9] * 4, after=[None, ["Job 1"], None, None],
        together=["", "g", "g", ""],
    )  # fmt: skip
    assert dispatched(lower_timed(instance)).places.tolist() == [-1, -1, -1, 0]


def test_fleets_grow_from_the_fastest_machine_to_all():
    fleets = list(growing_fleets(np.zeros(3, int), np.ones(3, int), np.array([1.0, 3, 2])))
    assert [fleet.tolist() for fleet in fleets] == [[0, 0, 0], [0, 1, 0], [0, 1, 1], [1, 1, 1]]


def test_nearby_types_keep_the_budget():
    instance = Instance(
        [[4, 2, 1]] * 3, [1] * 4, activation_costs=[[0, 1, 3]] * 4, budget=4, releases=[1] * 3
    )
    timed, types, rng = lower_timed(instance), np.ones(4, int), np.random.default_rng(0)
    found = [nearby_types(timed, types, np.ones(4), 0.0, rng) for _ in range(30)]
    assert all(instance.exact_budget.allows(each) and (each != types).any() for each in found)
    assert any(2 in each for each in found)
