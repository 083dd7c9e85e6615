import numpy as np
import pytest

from solver_core.model.generator import KINDS, generate
from solver_core.search.annealing import Annealing
from solver_core.search.candidate import construct
from solver_core.search.greedy import complete
from solver_core.search.tuning import Tuner
from tests.solving import context_for, greedy_schedule

JOBS, MACHINES = 300, 8
RULES = {
    "none": {},
    "busy": {"busy_until": np.arange(MACHINES) ** 3 * 20},
    "capacity": {"demands": np.arange(JOBS) % 3 + 1, "capacities": [80] * MACHINES},
    "only_on": {"only_on": [[j % 8, (j + 1) % 8, (j + 3) % 8] for j in range(JOBS)]},
    "apart": {"apart": [str(j // 5) for j in range(JOBS)]},
}


@pytest.mark.parametrize(
    ("kind", "rule"), [*((kind, "none") for kind in KINDS), *(("related", rule) for rule in RULES)]
)
@np.errstate(all="ignore")
def test_annealing_keeps_true_accounts_and_follows_the_prices(kind, rule):
    instance = generate(kind, JOBS, MACHINES).replace(**RULES[rule])
    context = context_for(instance, greedy_schedule(instance))
    problem, candidate = context.problem, context.evaluate(context.incumbent.plan.types, None)
    plan = complete(problem, construct(context.prices, candidate, np.inf))
    tuner = Tuner(context.prices, np.random.default_rng(0))
    for _ in range(4):
        annealing = Annealing(context.prices, candidate, plan, tuner.settings(candidate, plan, 0))
        while annealing.steps_left:
            annealing.run()
        if annealing.best_cost < np.inf:
            plan, candidate.cost = annealing.plan(best=True), annealing.best_cost
    assert problem.schedule(plan).cost == pytest.approx(candidate.cost, rel=1e-9)
    assert candidate.cost < 1.03 * candidate.relaxation.bound
