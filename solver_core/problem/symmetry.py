"""Equal jobs, twin machines and dominated types. Every primitive of the problem is in these keys.

An engine that treats two things as the same must take that from here: a key that overlooks a rule
gives false bounds.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.instance import Instance
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.problem import Problem
from solver_core.problem.tables import first_of_each, row_classes

# Comparing every pair of types pays, and is quick enough to need no Stop, up to this many cells.
DOMINANCE_CELLS = 2e7


def strike_dominated_types(instance: Instance, sizes: Floats, base: Floats, allowed: Bools) -> Ints:
    """Clear a type in `allowed` where the machine has one that is no dearer and no slower.

    Returns machines x types: the type that stands in for each.
    """
    machines = np.arange(len(allowed))
    count = allowed.shape[1]
    stand_ins = np.tile(np.arange(count), (len(allowed), 1))
    if count**2 * (len(sizes) + len(allowed)) > DOMINANCE_CELLS or allowed.sum() <= len(allowed):
        return stand_ins
    money_counts = np.isfinite(instance.budget) or instance.minimise == "spend"
    costs = instance.activation_costs if money_counts else np.zeros(allowed.shape)
    columns = np.ascontiguousarray(sizes.T)
    for worse in reversed(range(count)):
        better = allowed & (columns <= columns[worse]).all(axis=1) & (np.arange(count) != worse)
        better &= (base <= base[:, [worse]]) & (costs <= costs[:, [worse]])
        beaten = machines[better.any(axis=1) & allowed[:, worse]]
        allowed[beaten, worse] = False
        best = better[beaten].argmax(axis=1)[:, None]
        stand_ins[beaten] = np.where(stand_ins[beaten] == worse, best, stand_ins[beaten])
    return stand_ins


def equal_jobs(problem: Problem) -> Ints:
    """A number per job, shared by jobs that nothing tells apart."""
    return row_classes(
        problem.sizes,
        problem.penalties,
        problem.demands,
        problem.job_sets,
        problem.labels.signatures(),
        problem.homes.signatures(),
    )


class GroupedFleet:
    """The machines by class and by kind.

    Machines of one *class* are twins on every type. A *kind* is a type on machines that no job can
    tell apart once they have it, whatever it cost them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        is_home = np.bincount(problem.homes.values, minlength=problem.machine_count) > 0
        # Machines with the same access take the same jobs, at the same number of moves.
        self.access = row_classes(
            np.packbits(problem.sets, axis=0).T, np.where(is_home, np.arange(len(is_home)), -1)
        )
        alike = row_classes(
            problem.speeds, problem.busy, problem.pinned, problem.capacities, self.access
        )
        costs = np.where(problem.allowed, problem.costs, -1)
        self.class_of = row_classes(alike, costs, problem.spend, problem.base)
        self.class_machines = first_of_each(self.class_of)
        self.class_sizes = np.bincount(self.class_of)

        machines, types = np.nonzero(problem.allowed)
        kinds = row_classes(types, alike[machines], problem.base[machines, types])
        self.kind_of = np.zeros(problem.allowed.shape, dtype=np.int64)
        self.kind_of[machines, types] = kinds
        first = first_of_each(kinds)
        # Per kind from here on.
        self.machines, self.types = machines[first], types[first]
        self.speeds = problem.speeds[self.machines]
        self.busy = problem.busy[self.machines]
        self.pinned = problem.pinned[self.machines]
        self.capacities = problem.capacities[self.machines]
        self.base = problem.base[self.machines, self.types]
        self.idle_loads = self.busy + self.base / self.speeds

    @cached_property
    def class_kinds(self) -> Ints:
        """Classes x types: the kind of a machine of that class on that type."""
        return self.kind_of[self.class_machines]

    def rooms(self, makespans: Floats | float) -> Floats:
        """(Makespans x) kinds: the work that fits beside the pinned jobs; below 0 if none does."""
        times = np.asarray(makespans)[..., None] * (1 + ROUNDING) - self.busy
        return times * self.speeds - self.base

    def whole_rooms(self, makespans: Floats | float) -> Floats:
        """The rooms, cut to what whole steps can fill."""
        rooms = self.rooms(makespans)
        step = self.problem.step
        if not step:
            return rooms
        return np.minimum(rooms, np.floor(rooms / step) * step * (1 + ROUNDING))

    def power(self, kinds: Any, work: Floats | float) -> Floats:
        """The power term of these kinds with this much work beside their pins."""
        return self.problem.power(self.idle_loads[kinds] + work / self.speeds[kinds])

    def kinds_of(self, types: Ints) -> Ints:
        """Each machine's kind, when the machines have these types."""
        return self.problem.chosen(self.kind_of, types)

    def counts_of(self, types: Ints) -> Ints:
        """Classes x types: how many machines have each."""
        classes, count = self.class_kinds.shape
        return np.bincount(self.class_of * count + types, None, classes * count).reshape(-1, count)

    def types_of(self, counts: Ints) -> Ints:
        """A type per machine, from classes x types counts. The reverse of `counts_of`."""
        classes, types = np.nonzero(counts)
        chosen = np.empty(len(self.class_of), dtype=np.int64)
        chosen[np.argsort(self.class_of, kind="stable")] = types.repeat(counts[classes, types])
        return chosen
