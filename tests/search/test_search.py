from math import inf

import numpy as np
import pytest
from hypothesis import given

from solver_core import Instance, Schedule
from solver_core.model.generator import KINDS, generate
from solver_core.model.schedule import UNDECIDED, Draft
from solver_core.run.problem import Problem
from solver_core.search.anneal import Annealing
from solver_core.search.evenness import even_out
from solver_core.search.greedy import greedy_schedule
from solver_core.search.lead import construct
from solver_core.search.repair import repair
from solver_core.search.tuning import Tuner
from tests.solving import board_for, instances


def test_greedy_levels_many_jobs_in_bulk():
    instance = generate("related", 20_000, 30)
    loads = greedy_schedule(instance).loads
    assert loads.max() < 1.001 * instance.sizes.sum() / instance.speeds.sum()


@pytest.mark.parametrize("kind", KINDS)
def test_annealing_keeps_true_accounts_and_follows_the_prices(kind):
    board = board_for(generate(kind, 300, 8))
    problem, first = board.problem, board.incumbent
    lead = board.propose(first.machine_types, first.breakdown.makespan, None)
    start = construct(problem, lead, board.prices.job_blocks)
    settings = Tuner(problem, board.grid, np.random.default_rng(0)).settings(lead, start, 0)
    annealing = Annealing(problem, start, settings)
    while annealing.steps_left:
        annealing.run(board.keeper.clock)
    assert annealing.schedule(best=True).cost == pytest.approx(annealing.best_cost, rel=1e-9)
    assert annealing.best_cost < 1.03 * lead.plan.bound


def test_repair_keeps_what_still_fits():
    instance = Instance(
        [[4, 4], [3, inf], [2, 2], [1, 1]], [1, 1], activation_costs=[[0, inf], [inf, 0]]
    )
    draft = Draft(np.array([0, UNDECIDED]), np.array([1, 1, -1]))
    assert repair(Problem(instance), draft, np.array([0, 1])).assignment.tolist() == [1, 0, 0, 1]


def test_no_machine_idles_beside_a_long_job():
    instance = Instance([100, 5, 5, 5, 5, 5, 5], [1, 1, 1, 1])
    evened = even_out(Schedule(instance, [0] * 4, [0, 1, 1, 1, 1, 1, 1]))
    assert sorted(evened.loads) == [10, 10, 10, 100]


def test_a_machine_is_switched_on_if_the_budget_allows():
    instance = Instance(
        [[inf, 100], [inf, 5], [inf, 5], [inf, 5]], [1] * 4, activation_costs=[[0, 1]] * 4, budget=3
    )
    evened = even_out(Schedule(instance, [1, 1, 0, 0], [0, 1, 1, 1]))
    assert sorted(evened.loads) == [0, 5, 10, 100]


@given(instances)
def test_evening_out_costs_nothing(instance):
    schedule = board_for(instance).incumbent
    assert even_out(schedule).cost <= schedule.cost * (1 + 1e-13)
