"""A complete search that needs no grid and little memory: every choice of types, job by job."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.lists import Lists
from solver_core.bounds.prices import PriceSearch, Relaxation
from solver_core.bounds.region import Region
from solver_core.exact import enumeration_kernels as kernels
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import ROUNDING, TINY
from solver_core.problem.problem import Plan
from solver_core.problem.symmetry import GroupedFleet, equal_jobs
from solver_core.run.incumbent import Incumbent

SLICE_STEPS = 400_000  # Between two looks for a stop, and for a better cutoff.
# A search this short is over before prices could be found.
UNPRICED_STEPS = 20_000
SAFETY = 1 - ROUNDING / 10  # A bound is multiplied by this, so that rounding cannot make it false.
PRECISION = 1e-5  # Of those prices. Finer prunes a little more, but takes longer to find.
MOST_MAGNITUDE = 1e3  # In cutoffs. Larger payments would lose the bound in rounding.


def affordable_types(fleet: GroupedFleet) -> Iterator[Ints]:
    """Every choice of types within the budget, once for all orders among twin machines."""
    problem = fleet.problem
    order = np.argsort(fleet.class_of, kind="stable")
    classes = fleet.class_of[order]
    costs = np.where(problem.allowed, problem.costs, np.inf)
    cheapest = costs.min(axis=1)
    stack: list[tuple[tuple[int, ...], float]] = [((), problem.budget - float(cheapest.sum()))]
    while stack:
        chosen, spare = stack.pop()
        k = len(chosen)
        if k == len(order):
            types = np.array(chosen)[np.argsort(order)]
            if problem.instance.exact_budget.allows(types):
                yield types
            continue
        first = chosen[-1] if k and classes[k] == classes[k - 1] else 0
        extras = costs[order[k]] - cheapest[order[k]]
        twins = np.searchsorted(classes, classes[k], "right") - k - 1
        for type_ in np.flatnonzero(problem.allowed[order[k]]).tolist():
            # The twins to come take this type or a later one. Dead ends would never yield.
            if type_ >= first and extras[type_] + twins * extras[type_:].min() <= spare:
                stack.append(((*chosen, type_), spare - extras[type_]))


def enumerate_all(incumbent: Incumbent, prices: PriceSearch) -> Iterator[None]:
    """Offer every schedule under the cutoff that is met, and in the end prove the bound."""
    problem = prices.problem
    least = math.inf
    items = equal_jobs(problem)
    order = np.lexsort((items, -problem.least_sizes))
    for types in affordable_types(prices.fleet):
        incumbent.clock.charge(5e-4)
        yield
        bound = yield from _Search(incumbent, prices, types, items, order, None).run(UNPRICED_STEPS)
        if bound is None:
            cutoff, cost = incumbent.strict_cutoff, incumbent.cost
            region = Region.of_types(prices.fleet, types, 0.0, problem.longest_makespan(cost))
            start = prices.natural_prices(min(cost, cutoff))
            priced = prices.relax(region, cutoff, start, PRECISION)
            bound = min(priced.bound, cost)  # The region holds all that cost less.
            if not bound >= cutoff:
                search = _Search(incumbent, prices, types, items, order, priced)
                bound = yield from search.run(math.inf)
        least = min(least, bound or 0.0)
    incumbent.raise_bound(least * SAFETY)


class _Search:
    """Branch and bound over the jobs' places, on one choice of types.

    For its bound, each machine's dual price is split in two. One part is set against the makespan's
    term, and the other, the net price, against the machine's power term.
    """

    def __init__(
        self, incumbent: Incumbent, prices: PriceSearch, types: Ints, items: Ints, order: Ints,
        priced: Relaxation | None,
    ) -> None:  # fmt: skip
        problem = self._problem = prices.problem
        self._incumbent = incumbent
        self._types = types
        self._order = order
        speeds, count = problem.speeds, problem.machine_count
        self._kinds = prices.fleet.kinds_of(types)
        sizes = np.where(problem.sets[problem.job_sets], problem.sizes[:, types], np.inf)
        self._sizes = np.ascontiguousarray(np.column_stack([sizes, problem.penalties])[order])
        self._repeats = np.append(0, np.diff(items[order]) == 0)
        base = problem.chosen(problem.base, types)
        work = base + problem.busy * speeds
        price, net, ideal = np.zeros((3, count))
        if priced is not None and not problem.is_pure_spend:
            pools = prices.pools.of_kind[self._kinds]
            relaxed_work = priced.work[self._kinds] + work
            price, net, ideal = self._split(priced.prices.work[pools], relaxed_work)
        paid = np.fmin.reduce(self._sizes * np.append(price, 1), axis=1)
        held = np.maximum(work, ideal)
        magnitude = paid.sum() + price @ held
        if not magnitude < MOST_MAGNITUDE * incumbent.cutoff:
            price, net, ideal = np.zeros((3, count))
            paid = np.zeros(len(order))
            held = work
            magnitude = 0.0
        runs = np.isfinite(self._sizes[:, :-1])
        alone = problem.power(self._sizes[:, :-1] / speeds).min(axis=1, where=runs, initial=np.inf)
        rest = np.array([paid, np.minimum(alone, self._sizes[:, -1])])
        self._rest = np.pad(np.cumsum(rest[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
        self._machines = np.array([speeds, work, problem.capacities, price, net, ideal])
        totals = self._totals = np.zeros((len(order) + 1, kernels.TOTALS))
        totals[0, kernels.MAKESPAN] = (work / speeds).max(where=problem.pinned, initial=0)
        totals[0, kernels.POWER] = problem.power(work / speeds).sum()
        totals[0, kernels.PENALTY] = problem.chosen(problem.spend, types).sum()
        # A busy machine that gets no job may end after the makespan.
        counted = np.where(problem.pinned, work, base)
        totals[0, kernels.PRICED] = (
            problem.power(held / speeds) + net * (work - held) + (price - net) * counted
        ).sum()
        self._figures = np.array([
            problem.makespan_weight, problem.power_weight, problem.phi,
            problem.deadline * (1 + ROUNDING), problem.max_moves,
            max(problem.makespan_weight - (price - net) @ speeds, 0.0),
            ROUNDING * magnitude, 0, np.inf,
        ])  # fmt: skip

    def _split(self, price: Floats, work: Floats) -> tuple[Floats, Floats, Floats]:
        """The price, its net part, and the work at which power less net earnings is least."""
        problem, phi, speeds = self._problem, self._problem.phi, self._problem.speeds
        slope = np.nan_to_num(phi * problem.power(work / speeds) / work)
        share = np.maximum(price - slope, 0)
        share *= min(1.0, problem.makespan_weight / max(float(share @ speeds), TINY) * SAFETY)
        if not problem.power_weight:
            return share, 0 * share, 0 * share
        net = price - share
        return price, net, speeds * (net * speeds / (problem.power_weight * phi)) ** (1 / (phi - 1))

    def _rules(self) -> tuple[Floats, Floats, Ints, Ints]:
        """The moves, the demands and the conflicts, in the order of the search."""
        problem, order = self._problem, self._order
        homes = problem.homes.take(order)
        labels = problem.labels.take(order)
        moves = homes.lengths[:, None] * np.ones(self._sizes.shape)
        np.subtract.at(moves, (homes.rows, homes.values), 1)
        others = labels.inverse().take(labels.values)
        jobs = labels.rows[others.rows]
        is_earlier = others.values < jobs
        conflicts = Lists.gathered(jobs[is_earlier], others.values[is_earlier], len(order))
        return moves, problem.demands[order], conflicts.starts, conflicts.values

    def run(self, most_steps: float) -> Generator[None, None, float | None]:
        """Return a bound for these types, or None if these steps do not suffice."""
        problem, incumbent, count = self._problem, self._incumbent, self._problem.machine_count
        places = np.full(len(self._order) + 1, -1)
        depth = 0
        event = kernels.PAUSED
        if not len(self._order):
            incumbent.offer(Plan(self._types, places[:0]))
            return problem.makespan_and_cost(Plan(self._types, places[:0]))[1]
        order = np.argsort(self._kinds, kind="stable")
        twins = np.full(count, -1)
        rules = self._rules()
        same = np.diff(self._kinds[order]) == 0
        twins[order[1:][same]] = order[:-1][same]
        only_work_counts = not (problem.has_job_rules or problem.busy.any())
        while event != kernels.EXHAUSTED:
            if most_steps <= 0:
                return None
            self._figures[kernels.CUTOFF] = incumbent.strict_cutoff
            event, depth, steps = kernels.search(
                self._sizes, *rules, self._rest, self._repeats, twins, only_work_counts,
                self._machines, places, self._totals, self._figures, depth,
                int(min(SLICE_STEPS, most_steps)),
            )  # fmt: skip
            most_steps -= steps + 1
            incumbent.clock.charge(2e-4 + steps * (4e-8 if problem.power_weight else 1e-8))
            if event == kernels.FOUND:
                # Its cost is in the bound already, so even if it is refused it closes no more.
                found = np.where(places[:-1] == count, REJECTED, places[:-1])
                incumbent.offer(Plan(self._types, found[np.argsort(self._order)]))
            yield
        return float(self._figures[kernels.LEAST])
