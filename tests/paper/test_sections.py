"""Sections 2 to 5, each against its definition."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given

from solver_core import Instance, Schedule
from solver_core.paper.configurations import configurations, speeds_of
from solver_core.paper.counting import estimate_count
from solver_core.paper.guesses import Guesses
from solver_core.paper.milp import Milp, optimality_gap
from solver_core.paper.nice import make_nice
from solver_core.paper.program import Limits
from solver_core.paper.rounding import Rounded
from solver_core.paper.search import Search, tolerance
from solver_core.run.clock import Clock
from tests.solving import seeds

INF = math.inf
NO_LIMITS = Limits(Clock(INF, counting=False), lambda: False)


def test_sizes_go_up_and_speeds_down_to_powers():
    rounded = Rounded(Instance([2.25, 2.26, 1, 0.7, 0, INF], [1.4, 2.25, 0.7]), 0.5)
    assert rounded.instance.sizes.ravel().tolist() == [2.25, 3.375, 1, 1, 0, INF]
    assert rounded.instance.speeds.tolist() == [2.25, 1, 1 / 1.5]
    assert rounded.order.tolist() == [1, 0, 2]
    assert rounded.gamma == 80


def test_a_fastest_machine_without_work_takes_the_most_loaded_ones_jobs():
    instance = Instance([1, 8, 6, 200], [4, 2, 1, 1], activation_costs=np.zeros((4, 2)))
    nice = make_nice(Schedule(instance, [0, 0, 0, 1], [0, 1, 2, 3]), 0.5)
    # Its load of 0.25 is below a quarter of 6. With that machine's job, 1.75 is above one of 4.
    assert nice.assignment.tolist() == [0, 1, 0, 3]


def test_lemma_3_can_cost_something():
    plan = Schedule(Instance([0.24, 1], [1, 1]), [0, 0], [0, 1])
    assert make_nice(plan, 0.5).cost == 1.24 * plan.cost


@given(seeds)
def test_lemma_3_makes_any_plan_nice_for_a_factor_of_1_plus_eps(seed):
    rng = np.random.default_rng(seed)
    eps, psi, phi = rng.choice([0.1, 0.5, 0.9]), rng.choice([0, 0.5, 1]), rng.choice([1.5, 3])
    speeds = np.sort(rng.choice([0.01, 1, 1, 3], 6))[::-1]
    instance = Instance(10 ** rng.uniform(-2, 2, (8, 2)), speeds, psi=psi, phi=phi)
    plan = Schedule(instance, rng.integers(2, size=6), rng.integers(6, size=8))
    nice = make_nice(plan, eps)
    for type_ in set(plan.machine_types.tolist()):
        loads = nice.loads[plan.machine_types == type_]
        assert loads[0] >= eps**2 * loads.max()
    assert nice.cost <= (1 + eps) ** (phi if psi < 1 else 1) * plan.cost


def all_of_them(guesses):
    types = guesses.rounded.types
    return [c for t in types for s in speeds_of(guesses, t) for c in configurations(guesses, t, s)]


def test_at_the_papers_gamma_each_set_of_jobs_is_one_configuration_of_the_least_w():
    guesses = Guesses.all(Rounded(Instance([10, 10, 30, 70], [1]), 0.01))
    found = all_of_them(guesses)
    assert len(found) == 3 * 2 * 2 - 1
    for c in found:
        total = sum(1.01**size * count for size, count in c.large)
        assert 1.01 ** (c.work + 2) < total <= 1.01 ** (c.work + 3) * (1 + 1e-12)


def test_a_configuration_with_small_jobs_has_the_largest_r_that_fits():
    guesses = Guesses.all(Rounded(Instance([1, 1, 2, 9, 9, 20, 40], [1]), 0.25, 1))
    with_room = [c for c in all_of_them(guesses) if c.work > 7]  # From there on, 1 is small.
    assert with_room
    for c in with_room:
        share = sum(1.25 ** (size - c.work) * count for size, count in c.large)
        assert all(1.25 ** (size - c.work) >= 0.25 for size, _ in c.large)
        assert share + c.small_share <= 1.25**3 < share + c.small_share + 0.25
        assert c.small_share % 0.25 == 0


@pytest.mark.parametrize(("eps", "gamma"), [(0.01, None), (0.2, 1), (0.5, 2)])
def test_the_estimate_is_near_the_number_of_configurations(eps, gamma):
    instance = Instance(np.arange(3, 36, 3), [1, 1, 2])
    plan = Schedule(instance, [0, 0, 0], np.arange(11) % 3)
    guesses = Guesses.all(Rounded(instance, eps, gamma), plan)
    assert estimate_count(guesses) == pytest.approx(len(all_of_them(guesses)), rel=0.2)


def single_guesses(box):
    return [guess for half in box.halves() for guess in single_guesses(half)] or [box]


def test_the_boxes_hold_every_guess():
    every = Guesses.all(Rounded(Instance([[1, 2], [3, 1]], [1, 2]), 0.9))
    found = {(g.makespans[0], g.fastest, g.loads) for g in single_guesses(every)}
    assert len(every.loads[0]) == math.ceil(2 / 0.9) + 1
    for makespan, *rest in itertools.product(every.makespans[1:], *every.fastest, *every.loads):
        fastest = rest[:2]
        loads = [load * (first < 2) for first, load in zip(fastest, rest[2:], strict=True)]
        guess = every.one(makespan, fastest, loads)
        assert (makespan, guess.fastest, guess.loads) in found


@pytest.mark.parametrize(("psi", "gamma"), [(0.5, None), (0, 0.7)])
def test_the_search_finds_what_trying_each_guess_would(psi, gamma):
    instance = Instance([9, 7, 5, 4], [1, 2], penalties=[INF, 6, INF, 0.5], psi=psi)
    every = Guesses.all(Rounded(instance, 0.4, gamma), Schedule(instance, [0, 0], [0, 0, 1, 1]))
    solutions = [Milp(guess, NO_LIMITS).solve() for guess in single_guesses(every)]
    least = min(solution.value for solution in solutions if solution)
    search = Search(every, NO_LIMITS)
    bounds = [search.bound for _ in search.steps()]
    gap = 1 + optimality_gap(0.4)
    assert max(bounds) <= least * gap
    assert least <= search.best.value <= least * tolerance(0.4) * gap
    assert len(search.solved) < len(solutions)


@pytest.mark.parametrize(("gamma", "whole"), [(None, {"m": 2, "n": 6}), (1, {"m": 1, "n": 2})])
def test_only_what_is_large_beside_the_fastest_machine_is_whole(gamma, whole):
    every = Guesses.all(Rounded(Instance([1, 2, 25], [1, 10]), 0.5, gamma))
    guess = every.one(3, [0], [2])  # s * L_t is 1.5 ** 8, or 25.6.
    listed = all_of_them(guess)
    _, _, whole_variables, count = Milp(guess, NO_LIMITS).solve().shape
    light = sum(c.work < 7 for c in listed) if gamma else 0
    assert whole_variables == whole["m"] + whole["n"] + count - light
