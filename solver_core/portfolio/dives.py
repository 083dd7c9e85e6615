"""Dive after dive, where the tree has hinted or near the incumbent."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.bounds.branching import NEARLY_WHOLE, TypeBranching
from solver_core.bounds.configurations.space import ConfigurationSpace, Filled
from solver_core.bounds.region import Region
from solver_core.portfolio.context import Context, Hint
from solver_core.portfolio.diving import Diver, rounded_plan
from solver_core.problem.problem import Plan
from solver_core.search.greedy import complete

MOST_TYPE_NODES = 30  # LPs spent on making the counts of types whole, before diving regardless.
STREAM = 2**20  # Of random numbers; the annealing workers have the low ones.


@dataclass(frozen=True)
class DiveParams:
    """Where dives aim. A bolder aim gains more when it succeeds, and succeeds less often."""

    class_size: float = 4  # From this many machines to a class, types may be counted first.
    counts_first: float = 0.7  # The chance of that, against leaving the types to the dive.
    usual_branch: float = 0.7  # The chance of the usual order of two branches; less is more varied.
    target_slack: float = 1.002  # A plan within this factor of its target has met it.
    few_values: float = 10  # With fewer possible costs in the gap, a plan at the bound is likely.
    likely_hint: float = 0.8  # The chance of following the tree's hint then.
    unlikely_hint: float = 0.1  # The chance otherwise.
    same_types: float = 0.1  # The chance of keeping the incumbent's types.
    first_margin: float = 0.2  # Without a plan: the mean margin above the relaxation's makespan.
    bold: tuple[float, float] = (0.55, 0.95)  # The part of the gap to close after a success.
    cautious: tuple[float, float] = (0.1, 0.8)  # The same after a failure.
    free_makespan: float = 1.1  # Where the makespan costs nothing, loads may grow by this factor.
    vary: float = 0.7  # With a mixed cost: the chance of varying the makespan by about the gap.
    widest_spread: float = 0.2  # The most that the gap counts for in that.
    gap_share: float = 0.03  # LPs are solved to this share of the gap; less is slower but truer.
    precisions: tuple[float, float] = 1e-6, 5e-4  # The finest and the coarsest.
    tick_share: float = 0.01  # And to this share of the cost's step, if it has one.


PARAMS = DiveParams()


class Dives:
    """The task that chooses a region and a makespan for each dive, and offers its plans."""

    def __init__(self, context: Context, space: ConfigurationSpace) -> None:
        self._context = context
        self._space = space
        self._problem = context.problem
        self._incumbent = context.incumbent
        self._rng = context.random(STREAM)
        self._diver = Diver(space, context.clock, self._rng)
        self._met_target = True  # By the latest dive; the next then aims further.
        self._branching = TypeBranching(context.fleet)
        classes = len(context.fleet.class_sizes)
        has_twins = PARAMS.class_size * classes <= self._problem.machine_count
        self._counts_first = has_twins and not self._problem.is_pure_spend

    def run(self) -> Iterator[None]:
        """Dive without end, yielding between short slices."""
        while True:
            if hint := self._next_hint():
                if self._counts_first and self._rng.random() < PARAMS.counts_first:
                    hint = yield from self._with_whole_counts(hint)
                cost = self._incumbent.cost
                plan = yield from self._dive(hint)
                target = hint.makespan * PARAMS.target_slack
                self._met_target = self._incumbent.cost < min(cost, target)
                if plan is not None and not (hint.region.is_settled or self._problem.is_pure_spend):
                    # It may have failed only on the last fractional types, so retry on whole ones.
                    region = Region.of_types(self._context.fleet, plan.types, 0.0, hint.region.high)
                    yield from self._dive(hint._replace(region=region))
            self._context.clock.charge(1e-4)
            yield

    def _next_hint(self) -> Hint | None:
        """The tree's latest hint, or else a makespan worth trying, on any types or the best."""
        context, problem, rng, best = self._context, self._problem, self._rng, self._incumbent.plan
        hint = context.hints.pop() if context.hints else None
        # At the bound itself a plan is likely only where few values lie above it.
        values = problem.cost_grid.count(self._incumbent.lower_bound, self._incumbent.cutoff)
        is_likely = values < PARAMS.few_values or not problem.is_pure_makespan
        if hint is not None and rng.random() < (
            PARAMS.likely_hint if is_likely else PARAMS.unlikely_hint
        ):
            return hint
        region = context.whole_region().tightened(self._incumbent.cost)
        if region.is_empty:
            return None
        grid = problem.makespans
        makespan = region.high
        if best is not None and problem.makespan_weight + problem.power_weight:
            makespan = problem.makespan_and_cost(best)[0]
            if rng.random() < PARAMS.same_types:
                region = Region.of_types(context.fleet, best.types, region.low, region.high)
        elif problem.makespan_weight and context.root:
            relaxed = max(context.root.makespan, region.low)
            makespan = min(relaxed * (1 + rng.exponential(PARAMS.first_margin)), makespan)
        if problem.is_pure_makespan and best is not None:
            part = rng.uniform(*(PARAMS.bold if self._met_target else PARAMS.cautious))
            target = makespan - max(makespan - region.low, 0) * part
            makespan = min(grid.up(target), grid.below(makespan))
        elif not problem.makespan_weight:
            makespan *= PARAMS.free_makespan
        elif rng.random() < PARAMS.vary:
            spread = min(self._incumbent.gap, PARAMS.widest_spread)
            makespan = max(grid.up(makespan * np.exp(spread * rng.normal())), region.low)
        is_alike = hint is not None and hint.region.is_settled == region.is_settled
        duals = hint.duals if hint and is_alike else context.duals(self._space, region)
        return Hint(region, min(makespan, region.high), duals)

    def _with_whole_counts(self, hint: Hint) -> Generator[None, None, Hint]:
        """Branch depth first on the types, for as long as the LP leaves room for a better plan."""
        context = self._context
        regions = [hint.region]
        cutoff = self._incumbent.cutoff - self._problem.makespan_weight * hint.makespan
        for _ in range(MOST_TYPE_NODES):
            if not regions or hint.region.is_settled:
                break
            if (region := regions.pop().tightened(self._incumbent.cost)).is_empty:
                continue
            precision = self._precision()
            master = self._diver.master(
                self._space.residual(region), hint.makespan, context.usual_cost, precision
            )
            solution = yield from master.solve(hint.duals, cutoff, precision * context.usual_cost)
            master.save_columns()
            if solution.bound < cutoff:
                hint = Hint(region, hint.makespan, solution.duals)
                counts = region.counts(solution.options)
                if region.is_settled or np.abs(counts - np.rint(counts)).max() < NEARLY_WHOLE:
                    whole = np.rint(counts).astype(np.int64)
                    return hint._replace(region=region.allowing(region.allowed, whole))
                parts = self._branching.split(region, counts)
                regions += parts if self._rng.random() < PARAMS.usual_branch else parts[::-1]
        return hint

    def _precision(self) -> float:
        problem = self._problem
        precision = float(np.clip(PARAMS.gap_share * self._incumbent.gap, *PARAMS.precisions))
        if problem.makespan_weight or not problem.cost_grid.tick:
            return precision
        return min(precision, PARAMS.tick_share * problem.cost_grid.tick / self._context.usual_cost)

    def _dive(self, hint: Hint) -> Generator[None, None, Plan | None]:
        """Return the completed plan of a dive that found no better schedule."""
        context, incumbent, problem = self._context, self._incumbent, self._problem

        def offer(filled: Filled) -> None:
            context.offer(self._space.plan(hint.region, filled))
            context.clock.charge(1e-3)

        cost = incumbent.cost
        precision = self._precision()
        deepest = yield from self._diver.dive(
            hint.region, hint.makespan, hint.duals, lambda: incumbent.cutoff,
            context.usual_cost, precision, offer,
        )  # fmt: skip
        if not (deepest and deepest[0].filled) or incumbent.cost < cost:
            return None
        context.clock.charge(3e-3)
        if plan := complete(problem, rounded_plan(self._space, hint.region, *deepest)):
            context.offer(plan)
            context.adopt(plan)
        return plan
