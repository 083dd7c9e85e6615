"""Proposition 1, for the optimistic MILP."""

import pytest

from solver_core import Instance, Schedule
from tests.eptas.support import relax, solvable_instances
from tests.oracle import all_schedules


@pytest.mark.parametrize("level", [0, 2])
def test_no_schedule_costs_less_than_the_bound_for_its_makespan(level):
    tight = 0
    for instance, known in solvable_instances(100, 6):
        box = relax(known, level).box
        costs, makespans = all_schedules(instance)
        matter = costs <= known.cost * (1 + 1e-12)
        costs, makespans = costs[matter, None], makespans[matter, None]
        inside = (box.lows <= makespans) & (makespans <= box.highs)
        assert (~inside | (box.bounds <= costs * (1 + 1e-12))).all()
        tight += box.bound >= 0.95 * costs.min()
    assert tight >= (85 if level else 50)


def test_the_makespan_is_weighed_against_rejection():
    # Running the long job costs 10; rejecting it costs 4 + 3.
    instance = Instance([10, 3, 3], [1, 1], penalties=[4, 9, 9])
    box = relax(Schedule(instance, [0, 0], [0, 1, 1]), 1, gap=0.005).box
    assert 6.98 < box.bound <= 7
