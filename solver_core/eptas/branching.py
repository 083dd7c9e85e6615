"""Step 4, the branching: on the MILP's whole numbers, and at last on single jobs and machines.

Each function returns regions that together hold an optimal schedule of the one that it is given,
or none if it has nothing to split.
"""

from dataclasses import replace

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.master import Solution
from solver_core.bounds.configurations.region import Region
from solver_core.eptas.guesses import WHOLE, either_side
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.schedule import REJECTED


def machine_counts(layout: Layout, solution: Solution) -> Floats:
    """The solution's m(s, t), by kind."""
    return np.array([solution.machine_shares[k.machines, k.type].sum() for k in layout.kinds])


def split_machine_count(region: Region, layout: Layout, solution: Solution) -> list[Region]:
    """Branch on the fractional m(s, t) that stands for the most speed."""
    counts = machine_counts(layout, solution)
    distance = np.abs(counts - counts.round())
    weights = [kind.speed * (1 if layout.is_usable[kind.type] else 1e-3) for kind in layout.kinds]
    for k in np.argsort(-distance * weights, kind="stable").tolist():
        if distance[k] > WHOLE:
            kind = layout.kinds[k]
            sides = either_side(region, kind.machines.tolist(), kind.type, counts[k])
            if not any(_is_same(side, region) for side in sides):
                return sides
    return []


def split_job_type(region: Region, layout: Layout, shares: Floats) -> list[Region]:
    """Branch on the largest job that the solution divides between types, or with rejection."""
    sizes = np.where(np.isfinite(layout.sizes), layout.sizes, 0).max(axis=1, initial=0)
    doubt = 1 - shares.max(axis=1, initial=0)
    scores = np.where(doubt > 0.05, doubt * sizes, 0)
    if not scores.any():
        return []
    job, option = int(layout.jobs[scores.argmax()]), int(shares[scores.argmax()].argmax())
    others = tuple((job, other) for other in range(shares.shape[1]) if other != option)
    return [replace(region, barred=region.barred + side) for side in (others, ((job, option),))]


def split_job_place(instance: Instance, region: Region) -> list[Region]:
    """Put the largest undecided job on each machine in turn, or reject it."""
    options = _open_options(instance, region)
    pins = region.all_pins(instance)
    undecided = (pins == NO_PIN) & options[:, :-1].any(axis=1)
    if not undecided.any():
        return []
    sizes = np.where(options[:, :-1], instance.sizes, np.inf).min(axis=1)
    job = int(np.where(undecided, sizes, -1).argmax())
    sides = [
        replace(region, pins=(*region.pins, (job, machine)))
        for machine in _one_of_each(instance, region, pins)
        if (region.offered[machine] & options[job, :-1]).any()
    ]
    if options[job, -1]:
        everywhere = tuple((job, t) for t in range(instance.type_count))
        sides.append(replace(region, barred=region.barred + everywhere))
    return sides


def split_machine_type(region: Region, among: Bools) -> list[Region]:
    """Give the first of these machines that still has a choice each of its types in turn."""
    sides = []
    for machine in np.flatnonzero(among & (region.offered.sum(axis=1) > 1))[:1].tolist():
        for t in np.flatnonzero(region.offered[machine]).tolist():
            offered = region.offered.copy()
            offered[machine] = np.arange(offered.shape[1]) == t
            sides.append(replace(region, offered=offered))
    return sides


def only_schedule(instance: Instance, region: Region) -> tuple[Ints, Ints]:
    """Types and places in a region where only the types of empty machines are still open."""
    costs = np.where(region.offered, instance.activation_costs, np.inf)
    pins = region.all_pins(instance)
    return costs.argmin(axis=1), np.where(pins == NO_PIN, REJECTED, pins)


def _open_options(instance: Instance, region: Region) -> Bools:
    options = np.isfinite(np.column_stack([instance.sizes, instance.penalties]))
    options[:, :-1] &= region.offered.any(axis=0)
    for job, option in region.barred:
        options[job, option] = False
    return options


def _one_of_each(instance: Instance, region: Region, pins: Ints) -> list[int]:
    """Drop every machine that has an earlier twin, in the instance and in the region alike."""
    apart = np.zeros(instance.machine_count)
    for machine in [*set(pins[pins != NO_PIN].tolist()), *(lv.machine for lv in region.levels)]:
        apart[machine] = machine + 1
    members = [np.isin(np.arange(len(apart)), quota.machines) for quota in region.quotas]
    costs = np.where(region.offered, instance.activation_costs, -1)
    traits = np.column_stack([apart, instance.speeds, costs, *members])
    return sorted(np.unique(traits, axis=0, return_index=True)[1].tolist())


def _is_same(first: Region, second: Region) -> bool:
    return set(first.quotas) == set(second.quotas) and np.array_equal(first.offered, second.offered)
