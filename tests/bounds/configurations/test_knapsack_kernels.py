import itertools

import numpy as np
import pytest

from solver_core.bounds.configurations.knapsack_kernels import cheapest, frontier


def solved(seed, cell):
    rng = np.random.default_rng(seed)
    sizes, gains, room = rng.uniform(1, 10, 8), rng.uniform(0.1, 5, 8), rng.uniform(5, 40)
    links = np.empty((8 * (int(room / cell) + 3), 2), np.int32)
    subsets = np.array(list(itertools.product((0, 1), repeat=8)))
    subsets = subsets[subsets @ sizes <= room]
    return sizes, gains, subsets, links, frontier(sizes, gains, room, cell, links)


@pytest.mark.parametrize("cell", [0.001, 0.3, 4.0])
def test_the_frontier_dominates_every_subset_and_its_gains_are_real(cell):
    for seed in range(25):
        sizes, gains, subsets, links, (weights, best, heads, _) = solved(seed, cell)
        states = np.searchsorted(weights, subsets @ sizes + 1e-9) - 1
        assert (best[states] >= subsets @ gains - 1e-9).all()
        for weight, gain, link in zip(weights, best, heads, strict=True):
            items = []
            while link >= 0:
                item, link = links[link]
                items.append(item)
            assert len(set(items)) == len(items)
            assert gains[items].sum() == pytest.approx(gain)
            assert -1e-9 <= sizes[items].sum() - weight <= cell * len(items) + 1e-9


def test_the_cheapest_state_beats_every_subset_with_any_amount_of_small_jobs():
    speed, base, low, factor, phi, rate = machine = 2.0, 3.0, 2.5, 0.1, 2.5, 0.8
    ideal = (rate * speed / (factor * phi)) ** (1 / (phi - 1)) * speed - base
    rooms = np.array([-1.0, 0.0, 3.0, 5.0])
    for seed in range(25):
        sizes, gains, subsets, _, (weights, best, _, _) = solved(seed, 1e-4)
        values, _ = cheapest(weights, best, rooms, ideal, machine)
        assert values[0] == np.inf
        for room, value in zip(rooms[1:], values[1:], strict=True):
            fitting = subsets[subsets @ sizes <= room]
            work = np.linspace(fitting @ sizes, room, 200)
            costs = factor * np.maximum((base + work) / speed, low) ** phi
            least = (costs - rate * work - fitting @ gains).min()
            assert least - 1e-3 <= value <= least + 1e-9
