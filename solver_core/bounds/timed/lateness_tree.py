"""Branch and bound on when each job ends, with a price on each job and a path for each machine.

It solves a relaxation: times are rounded down to ticks, a machine is as good as the best of its
pool, and of the rules only releases, allowed machines and rejection remain. A job may also stay
outside the networks: it is rejected, or ends after their last tick.
"""

import heapq
import itertools
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.timed.lateness_ascent import Ascent, Measured
from solver_core.bounds.timed.lateness_network import IDLE, SequenceNetwork, TickJobs
from solver_core.bounds.timed.lateness_simple import MachinePools, safe_dues
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

MOST_NODES = 700_000  # In the networks of all pools, if that many keep every time exact.
ROUNDED_NODES = 150_000  # Otherwise.
FEWEST_TICKS = 30  # In a mean job. With fewer, rounding loses more than branching gains.
MOST_PAIRS = 4e6  # Networks in which more jobs meet are too slow once they are tightened.
STEPS = 25  # Of the prices, in one climb.
MEMORY = 100  # Curvature that is carried from branch to branch saves two thirds of the time.
WARMTH = 0.3  # The first temperature, as a share of the gap per job.
COOLING = 2.5  # Lower temperatures blur less, but take more steps.
SMALL_GAIN = 0.1  # Of the gap. A climb at the root that gains less has stalled.
WIDEST_GAP = 0.03  # A wider one is more likely the plan's fault than the bound's.
TIME_WEIGHT = 0.002  # In the choice of a job, doubt about its end against doubt about its cost.
PATIENCE = 1000  # Branches that may pass without a better bound.

Networks = list[SequenceNetwork]


class EndWindows(NamedTuple):
    """A branch. Each job's end and pool, as one key, is from `low` to `high`."""

    low: Ints
    high: Ints
    prices: Floats
    job: int = 0  # whose window was halved last,
    doubt: float = 0.0  # and why


def tick_for(timed: TimedProblem, pools: MachinePools, end: float) -> float:
    """The tick of networks that reach this far, or 0 if the problem does not suit them."""
    cells, durations = end * pools.durations.size, timed.least_durations
    if timed.has_precedence or not np.isfinite(cells):
        return 0.0
    if cells < MOST_NODES * timed.step:
        return timed.step
    tick = cells / ROUNDED_NODES
    return tick if tick * FEWEST_TICKS < durations[durations < np.inf].mean() else 0.0


class SequenceTree:
    """The search, best bound first."""

    def __init__(
        self, incumbent: Incumbent, timed: TimedProblem, pools: MachinePools, end: float
    ) -> None:
        self._incumbent, self._clock = incumbent, incumbent.clock
        tick = tick_for(timed, pools, end)
        last = self._last = int(end / tick)
        times = timed.heads, pools.durations, pools.opens
        releases, durations, opens = (np.floor(t / tick * (1 + ROUNDING / 10)) for t in times)
        dues, rates = safe_dues(timed) / tick, timed.late_costs * tick
        soonest = (np.maximum(releases[:, None], opens) + durations).min(axis=1)
        beyond = np.where(durations.all(axis=1), np.maximum(soonest, last + 1), soonest)
        alone, late = rates * np.maximum(np.stack([soonest, beyond]) - dues, 0)
        self._outside = np.fmin(late, timed.penalties)
        self._outside_key = (last + 1) * len(opens)
        releases, durations, self._opens = (
            np.minimum(ticks, last + 1).astype(np.int64) for ticks in (releases, durations, opens)
        )
        self._jobs = TickJobs(releases, dues, rates)
        self._durations = durations.T * (self._outside > alone)
        self._counts = np.bincount(pools.numbers)
        self._cutoff, self._temperature, self._is_tight = np.inf, 0.0, False
        self._ascent = Ascent(timed.job_count, MEMORY)
        # Per job, what halving its window has gained so far, and the doubts that led to it.
        self._gains, self._doubts = np.zeros((2, timed.job_count))

    def search(self, prices: Floats) -> Iterator[None]:
        """Raise the bound, starting from these prices on the jobs."""
        incumbent, root = self._incumbent, []
        if not np.isfinite(self._outside + prices).all():
            return
        for durations, opens in zip(self._durations, self._opens, strict=True):
            root.append(SequenceNetwork.plain(self._jobs, durations, opens, self._last))
            self._clock.charge(len(root[-1].jobs) * 1e-7)
            yield
        bound, root, prices = yield from self._settle(root, prices)
        if bound < incumbent.lower_bound * (1 - WIDEST_GAP):
            return
        low, numbers = np.zeros(len(prices), np.int64), itertools.count(0, -1)
        heap = [(bound, next(numbers), EndWindows(low, low + self._outside_key, prices))]
        settled_for, stalls = self._cutoff, 0
        while heap and heap[0][0] < self._cutoff:
            bound, _, branch = heapq.heappop(heap)
            stalls = 0 if bound > incumbent.lower_bound else stalls + 1
            incumbent.raise_bound(bound)
            if stalls > PATIENCE or (branch.low == branch.high).all():
                return
            if self._cutoff < (settled_for + bound) / 2:
                _, root, prices = yield from self._settle(root, prices)
                settled_for = self._cutoff
            bound, halves = yield from self._split(root, branch, bound)
            for half in halves:
                heapq.heappush(heap, (bound, next(numbers), half))
        incumbent.raise_bound(self._cutoff)

    def _settle(
        self, root: Networks, prices: Floats
    ) -> Generator[None, None, tuple[float, Networks, Floats]]:
        """Climb, cool and shrink the root, for as long as that gains much."""
        best, best_prices, warmth, has_cooled = -np.inf, prices, WARMTH, False
        while True:
            bound, root = yield from self._reduce(root, prices, self._outside)
            gain = bound - best
            if gain > 0:
                best, best_prices = bound, prices
                self._incumbent.raise_bound(min(best, self._cutoff))
            gap = min(self._cutoff - best, WIDEST_GAP * max(best, WIDEST_GAP * self._cutoff))
            has_stalled = not gain > SMALL_GAIN * gap
            if gap <= 0 or (has_stalled and has_cooled):
                self._temperature = max(self._temperature * COOLING, gap * ROUNDING)
                return best, root, best_prices
            warmth, has_cooled = warmth / (COOLING if has_stalled else 1), has_stalled
            self._temperature = warmth * gap / len(prices)
            if not self._is_tight and sum(network.pair_count for network in root) < MOST_PAIRS:
                self._is_tight = True
                for pool, opens in enumerate(self._opens):
                    root[pool] = yield from root[pool].tightened(self._jobs, opens, self._clock)
            prices = yield from self._climb(root, prices, self._outside)

    def _split(
        self, root: Networks, branch: EndWindows, known: float
    ) -> Generator[None, None, tuple[float, list[EndWindows]]]:
        """A branch's bound, and its halves if it may hold a better plan."""
        low, high, prices = branch[:3]
        outside = np.where(high == self._outside_key, self._outside, np.inf)
        networks = []
        for pool, network in enumerate(root):
            keys, jobs = network.ends * len(root) + pool, network.jobs
            networks.append(network.only((low[jobs] <= keys) & (keys <= high[jobs])))
        bound, networks = yield from self._reduce(networks, prices, outside)
        if bound < self._cutoff:
            prices = yield from self._climb(networks, prices, outside)
            bound, networks = yield from self._reduce(networks, prices, outside)
        bound = min(max(bound, known), self._cutoff)
        self._gains[branch.job] += bound - known if branch.doubt else 0
        self._doubts[branch.job] += branch.doubt
        if bound == self._cutoff:
            return bound, []
        doubts, middles = self._doubt(networks, prices, outside)
        # A job's record counts for more as it grows; at first it is taken to be the usual one.
        prior, usual = doubts.max(), self._gains.sum() / self._doubts.sum() or 1
        promise = doubts * (self._gains + usual * prior) / (self._doubts + prior)
        job = int(np.where(low < high, np.fmax(promise, doubts * ROUNDING), -1).argmax())
        middle = np.clip(int(middles[job]), low[job], high[job] - 1)
        is_job = np.arange(len(low)) == job
        windows = (low, np.where(is_job, middle, high)), (np.where(is_job, middle + 1, low), high)
        return bound, [EndWindows(a, b, prices, job, doubts[job]) for a, b in windows]

    def _doubt(self, networks: Networks, prices: Floats, outside: Floats) -> tuple[Floats, Floats]:
        """Per job, how much its cost and end vary among the cheap paths, and a key to part them."""
        count, pools, (_, dues, rates) = len(prices), len(networks), self._jobs
        inside = self._paid(prices, outside)[1]
        parts = [(np.arange(count), np.full(count, self._outside_key), self._outside, 1 - inside)]
        for pool, network in enumerate(networks):
            flows = self._counts[pool] * network.paths(prices, self._temperature)[1]
            is_job, keys = network.jobs != IDLE, network.ends * pools + pool
            parts.append((network.jobs[is_job], keys[is_job], network.costs[is_job], flows[is_job]))
        jobs, keys, costs, flows = map(np.concatenate, zip(*parts, strict=True))
        shares = np.nan_to_num(flows / np.bincount(jobs, flows)[jobs])
        middles, means = np.bincount(jobs, shares * keys), np.bincount(jobs, shares * costs)
        tick_prices = np.abs(prices) * (TIME_WEIGHT * rates.mean() / np.abs(prices).mean() / pools)
        spreads = np.abs(costs - means[jobs]) + tick_prices[jobs] * np.abs(keys - middles[jobs])
        at_mean_cost = np.where(means > TIME_WEIGHT * rates, dues + means / rates, 0) * pools
        middles = np.fmin(np.fmax(middles, at_mean_cost), self._outside_key)
        return np.nan_to_num(np.bincount(jobs, shares * spreads)), middles

    def _reduce(
        self, networks: Networks, prices: Floats, outside: Floats
    ) -> Generator[None, None, tuple[float, Networks]]:
        """The bound at these prices, and what it leaves possible below the cutoff."""
        self._cutoff = min(self._cutoff, self._incumbent.strict_cutoff)
        paths = [network.paths(prices, 0) for network in networks]
        earned = -self._counts @ [labels[-1] for labels, _ in paths]
        noise = np.abs(prices).sum() * self._counts.sum() + earned
        bound = float(np.minimum(prices, outside).sum() - earned - 4 * ROUNDING * noise)
        if not np.isfinite(bound):
            return 0.0, networks
        reduced = []
        for network, (labels, back) in zip(networks, paths, strict=True):
            self._clock.charge(5e-4 + 6 * network.seconds)
            yield
            reduced.append(network.within(prices, labels, back, self._cutoff - bound))
        return bound, reduced

    def _climb(
        self, networks: Networks, prices: Floats, outside: Floats
    ) -> Generator[None, None, Floats]:
        def measure(prices: Floats) -> Measured:
            value, slope = self._paid(prices, outside)
            for machines, network in zip(self._counts, networks, strict=True):
                labels, flows = network.paths(prices, self._temperature)
                value += machines * labels[-1]
                slope -= machines * np.bincount(network.jobs - IDLE, flows, len(slope) + 1)[1:]
                self._clock.charge(1e-4 + network.seconds)
            yield
            # The true bound is no lower than the soft one, so at the cutoff the climb is over.
            return value, slope * (value < self._cutoff)

        first_step = self._temperature * len(prices) ** 0.5
        return (yield from self._ascent.climb(measure, prices, first_step, STEPS))

    def _paid(self, prices: Floats, outside: Floats) -> tuple[float, Floats]:
        """The sum of the soft minima of price and cost outside, and how far each is the price."""
        scaled = -prices / self._temperature
        both = np.logaddexp(scaled, -outside / self._temperature)
        return -self._temperature * both.sum(), np.exp(scaled - both)
