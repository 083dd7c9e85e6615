"""Nodes that use the price relaxations, and branch on the makespan and on the machines' types."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.branching import TypeBranching
from solver_core.bounds.prices import Relaxation
from solver_core.bounds.region import Region
from solver_core.model.tolerances import TINY
from solver_core.portfolio.context import Context
from solver_core.portfolio.tree import Tree
from solver_core.search.machine_types import can_run_all, spend_rest
from solver_core.search.type_rounding import round_types

ROOT_LINKING_STEPS, LINKING_STEPS = 400, 60
LISTING_STEPS = 300_000


@dataclass(frozen=True)
class _Start:
    """What a node takes over from its parent. Without `linked` prices it uses pooled ones alone."""

    relaxation: Relaxation | None = None
    linked: Floats | None = None
    may_link: bool = False  # Linking has not been tried yet.


class PriceNodes:
    """`hand_over` takes a region for which prices can do no more, with its relaxation and bound."""

    def __init__(
        self,
        context: Context,
        tree: Tree,
        hand_over: Callable[[Region, Relaxation, float], None] | None = None,
    ) -> None:
        self._context, self._tree, self._hand_over = context, tree, hand_over
        self._problem, self._incumbent = context.problem, context.incumbent
        self._branching = TypeBranching(context.fleet)
        self.expansions, self._rng = 0, context.random(2**23)
        # Listing is tried less often while it fails, and for a smaller part of the gap.
        self._listing_credit, self._listed_part = 3.0, 1.0
        # Pooled prices are weak with few machines to a type, or few jobs to a machine.
        problem = self._problem
        is_coarse = (
            problem.machine_count < 2 * problem.live.sum()
            or problem.job_count < 8 * problem.machine_count
        )
        tree.push(0.0, partial(self._solve, context.whole_region(), _Start(may_link=is_coarse)))

    def _solve(self, whole: Region, start: _Start, bound: float) -> Iterator[None]:
        if (region := self._tree.tightened(whole)) is None:
            return
        near, is_linked = start.relaxation, start.linked is not None
        if near and is_linked and self._problem.is_pure_makespan and not region.is_settled:
            relaxation, linked = self._link(region, near, start.linked)
            start = _Start(relaxation, linked)
        else:
            relaxation = self._pool(region, near, bound)
            yield
            if region.is_settled:
                self._settle(region, relaxation, max(bound, relaxation.bound))
                return
            relaxation, start = self._strengthened(region, relaxation, start)
        bound = max(bound, relaxation.bound, self._problem.makespan_weight * region.low)
        if start.linked is not None and self._hand_over and self._problem.is_pure_makespan:
            # Where linking helps, whole jobs matter too much for prices to settle the types.
            self._hand_over(region, relaxation, bound)
        else:
            self._tree.push(bound, partial(self._expand, region, start, relaxation))

    def _pool(self, region: Region, near: Relaxation | None, bound: float) -> Relaxation:
        context, cutoff = self._context, self._incumbent.cutoff
        if near is not None:
            precision = float(np.clip(0.02 * (1 - bound / cutoff), 1e-6, 5e-5))
            return context.prices.relax(region, cutoff, near.prices, precision, near.makespan)
        root = context.root = context.prices.relax(region, cutoff, context.usual_prices, 2e-6)
        if not (region.is_settled or self._is_loose(region, root.bound)):
            self._propose(region, root)
        return root

    def _strengthened(
        self, region: Region, pooled: Relaxation, start: _Start
    ) -> tuple[Relaxation, _Start]:
        """Try linking, and keep it up only where it closes a good part of the gap."""
        bound, cutoff = pooled.bound, self._incumbent.cutoff
        is_due = self._context.linking and (start.may_link or start.linked is not None)
        if not is_due or bound >= cutoff or self._is_loose(region, bound):
            return pooled, replace(start, relaxation=pooled)
        linked, prices = self._link(region, pooled, start.linked)
        is_worthwhile = linked.bound > bound + 0.1 * (min(cutoff, 1.2 * bound) - bound)
        best = linked if linked.bound > bound else pooled
        return best, _Start(best, prices if is_worthwhile else None)

    def _link(
        self, region: Region, near: Relaxation, earlier: Floats | None
    ) -> tuple[Relaxation, Floats]:
        linking = self._context.linking
        assert linking is not None
        first = linking.payments(region, near) if earlier is None else earlier
        steps = ROOT_LINKING_STEPS if earlier is None else LINKING_STEPS
        relaxation, prices = linking.improve(region, self._incumbent.cutoff, near, first, steps)
        if relaxation.bound >= self._incumbent.cutoff or self.expansions % 4 == 0:
            self._context.cuts.add(
                linking.cut(prices[: self._problem.job_count], relaxation.makespan)
            )
        return relaxation, prices

    def _settle(self, region: Region, relaxation: Relaxation, bound: float) -> None:
        context, problem = self._context, self._problem
        types = context.fleet.types_of(region.settled)
        if context.is_new(types):
            candidate = context.candidate(types, region, relaxation)
            if relaxation.bound < self._incumbent.cutoff and can_run_all(problem, types):
                context.add(candidate)
        gap = self._incumbent.cutoff - bound
        # At a single makespan every machine's room is cut to whole steps, which may prove more.
        gain = (
            problem.makespan_weight
            * problem.step
            / problem.speeds.mean()
            * (not problem.is_pure_makespan)
        )
        if gap > 0 and self._hand_over:
            self._hand_over(region, relaxation, bound)
        elif 0 < gap < 20 * gain and (parts := self._split_makespan(region, relaxation)):
            self._push(parts, _Start(relaxation), bound)
        else:
            self._tree.close(bound)

    def _expand(
        self, region: Region, start: _Start, relaxation: Relaxation, bound: float
    ) -> Iterator[None]:
        cutoff = self._incumbent.cutoff
        if self._is_loose(region, bound) and (parts := self._split_makespan(region, relaxation)):
            self._push(parts, start, bound)
            return
        self.expansions += 1
        if self.expansions % 8 == 0 or self.expansions < 8:
            self._propose(region, relaxation)
            yield
        # What is left out from here on is proven to cost the cutoff or more.
        self._tree.close(cutoff)
        high = min(region.high, self._problem.longest_makespan(cutoff))
        region = region.between(
            min(max(region.low, bound * self._problem.is_pure_makespan), high), high
        )
        fixed = region.without(
            relaxation.cut.hopeless_options(region, relaxation.row_prices, cutoff)
        )
        if fixed.is_settled or fixed.is_empty:
            self._push([fixed], start, bound)
            return
        if (level := self._list(fixed, relaxation, bound)) is not None:
            self._tree.push(level, partial(self._expand, fixed, start, relaxation))
        else:
            is_linked = start.linked is not None
            parts = self._branching.split(fixed, relaxation.counts, open_first=is_linked)
            self._push(parts, start, bound)

    def _list(self, region: Region, near: Relaxation, bound: float) -> float | None:
        """Push every choice of types that may cost less than some level, and return that level.

        None if they are too many.
        """
        self._listing_credit += 0.2
        if self._listing_credit < 1:
            return None
        level, part = self._incumbent.cutoff, self._listed_part
        if part < 1:
            level = bound + part * (min(level, 1.1 * bound) - bound)
        high = min(region.high, self._problem.longest_makespan(level))
        below = region.between(min(region.low, high), high)
        listed = self._context.cuts.survivors(below, level, near, LISTING_STEPS)
        if listed is None:
            self._listing_credit, self._listed_part = self._listing_credit - 1, max(part / 2, 1 / 8)
            return None
        self._listing_credit, self._listed_part = self._listing_credit + 1, min(2 * part, 1)
        bounds = np.full(len(listed), bound)
        self._tree.push(bound, partial(self._take_best, region, near, listed, bounds, 0))
        return level

    def _take_best(
        self, region: Region, near: Relaxation, listed: Ints, bounds: Floats, since: int, _: float
    ) -> Iterator[None]:
        """Of a list of whole choices, give the one with the least bound a node of its own."""
        cuts, now = self._context.cuts, self._context.cuts.count
        if len(listed) and now > since:
            bounds = np.fmax(bounds, cuts.bounds(region, listed, since))
        is_open = bounds < self._incumbent.cutoff
        self._tree.close(bounds.min(where=~is_open, initial=np.inf))
        if is_open.any():
            best = int(bounds.argmin())
            is_open[best] = False
            rest = partial(self._take_best, region, near, listed[is_open], bounds[is_open], now)
            self._tree.push(bounds.min(where=is_open, initial=np.inf), rest)
            counts = region.counts(np.bincount(listed[best], minlength=len(region.choices.kinds)))
            self._push(
                [region.allowing(region.allowed, counts.astype(np.int64))],
                _Start(near),
                bounds[best],
            )
        yield

    def _push(self, regions: list[Region], start: _Start, bound: float) -> None:
        for region in regions:
            self._tree.push(bound, partial(self._solve, region, start))

    def _propose(self, region: Region, relaxation: Relaxation) -> None:
        fleet = self._context.fleet
        values = -relaxation.cut.net_costs(fleet.rooms(relaxation.makespan))[fleet.kind_of]
        types = round_types(fleet, relaxation.counts, values, self._rng)
        self._context.propose(
            types if self._problem.spend.any() else spend_rest(self._problem, values, types, 3),
            relaxation,
        )

    def _is_loose(self, region: Region, bound: float) -> bool:
        """Whether the width of the range hurts the bound much; the loss is of second order."""
        problem = self._problem
        if not problem.makespan_weight or (problem.is_pure_makespan and not problem.busy.any()):
            return False
        gap, loss = 1 - bound / self._incumbent.cutoff, (1 - region.low / (region.high + TINY)) ** 2
        # With many machines little is gained by branching on types, so the range comes first.
        return loss > max(min(0.1 * gap, 1e-3, 1e-6 + 0.2 / problem.machine_count**2), 1e-12)

    def _split_makespan(self, region: Region, relaxation: Relaxation) -> list[Region]:
        width = region.high - region.low
        if width <= 1e-8 * region.high:
            return []
        at = np.clip(relaxation.makespan, region.low + 0.35 * width, region.high - 0.35 * width)
        return region.split_makespan(float(at))
