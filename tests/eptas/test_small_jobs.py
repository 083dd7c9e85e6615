import itertools

import numpy as np
import pytest

from solver_core import Instance
from solver_core.eptas import small_jobs
from solver_core.eptas.small_jobs_kernels import closest_subset
from tests.eptas.support import no_tick


def batch(seed):
    rng = np.random.default_rng(seed)
    sizes = -np.sort(-rng.uniform(0, 10, rng.integers(1, 90)))
    speeds = rng.choice([0.5, 1, 3], rng.integers(1, 14))
    rooms = rng.random(len(speeds))
    return sizes, rooms * sizes.sum() / rooms.sum(), speeds


@pytest.mark.parametrize("method", [small_jobs.next_fit, small_jobs.longest_first])
def test_no_room_is_passed_by_more_than_one_job(method):
    for sizes, rooms, speeds in map(batch, range(60)):
        if method is small_jobs.longest_first:
            speeds = np.ones_like(speeds)
        work = np.bincount(method(sizes, rooms, speeds), sizes, len(rooms))
        assert (work <= rooms + sizes[0] + 1e-9).all()


@pytest.mark.parametrize("spare_last", [False, True])
def test_exact_fit_fills_every_room_closely_when_jobs_are_many(spare_last):
    sizes = -np.sort(-np.random.default_rng(0).uniform(1, 10, 120))
    rooms, speeds = np.full(12, sizes.sum() / 12), np.ones(12)
    machines = small_jobs.exact_fit(sizes, rooms, speeds, 0.01, no_tick, spare_last=spare_last)
    assert np.bincount(machines, sizes).max() <= 1.003 * rooms[0]


@pytest.mark.parametrize("may_exceed", [False, True])
def test_the_closest_subset_is_found_given_the_steps(may_exceed):
    rng = np.random.default_rng(0)
    for _ in range(60):
        sizes, room = -np.sort(-rng.integers(1, 30, 7).astype(float)), rng.uniform(0, 100)
        totals = np.array(list(itertools.product((0, 1), repeat=7))) @ sizes
        least = np.abs(totals[may_exceed | (totals <= room)] - room).min()
        chosen = closest_subset(sizes, room, 0.0, may_exceed, 999)
        assert abs(sizes[chosen].sum() - room) == pytest.approx(least)


@pytest.mark.parametrize(
    ("psi", "makespan", "expected"),
    [(1, 99, [6, 12, 0]), (0, 99, [3.6, 14.4, 0]), (0.5, 7, [4, 14, 0])],
)
def test_rooms_follow_the_objective_within_the_makespan(psi, makespan, expected):
    work, speeds = np.array([0.0, 0, 30]), np.array([1.0, 2, 1])
    rooms = small_jobs.best_rooms(Instance([1], [1], psi=psi), work, speeds, 18.0, makespan)
    assert rooms == pytest.approx(expected)
