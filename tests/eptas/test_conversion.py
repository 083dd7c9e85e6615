"""Lemmas 6 and 7 on the solutions of real MILPs."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from solver_core import Instance
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.eptas.configurations import heavy_configurations
from solver_core.eptas.conversion import Conversion
from solver_core.eptas.dive import Dive
from solver_core.eptas.large_jobs import VIRTUAL, place_large_jobs, round_configurations
from solver_core.eptas.lp_y import solve_lp_y
from solver_core.eptas.virtual_machines import onto_fastest
from solver_core.model.generator import generate
from solver_core.search.greedy import greedy_schedule
from tests.eptas.support import no_tick, relax_with_types


@pytest.fixture(scope="module", params=["identical", "related-reject", "typed", "full"])
def dived(request):
    known = greedy_schedule(generate(request.param, 30, 8, seed=2))
    (rung, _, model, solution), types = relax_with_types(known, 1)
    ends = Dive(model, solution, rung.precision, np.random.default_rng(0), 0).solutions(30)
    with closing(ends):
        for end in ends:
            heavy = heavy_configurations(model.layout, end, rung.precision.eps)
            if all(abs(end.configurations[c] - round(end.configurations[c])) < 1e-5 for c in heavy):
                return rung.precision, model, end, types, heavy
    pytest.fail("The dive made no solution whole")


def test_a_dive_leaves_the_lp_as_it_found_it(dived):
    assert not dived[1].configurations.fixed


def test_large_jobs_stay_within_their_configuration(dived):
    precision, model, solution, types, heavy = dived
    layout = model.layout
    fleet = round_configurations(layout, solution, types, heavy)
    options = solve_lp_y(layout, model.jobs.shares(solution.vertex), no_tick)
    places = place_large_jobs(layout, fleet, options)
    assert len({machine for machine, _ in fleet.actual}) == len(fleet.actual)
    assert (places >= 0).sum() > 10
    for machine, configuration in fleet.actual:
        assert layout.kind_of[machine, types[machine]] == configuration.kind
        work = layout.instance.sizes[places == machine, types[machine]].sum()
        assert work <= layout.unit[list(configuration.large)].sum() * (1 + precision.eps)


def test_the_schedule_costs_about_what_the_milp_does(dived):
    precision, model, solution, types, _ = dived
    results = list(Conversion(model, solution, types, precision, no_tick).schedules())
    value = model.layout.instance.psi * solution.makespan + solution.cost
    # A Schedule cannot be built unless each job has exactly one place that it may take.
    assert min(schedule.cost for schedule, _ in results) <= value * (1 + precision.accuracy)
    assert all(stages[-1][1] == schedule.cost for schedule, stages in results)


def test_virtual_machines_add_at_most_eps_to_the_fastest_machine():
    instance = Instance([1000, 1000, 1, 1.1, 1.2], [1000, 0.7, 0.7])
    (rung, _, model, solution), types = relax_with_types(greedy_schedule(instance), 1)
    layout, eps = model.layout, rung.precision.eps
    slow, fast = layout.kind_of[[1, 0], 0].tolist()
    rows = layout.job_row[:, 0].tolist()
    counts = {Configuration(fast, (rows[0], rows[1]), 2000.0, 0.0): 1.0} | {
        Configuration(slow, (rows[j],), instance.sizes[j, 0], 0.0): 2 / 3 for j in (2, 3, 4)
    }
    solution = replace(solution, configurations=counts)

    heavy = heavy_configurations(layout, solution, eps)
    fleet = round_configurations(layout, solution, types, heavy)
    places = place_large_jobs(layout, fleet, np.zeros(5, int))

    assert places.tolist() == [0, 0, VIRTUAL, VIRTUAL, VIRTUAL]
    assert sum(configuration.work for configuration in fleet.virtual) <= eps * 2000
    assert onto_fastest(instance.speeds, types, np.zeros(5, int), places).tolist() == [0] * 5
    assert len(heavy_configurations(layout, solution, 0.0011)) == 2
