import math

import numpy as np
import pytest

from solver_core import Instance, Options, solve
from solver_core.eptas.guesses import Guess
from solver_core.eptas.passes import Precision, run_pass
from solver_core.eptas.run import Run
from solver_core.model.generator import generate
from solver_core.model.trace import Step
from solver_core.problem.lowering import lower
from solver_core.run.incumbent import Incumbent
from tests.oracle import INF

# The prices settle on a makespan near 22, at which the three long jobs must be rejected.
LONG_JOBS = Instance([30, 30, 3, 14, 3, 8, 30, 3], [1] * 4, penalties=[15, 4, 3, 6, 0, 7, 16, 3])
# On the types that a greedy choice gives it, no plan costs less than 520.
MIXED_TYPES = Instance(
    [
        [95, 0, 22], [0, 45, 40], [45, 87, 63], [19, 2, 2], [3, 39, 63], [15, 87, 0], [0, 38, 49],
        [11, 0, 28], [33, 17, 58], [38, 74, 10], [37, 13, 0], [64, 62, 86], [71, 32, 62],
        [42, 27, 11],
    ],
    [6, 4], activation_costs=[[5, 9, 3], [0, 6, 7]], budget=11, psi=0.9,
)  # fmt: skip


def factors(trace):
    return {loss.step: loss.factor for loss in trace.losses}


def trace_at(instance, types, makespan):
    """The trace of a pass on this guess, against the optimum as its bound."""
    best = solve(instance, Options(method="exact", reproducible=True))
    incumbent = Incumbent(lower(instance), Options(method="eptas", reproducible=True))
    incumbent.raise_bound(best.lower_bound)
    worst = solve(instance, Options(method="greedy")).schedule
    run = Run(incumbent, worst, 0.01, ends_proven=False)
    types = incumbent.problem.plan_of(types, worst.assignment).types
    guess = Guess(run.context.evaluate(types, None), makespan)

    def steps():
        precision = Precision(0.01, 9, is_fixed=True)
        run.offer((yield from run_pass(run.context, guess, precision, run.context.random(0))), 0)

    with np.errstate(all="ignore"):
        list(steps())
    return incumbent.trace


@pytest.mark.parametrize(
    ("instance", "best"),
    [(Instance([5, 4, 2, 1], [1, 1]), 6), (LONG_JOBS, 30), (MIXED_TYPES, 151.73125)],
)
def test_a_fine_pass_finds_the_optimum_and_reports_its_gamma(instance, best):
    result = solve(instance, Options(epsilon=0.01, gamma=200_000))
    assert result.cost == pytest.approx(best)
    assert result.trace.placement.merged.tolist() == result.schedule.assignment.tolist()
    assert result.trace.gamma == 200_000


def test_large_jobs_that_run_on_none_of_the_types_are_rejected():
    instance = Instance(
        [[32, 0, INF]] * 8 + [[59, INF, INF]] * 2,
        [1, 2, 2],
        activation_costs=[[9, 4, 0], [2, 6, 0], [3, 7, 0]],
        budget=18,
        penalties=[0] * 7 + [1, 5, 18],
    )
    result = solve(instance, Options(epsilon=0.1))
    assert (result.cost, result.trace.placement is not None) == (23, True)


@pytest.mark.parametrize("kind", ["identical", "related-reject", "activation", "full"])
@pytest.mark.parametrize("options", [{"epsilon": 0.2}, {"method": "eptas"}])
def test_the_losses_lead_from_the_bound_to_the_cost(kind, options):
    result = solve(generate(kind, 30, 6), Options(reproducible=True, **options))
    assert math.prod(factors(result.trace).values()) == pytest.approx(1 + result.gap)


def test_a_bad_makespan_is_a_loss_of_the_guess():
    losses = factors(trace_at(LONG_JOBS, [0] * 4, 20))
    # Rejecting the three costs 35, and the longest other job takes 14.
    assert losses[Step.GUESS] >= (35 + 14) / 30
    assert math.prod(losses.values()) == pytest.approx(losses[Step.GUESS])


def test_bad_types_are_a_loss_of_the_types():
    instance = Instance([[9, 1], [1, 9]] * 2, [1, 1], activation_costs=[[0, 0]] * 2)
    losses = factors(trace_at(instance, [0, 0], 10))
    assert math.prod(losses.values()) == pytest.approx(10 / 2)
    assert losses[Step.TYPES] > 2


def test_a_step_that_cannot_change_the_cost_has_no_row():
    trace = solve(Instance([1] * 100, [1, 1]), Options(epsilon=0.5)).trace
    assert not {Step.TYPES, Step.GUESS, Step.LP_Y, Step.LP_Z} & set(factors(trace))
