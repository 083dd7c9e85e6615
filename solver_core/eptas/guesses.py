"""Step 2 (section 4): boxes of guesses of the makespan O, and per type of mu(t) and L_t."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.bounds.configurations.certificate import Prices
from solver_core.bounds.configurations.layout import ROOM, Layout, Scale
from solver_core.bounds.configurations.master import Solution
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.bounds.configurations.region import Level, Quota, Region
from solver_core.model.arrays import Floats
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

WHOLE = 1e-5
_FIRST_INTERVALS = 128
_PARTS = 8
_MOST_LEVELS = 12  # keeps the tree finite
_LEAST_COST = 1e-200


class Hint(NamedTuple):
    """What the last LP of a box, or of its parent, came to."""

    layout: Layout
    prices: Prices
    configurations: tuple[Configuration, ...]


@dataclass
class Box:
    """A region's schedules by makespan: those in [lows[i], highs[i]] cost `bounds[i]` or more.

    The arrays are replaced and never changed, so boxes may share them.
    """

    region: Region
    lows: Floats
    highs: Floats
    bounds: Floats
    depth: int = 0
    level: int = 0  # the rung of precision on which it is looked at
    hint: Hint | None = None

    @property
    def bound(self) -> float:
        return float(self.bounds.min())

    def narrowed(self, region: Region) -> Box:
        return replace(self, region=region, depth=self.depth + 1)

    def split_makespan(self, i: int) -> None:
        """Cut interval i, and its neighbours, into shorter ones."""
        near = np.abs(np.arange(len(self.lows)) - i) <= 1
        parts = np.where(near & (self.highs > self.lows), _PARTS, 1)
        firsts = np.cumsum(parts) - parts
        lows, highs = np.repeat(self.lows, parts), np.repeat(self.highs, parts)
        for k in np.flatnonzero(parts > 1).tolist():
            cuts = np.linspace(self.lows[k], self.highs[k], _PARTS + 1)[1:-1]
            lows[firsts[k] + 1 : firsts[k] + _PARTS] = cuts
            highs[firsts[k] : firsts[k] + _PARTS - 1] = cuts
        self.lows, self.highs, self.bounds = lows, highs, np.repeat(self.bounds, parts)


def scale_of(known: Schedule) -> Scale:
    """What a schedule says about those that are no dearer. The cost is kept above 0."""
    instance, cost = known.instance, max(known.cost * ROOM, _LEAST_COST)
    longest = np.where(np.isfinite(instance.sizes), instance.sizes, 0).max(axis=1).sum()
    makespan = float(longest) / float(instance.speeds.min())
    if instance.psi > 0:
        makespan = min(makespan, cost / instance.psi)
    if instance.psi < 1:
        makespan = min(makespan, (cost / (1 - instance.psi)) ** (1 / instance.phi))
    return Scale(cost, makespan * ROOM, known.breakdown.makespan or makespan or 1.0)


def all_guesses(instance: Instance, scale: Scale) -> Box:
    """One box with every guess. A makespan is 0, or at least the shortest time of any job."""
    region = Region.whole(instance)
    if instance.psi == 0:
        return Box(region, np.zeros(1), np.array([scale.makespan]), np.zeros(1))
    fastest = float(instance.speeds.max())
    shortest = float(instance.sizes.min(where=instance.sizes > 0, initial=np.inf)) / fastest
    forced = instance.sizes.min(axis=1)[np.isinf(instance.penalties)]
    least = max(float(forced.max(initial=0)) / fastest, float(forced.sum() / instance.speeds.sum()))
    start = max(min(max(shortest, least) / ROOM, scale.makespan), np.finfo(float).tiny)
    edges = np.geomspace(start, max(scale.makespan, start), _FIRST_INTERVALS + 1)
    edges = np.maximum.accumulate(edges)
    lows, highs = edges[:-1], edges[1:]
    if least < start:
        # Only times too short for a float can lie between 0 and the first edge.
        lows, highs = np.append(0.0, lows), np.append(start if shortest < start else 0.0, highs)
    return Box(region, lows, highs, instance.psi * lows)


def either_side(region: Region, machines: list[int], t: int, count: float) -> list[Region]:
    """Split on how many of these machines have type t, so that a fractional count is cut off."""
    group, below = tuple(sorted(machines)), int(count)
    return [
        region.with_quota(Quota(group, t, 0, below)),
        region.with_quota(Quota(group, t, below + 1, len(group))),
    ]


def split_fastest_machine(
    region: Region, layout: Layout, solution: Solution, used: Floats
) -> list[Region]:
    """Guess mu(t): is there a machine of type t from this speed up? `used` is jobs per type."""
    speeds, shares = layout.grain.speeds, solution.machine_shares
    for t in np.flatnonzero(used > WHOLE).tolist():
        present = shares[:, t] > WHOLE
        is_rare = shares[:, t].sum() < 1 - WHOLE
        able = region.offered[:, t] & (is_rare | (speeds >= speeds[present].max(initial=0)))
        machines = np.flatnonzero(able).tolist()
        is_asked = any(
            quota.type == t and quota.least > 0 and set(quota.machines) <= set(machines)
            for quota in region.quotas
        )
        is_certain = (region.offered[able].sum(axis=1) == 1).any()
        if machines and shares[able, t].sum() < 1 - WHOLE and not (is_asked or is_certain):
            return either_side(region, machines, t, 0)
    return []


def split_load_level(
    region: Region, layout: Layout, solution: Solution, tolerance: float
) -> list[Region]:
    """Guess L_t, where the solution lets a type's fastest machine be light and heavy at once."""
    instance = layout.instance
    if instance.psi == 1 or len(region.levels) >= _MOST_LEVELS:
        return []
    for t in range(instance.type_count):
        present = np.flatnonzero(solution.machine_shares[:, t] > 1 - WHOLE)
        if len(present) == 0:
            continue
        machine = int(present[instance.speeds[present].argmax()])
        k = layout.kind_of[machine, t]
        kind = layout.kinds[k]
        mix = [(c.work, count) for c, count in solution.configurations.items() if c.kind == k]
        if len(kind.machines) > 1 or len(mix) < 2:
            continue
        work, weights = np.array(mix).T
        loads = np.maximum((kind.base + work) / kind.speed, kind.low)
        level = float(np.average(loads, weights=weights))
        spread = np.average(loads**instance.phi, weights=weights) - level**instance.phi
        if (1 - instance.psi) * spread > tolerance and kind.low < level < kind.high:
            sides = Level(machine, 0.0, level), Level(machine, level, np.inf)
            return [replace(region, levels=(*region.levels, side)) for side in sides]
    return []
