import numpy as np

from solver_core import Instance, Schedule
from solver_core.bounds.configurations.region import Region
from solver_core.eptas import guesses
from tests.eptas.support import least_cost, relax, solvable_instances
from tests.oracle import all_schedules


def test_the_intervals_hold_the_makespan_of_every_schedule_that_matters():
    for instance, known in solvable_instances(150):
        box = guesses.all_guesses(instance, guesses.scale_of(known))
        box.split_makespan(0)
        box.split_makespan(len(box.lows) // 2)
        costs, makespans = all_schedules(instance)
        makespans = makespans[costs <= known.cost, None]
        assert ((box.lows <= makespans) & (makespans <= box.highs)).any(axis=1).all()


def test_a_fraction_of_a_fast_machine_leads_to_a_guess_of_the_fastest():
    costs = [[0, 4], [0, 4], [0, 0.5]]
    instance = Instance([[np.inf, 1]] * 6, [4, 4, 1], activation_costs=costs, budget=4)
    _, box, model, solution = relax(Schedule(instance, [0, 0, 1], [2] * 6), 0)
    sides = guesses.split_fastest_machine(box.region, model.layout, solution, np.array([0, 6]))
    assert [least_cost(instance, side) for side in sides] == [6, 1.5]


def test_a_machine_that_is_light_and_heavy_at_once_leads_to_a_guess_of_its_load():
    splits = 0
    for instance, known in solvable_instances(200):
        if instance.psi == 1:
            continue
        _, box, model, solution = relax(known, 0)
        sides = guesses.split_load_level(box.region, model.layout, solution, 0.0)
        if sides:
            splits += 1
            best = least_cost(instance, Region.whole(instance))
            assert min(least_cost(instance, side) for side in sides) == best
    assert splits > 5
