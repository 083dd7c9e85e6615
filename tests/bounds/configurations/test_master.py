import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.configurations.layout import Grain, Layout, Scale
from solver_core.bounds.configurations.master import ConfigurationLP
from solver_core.bounds.configurations.region import Region
from solver_core.model.generator import generate
from tests.eptas.support import no_tick


def model_of(instance, large_from=0.0, scale=Scale(10, 10, 4), most_large=99):  # noqa: B008
    grain = Grain(instance.sizes, instance.speeds, large_from, most_large, 1e-3)
    return ConfigurationLP(Layout(instance, Region.whole(instance), grain, scale), no_tick)


def solved(model, makespan):
    return model.solve(makespan, lambda value, estimate: False)


def test_three_jobs_of_two_need_a_makespan_of_four_on_two_machines():
    model = model_of(Instance([2, 2, 2], [1, 1]))
    short = solved(model, 3.5)
    assert short.overdraft > 0
    assert (model.bounds(short.prices, np.array([3, 3.99, 4])) > 0).tolist() == [True, True, False]
    assert solved(model, 4).overdraft == 0


def test_small_jobs_are_only_an_area():
    assert solved(model_of(Instance([2, 2, 2], [1, 1]), large_from=2.5), 3).overdraft == 0


def test_the_power_sum_is_costed_by_each_configuration():
    model = model_of(Instance([2, 2, 2], [1, 1], psi=0), scale=Scale(36, 6, 4))
    solution = solved(model, 6)
    assert solution.value == pytest.approx(4**2 + 2**2)
    assert sorted(len(c.large) for c in solution.configurations) == [1, 2]


def test_a_fixed_configuration_stays_in_the_solution():
    model = model_of(Instance([2, 2, 2], [1, 1], psi=0), scale=Scale(36, 6, 4))
    solved(model, 6)
    empty = min(solved(model, 6).configurations)._replace(large=(), large_work=0.0)
    model.configurations.fix(empty, 1)
    assert solved(model, 6).value == pytest.approx(6**2)


def test_adopted_configurations_spare_the_pricing():
    instance = Instance([5, 4, 3, 3, 2, 1], [1, 1, 1])
    first, second = model_of(instance), model_of(instance)
    second.adopt(first.layout, solved(first, 6).configurations)
    assert second.solve(6, lambda value, estimate: True).overdraft == 0


def test_the_lp_does_not_grow_with_the_small_jobs():
    rows = [
        model_of(generate("full", jobs, 6), 1e5, Scale(1e9, 1e9, 1e6)).lp.row_count
        for jobs in (1_000, 20_000)
    ]
    assert rows[0] == rows[1] < 100
