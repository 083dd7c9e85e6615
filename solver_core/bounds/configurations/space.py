"""Equal jobs as items, and the part of them and of the machines that is still to plan."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.bounds.region import Region, TypeChoices
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.problem.problem import Plan
from solver_core.problem.symmetry import GroupedFleet, equal_jobs
from solver_core.problem.tables import decimal_step, first_of_each, ranks_within, row_classes

MOST_ROWS = 500  # Of the LP. Its dense inverse makes each pivot quadratic in them.
MOST_KINDS = 3000  # Each is priced in every round.
MOST_LAYERS = 3000  # Copies of items in one knapsack. More leave too few cells for the room.
MOST_JOBS = 50_000  # With more, even sorting them into items is not worth the time.

# Options of a region's choices, or REJECTED, each with the items that one such machine takes.
Filled = list[tuple[int, Ints]]


@dataclass(frozen=True)
class Residual:
    """What is still to plan. `open_options` is items x (types, then rejection)."""

    counts: Ints
    open_options: Bools
    choices: TypeChoices
    moves: float


class ConfigurationSpace:
    """The problem by items: equal jobs are one item with a count, and so one row of the LP."""

    def __init__(self, fleet: GroupedFleet) -> None:
        problem = self.problem = fleet.problem
        self.fleet = fleet
        self.item_of = equal_jobs(problem)
        jobs = self.jobs = first_of_each(self.item_of)
        self.counts = np.bincount(self.item_of)
        self.item_count = len(jobs)
        self.sizes = problem.sizes[jobs]
        self.penalties = problem.penalties[jobs]
        self.demands = problem.demands[jobs]
        self.labels = problem.labels.take(jobs)
        self.demand_step = decimal_step(self.demands)
        self.open_options = np.isfinite(np.column_stack([self.sizes, self.penalties]))
        self._homes = problem.homes.take(jobs)
        # Kinds that share a knapsack table.
        access = fleet.access[fleet.machines]
        is_capped = np.isfinite(fleet.capacities)
        self.table_of = row_classes(fleet.types, access, is_capped)

    @classmethod
    def if_small(cls, fleet: GroupedFleet, makespan: float) -> ConfigurationSpace | None:
        """The space, or None if its LP or its knapsacks would be too large at this makespan."""
        problem = fleet.problem
        if problem.job_count > MOST_JOBS or len(fleet.types) > MOST_KINDS or not problem.live.any():
            return None
        space = cls(fleet)
        rows = len(fleet.types)
        if not problem.types_are_fixed:
            uses = np.bincount(fleet.class_kinds[problem.allowed[fleet.class_machines]])
            rows = len(fleet.class_sizes) + int((problem.live[fleet.types] & (uses > 1)).sum())
        with np.errstate(all="ignore"):
            copies = np.fmin(space.counts[:, None], makespan * problem.speeds.max() / space.sizes)
        is_small = space.item_count + rows <= MOST_ROWS and copies.sum(axis=0).max() <= MOST_LAYERS
        return space if is_small else None

    def residual(self, region: Region, open_options: Bools | None = None) -> Residual:
        """All the jobs, on all the machines."""
        options = self.open_options if open_options is None else open_options
        return Residual(self.counts, options, region.choices, self.problem.max_moves)

    def moves(self, kind: int) -> Floats:
        """How many moves each item makes on a machine of this kind, or if it is REJECTED."""
        homes = self._homes
        machine = self.fleet.machines[kind] if kind != REJECTED else -1
        return np.bincount(homes.rows, homes.values != machine, self.item_count).astype(float)

    def after(self, residual: Residual, option: int, items: Ints) -> tuple[Residual, float]:
        """What is left once a machine takes this option and these items, and what that costs."""
        choices = residual.choices
        kind = choices.kinds[option]
        counts = choices.counts.copy()
        counts[choices.groups[option]] -= 1
        work = self.sizes[items, self.fleet.types[kind]].sum()
        left = Residual(
            residual.counts - np.bincount(items, minlength=self.item_count),
            residual.open_options,
            replace(choices, counts=counts, limits=choices.limits - choices.weights[:, option]),
            residual.moves - self.moves(kind)[items].sum() if self.problem.has_homes else np.inf,
        )
        return left, float(choices.costs[option] + self.fleet.power(kind, work))

    def plan(self, region: Region, filled: Filled) -> Plan:
        """Turn configurations into a plan on real machines and jobs.

        Other machines take their cheapest type, and other jobs stay UNDECIDED.
        """
        fleet, problem = self.fleet, self.problem
        options = np.array([option for option, _ in filled], dtype=np.int64)
        used = np.bincount(options[options != REJECTED], minlength=len(region.choices.kinds))
        counts = region.counts(used).astype(np.int64)
        money = (problem.costs + problem.spend)[fleet.class_machines]
        cheapest = np.where(region.allowed, money, np.inf).argmin(axis=1)
        counts[np.arange(len(counts)), cheapest] += fleet.class_sizes - counts.sum(axis=1)
        types = fleet.types_of(counts)
        kinds = np.where(options == REJECTED, -1, region.choices.kinds[options])
        machines = _nth_of(fleet.kinds_of(types), np.maximum(kinds, 0), kinds)
        items = np.concatenate([np.zeros(0, dtype=np.int64), *(items for _, items in filled)])
        places = np.full(problem.job_count, UNDECIDED)
        targets = np.where(options == REJECTED, REJECTED, machines)
        lengths = [len(own) for _, own in filled]
        places[_nth_of(self.item_of, items, items)] = targets.repeat(lengths)
        return Plan(types, places)


def _nth_of(classes: Ints, wanted: Ints, keys: Ints) -> Ints:
    """For the k-th entry of each key, the k-th member of its wanted class."""
    order = np.argsort(classes, kind="stable")
    return order.take(np.searchsorted(classes[order], wanted) + ranks_within(keys), mode="clip")
