from math import inf

import numpy as np
import pytest

from solver_core.bounds.linear_program import LinearProgram
from solver_core.run.clock import Clock


def assert_optimal(program, columns, costs):
    """A feasible solution and feasible duals of equal value certify each other."""
    assert any(program.improve() for _ in range(20))
    used, amounts = program.solution()
    elastic = program.elastic()
    assert amounts @ columns[used] + elastic == pytest.approx(program.rhs, abs=1e-7)
    assert (costs - columns @ program.duals).min() > -1e-7
    assert amounts @ costs[used] + 50 * np.abs(elastic).sum() == pytest.approx(program.value)


@pytest.mark.parametrize("seed", range(10))
def test_it_stays_optimal_as_columns_and_demands_change(seed):
    rng = np.random.default_rng(seed)
    columns, costs = (rng.random((120, 25)) < 0.2).astype(float), rng.random(120)
    program = LinearProgram(rng.integers(0, 4, 25).astype(float), Clock(inf, True))
    program.confine(slice(None), -50, 50)
    program.add(columns[:40], costs[:40])
    assert_optimal(program, columns[:40], costs[:40])
    program.add(columns[40:], costs[40:])
    assert_optimal(program, columns, costs)
    kept = program.retain(rng.random(120) < 0.5)
    program.rhs[:] = rng.integers(0, 4, 25)
    assert_optimal(program, columns[kept], costs[kept])
