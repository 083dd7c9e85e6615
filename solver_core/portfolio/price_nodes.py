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

HandOver = Callable[[Region, Relaxation, float], None]

STREAM = 2**23  # Of random numbers.
ROOT_PRECISION = 2e-6  # Fine, since every other task starts from the root's prices.
GAP_SHARE = 0.02  # Other nodes are solved to this share of the gap; less prunes more, slowly.
PRECISIONS = 1e-6, 5e-5  # The finest and the coarsest for those.
PROPOSAL_INTERVAL = 8  # The first nodes, then one in this many, round their types for annealing.
UPGRADES = 3  # Bought with leftover budget; more stray too far from where the prices hold.
FEW_STEPS = 20  # On settled types, makespans are split only in a gap of fewer steps than this.


@dataclass(frozen=True)
class LinkingParams:
    """When the linking relaxation is used. It proves more than pooled prices, but is slower."""

    machines_per_type: int = 2  # It is tried with fewer machines to a type than this,
    jobs_per_machine: int = 8  # or with fewer jobs to a machine.
    first_steps: int = 400  # Subgradient steps from pooled prices.
    steps: int = 60  # The same from the parent's linking prices, which are nearly right.
    least_gain: float = 0.1  # The share of the gap that it must close to be kept for the children.
    widest_gap: float = 1.2  # In that test the cutoff counts as at most this times the bound.
    cut_interval: int = 4  # One expansion in this many pools its cuts; more cuts slow listing.


@dataclass(frozen=True)
class ListingParams:
    """When a node's choices of types are listed. A try needs a credit, which failure uses up."""

    steps: int = 300_000  # More finish longer lists, but waste more on failure.
    first_credit: float = 3.0  # The failures allowed at the start.
    credit_per_node: float = 0.2  # So it is still tried at one node in five.
    least_part: float = 1 / 8  # Each failure halves the part of the gap listed, down to this.
    widest_gap: float = 1.1  # For such a part the cutoff counts as at most this times the bound.


@dataclass(frozen=True)
class SplitParams:
    """When makespans are split before types. Tolerating a smaller loss of bound adds nodes."""

    gap_share: float = 0.1  # The relative loss that is tolerated, as a share of the gap.
    most_loss: float = 1e-3  # However wide the gap.
    least_loss: float = 1e-12  # However narrow: less is rounding.
    one_machine_loss: float = 0.2  # Over machines squared: about what a branch on types gains.
    many_machines_loss: float = 1e-6  # Added to that, so that splitting ends.
    narrowest: float = 1e-8  # A range of this relative width is not split.
    least_part: float = 0.35  # Of the range, for each child; less follows the relaxation more.


SPLIT = SplitParams()
LINKING = LinkingParams()
LISTING = ListingParams()


@dataclass(frozen=True)
class _Start:
    """What a node takes over from its parent. Without `linked` prices it uses pooled ones alone."""

    relaxation: Relaxation | None = None
    linked: Floats | None = None
    may_link: bool = False  # Linking has not been tried yet.


class PriceNodes:
    """Puts the root into the tree, and solves and expands each node that comes of it.

    `hand_over` takes a region for which prices can do no more, with its relaxation and bound.
    """

    def __init__(self, context: Context, tree: Tree, hand_over: HandOver | None = None) -> None:
        self._context = context
        self._tree = tree
        self._hand_over = hand_over
        problem = self._problem = context.problem
        self._incumbent = context.incumbent
        self._branching = TypeBranching(context.fleet)
        self.expansions = 0
        self._rng = context.random(STREAM)
        # Listing is tried less often while it fails, and for a smaller part of the gap.
        self._listing_credit = LISTING.first_credit
        self._listed_part = 1.0
        # Pooled prices are weak with few machines to a type, or few jobs to a machine.
        is_coarse = problem.machine_count < LINKING.machines_per_type * problem.live.sum()
        is_coarse |= problem.job_count < LINKING.jobs_per_machine * problem.machine_count
        tree.push(0.0, partial(self._solve, context.whole_region(), _Start(may_link=is_coarse)))

    def _solve(self, whole: Region, start: _Start, bound: float) -> Iterator[None]:
        """Bound a region, and queue it to be expanded."""
        if (region := self._tree.tightened(whole)) is None:
            return
        near = start.relaxation
        is_linked = start.linked is not None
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
            gap = self._incumbent.gap_to_cutoff(bound)
            precision = float(np.clip(GAP_SHARE * gap, *PRECISIONS))
            return context.prices.relax(region, cutoff, near.prices, precision, near.makespan)
        root = context.prices.relax(region, cutoff, context.usual_prices, ROOT_PRECISION)
        context.root = root
        if not (region.is_settled or self._is_loose(region, root.bound)):
            self._propose(region, root)
        return root

    def _strengthened(
        self, region: Region, pooled: Relaxation, start: _Start
    ) -> tuple[Relaxation, _Start]:
        """Try linking, and keep it up only where it closes a good part of the gap."""
        bound = pooled.bound
        cutoff = self._incumbent.cutoff
        is_due = self._context.linking and (start.may_link or start.linked is not None)
        if not is_due or bound >= cutoff or self._is_loose(region, bound):
            return pooled, replace(start, relaxation=pooled)
        linked, prices = self._link(region, pooled, start.linked)
        gap = min(cutoff, LINKING.widest_gap * bound) - bound
        is_worthwhile = linked.bound > bound + LINKING.least_gain * gap
        best = linked if linked.bound > bound else pooled
        return best, _Start(best, prices if is_worthwhile else None)

    def _link(
        self, region: Region, near: Relaxation, earlier: Floats | None
    ) -> tuple[Relaxation, Floats]:
        linking = self._context.linking
        assert linking is not None
        first = linking.payments(region, near) if earlier is None else earlier
        steps = LINKING.first_steps if earlier is None else LINKING.steps
        relaxation, prices = linking.improve(region, self._incumbent.cutoff, near, first, steps)
        is_due = self.expansions % LINKING.cut_interval == 0
        if relaxation.bound >= self._incumbent.cutoff or is_due:
            job_prices = prices[: self._problem.job_count]
            self._context.cuts.add(linking.cut(job_prices, relaxation.makespan))
        return relaxation, prices

    def _settle(self, region: Region, relaxation: Relaxation, bound: float) -> None:
        """With every type decided: propose them to annealing, then hand over, split or close."""
        context, problem = self._context, self._problem
        types = context.fleet.types_of(region.settled)
        if context.is_new(types):
            candidate = context.candidate(types, region, relaxation)
            if relaxation.bound < self._incumbent.cutoff and can_run_all(problem, types):
                context.add(candidate)
        gap = self._incumbent.cutoff - bound
        # At a single makespan every machine's room is cut to whole steps, which may prove more.
        gain = problem.makespan_weight * problem.step / problem.speeds.mean()
        gain *= not problem.is_pure_makespan
        if gap > 0 and self._hand_over:
            self._hand_over(region, relaxation, bound)
        elif 0 < gap < FEW_STEPS * gain and (parts := self._split_makespan(region, relaxation)):
            self._push(parts, _Start(relaxation), bound)
        else:
            self._tree.close(bound)

    def _expand(
        self, region: Region, start: _Start, relaxation: Relaxation, bound: float
    ) -> Iterator[None]:
        """Split the makespan; or fix types by reduced cost, then list or branch on the rest."""
        cutoff = self._incumbent.cutoff
        if self._is_loose(region, bound) and (parts := self._split_makespan(region, relaxation)):
            self._push(parts, start, bound)
            return
        self.expansions += 1
        if self.expansions % PROPOSAL_INTERVAL == 0 or self.expansions < PROPOSAL_INTERVAL:
            self._propose(region, relaxation)
            yield
        # What is left out from here on is proven to cost the cutoff or more.
        self._tree.close(cutoff)
        high = min(region.high, self._problem.longest_makespan(cutoff))
        low = max(region.low, bound * self._problem.is_pure_makespan)
        region = region.between(min(low, high), high)
        prunable = relaxation.cut.prunable_options(region, relaxation.row_prices, cutoff)
        fixed = region.without(prunable)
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
        self._listing_credit += LISTING.credit_per_node
        if self._listing_credit < 1:
            return None
        level, part = self._incumbent.cutoff, self._listed_part
        if part < 1:
            level = bound + part * (min(level, LISTING.widest_gap * bound) - bound)
        high = min(region.high, self._problem.longest_makespan(level))
        below = region.between(min(region.low, high), high)
        listed = self._context.cuts.survivors(below, level, near, LISTING.steps)
        if listed is None:
            self._listing_credit -= 1
            self._listed_part = max(part / 2, LISTING.least_part)
            return None
        self._listing_credit += 1
        self._listed_part = min(2 * part, 1)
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
            settled = region.allowing(region.allowed, counts.astype(np.int64))
            self._push([settled], _Start(near), bounds[best])
        yield

    def _push(self, regions: list[Region], start: _Start, bound: float) -> None:
        for region in regions:
            self._tree.push(bound, partial(self._solve, region, start))

    def _propose(self, region: Region, relaxation: Relaxation) -> None:
        fleet = self._context.fleet
        values = -relaxation.cut.net_costs(fleet.rooms(relaxation.makespan))[fleet.kind_of]
        types = round_types(fleet, relaxation.counts, values, self._rng)
        if not self._problem.spend.any():
            types = spend_rest(self._problem, values, types, UPGRADES)
        self._context.propose(types, relaxation)

    def _is_loose(self, region: Region, bound: float) -> bool:
        """Whether the width of the range hurts the bound much; the loss is of second order."""
        problem = self._problem
        if not problem.makespan_weight or (problem.is_pure_makespan and not problem.busy.any()):
            return False
        gap = self._incumbent.gap_to_cutoff(bound)
        loss = (1 - region.low / (region.high + TINY)) ** 2
        # With many machines little is gained by branching on types, so the range comes first.
        by_machines = SPLIT.many_machines_loss + SPLIT.one_machine_loss / problem.machine_count**2
        tolerated = min(SPLIT.gap_share * gap, SPLIT.most_loss, by_machines)
        return loss > max(tolerated, SPLIT.least_loss)

    def _split_makespan(self, region: Region, relaxation: Relaxation) -> list[Region]:
        width = region.high - region.low
        if width <= SPLIT.narrowest * region.high:
            return []
        margin = SPLIT.least_part * width
        at = np.clip(relaxation.makespan, region.low + margin, region.high - margin)
        return region.split_makespan(float(at))
