"""Nodes that use the configuration LP: they branch on types and on jobs, and close by covers."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.bounds.branching import TypeBranching
from solver_core.bounds.configurations.master import ColumnPool, Master, Solution
from solver_core.bounds.configurations.pricing import Duals, Pricer
from solver_core.bounds.configurations.space import ConfigurationSpace, Filled
from solver_core.bounds.prices import Relaxation
from solver_core.bounds.profile import Profile
from solver_core.bounds.region import Region
from solver_core.exact.cover import Cover
from solver_core.model.tolerances import BOUND_MARGIN, OPTIMAL_GAP
from solver_core.portfolio.context import Context, Hint
from solver_core.portfolio.tree import Tree
from solver_core.run.incumbent import Verdict

FIRST_EFFORT = 0.06  # Nominal seconds for a node's first cover. More is wasted if it fails.
COVER_ALLOWANCE = 0.5  # Nominal seconds that failed covers may waste before jobs are branched on.
ALLOWANCE_PER_LP = 0.005  # Each LP adds this, so that covers are tried again now and then.
EFFORT_GROWTH = 3  # For the next cover of a node that has no job to branch on.
ROUNDING_GAP_SHARE = 0.1  # What the knapsack's rounding may lose; less needs larger tables.
COARSEST_ROUNDING = 0.002  # The most that it may lose of a room, however wide the gap.
LEAST_COST_RATIO = 1.1  # Without a plan, one is taken to cost at least this many times the bound.
NEAR_WIDTHS = 1.5  # Dual prices serve an interval this many widths away; fewer means more LPs.
WIDE_GAP_SHARE = 0.25  # An interval is split if its width alone costs this share of the gap.
LP_GAP_SHARE = 0.05  # Column generation stops this share of the gap from the LP's value.
LP_TICK_SHARE = 0.01  # Or this share of the cost's step, so that the bound can be rounded up.
THOROUGHNESS = 0.5  # See `Master.solve`. More takes longer, but prunes neighbouring intervals too.
POSTPONE_GAP_SHARE = 0.6  # A node waits if its bound rose this share of the gap above the least.
COVER_WINDOW = 1.5  # One cover takes the makespans within this many gaps; wider lists more columns.
LEAST_FRACTION = 0.01  # A job that the LP splits less than this is not branched on.


@dataclass(frozen=True)
class _Node:
    region: Region  # Its types; the profile has the makespans.
    open_options: Bools
    profile: Profile
    duals: Duals
    effort: float = FIRST_EFFORT
    priced_at: float = np.inf  # The makespan of the LP that gave the duals.


class ConfigurationNodes:
    """Branch and price. A node is a region, with a bound for each interval of its makespans."""

    def __init__(self, context: Context, tree: Tree, space: ConfigurationSpace) -> None:
        self._context = context
        self._tree = tree
        self._space = space
        self._problem = context.problem
        self._incumbent = context.incumbent
        self._clock = context.clock
        self._pool = ColumnPool(space)
        self._branching = TypeBranching(context.fleet)
        self._cover_allowance = COVER_ALLOWANCE

    def add(self, region: Region, near: Relaxation | None, bound: float) -> None:
        """Queue a region with a proven bound. `near` gives dual prices to start from."""
        self._tree.push(bound, partial(self._begin, region, near))

    def _begin(self, whole: Region, near: Relaxation | None, bound: float) -> Iterator[None]:
        if region := self._tree.tightened(whole):
            low = max(region.low, bound * self._problem.is_pure_makespan)
            profile = Profile.flat(min(low, region.high), region.high, bound)
            if self._problem.makespan_weight:
                profile = profile.refined(0, self._problem.makespans)
            duals = self._context.duals(self._space, region, near)
            self._push(self._priced(_Node(region, self._space.open_options, profile, duals)))
        yield

    def _pruned(self, node: _Node) -> _Node:
        """Close the node's intervals whose bound has reached the cutoff."""
        profile = node.profile
        if self._problem.is_pure_makespan:
            least = self._context.least_makespan * (1 - BOUND_MARGIN)
            profile = profile.only(profile.highs >= least)
        profile = profile.raised(self._problem.makespan_weight * profile.lows)
        done = profile.bounds >= self._incumbent.cutoff
        self._tree.close(profile.only(done).bound)
        return replace(node, profile=profile.only(~done))

    def _push(self, node: _Node) -> None:
        node = self._pruned(node)
        self._tree.push(node.profile.bound, partial(self._visit, node))

    def _pricer(self, node: _Node, makespan: float) -> Pricer:
        residual = self._space.residual(node.region, node.open_options)
        precision = ROUNDING_GAP_SHARE * self._incumbent.gap_to_cutoff(node.profile.bound)
        precision = min(precision, COARSEST_ROUNDING)
        return Pricer(self._space, residual, makespan, self._clock, precision)

    def _priced(self, node: _Node) -> _Node:
        """Raise the bounds of all the node's intervals by its dual prices, without an LP."""
        node = self._pruned(node)
        profile = node.profile
        if not len(profile.bounds):
            return node
        pricer = self._pricer(node, float(profile.highs[-1]))
        duals = pricer.clipped(node.duals)
        net_costs = pricer.net_costs(duals, profile.highs)
        totals = pricer.total(duals, net_costs)
        terms = self._problem.makespan_weight * profile.lows
        region = node.region
        if not region.is_settled:
            # Reduced-cost fixing: drop the options that reach the cutoff at every makespan.
            bounds = terms[:, None] + pricer.proven(
                totals[:, None] + region.choices.excess(net_costs, duals.rows)
            )
            is_prunable = bounds.min(axis=0) >= self._incumbent.cutoff
            self._tree.close(bounds[:, is_prunable].min(initial=np.inf))
            region = region.without(is_prunable)
        profile = profile.raised(terms + pricer.proven(totals))
        kept = np.full(len(terms), not region.is_empty)
        return replace(node, region=region, profile=profile.only(kept))

    def _visit(self, node: _Node, _: float) -> Iterator[None]:
        """Work on the interval with the least bound: split it, or solve its LP and branch."""
        node = self._pruned(node)
        weight = self._problem.makespan_weight
        if not len(node.profile.bounds) or not (region := self._tree.tightened(node.region)):
            return
        node = replace(node, region=region)
        profile = node.profile
        cutoff = self._incumbent.cutoff
        k = int(profile.bounds.argmin())
        low, high = float(profile.lows[k]), float(profile.highs[k])
        usual_cost = max(self._context.usual_cost, LEAST_COST_RATIO * profile.bound)
        cost = min(self._incumbent.cost, usual_cost)
        gap = max(cost - profile.bound, OPTIMAL_GAP * cost)
        # Solve the LP before splitting an interval whose dual prices come from a distant makespan:
        # fresh ones may prune it whole.
        is_near = abs(node.priced_at - high) <= NEAR_WIDTHS * (high - low)
        is_priced = self._problem.is_pure_makespan or is_near
        is_wide = weight * (high - low) > WIDE_GAP_SHARE * gap
        if is_wide and is_priced:
            profile = profile.refined(k, self._problem.makespans)
            self._push(self._priced(replace(node, profile=profile)))
            return
        pricer = self._pricer(node, high)
        master = Master(pricer, cost, self._pool, self._clock)
        tick = 0.0 if weight else self._problem.cost_grid.tick
        tolerance = min(LP_GAP_SHARE * gap, LP_TICK_SHARE * tick or np.inf)
        thoroughness = THOROUGHNESS * (len(profile.bounds) > 1)
        solution = yield from master.solve(
            node.duals, cutoff - weight * low, tolerance, thoroughness
        )
        master.save_columns()
        self._cover_allowance += ALLOWANCE_PER_LP
        proven = np.where(np.arange(len(profile.bounds)) == k, weight * low + solution.bound, 0)
        node = self._priced(
            replace(node, profile=profile.raised(proven), duals=solution.duals, priced_at=high)
        )
        here = (node.profile.lows == low) & (node.profile.highs == high)
        bound = node.profile.only(here).bound
        can_wait = bound > min(node.profile.bound, self._tree.least_open) + POSTPONE_GAP_SHARE * gap
        if bound >= self._incumbent.cutoff or is_wide or can_wait:
            self._push(node)
            return
        solved = region
        region = node.region
        self._context.hints.append(Hint(region, high, solution.duals))
        if region.is_settled and not solved.is_settled:
            self._push(node)
        elif region.is_settled:
            self._context.propose(self._context.fleet.types_of(region.settled))
            yield from self._close(node, here, solution)
        else:
            counts = solved.counts(solution.options)
            for part in self._branching.split(region, counts):
                self._push(replace(node, region=part))

    def _close(self, node: _Node, here: Bools, solution: Solution) -> Iterator[None]:
        """With the types settled: try covers near this makespan, or else branch on a job."""
        profile = node.profile
        parts = self._split_job(node, solution)
        distance = self._problem.makespan_weight * np.abs(profile.lows - profile.lows[here][0])
        near = distance <= COVER_WINDOW * (self._incumbent.cutoff - profile.only(here).bound)
        for window in [near, here] if near.sum() > 1 else [here]:
            if parts and self._cover_allowance < 0:
                break
            proven = yield from self._cover(node, profile.only(window))
            self._cover_allowance += node.effort if proven is not None else -node.effort
            if proven is not None:
                self._tree.close(proven)
                self._push(replace(node, profile=profile.only(~window)))
                return
        self._push(replace(node, profile=profile.only(~near)))
        node = replace(node, profile=profile.only(near))
        for open_options in parts:
            self._push(replace(node, open_options=open_options))
        if not parts:
            self._push(replace(node, effort=EFFORT_GROWTH * node.effort))

    def _cover(self, node: _Node, window: Profile) -> Generator[None, None, float | None]:
        """What a complete search of these makespans proves, or None if it takes too long."""
        refused = [np.inf]

        def found(filled: Filled) -> None:
            plan = self._space.plan(node.region, filled)
            if self._context.offer(plan) is Verdict.REFUSED:
                refused.append(self._problem.makespan_and_cost(plan)[1])

        pricer = self._pricer(node, float(window.highs[-1]))
        cover = Cover(pricer, node.duals, float(window.lows[0]), self._clock)
        if not (yield from cover.search(lambda: self._incumbent.strict_cutoff, found, node.effort)):
            return None
        return max(min(self._incumbent.strict_cutoff, *refused), window.bound)

    def _split_job(self, node: _Node, solution: Solution) -> list[Bools]:
        """Decide on one option, a type or rejection, of a job that the LP has split."""
        shares: Floats = np.zeros(node.open_options.shape)
        types = self._context.fleet.types[solution.kinds]
        np.add.at(shares.T, types, solution.configurations * solution.amounts[:, None])
        shares[:, -1] = np.maximum(1 - shares.sum(axis=1), 0)
        shares /= shares.sum(axis=1, keepdims=True)
        undecided = (node.open_options.sum(axis=1) > 1) & (self._space.counts == 1)
        scores = np.minimum(shares, 1 - shares) * node.open_options * undecided[:, None]
        scores = (scores > LEAST_FRACTION) * scores * solution.duals.items[:, None]
        item, option = divmod(int(scores.argmax()), scores.shape[1])
        if not scores[item, option] > 0:
            return []
        only, without = node.open_options.copy(), node.open_options.copy()
        only[item] = np.arange(scores.shape[1]) == option
        without[item, option] = False
        return [without, only]
