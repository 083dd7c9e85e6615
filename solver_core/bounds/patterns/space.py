"""Jobs as items with a demand, machines as kinds, and the part of them that is still to plan."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver_core.bounds.grid import TOLERANCE
from solver_core.bounds.region import Region, Rule
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.schedule import UNDECIDED
from solver_core.run.problem import Problem, row_classes

MOST_ROWS = 500
MOST_LAYERS = 3000
MOST_JOBS = 50_000


@dataclass(frozen=True)
class Task:
    """What is to be planned. `open_options` is items x (types, then rejection)."""

    demand: Ints
    open_options: Bools
    allowed: Bools  # machines x types; a machine that is already planned has none
    rules: tuple[Rule, ...] = ()

    def within(self, region: Region) -> Task:
        return replace(self, allowed=region.allowed, rules=region.rules)


class PatternSpace:
    """Equal jobs are one item. A kind is a type on machines of one speed and pinned work."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        options = np.column_stack([problem.sizes, problem.penalties])
        self.item_of = row_classes(options)
        _, first, self.demand = np.unique(self.item_of, return_index=True, return_counts=True)
        self.sizes, self.penalties = problem.sizes[first], problem.penalties[first]
        self.open_options = np.isfinite(options[first])
        machines, types = np.nonzero(problem.allowed)
        keys = np.column_stack([types, problem.speeds[machines], problem.base[machines, types]])
        self.kind_of = np.zeros(problem.allowed.shape, dtype=np.int64)
        self.kind_of[machines, types] = row_classes(keys)
        first = np.unique(self.kind_of[machines, types], return_index=True)[1]
        self.types, self.speeds, self.base = types[first], keys[first, 1], keys[first, 2]
        self.item_count, self.kind_count = len(self.demand), len(self.types)

    @classmethod
    def if_small(cls, problem: Problem, makespan: float) -> PatternSpace | None:
        if problem.job_count > MOST_JOBS or not problem.live.any():
            return None
        space = cls(problem)
        classes = 0 if problem.types_are_fixed else problem.machine_classes.max() + 1
        with np.errstate(all="ignore"):
            copies = np.fmin(space.demand[:, None], makespan * problem.top_speeds / space.sizes)
        rows = space.item_count + space.kind_count + classes
        return space if rows <= MOST_ROWS and copies.sum(axis=0).max() <= MOST_LAYERS else None

    def task(self, types: Ints | None = None) -> Task:
        """All jobs, on these types or on any."""
        allowed = self.problem.allowed
        if types is not None:
            allowed = np.arange(self.problem.type_count) == types[:, None]
        return Task(self.demand, self.open_options, allowed)

    def rooms(self, makespans: Floats | float) -> Floats:
        """Kinds (x makespans): the work that fits beside the pinned jobs."""
        work = np.multiply.outer(self.speeds, makespans) * (1 + TOLERANCE)
        return (work.T - self.base).T

    def power(self, kinds: Ints | int, work: Floats) -> Floats:
        """The power term of machines of these kinds with this much work beside their pins."""
        if self.problem.psi == 1:
            return np.zeros(len(work))
        loads = (self.base[kinds] + work) / self.speeds[kinds]
        return (1 - self.problem.psi) * loads**self.problem.phi

    def item_prices(self, work_prices: Floats) -> Floats:
        """What each item pays at these prices for a unit of work; 0 marks a type as absent."""
        with np.errstate(invalid="ignore"):
            costs = np.where(work_prices > 0, self.sizes * work_prices, np.inf).min(axis=1)
        return np.nan_to_num(np.minimum(costs, self.penalties), posinf=0.0)

    def places(self, plan: list[tuple[int, Ints]]) -> Ints:
        """A place for each job, from places and the items on them; the rest stay UNDECIDED."""
        places = np.full(len(self.item_of), UNDECIDED)
        items = np.concatenate([np.zeros(0, dtype=np.int64), *(items for _, items in plan)])
        targets = np.repeat([place for place, _ in plan], [len(items) for _, items in plan])
        order = np.argsort(items, kind="stable")
        copy = np.arange(len(items)) - np.searchsorted(items[order], items[order])
        firsts = np.cumsum(self.demand) - self.demand
        places[np.argsort(self.item_of, kind="stable")[firsts[items[order]] + copy]] = targets[
            order
        ]
        return places
