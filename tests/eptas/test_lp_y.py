"""LP-y comes out whole, pays no more than the fractions, and overfills by one job at most."""

import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.configurations.layout import Grain, Layout, Scale
from solver_core.bounds.configurations.region import Region
from solver_core.eptas.lp_y import solve_lp_y
from tests.eptas.support import no_tick


@pytest.mark.parametrize("seed", range(20))
def test_any_fractional_assignment_is_made_whole(seed):
    rng = np.random.default_rng(seed)
    instance = Instance(rng.integers(1, 12, (60, 3)), [1, 1], penalties=rng.uniform(1, 9, 60))
    grain = Grain(instance.sizes, instance.speeds, 8.0, 99, 0.01)
    layout = Layout(instance, Region.whole(instance), grain, Scale(999, 999, 99))
    shares = rng.random((60, 4)) * (rng.random((60, 4)) < 0.6)
    shares[np.arange(60), rng.integers(4, size=60)] += 0.1
    shares /= shares.sum(axis=1, keepdims=True)

    options = solve_lp_y(layout, shares, no_tick)

    whole = np.eye(4)[options]
    assert (shares[np.arange(60), options] > 0).all()
    assert whole[:, -1] @ layout.penalties <= shares[:, -1] @ layout.penalties + 1e-4
    for row in range(layout.row_count):
        mine = layout.job_row == row
        given, planned = whole[:, :-1][mine], shares[:, :-1][mine]
        if layout.is_size[row]:
            assert given.sum() <= np.ceil(planned.sum())
        else:
            assert (given - planned) @ layout.sizes[mine] <= layout.sizes[mine].max()
