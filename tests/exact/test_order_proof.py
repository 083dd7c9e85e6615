import math
import threading

import numpy as np
import pytest

from solver_core import Instance, Schedule
from solver_core.exact.order_proof import prove_orders, suits_cp_sat
from tests.timed_oracle import timed_incumbent, timed_instance, timed_optimum


def proved(incumbent):
    assert suits_cp_sat(incumbent.timed)
    for _ in prove_orders(incumbent, incumbent.timed):
        if incumbent.should_stop():
            break
    return incumbent


def random_sizes(count):
    return np.random.default_rng(1).integers(5, 60, count)


def test_no_bound_passes_the_optimum_and_most_meet_it():
    closed = []
    for seed in range(30):
        instance = timed_instance(seed)
        goal = "spend" if instance.minimise == "spend" else "time"
        instance = instance.replace(psi=1.0, minimise=goal)
        incumbent = timed_incumbent(instance, gap=1e-4)
        if suits_cp_sat(incumbent.timed):
            proved(incumbent)
            optimum = timed_optimum(instance)
            assert incumbent.lower_bound <= optimum * (1 + 1e-12), seed
            assert math.isinf(optimum) or not incumbent.is_infeasible, seed
            closed.append(incumbent.settled)
    assert sum(closed) > max(15, 0.85 * len(closed))


def test_twins_are_one_resource_and_get_their_jobs_afterwards():
    # Each layer of five waits for the one before it, and needs two turns of the four machines.
    names = [f"layer {job // 5}" for job in range(30)]
    after = [[names[job - 5]] if job >= 5 else None for job in range(30)]
    instance = Instance([3] * 30, [1] * 4, job_names=names, after=after)
    incumbent = proved(timed_incumbent(instance, gap=0))
    assert incumbent.cost == incumbent.lower_bound == 36


def test_a_machine_may_come_back_to_a_family_to_save_time():
    times = [[0, 1, 1, 1], [1, 0, 50, 50], [1, 50, 0, 50], [1, 50, 50, 0]]
    table = {"families": list("abcd"), "times": times}
    instance = Instance([1] * 5, [1], families=list("aabcd"), changeovers=table)
    assert Schedule(instance, [0], [0] * 5, [2, 0, 3, 1, 4]).cost == 9
    assert proved(timed_incumbent(instance, gap=0)).lower_bound == 9


def test_work_that_ends_within_the_slack_of_a_downtime_is_not_delayed():
    instance = Instance([1 + 5e-10, 1], [1], downtime=[[(2, 9)]])
    incumbent = proved(timed_incumbent(instance, gap=0))
    assert 1.999 < incumbent.lower_bound <= incumbent.cost < 2.001


@pytest.mark.parametrize("unit", [1, 0.3**0.5])
def test_it_closes_shifts_and_releases_on_any_scale(unit):
    sizes = random_sizes(20) * unit
    pauses = np.array([[50, 100], [150, 200]]) * unit
    instance = Instance(sizes, [1, 2], releases=sizes[::-1], downtime=[pauses, None])
    assert proved(timed_incumbent(instance, gap=0.01)).settled


def test_a_reproducible_run_repeats_itself_and_a_stop_is_heard():
    instance = Instance(
        random_sizes(60), [1] * 5, families=[f"f{j % 15}" for j in range(60)], setups=[23] * 60
    )
    one, other = (
        proved(timed_incumbent(instance, gap=0, reproducible=True, time_limit=0.1)) for _ in "ab"
    )
    assert not one.settled
    assert (one.cost, one.lower_bound) == (other.cost, other.lower_bound)
    stopped = timed_incumbent(instance, gap=0, time_limit=math.inf)
    stopped.stop = threading.Event()
    threading.Timer(0.1, stopped.stop.set).start()
    assert not proved(stopped).settled


@pytest.mark.parametrize(
    "changes", [{"psi": 0.5}, {"minimise": "lateness", "dues": [1, 2]}, {"speeds": [1] * 500}]
)
def test_it_declines_what_it_cannot_close(changes):
    instance = Instance(**{"sizes": [1, 2], "speeds": [1], "releases": [0, 1]} | changes)
    assert not suits_cp_sat(timed_incumbent(instance).timed)
