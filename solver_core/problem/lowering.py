"""From an instance to its problem. Each rule is lowered here, and nowhere else."""

import math

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import ROUNDING, RULE_SLACK
from solver_core.problem.problem import Problem
from solver_core.problem.symmetry import strike_dominated_types
from solver_core.problem.tables import first_of_each, row_classes

EXACT_INTEGERS = 2**53  # Floats hold every whole number below this.


def lower(instance: Instance) -> Problem:
    """Turn the instance's rules into the primitives that the engines read.

    If the pinned jobs alone break a rule, some machine is left with no allowed type.
    """
    job_of, pins = _merged_jobs(instance)
    held = np.flatnonzero(pins != NO_MACHINE)
    count = int(job_of.max(initial=-1)) + 1
    base = np.zeros(instance.activation_costs.shape)
    np.add.at(base, pins[held], instance.sizes[held])
    pinned = np.bincount(pins[held], minlength=instance.machine_count) > 0
    deadline = instance.deadline * (1 + RULE_SLACK)
    loads = instance.busy_until[:, None] + base / instance.speeds[:, None]
    allowed = instance.offered & np.isfinite(base)
    allowed &= ~pinned[:, None] | (loads <= deadline * (1 + ROUNDING))

    demands, capacities = _capacities(instance, job_of, pins)
    homes, max_moves = _homes(instance, job_of, pins, count)
    allowed[(capacities < 0) | _have_clashing_pins(instance, pins) | (max_moves < 0)] = False
    allowed = affordable_types(instance, allowed)
    sizes = _summed(instance.sizes, job_of)
    stand_ins = strike_dominated_types(instance, sizes, base, allowed)
    sizes[:, ~allowed.any(axis=0)] = np.inf
    costs, budget = _budget_in_units(instance, allowed)
    labels, job_sets, sets = _labels_and_sets(instance, job_of, pins, count)
    is_timed = instance.minimise == "time"
    return Problem(
        instance=instance,
        job_of=job_of,
        pins=pins,
        sizes=sizes,
        penalties=_summed(instance.penalties, job_of),
        demands=demands,
        job_sets=job_sets,
        sets=sets,
        labels=labels,
        homes=homes if max_moves < math.inf else Lists.empty(count),
        preferred=homes,
        speeds=instance.speeds.copy(),
        busy=np.array(instance.busy_until),
        pinned=pinned,
        base=np.where(allowed, base, 0.0),
        capacities=capacities,
        allowed=allowed,
        stand_ins=stand_ins,
        costs=costs,
        spend=np.where(allowed & (not is_timed), instance.activation_costs, 0.0),
        budget=budget,
        max_moves=max_moves,
        deadline=deadline,
        makespan_weight=instance.psi if is_timed else 0.0,
        power_weight=1 - instance.psi if is_timed else 0.0,
        phi=instance.phi,
    )


def _merged_jobs(instance: Instance) -> tuple[Ints, Ints]:
    """Each job's number in the problem, and the pins with those that `together` implies."""
    pins = instance.pins.copy()
    leaders = np.arange(instance.job_count)
    if instance.uses("together"):
        labels = instance.together_numbers
        members = np.flatnonzero(labels != NO_LABEL)
        leaders[members] = members[first_of_each(labels[members])][labels[members]]
        np.maximum.at(pins, leaders[members], instance.pins[members])
        pins = pins[leaders]
    is_free = pins == NO_MACHINE
    numbers = np.cumsum(is_free & (leaders == np.arange(len(pins)))) - 1
    return np.where(is_free, numbers[leaders], -1), pins


def _summed(column: Floats, job_of: Ints) -> Floats:
    free = np.flatnonzero(job_of >= 0)
    if len(free) == job_of.max(initial=-1) + 1:
        return column[free]
    # Pairwise sums keep the total of typed decimals on their grid.
    members = Lists.gathered(job_of[free], free, 0)
    return np.add.reduceat(column[members.values], members.starts[:-1])


def _capacities(instance: Instance, job_of: Ints, pins: Ints) -> tuple[Floats, Floats]:
    demands = _summed(instance.demands, job_of)
    taken = np.bincount(pins + 1, instance.demands, instance.machine_count + 1)[1:]
    left = instance.capacities * (1 + RULE_SLACK + ROUNDING) - taken
    left[left >= demands.sum() * (1 + ROUNDING)] = np.inf
    return (demands if np.isfinite(left).any() else np.zeros_like(demands)), left


def _homes(instance: Instance, job_of: Ints, pins: Ints, count: int) -> tuple[Lists, float]:
    homes = instance.homes
    jobs = np.flatnonzero((homes != NO_MACHINE) & (job_of >= 0))
    forced = np.count_nonzero((homes != NO_MACHINE) & (job_of < 0) & (homes != pins))
    left = instance.max_moves - forced
    return Lists.gathered(job_of[jobs], homes[jobs], count), left if left < len(jobs) else math.inf


def _have_clashing_pins(instance: Instance, pins: Ints) -> Bools:
    """Per machine: whether a job pinned to it is pinned elsewhere too, barred, or kept apart."""
    held = np.flatnonzero(pins != NO_MACHINE)
    count = instance.machine_count
    own = instance.pins[held]
    job_sets, sets = instance.machine_sets
    clashes = ((own != NO_MACHINE) & (own != pins[held])) | ~sets[job_sets[held], pins[held]]
    labelled = held[instance.apart_numbers[held] != NO_LABEL]
    pairs = np.sort(instance.apart_numbers[labelled] * count + pins[labelled])
    machines = np.append(pins[held[clashes]], pairs[1:][np.diff(pairs) == 0] % max(count, 1))
    return np.bincount(machines, minlength=count) > 0


def _labels_and_sets(
    instance: Instance, job_of: Ints, pins: Ints, count: int
) -> tuple[Lists, Ints, Bools]:
    """A job may run where all its members may, and no pinned job has one of its labels."""
    if not (count and (instance.uses("only_on") or instance.uses("apart"))):
        sets = np.ones((1, instance.machine_count), dtype=bool)
        return Lists.empty(count), np.zeros(count, dtype=np.int64), sets
    job_sets, sets = instance.machine_sets
    labels = instance.apart_numbers
    free, held = np.flatnonzero(job_of >= 0), np.flatnonzero((job_of < 0) & (labels != NO_LABEL))
    # Each label of a pinned job is one more set: the machines on which it is not yet.
    taken, rows = np.unique(labels[held], return_inverse=True)
    vacant = np.ones((len(taken), instance.machine_count), dtype=bool)
    vacant[rows, pins[held]] = False
    kept_off = free[np.isin(labels[free], taken)]
    labelled = free[labels[free] != NO_LABEL]
    pairs, repeats = np.unique(labels[labelled] * count + job_of[labelled], return_counts=True)
    impossible = pairs[repeats > 1] % count  # Its members must stay together and apart.
    jobs = np.concatenate([job_of[free], job_of[kept_off], impossible])
    rows = np.searchsorted(taken, labels[kept_off]) + len(sets)
    rows = np.concatenate([job_sets[free], rows, np.full(len(impossible), len(sets) + len(taken))])
    table = np.vstack([sets, vacant, np.zeros((1, instance.machine_count), dtype=bool)])
    pairs = pairs[np.bincount(pairs // count)[pairs // count] > 1]
    numbers = np.unique(pairs // count, return_inverse=True)[1]
    return Lists.gathered(pairs % count, numbers, count), *intersections(jobs, rows, table)


def intersections(jobs: Ints, rows: Ints, table: Bools) -> tuple[Ints, Bools]:
    """Each job's row in a new table, which holds the intersection of its `rows` of this one."""
    pairs = np.unique(jobs * len(table) + rows)
    lists = Lists.gathered(pairs // len(table), pairs % len(table), 0)
    job_sets = row_classes(lists.signatures())
    lists = lists.take(first_of_each(job_sets))
    packed = np.packbits(table, axis=1)[lists.values]
    packed = np.bitwise_and.reduceat(packed, lists.starts[:-1])
    distinct = row_classes(packed)
    sets = np.unpackbits(packed[first_of_each(distinct)], axis=1, count=table.shape[1])
    return distinct[job_sets], sets.astype(bool)


def affordable_types(instance: Instance, allowed: Bools) -> Bools:
    """Without the types that pass the budget even if every other machine takes its cheapest."""
    budget = instance.exact_budget
    if budget.limit is None or not allowed.any(axis=1).all():
        return allowed
    least = np.where(allowed, budget.units, math.inf).min(axis=1)
    return allowed & (budget.units - least[:, None] <= budget.limit - least.sum()).astype(bool)


def _budget_in_units(instance: Instance, allowed: Bools) -> tuple[Floats, float]:
    """Whole units where floats hold those exactly; otherwise it errs on the generous side."""
    exact = instance.exact_budget
    units = np.where(allowed, exact.units, 0)
    most = units.max(axis=1, initial=0).sum()
    if exact.limit is None or most <= exact.limit:
        return np.zeros(units.shape), 0.0
    if most < EXACT_INTEGERS:
        unit = math.gcd(*units.ravel().tolist())
        return (units // unit).astype(float), float(exact.limit // unit)
    return np.where(allowed, instance.activation_costs, 0.0), instance.budget * (1 + ROUNDING)
