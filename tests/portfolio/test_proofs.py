"""Each proof alone against enumeration, so that a strong bound cannot hide a false one."""

from unittest import mock

import pytest
from hypothesis import assume, given

from solver_core import Instance, Schedule
from solver_core.bounds.patterns.space import PatternSpace
from solver_core.exact import branch_and_bound as enumeration
from solver_core.model.generator import generate
from solver_core.portfolio.pattern_dives import PatternDives
from solver_core.portfolio.pattern_tree import PatternTree
from solver_core.portfolio.price_tree import price_tree
from tests.oracle import optimum
from tests.solving import board_for, instances, run

ROUNDING = 1 + 1e-13


@given(instances)
def test_the_price_tree_stays_under_the_optimum(instance):
    board = board_for(instance)
    assert run(board, price_tree(board), 60).claimed <= optimum(instance) * ROUNDING


@given(instances)
def test_the_pattern_tree_stays_under_the_optimum(instance):
    board = board_for(instance)
    space = PatternSpace.if_small(board.problem, board.incumbent.breakdown.makespan)
    assume(space is not None)
    keeper = run(board, PatternTree(board, space).run(), 300)
    assert keeper.claimed <= optimum(instance) * ROUNDING


@pytest.mark.parametrize("unpriced_steps", [0, 10**9])
@given(instance=instances)
def test_enumeration_proves_the_optimum_with_and_without_prices(instance, unpriced_steps):
    board, best = board_for(instance), optimum(instance)

    def steps():
        search = enumeration.branch_and_bound(board.keeper, board.prices, board.strict_cutoff)
        board.raise_bound((yield from search))

    with mock.patch.object(enumeration, "UNPRICED_STEPS", unpriced_steps):
        keeper = run(board, steps(), 10**5)
    assert best * (1 - 1e-6) <= keeper.claimed <= best * ROUNDING
    assert keeper.cost == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("kind", ["identical-reject", "typed", "typed-power", "activation", "full"])
def test_covers_alone_reach_the_optimum(kind):
    instance = generate(kind, 7, 3, seed=2)
    board = board_for(instance)
    keeper = run(board, PatternTree(board, PatternSpace(board.problem)).run(), 5000)
    assert keeper.result().status == "optimal"
    assert keeper.cost == pytest.approx(optimum(instance), rel=1e-6)


def test_speeds_closer_than_the_grid_resolves_lose_no_makespan():
    instance = Instance(
        [7, 23, 7, 23, 22, 8, 23, 7], [1, 0.99999999999, 0.99999999998, 0.99999999997]
    )
    board = board_for(instance, Schedule(instance, [0] * 4, [1, 0, 2, 1, 2, 0, 3, 3]))
    assert run(board, price_tree(board), 200).claimed <= 30.000000001


def test_patterns_start_without_prices():
    instance = Instance([11, 19, 18, 15, 12, 18, 14], [1, 1, 1])
    board = board_for(instance, Schedule(instance, [0] * 3, [0] * 7))
    keeper = run(board, PatternTree(board, PatternSpace(board.problem)).run(), 500)
    assert keeper.cost == keeper.lower_bound == optimum(instance)


def test_dives_alone_beat_the_greedy_plan():
    board = board_for(generate("identical", 60, 20, seed=1))
    greedy = board.keeper.cost
    board.propose(board.incumbent.machine_types, greedy, None)
    assert run(board, PatternDives(board, PatternSpace(board.problem)).run(), 400).cost < greedy
