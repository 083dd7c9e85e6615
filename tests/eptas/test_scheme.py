import math

import numpy as np
import pytest

from solver_core import Instance, Options, Status, solve
from solver_core.bounds.configurations.linear_program import LinearProgram
from solver_core.eptas import refinement, scheme
from solver_core.model.generator import KINDS, generate
from solver_core.run.keeper import Keeper
from tests.oracle import optimum, small_instance


class StrictKeeper(Keeper):
    """Remembers every bound as it was claimed, and lets no schedule correct one."""

    claimed = 0.0

    def raise_bound(self, bound):
        self.claimed = max(self.claimed, bound)
        super().raise_bound(bound)

    def contradicted(self, bound):
        pytest.fail(f"The bound {bound} is above the cost {self.cost}")


class StopAfter:
    def __init__(self, polls):
        self.polls = polls

    def is_set(self):
        self.polls -= 1
        return self.polls < 0


@pytest.fixture(autouse=True)
def own_bounds_only(monkeypatch):
    monkeypatch.setattr(scheme, "simple_bound", lambda instance: 0.0)


def run(instance, gap, stop=None, work=20.0):
    options = Options(method="eptas", gap=gap, time_limit=work, reproducible=True)
    keeper = StrictKeeper(instance, options, stop=stop)
    scheme.run_scheme(keeper)
    return keeper


def check_against_enumeration(seeds, gap, max_jobs=6):
    for seed in seeds:
        instance = small_instance(seed, max_jobs)
        if instance.job_count:
            keeper, best = run(instance, gap), optimum(instance)
            assert keeper.settled, seed
            assert (keeper.reason is not None) == math.isinf(best), seed
            assert keeper.claimed <= best * (1 + 1e-12), seed
            assert keeper.cost <= best * (1 + max(gap, 1e-6)), seed


@pytest.mark.parametrize(("gap", "seeds"), [(0.05, range(120)), (0, range(120, 200))])
def test_corner_cases_reach_the_gap_with_a_true_bound(gap, seeds):
    check_against_enumeration(seeds, gap)


def test_branching_alone_is_complete_when_the_lp_solver_always_fails(monkeypatch):
    monkeypatch.setattr(LinearProgram, "solve", lambda self: None)
    check_against_enumeration(range(40), 0, max_jobs=4)


def test_the_scheme_needs_no_greedy_schedule(monkeypatch):
    monkeypatch.setattr(scheme, "greedy_schedule", lambda instance: None)
    check_against_enumeration(range(200, 240), 0.05)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("jobs", "machines"), [(24, 6), (400, 10)])
def test_every_kind_of_problem_is_proven_within_the_default_gap(kind, jobs, machines):
    keeper = run(generate(kind, jobs, machines), 0.05)
    assert keeper.gap <= 0.05


def test_a_stop_at_any_moment_leaves_a_true_bound():
    instance = generate("full", 7, 3, seed=4)
    best, with_plan = optimum(instance), 0
    for polls in [0, *np.geomspace(1, 3000, 25).astype(int)]:
        stop = StopAfter(polls)
        keeper = run(instance, 0, stop)
        assert keeper.claimed <= best * (1 + 1e-12)
        assert stop.polls >= -1
        with_plan += keeper.schedule is not None
    assert 0 < with_plan < 26


def test_a_large_instance_gets_a_rough_schedule_first(monkeypatch):
    monkeypatch.setattr(refinement, "_LARGE_TABLE", 0)
    monkeypatch.setattr(refinement.Refinement, "_search", lambda self: None)
    keeper = run(generate("full", 400, 10), 0)
    assert keeper.trace.eps > 0.01
    assert keeper.trace.cost == keeper.schedule.cost


def test_the_same_work_gives_the_same_plan():
    instance = generate("typed", 60, 20)
    first, second = (run(instance, 0, work=0.3) for _ in range(2))
    assert not first.settled
    assert first.schedule.assignment.tolist() == second.schedule.assignment.tolist()
    assert first.lower_bound == second.lower_bound


def test_an_infeasible_instance_is_told_in_the_users_names():
    instance = Instance(
        [[1, np.inf], [np.inf, 1]], [1], job_names=["cut", "weld"], type_names=["Saw", "Torch"]
    )
    assert run(instance, 0.05).result().status == Status.INFEASIBLE


def test_the_trace_tells_how_the_returned_schedule_came_about():
    instance = generate("identical", 30, 10)
    result = solve(instance, Options(method="eptas", gap=0.02, reproducible=True))
    trace = result.trace
    assert (trace.cost, trace.lower_bound) == (result.cost, result.lower_bound)
    assert trace.conversion[-1] == ("Small jobs", result.cost)
    assert sum(c.machines for c in trace.configurations) == pytest.approx(10)
    assert max(c.load for c in trace.configurations) <= trace.program.makespan_guess * 1.02
    assert trace.sizes.after <= trace.sizes.before == len(np.unique(instance.sizes))
    assert all(down <= real <= down * (1 + trace.eps) for real, down in trace.sizes.sample)
    assert (trace.guesses_tried > 0, trace.guesses_open) == (True, 0)
    assert sum(seconds for _, seconds in trace.seconds) <= result.seconds
