import numpy as np

from solver_core import Instance, Options, Schedule, Status
from solver_core.problem.lowering import lower
from solver_core.problem.problem import Plan
from solver_core.run.clock import Clock
from solver_core.run.incumbent import Incumbent, Verdict
from tests.solving import incumbent_for

INSTANCE = Instance([3.1, 3.1, 2**0.5], [1, 1])


def plan(*places):
    return Plan(np.zeros(2, dtype=int), np.array(places))


def test_an_offer_tells_refused_from_no_better():
    incumbent = incumbent_for(INSTANCE)
    assert incumbent.offer(plan(0, 0, 1)) is Verdict.ACCEPTED
    assert incumbent.offer(plan(0, 0, 0)) is Verdict.NO_BETTER
    assert incumbent.offer(plan(0, 1, -1)) is Verdict.REFUSED
    assert incumbent.cost == 6.2


def test_of_equal_costs_fewer_moves_win():
    incumbent = incumbent_for(INSTANCE.replace(homes=[1, 0, 0]))
    incumbent.offer(plan(0, 1, 1))
    assert incumbent.offer(plan(1, 0, 0)) is Verdict.ACCEPTED
    assert incumbent.offer(plan(0, 1, 1), on_tie=True) is Verdict.NO_BETTER


def test_status_follows_the_gap():
    incumbent = incumbent_for(INSTANCE, Options(gap=0.1))
    assert incumbent.result().status == Status.UNKNOWN
    incumbent.offer(plan(0, 1, 1))
    for bound, status in (4, "feasible"), (4.4, "within_target"), (incumbent.cost, "optimal"):
        incumbent.raise_bound(bound)
        assert incumbent.result().status == status


def test_one_unit_in_millions_is_not_optimal_at_a_gap_of_0():
    incumbent = incumbent_for(Instance([3_000_001, 3_000_000], [1, 1]))
    incumbent.offer(plan(0, 1))
    incumbent.raise_bound(3_000_000)
    assert incumbent.result().status == Status.FEASIBLE


def test_a_contradicted_bound_is_dropped_and_not_clamped(contradicted_bounds):
    incumbent = incumbent_for(INSTANCE, Options())
    incumbent.raise_bound(4)
    incumbent.raise_bound(np.inf)
    incumbent.offer(plan(0, 1, 1))
    incumbent.raise_bound(4.6)
    assert (incumbent.result().status, incumbent.lower_bound) == (Status.FEASIBLE, 4)
    assert contradicted_bounds == [np.inf, 4.6]
    contradicted_bounds.clear()


def test_a_reproducible_run_ends_on_counted_work():
    incumbent = incumbent_for(INSTANCE, Options(time_limit=1000, reproducible=True))
    assert not incumbent.should_stop()
    incumbent.clock.charge(1000)
    assert incumbent.should_stop()


def test_a_plan_that_costs_nothing_leaves_no_gap_to_the_cutoff():
    instance = Instance([3], [1], penalties=[0])
    incumbent = Incumbent(lower(instance), Options(gap=0), Clock(10, False))
    incumbent.offer_schedule(Schedule(instance, [0], [0]))
    assert incumbent.gap_to_cutoff(incumbent.cutoff / 4) == 0.75
    incumbent.offer_schedule(Schedule(instance, [0], [-1]))
    assert (incumbent.cutoff, incumbent.gap_to_cutoff(0.0)) == (0, 0)
