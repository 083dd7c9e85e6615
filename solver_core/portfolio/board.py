"""What the tasks of one run tell each other, beyond schedules and bounds."""

import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from solver_core.bounds.patterns.pricing import Prices
from solver_core.bounds.patterns.space import PatternSpace
from solver_core.bounds.price_search import PriceSearch, Relaxation
from solver_core.bounds.simple import makespan_floor
from solver_core.model.arrays import Ints
from solver_core.model.schedule import Schedule
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem
from solver_core.search.lead import Lead, appraise
from solver_core.search.machine_types import can_run_all

# Each lead may hold a schedule, so large instances keep few.
LEAD_JOBS = 50_000


class Hint(NamedTuple):
    """Types and a makespan at which the pattern bound leaves room for a better schedule."""

    types: Ints
    makespan: float
    prices: Prices


class Board:
    def __init__(self, keeper: Keeper, problem: Problem) -> None:
        self.keeper, self.problem = keeper, problem
        self.prices = PriceSearch(problem, keeper.clock, keeper.should_stop)
        self.grid = self.prices.grid
        self.leads: list[Lead] = []
        self._most_leads = min(max(LEAD_JOBS // (problem.job_count + 1), 6), 100)
        self._floor = makespan_floor(problem)
        self._hints: deque[Hint] = deque(maxlen=4)
        self._seen: set[int] = set()
        self._lock = threading.Lock()

    @property
    def incumbent(self) -> Schedule:
        assert self.keeper.schedule is not None
        return self.keeper.schedule

    @property
    def makespan_floor(self) -> float:
        """A proven lower bound on the makespan of the best schedule."""
        return max(self._floor, self.keeper.lower_bound * self.problem.is_pure_makespan)

    @property
    def near(self) -> Relaxation | None:
        """The most promising lead's plan, whose prices are a good start for others."""
        leads = self.leads
        return leads[0].plan if leads else None

    def raise_bound(self, bound: float) -> None:
        """Only a cost that is a makespan and nothing else may be rounded up to the grid."""
        bound = min(bound, self.keeper.cost)
        self.keeper.raise_bound(self.grid.up(bound) if self.problem.is_pure_makespan else bound)

    def cutoff(self) -> float:
        """A part of the search space that is proven to cost this much needs no more work."""
        enough = self.keeper.enough
        if self.problem.is_pure_makespan and self.grid.resolves(enough):
            return min(enough, self.grid.below(enough) * (1 + 1e-10) + 1e-300)
        return enough

    def strict_cutoff(self) -> float:
        """The cutoff for complete searches: asked for a gap of 0, they go all the way."""
        if self.keeper.options.target_gap > 0 or self.cutoff() < self.keeper.enough:
            return self.cutoff()
        return self.keeper.cost * (1 - 5e-10)

    def lead_for(self, types: Ints) -> Lead | None:
        return next((lead for lead in self.leads if np.array_equal(lead.types, types)), None)

    def propose(self, types: Ints, makespan: float, near: Relaxation | None) -> Lead | None:
        """Add a lead for these types, unless they were seen, in any order among equal machines."""
        key = np.sort(self.problem.machine_classes * self.problem.type_count + types).tobytes()
        with self._lock:
            if hash(key) in self._seen:
                return self.lead_for(types)
            self._seen.add(hash(key))
        return self.appraise(types, makespan, near)

    def appraise(self, types: Ints, makespan: float, near: Relaxation | None) -> Lead | None:
        """Add a lead for these types, unless they are infeasible or without promise."""
        if not can_run_all(self.problem, types):
            return None
        lead = appraise(self.prices, types, self.keeper.cost, makespan, near)
        return None if lead is None else self.add(lead)

    def add(self, lead: Lead) -> Lead:
        with self._lock:
            self.leads = sorted([*self.leads, lead], key=lambda lead: lead.promise)[
                : self._most_leads
            ]
        return lead

    def item_prices(self, space: PatternSpace) -> Prices:
        """A start for the pattern LP, from the most promising lead's prices."""
        near = self.near
        work_prices = near.prices if near else np.zeros(self.problem.type_count)
        return Prices(space.item_prices(work_prices), np.zeros(0))

    def hint(self, hint: Hint) -> None:
        if can_run_all(self.problem, hint.types):
            self.propose(hint.types, hint.makespan, self.near)
            self._hints.append(hint)

    def take_hint(self) -> Hint | None:
        return self._hints.pop() if self._hints else None
