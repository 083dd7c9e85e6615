from solver_core import Instance, Options, Status
from solver_core.run.keeper import Keeper

INSTANCE = Instance([3, 3, 2], [1, 1])


def test_only_feasible_improvements_are_kept():
    keeper = Keeper(INSTANCE, Options())
    assert keeper.offer([0, 0], [0, 0, 1])
    assert not keeper.offer([0, 0], [0, 0, 0])
    assert not keeper.offer([0, 0], [0, 1, -1])
    assert keeper.cost == 6


def test_status_follows_the_gap():
    keeper = Keeper(INSTANCE, Options(gap=0.1))
    assert keeper.result().status == Status.UNKNOWN
    keeper.offer([0, 0], [0, 1, 1])
    for bound, status in (4, "feasible"), (4.9, "within_target"), (5, "optimal"):
        keeper.raise_bound(bound)
        assert keeper.result().status == status


def test_a_schedule_outranks_a_verdict():
    keeper = Keeper(INSTANCE, Options())
    keeper.raise_bound(4)
    keeper.raise_bound(5.5)
    keeper.prove_infeasible("wrongly")
    keeper.offer([0, 0], [0, 1, 1])
    result = keeper.result()
    assert (result.status, result.lower_bound, result.reason) == (Status.FEASIBLE, 4, None)


def test_a_reproducible_run_ends_on_counted_work():
    keeper = Keeper(INSTANCE, Options(time_limit=1000, reproducible=True))
    assert not keeper.should_stop()
    keeper.clock.charge(1000)
    assert keeper.should_stop()
