import os
import subprocess
import sys
import threading
from math import inf

import pytest
from hypothesis import given, settings

from solver_core import InputError, Instance, Options, solve
from solver_core.model.generator import KINDS, generate
from solver_core.run.keeper import Keeper
from tests.oracle import optimum
from tests.solving import instances


@pytest.fixture(autouse=True)
def no_bound_is_contradicted(monkeypatch):
    monkeypatch.setattr(Keeper, "contradicted", lambda _, bound: pytest.fail(f"false: {bound}"))


@pytest.mark.parametrize("method", ["greedy", "auto", "exact"])
@settings(max_examples=120)
@given(instance=instances)
def test_the_optimum_lies_between_bound_and_cost(instance, method):
    best, result = optimum(instance), solve(instance, Options(method=method, gap=0, time_limit=inf))
    if best == inf:
        assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, None)
        assert result.reason
    else:
        assert result.lower_bound <= best * (1 + 1e-13)
        assert result.cost >= best * (1 - 1e-13)
        assert method == "greedy" or result.status == "optimal"


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_proven_within_one_percent_in_counted_work(kind):
    result = solve(generate(kind, 400, 12), Options(gap=0.01, time_limit=3, reproducible=True))
    assert result.gap <= 0.01


@pytest.mark.parametrize("method", ["greedy", "auto", "exact", "eptas"])
def test_empty_instances_are_ordinary(method):
    for instance, cost in [
        (Instance([], [1, 2]), 0),
        (Instance([0, 0], [1]), 0),
        (Instance([], []), 0),
        (Instance([5], [], penalties=[3]), 3),
    ]:
        result = solve(instance, Options(method=method))
        assert (result.status, result.cost) == ("optimal", cost)


def test_exact_proves_real_valued_data():
    instance = Instance([k**1.37 for k in range(3, 17)], [1, 1.3, 2**0.5])
    result = solve(instance, Options(method="exact", time_limit=60, reproducible=True))
    assert result.status == "optimal"


def test_a_reproducible_run_repeats_while_another_competes():
    instance, options = generate("full", 90, 20), Options(gap=0, time_limit=0.4, reproducible=True)
    alone, stop = solve(instance, options), threading.Event()
    rival = threading.Thread(target=solve, args=(instance, Options(gap=0), None, stop))
    rival.start()
    crowded = solve(instance, options)
    stop.set()
    rival.join()
    assert crowded.schedule.assignment.tolist() == alone.schedule.assignment.tolist()
    assert crowded.lower_bound == alone.lower_bound


def test_stop_keeps_the_best_and_progress_only_improves():
    stop, seen = threading.Event(), []

    def watch(result):
        assert threading.current_thread() is threading.main_thread()
        seen.extend([result] if result.schedule else [])
        if len(seen) == 4:
            stop.set()

    result = solve(generate("full", 2000, 60), Options(gap=0, time_limit=inf), watch, stop)
    costs, bounds = zip(*[(r.cost, r.lower_bound) for r in [*seen, result]], strict=True)
    assert list(costs) == sorted(costs, reverse=True)
    assert list(bounds) == sorted(bounds)


def test_a_solve_goes_on_from_its_start():
    instance = generate("typed", 200, 9)
    good = solve(instance, Options(time_limit=0.3, reproducible=True))
    again = solve(instance, Options(time_limit=0), start=good.schedule)
    assert again.cost <= good.cost < solve(instance, Options(time_limit=0)).cost


def test_bad_options_are_refused():
    for options in {"method": "magic"}, {"gap": -1}, {"time_limit": float("nan")}, {"seed": -1}:
        with pytest.raises(InputError):
            Options(**options)


def test_greedy_needs_neither_compiler_nor_cache(tmp_path):
    program = (
        "import sys, solver_core as core;"
        "print(core.solve(core.Instance([3, 2, 2], [1, 1]), core.Options(method='greedy')).cost,"
        " 'numba' in sys.modules)"
    )
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path),
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert done.stdout.split() == [b"4.0", b"False"]
