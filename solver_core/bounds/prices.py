"""The price relaxation: jobs and machines trade work, capacity and moves at dual prices.

Each job pays for its cheapest pool or its penalty, and each machine sells on its best type. What a
schedule's jobs pay is at most what its machines earn, so the total is at most its cost.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds import price_kernels as kernels
from solver_core.bounds.bundles import Bundles
from solver_core.bounds.cuts import Cut
from solver_core.bounds.pools import Pools
from solver_core.bounds.region import Region
from solver_core.model.tolerances import BOUND_MARGIN, CONTRADICTION, TINY
from solver_core.problem.symmetry import GroupedFleet
from solver_core.run.clock import Clock

MOST_PASSES = 300  # Over the jobs, for one range. Stopping sooner only weakens the bound.
SLICE_SECONDS = 0.03  # Between two looks for a stop.
# With more prices than this, one step of Newton's method would not hear Stop in time.
MOST_PRICES = 1200
MOST_RANGES = 20  # Tried while closing in on the best makespan.
SAMPLE = 5000  # Jobs from which the usual sizes are estimated.
SIDE_PRICE_SHARE = 0.01  # Of the cost, for capacity and moves at first: they may not bind.
WARM_START_TAU = 0.008  # The first smoothing, from nearby prices. Less needs a better start.
COLD_START_TAU = 0.03  # The same from rough prices.
REHEATING = 30  # The next range starts this many times smoother than the last one ended.
FIRST_RADIUS = 0.5  # Newton's first step changes a price by about this share at most.
NEARLY_NO_TIME = 1e-6  # Of the greatest makespan: the low end of the range when packing.
GUESS_PRECISION = 1e-3  # For the first solve, which only locates the makespan.
FIRST_WIDTH = 0.02  # Of the range around the guess. Narrower is more exact, but misses more often.
FIRST_STRIDE = 0.04  # How far the range moves after a miss; it doubles each time.
EDGE = 0.01  # A makespan within this share of the range's end counts as a miss.
NARROWING = 5  # By this factor the range narrows after a hit.
LEAST_TOLERANCE = 0.01  # Times precision times spend: the tolerance if jobs pay next to nothing.
MOST_SPEND = 1e3  # That spend is the cutoff, but at most this times the dearest machine's.
PRICE_UNITS = 10  # A price near 0 takes steps this many times smaller than a usual price.
FEWEST_PASSES = 3  # In a slice, whose first pass only repeats the last point.
KNEE_POINTS = 20  # Interpolated to find the knee. Any knee gives a true cut.
OVERFLOWED = 1e299  # Payments that add up to this may have been capped, and prove nothing.


@dataclass(frozen=True)
class Prices:
    """Dual prices: of a unit of work, a unit of capacity, a move, and each row of a region."""

    work: Floats  # per pool, like the next
    demand: Floats
    move: float
    rows: Floats  # (least, greatest makespan) x rows


@dataclass(frozen=True)
class Relaxation:
    """A region's bound, what proves it, and the fractional plan behind it.

    `cut` holds for the region's own kinds. A job's share of an option falls by e for each
    `softness` of its payment by which that option is dearer than its cheapest.
    """

    bound: float
    prices: Prices
    cut: Cut
    makespan: float
    counts: Floats  # classes x types
    work: Floats  # per kind, on one machine
    softness: float
    row_prices: Floats  # at the region's least and greatest makespan


class PriceSearch:
    """Solves the pooled price relaxation of any region of one problem."""

    def __init__(self, fleet: GroupedFleet, clock: Clock, should_stop: Callable[[], bool]) -> None:
        self.fleet = fleet
        problem = self.problem = fleet.problem
        self.pools = Pools(fleet)
        self.clock = clock
        self.should_stop = should_stop
        sizes = problem.sizes[:: 1 + problem.job_count // SAMPLE]
        finite = np.isfinite(sizes)
        means = sizes.sum(axis=0, where=finite) / np.maximum(finite.sum(axis=0), 1)
        self.usual_sizes = np.where(means > 0, means, means.max() or 1.0)[self.pools.types]
        largest = [column.max(where=np.isfinite(column), initial=0) for column in problem.sizes.T]
        self._largest_sizes = np.array(largest)[self.pools.types]
        self._latest_table = b"none", np.zeros(0)
        self.bundles = Bundles.if_few(self.pools)
        self.capacities = np.minimum(fleet.capacities, problem.demands.sum() * (1 + BOUND_MARGIN))

    def natural_prices(self, cost: float) -> Prices:
        """Prices at which the jobs would pay about `cost` in all."""
        problem = self.problem
        each = cost / max(self.problem.job_count, 1)
        demand = SIDE_PRICE_SHARE * cost / max(problem.demands.sum(), TINY) * problem.has_capacities
        demands = np.full(self.pools.count, demand)
        return Prices(each / self.usual_sizes, demands, SIDE_PRICE_SHARE * each, np.zeros((2, 0)))

    def relax(
        self, region: Region, cutoff: float, start: Prices, precision: float, guess: float = 0.0,
        *, by_bundles: bool = True,
    ) -> Relaxation:  # fmt: skip
        """Improve the prices `start` for this region, and prove a bound from them.

        Stop at `cutoff`, or within a relative `precision`. `guess` is a likely makespan.

        The dual is exact only over a narrow range of makespans, unless it is linear in them. So
        where the best makespan does not depend on a choice of types, the range closes in on it.
        """
        problem = self.problem
        low, high = region.low, region.high
        dual = _Dual(self, region, start, WARM_START_TAU if guess else COLD_START_TAU, by_bundles)
        if dual.is_packing:
            # Prices get their scale from the makespan's term, which works best with the optimum
            # well inside the range.
            low, high = NEARLY_NO_TIME * high, 2 * high
        elif not (problem.makespan_weight and region.is_settled):
            return dual.solve(low, high, cutoff, precision)
        if not (problem.power_weight or problem.busy.any()):
            return dual.solve(low, high, cutoff, precision)
        guess = guess or dual.solve(low, high, cutoff, GUESS_PRECISION).makespan
        width = FIRST_WIDTH
        stride = FIRST_STRIDE
        for _ in range(MOST_RANGES):
            guess = min(max(guess, low), high)
            first, last = max(guess / (1 + width), low), min(guess * (1 + width), high)
            result = dual.solve(first, last, cutoff, precision)
            edge = EDGE * (last - first)
            guess = result.makespan
            if result.bound >= cutoff or self.should_stop():
                break
            if guess < first + edge and first > low:
                high = first + edge
                stride *= 2
                guess = max(first / (1 + stride), (low + first) / 2)
            elif guess > last - edge and last < high:
                low = last - edge
                stride *= 2
                guess = min(last * (1 + stride), (last + high) / 2)
            elif width**2 > 2 * precision:  # What the range loses is of second order.
                width = stride = max(width / NARROWING, np.sqrt(precision))
            else:
                break
        return result

    def payments(self, prices: Prices, pools: Ints, sizes: Floats) -> Floats:
        """What each job pays for its cheapest option, given `Pools.sizes` for these pools."""
        payments = np.empty(len(sizes))
        kernels.least_payments(
            sizes, np.append(prices.work[pools], 1), self.problem.demands,
            np.append(prices.demand[pools], 0), self.pools.moves(pools), prices.move, payments,
        )  # fmt: skip
        return payments

    def open_pools(self, kinds: Ints, makespan: float) -> tuple[Ints, Floats, Floats]:
        """The pools in which these kinds can work, their largest rooms, and the table of sizes."""
        largest = self.pools.greatest(kinds, self.fleet.whole_rooms(makespan)[kinds])
        pools = np.flatnonzero((largest >= 0) & self.problem.live[self.pools.types])
        largest = largest[pools]
        latest = self._latest_table
        key = pools.tobytes() + np.minimum(largest, self._largest_sizes[pools]).tobytes()
        if latest[0] != key:
            latest = self._latest_table = key, self.pools.sizes(pools, largest)
            self.clock.charge(1e-4 + 5e-9 * latest[1].size)
        return pools, largest, latest[1]


class _Dual:
    """One region, laid out for the kernel."""

    def __init__(
        self, search: PriceSearch, region: Region, start: Prices, tau: float, by_bundles: bool
    ) -> None:
        self.search = search
        self.region = region
        self.prices = start
        problem = search.problem
        # Where only the fit is in question, the least makespan is sought in its place.
        self.is_packing = problem.is_pure_makespan or (problem.is_pure_spend and region.is_settled)
        self.pools, largest, self.sizes = search.open_pools(region.choices.kinds, region.high)
        self.table = self.sizes
        self.demands = problem.demands
        self.least_tau = 0.0
        if by_bundles and search.bundles:
            self.table = search.bundles.open_sizes(self.pools, largest)
            self.demands = search.bundles.demands
            self.least_tau = search.bundles.softness
        self.moves = search.pools.moves(self.pools)
        self.tau = tau

    def solve(self, low: float, high: float, cutoff: float, precision: float) -> Relaxation:
        search, region, choices = self.search, self.region, self.region.choices
        problem, fleet = search.problem, search.fleet
        kinds = choices.kinds
        weight = 1.0 if self.is_packing else problem.makespan_weight
        ends = 2 if weight and high > low else 1
        rooms = fleet.rooms(np.array([low, high]))
        if ends == 1 or region.high - region.low <= problem.makespans.tick:
            rooms += fleet.whole_rooms(region.high) - fleet.rooms(region.high)
        options = np.zeros((kernels.OPTION_ROWS, len(kinds)))
        options[: kernels.SOFTNESS] = (
            *np.maximum(rooms[[2 - ends, 1]][:, kinds], 0),
            fleet.idle_loads[kinds], fleet.speeds[kinds], choices.costs,
            search.capacities[kinds] * (fleet.rooms(region.high)[kinds] >= 0),
        )  # fmt: skip
        figures = np.zeros(kernels.FIGURES)
        goal = min(cutoff, region.high * (1 + CONTRADICTION)) if problem.is_pure_makespan else high
        goal = goal if self.is_packing else cutoff + CONTRADICTION * cutoff - choices.constant
        scale = min(cutoff, MOST_SPEND * choices.costs.max())
        floor = 0.0 if self.is_packing else LEAST_TOLERANCE * precision * scale
        figures[: kernels.HIGH_SHARE] = (
            problem.power_weight, problem.phi, weight * low, weight * high, ends,
            problem.max_moves, goal, floor, precision, self.tau, self.least_tau, FIRST_RADIUS,
        )  # fmt: skip
        self._ascend(options, figures, ends)
        search.clock.charge(7e-4 + 3e-9 * self.sizes.size + 3e-8 * problem.base.size)
        self.tau = min(REHEATING * figures[kernels.TAU], COLD_START_TAU)

        mix = np.array([1 - figures[kernels.HIGH_SHARE], figures[kernels.HIGH_SHARE]])
        shares = np.nan_to_num(mix[:, None] * options[kernels.SHARE :][:2])
        shares *= choices.counts[choices.groups]
        amounts = shares.sum(axis=0)
        size = len(fleet.types)
        work = np.bincount(kinds, (shares * options[kernels.WORK :][:2]).sum(axis=0), size)
        means = work / np.maximum(np.bincount(kinds, amounts, size), TINY)
        makespan = float(np.nan_to_num(mix @ [low, high], nan=high)) if weight else high
        fractions = (np.array([[region.low], [region.high]]) - low) / max(high - low, TINY)
        first, last = self.prices.rows
        rows = first + np.clip(fractions, 0, 1) * (last - first)
        bound, cut = self._proof(self._knee(low, high) if ends == 2 else high, rows)
        counts = region.counts(amounts)
        return Relaxation(
            bound, self.prices, cut, makespan, counts, means, figures[kernels.TAU], rows
        )

    def _ascend(self, options: Floats, figures: Floats, ends: int) -> None:
        search, choices, pools, prices = self.search, self.region.choices, self.pools, self.prices
        problem = search.problem
        jobs = max(len(self.sizes), 1)
        count = len(self.pools)
        rows = np.zeros((2, len(choices.limits)))
        rows[:, : prices.rows.shape[1]] = prices.rows[:, : rows.shape[1]]
        demands = self.demands if problem.has_capacities and count else np.zeros(0)
        row_totals = np.abs(choices.weights).max(axis=1, initial=TINY) * choices.counts.sum()
        # Each block of prices, with the total amount that they are paid on.
        blocks = [
            (prices.work[pools], PRICE_UNITS * jobs * search.usual_sizes[pools]),
            (prices.demand[pools][: len(demands) and count], PRICE_UNITS * demands.sum()),
            (np.full(int(problem.has_homes), prices.move), PRICE_UNITS * jobs),
            (rows[2 - ends :].ravel(), np.tile(row_totals, ends)),
        ]
        y = np.maximum(np.concatenate([values for values, _ in blocks]), kernels.LEAST_PRICE)
        units = np.concatenate([np.broadcast_to(unit, len(values)) for values, unit in blocks])
        places = search.pools.columns(pools)[choices.kinds]
        seconds = 2e-6 + 3e-8 * len(self.table)  # Nominal, for one pass.
        seconds += 6e-9 * self.table.size * (1 + count / 10 * problem.has_job_rules)
        seconds += 3e-8 * options.shape[1] * ends + 1e-10 * len(y) ** 3
        passes = 0 if 0 < len(y) <= MOST_PRICES else MOST_PASSES
        per_slice = min(max(int(SLICE_SECONDS / seconds), FEWEST_PASSES), MOST_PASSES)
        while passes < MOST_PASSES:
            is_done, made = kernels.ascend(
                self.table, demands, self.moves, options, places, choices.starts, choices.counts,
                choices.weights, choices.limits, units, y, figures, per_slice,
            )  # fmt: skip
            passes += made
            search.clock.charge(made * seconds)
            if is_done or search.should_stop():
                break
        if np.isfinite(y).all():
            parts = np.split(y, np.cumsum([len(values) for values, _ in blocks[:-1]]))
            work, demand = prices.work.copy(), prices.demand.copy()
            work[pools], demand[pools[: len(parts[1])]] = parts[:2]
            rows[:] = parts[3].reshape(ends, -1)
            prices = Prices(work, demand, float(parts[2].sum()), rows)
        self.prices = replace(prices, rows=rows)

    def _knee(self, low: float, high: float) -> float:
        """On settled types, the knee that makes the cut flat in the makespan, and so strongest."""
        search, choices = self.search, self.region.choices
        problem, fleet = search.problem, search.fleet
        kinds = choices.kinds
        if not (problem.power_weight and self.region.is_settled):
            return low
        knees = np.linspace(high, low, KNEE_POINTS)
        loads = np.maximum(knees[:, None], fleet.idle_loads[kinds])
        slopes = problem.phi * problem.power(loads) / (loads + TINY)
        prices = self.prices.work[search.pools.of_kind[kinds]] * fleet.speeds[kinds]
        is_working = problem.live[fleet.types[kinds]] & (loads <= knees[:, None])
        gains = (np.maximum(prices - slopes, 0) * is_working) @ choices.counts
        return float(np.interp(problem.makespan_weight, gains, knees))

    def _proof(self, knee: float, rows: Floats) -> tuple[float, Cut]:
        """The bound on the whole region, whatever makespans the prices were found at."""
        search, region, prices = self.search, self.region, self.prices
        problem, fleet, of_kind = search.problem, search.fleet, search.pools.of_kind
        paid = float(search.payments(prices, self.pools, self.sizes).sum())
        is_open = problem.live[fleet.types] & (fleet.rooms(region.high) >= 0)
        if problem.has_homes:
            paid = paid * (1 - BOUND_MARGIN) - prices.move * problem.max_moves
        rebates = prices.demand[of_kind] * search.capacities * is_open
        cut = Cut.priced(fleet, paid, prices.work[of_kind] * is_open, rebates, knee)
        if paid == np.inf:  # Some job has no option left.
            return np.inf, cut
        if paid >= OVERFLOWED:
            return -np.inf, cut
        if self.is_packing and problem.is_pure_spend:
            rest = cut.bound(region, rows) - region.choices.constant
            return (np.inf if rest > 0 else region.choices.constant * (1 - BOUND_MARGIN)), cut
        return cut.bound(region, rows), cut
