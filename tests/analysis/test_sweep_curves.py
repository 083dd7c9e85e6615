from solver_core import Instance, Schedule
from solver_core.analysis.sweeps.curves import budget_curve, spend_curve
from solver_core.analysis.sweeps.loosening import SweepPoint


def fleet(count, deadline=None):
    """Jobs of 0.1 and 0.2 on one or two machines at 1 each."""
    instance = Instance([0.1, 0.2], [1] * count, activation_costs=[1] * count, minimise="spend")
    return Schedule(instance.replace(deadline=deadline), [0] * count, [0, count - 1])


def test_between_two_points_the_band_has_the_left_plan_and_the_right_bound():
    points = [SweepPoint(1, fleet(2), 1.5), SweepPoint(2, fleet(1), 0.5)]
    xs, lows, highs = budget_curve(points, fleet(1).instance).band
    assert (xs, lows, highs) == ([1, 2, 2], [0.5, 0.5, 0.5], [2, 2, 1])


def test_a_plan_that_ends_a_rounding_step_after_its_deadline_is_drawn():
    plan = fleet(1, deadline=0.3)
    curve = spend_curve([SweepPoint(0.3, plan, 1)], plan.instance)
    assert [spot.cells for spot in curve.spots] == [("0.3", "1", "1 machine")]
    assert curve.band[2][-1] == 1
