"""What the tasks of one run share, beyond the incumbent: prices, cuts, candidates and hints."""

import bisect
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.bounds.configurations.pricing import Duals
from solver_core.bounds.configurations.space import ConfigurationSpace
from solver_core.bounds.cut_pool import CutPool
from solver_core.bounds.linking import Linking
from solver_core.bounds.prices import Prices, PriceSearch, Relaxation
from solver_core.bounds.region import Region
from solver_core.bounds.simple import least_makespan
from solver_core.model.tolerances import TINY
from solver_core.portfolio.tree import Tree
from solver_core.problem.problem import Plan
from solver_core.problem.symmetry import GroupedFleet
from solver_core.run.incumbent import Incumbent, Verdict
from solver_core.search.candidate import Candidate
from solver_core.search.machine_types import can_run_all
from solver_core.search.packing import cheapened

# Candidates x jobs. Each candidate may hold a plan, so large instances keep few.
CANDIDATE_JOBS = 50_000
# Types are priced in full unless they are proven this much dearer than the incumbent.
LEEWAY = 1.05
FEWEST_CANDIDATES, MOST_CANDIDATES = 6, 100  # More keep the search varied, but slow every ranking.
QUEUE_LENGTH = 4  # Starts and hints that may wait; older ones are out of date, and are dropped.
PRECISION = 2e-5  # Of a candidate's prices. Finer ranks close candidates better, but takes longer.
COST_GUESS = 2  # Without a plan, one is taken to cost this many times the bound.
FIT_CUT_SCALE = 1e5  # Makes a small overrun of the deadline outweigh a whole plan's spend.
TIGHTNESS_WEIGHT = 1e-4  # Small, so that spare room only breaks ties in spend.
OVERRUN_POWER = 3  # How steeply too small a fleet is marked down; lower tries more of them.


class Hint(NamedTuple):
    """A region and a makespan at which the configuration LP leaves room for a better schedule."""

    region: Region
    makespan: float
    duals: Duals


class Context:
    """The shared state of one run's tasks.

    `root` is the relaxation of the whole problem. `starts` are plans for annealing to go on from,
    and `hints` are places for dives to begin.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        problem = self.problem = incumbent.problem
        self.incumbent = incumbent
        self.clock = incumbent.clock
        self.fleet = GroupedFleet(problem)
        self.prices = PriceSearch(self.fleet, self.clock, incumbent.should_stop)
        self.cuts = CutPool(len(self.fleet.types), self.clock)
        self._least_makespan = least_makespan(problem)
        high = problem.longest_makespan(incumbent.cost * LEEWAY)
        self.linking = Linking(self.prices, high) if Linking.suits(self.prices) else None
        self.root: Relaxation | None = None
        self.candidates: list[Candidate] = []
        self.trees: list[Tree] = []
        self.starts: deque[tuple[Candidate, Plan]] = deque(maxlen=QUEUE_LENGTH)
        self.hints: deque[Hint] = deque(maxlen=QUEUE_LENGTH)
        affordable = CANDIDATE_JOBS // (problem.job_count + 1)
        self._most_candidates = min(max(affordable, FEWEST_CANDIDATES), MOST_CANDIDATES)
        self._seen: set[int] = set()
        self._lock = threading.Lock()

    @property
    def least_makespan(self) -> float:
        """A proven lower bound on the makespan of the best schedule."""
        return max(self._least_makespan, self.incumbent.lower_bound * self.problem.is_pure_makespan)

    @property
    def usual_cost(self) -> float:
        """About what a good schedule costs."""
        incumbent = self.incumbent
        return (incumbent.cost if incumbent.schedule else COST_GUESS * incumbent.lower_bound) or 1.0

    @property
    def usual_prices(self) -> Prices:
        """A good start for other prices."""
        near = self.candidates[0].relaxation if self.candidates else self.root
        return near.prices if near else self.prices.natural_prices(self.usual_cost)

    def whole_region(self) -> Region:
        """The root node: every choice of types, at every makespan that is not ruled out."""
        return Region.whole(self.fleet, self.least_makespan, self.problem.longest_makespan(np.inf))

    def new_tree(self) -> Tree:
        """An empty tree, kept in `trees` so that its nodes can be counted."""
        self.trees.append(tree := Tree(self.incumbent))
        return tree

    def random(self, stream: int) -> np.random.Generator:
        """A generator for one task, from the run's seed. Each task has its own `stream`."""
        return np.random.default_rng([self.incumbent.options.seed, stream])

    def offer(self, plan: Plan) -> Verdict:
        """Offer a plan to the incumbent, first on cheaper types where spend is the cost."""
        return self.incumbent.offer(
            cheapened(self.problem, plan) if self.problem.spend.any() else plan
        )

    def candidate_for(self, types: Ints) -> Candidate | None:
        """The kept candidate with exactly these types, if any."""
        return next((c for c in self.candidates if np.array_equal(c.types, types)), None)

    def is_new(self, types: Ints) -> bool:
        """True the first time that these types are met, in any order among twin machines."""
        key = hash(np.sort(self.fleet.class_of * self.problem.type_count + types).tobytes())
        with self._lock:
            is_new = key not in self._seen
            self._seen.add(key)
        return is_new

    def propose(self, types: Ints, near: Relaxation | None = None) -> Candidate | None:
        """Price these types and keep them if they promise enough, unless they were met before."""
        is_due = self.is_new(types) and can_run_all(self.problem, types)
        return self.add(self.evaluate(types, near)) if is_due else None

    def evaluate(self, types: Ints, near: Relaxation | None) -> Candidate:
        """Solve the price relaxation of these types, from the prices of `near` if given."""
        cutoff = min(self.incumbent.cost * LEEWAY, self.problem.ceiling)
        region = Region.of_types(self.fleet, types, 0.0, self.problem.longest_makespan(cutoff))
        start, guess = (near.prices, near.makespan) if near else (self.usual_prices, 0.0)
        relaxation = self.prices.relax(region, cutoff, start, PRECISION, guess)
        return self.candidate(types, region, relaxation)

    def reprice(self, candidate: Candidate) -> None:
        """Find its prices again on the jobs themselves: bundles do not tell how ties are split."""
        rough = candidate.relaxation
        high = self.problem.longest_makespan(self.incumbent.cost * LEEWAY)
        region = Region.of_types(self.fleet, candidate.types, 0.0, high)
        exact = self.prices.relax(
            region, self.problem.ceiling, rough.prices, PRECISION, rough.makespan, by_bundles=False
        )
        candidate.relaxation = replace(exact, bound=max(exact.bound, rough.bound))

    def candidate(self, types: Ints, region: Region, relaxation: Relaxation) -> Candidate:
        """A candidate from the relaxation of its types. Its cut goes into the pool."""
        problem = self.problem
        cut, estimate = relaxation.cut, relaxation.bound
        if self.linking:
            cut = self.linking.cut(self.linking.payments(region, relaxation), relaxation.makespan)
            # Prices that only tell whether the jobs fit prove more the higher they are.
            factor = FIT_CUT_SCALE * self.usual_cost / (region.high + TINY)
            self.cuts.add(cut.scaled(factor if problem.is_pure_spend else 1))
        if not problem.is_packing:
            at = region.between(relaxation.makespan, relaxation.makespan)
            estimate = max(estimate, relaxation.cut.bound(at, relaxation.row_prices))
        elif problem.is_pure_spend:
            # Of two fleets at one price, prefer the roomier. One that is too small ranks far back.
            tightness = relaxation.makespan / (region.high + TINY)
            estimate = (region.choices.constant or 1.0) * (1 + TIGHTNESS_WEIGHT * (tightness - 1))
            estimate *= max(tightness, 1) ** OVERRUN_POWER
        return Candidate(types, relaxation, estimate, cut)

    def add(self, candidate: Candidate, *, always: bool = False) -> Candidate:
        """Keep it among the most promising, unless it is proven useless."""
        if always or candidate.relaxation.bound < self.incumbent.cost:
            with self._lock:
                kept = self.ranked()[: self._most_candidates - 1]
                bisect.insort(kept, candidate, key=self._ranking_key([*kept, candidate]))
                self.candidates = kept
        return candidate

    def placement_gap_share(self) -> float:
        """The part of the gap that better places on known types could close."""
        incumbent = self.incumbent
        ideal = min((each.estimate for each in self.candidates), default=0)
        part = (incumbent.cost - ideal) / np.float64(incumbent.cost - incumbent.lower_bound)
        return float(np.fmax(np.fmin(part, 1), 0))

    def ranked(self) -> list[Candidate]:
        """The candidates, the most promising first."""
        return sorted(self.candidates, key=self._ranking_key(self.candidates))

    def _ranking_key(self, candidates: list[Candidate]) -> Callable[[Candidate], float]:
        best = min(candidates, key=lambda each: each.cost, default=None)
        loss = max(best.cost - best.estimate, 0) if best and best.cost < np.inf else 0.0
        return lambda each: each.expected_cost(self.incumbent.cost, loss)

    def adopt(self, plan: Plan) -> None:
        """Let local search go on from a plan that was found another way."""
        candidate = self.candidate_for(plan.types) or self.propose(plan.types)
        if candidate is not None:
            self.starts.append((candidate, plan))

    def duals(
        self, space: ConfigurationSpace, region: Region, near: Relaxation | None = None
    ) -> Duals:
        """A start for the configuration LP, from the prices of work."""
        near = near or (
            self.candidates[0].relaxation if region.is_settled and self.candidates else self.root
        )
        prices = near.prices if near else self.usual_prices
        pools, _, sizes = self.prices.open_pools(region.choices.kinds, region.high)
        payments = np.nan_to_num(self.prices.payments(prices, pools, sizes), posinf=0)
        return Duals(payments[space.jobs], prices.rows[1], prices.move)
