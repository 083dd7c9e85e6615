"""Section 6 on MILP solutions that one can check on paper, and the lemmas' checks on it.

With eps = 1/2 sizes are powers of 1.5, and with gamma = 2 a job is small below w(C) / 4.
"""

import math

import numpy as np
import pytest

from solver_core import Instance
from solver_core.model.trace import Step
from solver_core.paper.configurations import Configuration
from solver_core.paper.conversion import Conversion
from solver_core.paper.guesses import Guesses
from solver_core.paper.lemmas import check_lemmas
from solver_core.paper.milp import Solution
from solver_core.paper.rounding import Rounded
from tests.paper.test_sections import NO_LIMITS


def convert(exponents, machines, x, large=(), small=(), penalty=0.0, **more):
    """One type, machines of speed 1, and O = L = 1.5 ** 10."""
    instance = Instance(1.5 ** np.array(exponents, dtype=float), [1] * machines, **more)
    guess = Guesses.all(Rounded(instance, 0.5, 2)).one(10, [0], [2])
    large, small = ({(z, 0): dict(each).get(z, 0) for z in exponents} for each in (large, small))
    solution = Solution(guess, np.ones((machines, 1)), large, small, x, penalty, penalty, (0,) * 4)
    return Conversion(solution, NO_LIMITS)


def configuration(work, large=(), small_share=0.0):
    return Configuration(0, 0.0, work, tuple(large), small_share)


def lemmas(conversion):
    return {each.step: each for each in check_lemmas(conversion, conversion.solution.value)}


def test_lp_y_rounds_the_counts_up_and_rejects_the_cheapest_job():
    done = convert(
        [2, 2, 2], 1, {configuration(10): 1}, small={2: 1.5}, penalty=3.5, penalties=[5, 1, 9]
    )
    assert done.job_types.tolist() == [0, -1, 0]
    assert lemmas(done)[Step.LP_Y].value == 1 / 3.5


def test_large_jobs_can_fill_a_configuration_to_its_very_limit():
    done = convert([10, 10, 10, 7], 1, {configuration(10, [(7, 1), (10, 3)]): 1}, {10: 3, 7: 1})
    check = lemmas(done)[Step.LARGE_JOBS]
    assert check.holds and check.value == pytest.approx(3 + 1.5**-3) and check.value > 0.97 * 1.5**3


def test_next_fit_goes_from_large_to_small_and_passes_each_room_by_one_job():
    x = {configuration(10): 1, configuration(8): 1}
    done = convert([4] * 14 + [6] * 5, 2, x, small={6: 5, 4: 14})
    first, second = ([done.sizes[job] for job in machine.small] for machine in done.machines)
    # One of each size comes first. Then four of 11.4 and three of 5.1 pass the room of 57.7.
    assert first[2:9] == [6, 6, 6, 6, 4, 4, 4] and sorted(first[:2]) == [4, 6]
    assert second == [4] * 6  # Five of 5.1 are still within 25.6.
    assert lemmas(done)[Step.SMALL_JOBS].holds


def test_a_fraction_of_a_light_configuration_is_a_virtual_machine_that_goes_to_the_fastest():
    x = {configuration(10, [(10, 1)]): 1, configuration(1, [(1, 2)]): 1.5}
    done = convert([10, 1, 1, 1], 3, x, large={10: 1, 1: 3})
    assert [machine.is_virtual for machine in done.machines] == [False, False, True]
    assert done.schedule.loads.tolist() == pytest.approx([1.5**10 + 1.5, 3, 0])
    assert lemmas(done)[Step.VIRTUAL_MACHINES].value == pytest.approx(1 + 1.5**-9)


def test_lemma_7_fails_where_gamma_leaves_too_many_light_configurations():
    light = {configuration(9, [(9, 3)], share): 0.01 for share in np.arange(14) / 100}
    done = convert([10] + [9] * 42, 2, {configuration(10, [(10, 1)]): 1} | light, {10: 1, 9: 42})
    checks = lemmas(done)
    assert checks[Step.SMALL_JOBS].holds
    assert not checks[Step.VIRTUAL_MACHINES].holds and not checks[Step.REAL_SIZES].holds


def test_lemma_6_fails_where_small_jobs_have_no_room():
    done = convert([6] * 90, 1, {configuration(10): 1}, small={6: 90})
    assert not lemmas(done)[Step.SMALL_JOBS].holds


def test_lp_z_takes_the_cheapest_machines_but_keeps_the_guessed_one():
    instance = Instance(
        [[math.inf, 1.5]] * 2, [1] * 4, activation_costs=[[0, 5], [0, 4], [0, 1], [0, 3]], budget=6
    )
    guess = Guesses.all(Rounded(instance, 0.5)).one(1, [1, 0], [0, 4])
    x = {Configuration(1, 0.0, 1, ((1.0, 1),), 0.0): 2}
    done = Conversion(Solution(guess, None, {(1, 1): 2}, {(1, 1): 0}, x, 0, 0, None), NO_LIMITS)
    assert done.schedule.machine_types.tolist() == [1, 0, 1, 0]
    assert lemmas(done)[Step.LP_Z].value == 1
