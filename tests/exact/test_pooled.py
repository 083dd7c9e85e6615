from math import inf

import numpy as np
import pytest

from solver_core import Instance
from solver_core.exact.pooled import share_out
from solver_core.run.clock import Clock
from solver_core.run.problem import Problem
from tests.oracle import optimum


@pytest.mark.parametrize("seed", range(30))
def test_on_unrelated_machines_the_verdict_turns_at_the_optimum(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 30, (7, 3)) if seed % 2 else rng.uniform(1, 30, (7, 3))
    instance = Instance(
        sizes,
        rng.choice([0.7, 1, 3], 3),
        activation_costs=np.where(np.eye(3), 0, inf),
        pins=[seed % 3 - 1] + [-1] * 6,
    )
    best, prices = optimum(instance), rng.uniform(0.5, 1, 3)

    def verdict(makespan, reach=1):
        problem, clock = Problem(instance), Clock(inf, True)
        return share_out(problem, makespan, prices, reach, 5, clock, lambda: False)

    assert verdict(best).job_types is not None
    assert not verdict(best, reach=0.01).impossible
    assert verdict(best * 0.9999).impossible
