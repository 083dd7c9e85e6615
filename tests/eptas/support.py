"""Enumeration within a region, and the scheme's steps run one at a time."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from solver_core import Options, Schedule
from solver_core.bounds.configurations.region import Region
from solver_core.eptas import branching
from solver_core.eptas.effort import Effort
from solver_core.eptas.guesses import all_guesses
from solver_core.eptas.ladder import Ladder
from solver_core.eptas.lp_z import whole_types
from solver_core.run.keeper import Keeper
from solver_core.search.greedy import greedy_schedule
from tests.oracle import affordable_types, small_instance


def no_tick(seconds):
    pass


def schedules_in(instance, region):
    """The cost and the makespan of every schedule that obeys the region."""
    jobs, machines = instance.job_count, instance.machine_count
    places = np.array(list(itertools.product(range(-1, machines), repeat=jobs)), dtype=int)
    for job, machine in [*enumerate(instance.pins), *region.pins]:
        places = places[(machine < 0) | (places[:, job] == machine)]
    costs, makespans = [np.zeros(0)], [np.zeros(0)]
    for types in affordable_types(instance):
        if not all(region.offered[i, t] for i, t in enumerate(types)) or not all(
            least <= sum(types[i] == t for i in group) <= most
            for group, t, least, most in region.quotas
        ):
            continue
        work = [np.where(places == i, instance.sizes[:, t], 0).sum(1) for i, t in enumerate(types)]
        loads = np.column_stack(work) / instance.speeds
        penalty = np.where(places < 0, instance.penalties, 0).sum(axis=1)
        valid = np.isfinite(loads).all(axis=1) & np.isfinite(penalty)
        options = np.array([*types, instance.type_count])[places]
        for job, option in region.barred:
            valid &= options[:, job] != option
        for machine, low, high in region.levels:
            valid &= (low <= loads[:, machine]) & (loads[:, machine] <= high)
        makespan = loads[valid].max(axis=1, initial=0)
        power = (loads[valid] ** instance.phi).sum(axis=1) if instance.psi < 1 else 0
        costs.append(instance.psi * makespan + (1 - instance.psi) * power + penalty[valid])
        makespans.append(makespan)
    return np.concatenate(costs), np.concatenate(makespans)


def least_cost(instance, region):
    return schedules_in(instance, region)[0].min(initial=math.inf)


def solvable_instances(count, max_jobs=5):
    """Corner instances with jobs, each with a schedule that costs something."""
    plans = (greedy_schedule(small_instance(seed, max_jobs)) for seed in itertools.count())
    return itertools.islice(((p.instance, p) for p in plans if p and p.cost > 0), count)


class Relaxed(NamedTuple):
    rung: object
    box: object
    model: object
    solution: object


def relax(known: Schedule, level, region=None, gap=0.05):
    """Solve the relaxation of a box, by default of all guesses, on one rung."""
    keeper = Keeper(known.instance, Options(method="eptas", gap=gap, time_limit=math.inf))
    ladder = Ladder(keeper, Effort(keeper), known)
    rung, box = ladder.rung(level), all_guesses(known.instance, ladder.scale)
    box = box if region is None else box.narrowed(region)
    return Relaxed(rung, box, *(rung.milp.relax(box, math.inf) or (None, None)))


def relax_with_types(known, level):
    """The relaxation once LP-z has given every machine a type, and those types."""
    first = relax(known, level)
    layout = first.model.layout
    counts = branching.machine_counts(layout, first.solution)
    types = whole_types(layout, first.box.region.offered, counts)
    offered = types[:, None] == np.arange(known.instance.type_count)
    return relax(known, level, Region(offered)), types
