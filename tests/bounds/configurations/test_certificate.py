"""The theorem of docs/scheme.md: any prices bound every schedule of a region."""

from dataclasses import replace

import numpy as np
import pytest

from solver_core.bounds.configurations.certificate import Prices, certify
from solver_core.bounds.configurations.layout import Grain, Layout, Scale
from solver_core.bounds.configurations.master import ConfigurationLP
from solver_core.bounds.configurations.pricing import Pricer
from solver_core.bounds.configurations.region import Level, Quota, Region
from solver_core.eptas.rounding import round_instance
from tests.eptas.support import no_tick, schedules_in, solvable_instances


def random_region(instance, load, rng):
    region = Region.whole(instance)
    jobs, machines, types = instance.job_count, instance.machine_count, instance.type_count
    free = np.flatnonzero(instance.pins < 0).tolist()
    if rng.random() < 0.4:
        group = tuple(range(rng.integers(machines), machines))
        least = int(rng.integers(2))
        region = region.with_quota(Quota(group, int(rng.integers(types)), least, least + 1))
    if rng.random() < 0.3:
        level = load * rng.uniform(0.2, 1)
        limits = (0.0, level) if rng.random() < 0.5 else (level, np.inf)
        region = replace(region, levels=(Level(int(rng.integers(machines)), *limits),))
    if rng.random() < 0.3:
        region = replace(region, barred=((int(rng.integers(jobs)), int(rng.integers(types + 1))),))
    if rng.random() < 0.3 and free:
        region = replace(region, pins=((free[0], int(rng.integers(machines))),))
    return region


def cases(count):
    """A layout of random grain on a random region, makespans, and the least cost within each."""
    rng = np.random.default_rng(0)
    for instance, known in solvable_instances(count):
        load = known.breakdown.makespan or 1.0
        region = random_region(instance, load, rng)
        costs, makespans = schedules_in(instance, region)
        if len(costs) == 0:
            continue
        scale = Scale(
            max(2 * costs.min(), known.cost), max(2 * load, makespans[costs.argmin()]), load
        )
        within = (costs <= scale.cost) & (makespans <= scale.makespan)
        tried = np.unique(makespans[within])
        rest = (costs - instance.psi * makespans)[within]
        # What the subtraction may have lost is given back.
        least = [(rest + 1e-12 * costs[within])[makespans[within] <= t].min() for t in tried]
        rounded = round_instance(instance, rng.choice([1e-9, 0.05, 1.0]))
        large_from, most_large = load * rng.choice([0, 0.1, 0.5, 3]), rng.choice([0, 2, 99])
        grain = Grain(
            rounded.sizes, rounded.speeds, large_from, most_large, rng.choice([1e-3, 0.3])
        )
        layout = Layout(instance, region.tightened(instance), grain, scale)
        yield layout, tried, np.array(least), rng


def test_arbitrary_prices_give_true_bounds():
    for layout, makespans, least, rng in cases(150):
        cost = layout.scale.cost
        work = rng.uniform(-0.2, 1, layout.row_count) * cost / layout.unit
        quotas = {quota[:2]: rng.normal() * cost for quota in layout.region.quotas}
        prices = Prices(work * rng.choice([0.1, 1]), rng.uniform(0, cost), quotas)
        bounds = certify(layout, layout.region, Pricer(layout, no_tick), prices, makespans)
        assert (bounds <= least).all()


def test_the_best_prices_give_true_bounds_and_reach_the_value_of_the_lp():
    reached = total = 0
    for layout, makespans, least, rng in cases(200):
        model = ConfigurationLP(layout, no_tick)
        at = rng.integers(len(makespans))
        solution = model.solve(makespans[at] * rng.choice([1, 0.9]), lambda *_: False)
        assert (model.bounds(solution.prices, makespans) <= least).all()
        proven = model.bounds(solution.prices, np.array([solution.makespan]))[0]
        reached += proven >= solution.value - 1e-4 * layout.scale.cost
        total += 1
    assert reached / total == pytest.approx(1, abs=0.03)
