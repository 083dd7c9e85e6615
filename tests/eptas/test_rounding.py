import numpy as np
import pytest

from solver_core import Instance, Schedule
from solver_core.eptas.rounding import round_instance
from solver_core.model.generator import generate
from solver_core.search.greedy import greedy_schedule
from tests.eptas.support import solvable_instances


@pytest.mark.parametrize("eps", [1e-4, 0.1, 1.0])
def test_rounding_lowers_a_cost_and_by_no_more_than_its_factor(eps):
    larger = [greedy_schedule(generate(kind, 300, 12)) for kind in ("full", "related-power")]
    for known in [*(known for _, known in solvable_instances(80, 7)), *larger]:
        instance = known.instance
        rounded = round_instance(instance, eps)
        optimistic = instance.replace(sizes=rounded.sizes, speeds=rounded.speeds)
        cost = Schedule(optimistic, known.machine_types, known.assignment).cost
        assert cost <= known.cost * (1 + 1e-12)
        assert known.cost <= cost * (1 + eps) ** (2 * instance.phi) * (1 + 1e-12)


def test_values_between_two_powers_become_one():
    rounded = round_instance(
        Instance([0, 5, 7, 7.9, 9, np.inf], [1.1, 1.9, 3], penalties=[1] * 6), 1
    )
    assert rounded.sizes[:, 0].tolist() == [0, 5, 5, 5, 9, np.inf]
    assert rounded.speeds.tolist() == [1.9, 1.9, 3]
