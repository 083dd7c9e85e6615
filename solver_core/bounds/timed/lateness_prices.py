"""A bound on lateness from prices on the machines' time, which are constant on intervals.

Each job buys its cheapest pool and start. What the jobs pay, less the worth of all the time that
there is, is a lower bound at any prices. Prices on the links between jobs stand for precedence.
"""

from collections.abc import Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.timed.lateness_ascent import Ascent, Measured
from solver_core.bounds.timed.lateness_kernels import place_jobs
from solver_core.bounds.timed.lateness_simple import MachinePools, safe_dues
from solver_core.bounds.timed.setups import FamilySetups
from solver_core.model.tolerances import BOUND_MARGIN, RULE_SLACK, TYPED_DECIMAL
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

SLICE_CELLS = 3e6  # Jobs times pools times intervals in a few hundredths of a second.
SAMPLE = 2500  # With over twice as many jobs, so many of them set the prices for all.
FIRST_STEP = 0.05  # The share by which the variables change at the beginning of a round.
MEMORY = 40  # Steps whose curvature is kept.
FLOOR = 1e-3  # Of a usual price. A round lifts prices to it, since one of 0 could never rise.
SPARE_TIME = 1.05  # Prices reach this far beyond the estimate of the last end.


class IntervalTables(NamedTuple):
    """A round's data, with time counted in intervals. `place_jobs` describes the first three."""

    lengths: Floats
    earliest: Floats
    terms: Floats
    room: Floats  # pools x intervals
    width: float


class TimePrices:
    """Prices that are improved in rounds, each on a grid and at a temperature of its own.

    If they are `falling`, work that is drawn out or done earlier pays no less. Only then do
    downtime, set-ups and the slower machines of a pool count. The time that is priced is enough
    for all jobs, if none is longer or later than the `quantile` of them.
    """

    def __init__(
        self, incumbent: Incumbent, timed: TimedProblem, pools: MachinePools, falling: bool,
        quantile: float,
    ) -> None:  # fmt: skip
        self._incumbent, self._timed, self._pools, self._falling = incumbent, timed, pools, falling
        count, table = timed.job_count, FamilySetups(timed)
        setups = table.least.min(axis=0)[table.families]
        # Each job carries an equal share of one set-up of its family, just before itself.
        members = np.bincount(table.families)[table.families]
        self._shares = setups / members * pools.paces.min() * falling
        self._lengths = pools.durations + self._shares[:, None]
        ready = np.maximum(timed.heads[:, None], pools.opens + setups[:, None])
        self._earliest = ready - self._shares[:, None]
        least = np.nan_to_num(row_minimum(self._lengths), posinf=0)
        self._sample = np.arange(count)
        binding = np.isinf(timed.penalties)[timed.predecessors.rows]
        if count > 2 * SAMPLE:
            by_length = np.argsort(least, kind="stable")
            self._sample = by_length[((np.arange(SAMPLE) + 0.5) * count / SAMPLE).astype(int)]
            binding[:] = False
        self._links = timed.predecessors.values[binding], timed.predecessors.rows[binding]
        ready = np.nan_to_num(row_minimum(self._earliest), posinf=0)
        longest, latest = (np.quantile(times[least > 0], quantile) for times in (least, ready))
        least = least.clip(max=longest)
        self.end = self._last_end(least, ready.clip(max=latest))
        rate = float(np.median(timed.late_costs[timed.late_costs > 0]))
        self._heat = rate * self.end * (0.1 + least / least.mean())
        # A tenth of what time is worth if every job is late.
        usual = rate * self.end / least.mean() / 10
        self._prices = np.tile(np.linspace(2 * usual, 0, 9)[:-1], (len(pools.opens), 1))
        self._link_prices, self._link_floor = np.zeros(binding.sum()), 10 * FLOOR * rate
        self.bound, self.job_prices, self.starts = 0.0, np.zeros(count), timed.heads

    def improve(self, intervals: int, temperature: float, steps: int) -> Generator[None]:
        """One round. The temperature is a delay, as a share of all the time that is priced."""
        timed, width = self._timed, self.end / intervals
        dues, rates = safe_dues(timed) / width, timed.late_costs * width
        terms = np.column_stack([dues, rates, timed.penalties, self._heat * temperature])
        rows = self._lengths / width, self._earliest / width, terms
        room = self._room(np.arange(intervals + 1.0) * width) / width
        everyone = IntervalTables(*rows, room, width)
        lengths, earliest, terms = (table[self._sample] for table in rows)
        measure = partial(self._measure, IntervalTables(lengths, earliest, terms, room, width))

        old = np.arange(self._prices.shape[1])
        middles = (np.arange(intervals) + 0.5) * len(old) / intervals - 0.5
        prices = np.array([np.interp(middles, old, row) for row in self._prices])
        prices = -np.diff(prices, append=0) if self._falling else prices
        lifted = prices.clip(FLOOR * prices.mean()), self._link_prices.clip(self._link_floor)
        point = np.sqrt(np.append(*lifted) * width)
        first_step = FIRST_STEP * float(np.linalg.norm(point))
        point = yield from Ascent(len(point), MEMORY).climb(measure, point, first_step, steps)
        yield from self._measure(everyone, point)
        self._prices, self._link_prices = (part / width for part in self._unpack(point, room))

    def _unpack(self, point: Floats, room: Floats) -> tuple[Floats, Floats]:
        """The variables are square roots of prices, or of their drops: none turns negative."""
        prices, links = point[: room.size].reshape(room.shape) ** 2, point[room.size :] ** 2
        return prices[:, ::-1].cumsum(axis=1)[:, ::-1] if self._falling else prices, links

    def _measure(self, tables: IntervalTables, point: Floats) -> Measured:
        """The soft bound and its slope. If the tables hold every job, it reports the true one."""
        lengths, earliest, terms, room, width = tables
        (prices, links), (before, after) = self._unpack(point, room), self._links
        count, intervals = len(terms), room.shape[1]
        totals = np.zeros((len(room), 2 * intervals + 2))
        totals[:, 1 : intervals + 1] = prices
        totals = totals.cumsum(axis=1)
        pulls = np.bincount(after, links, count), np.bincount(before, links, count)
        terms = np.column_stack([terms, *pulls])
        usage, answers = np.zeros_like(totals), np.empty((count, 4))
        size = int(SLICE_CELLS / room.size) + 1
        for part in (slice(k, k + size) for k in range(0, count, size)):
            place_jobs(lengths[part], earliest[part], terms[part], answers[part], totals, usage)
            self._incumbent.clock.charge(3e-4 + len(terms[part]) * (room.size * 9e-9 + 1e-6))
            yield
        least, soft, starts, ends = answers.T
        weight, lags = self._timed.job_count / count, self._shares[after] / width
        worth = (prices * room).sum() + links @ lags
        if weight == 1:
            noise = BOUND_MARGIN * (np.abs(least).sum() + worth + intervals * links.sum())
            noise += TYPED_DECIMAL * intervals * (count + len(self._timed.busy)) * totals.max()
            if self.bound < (bound := least.sum() - worth - noise) < np.inf:
                self.bound, self.job_prices = bound, least
                self._incumbent.raise_bound(bound)
            self.starts = np.nan_to_num(starts * width + self._shares)
        excess = -weight * usage[:, :intervals].cumsum(axis=1) - room
        excess = excess.cumsum(axis=1) if self._falling else excess
        slope = np.append(excess, ends[before] - starts[after] - lags)
        return weight * soft.sum() - worth, 2 * point * slope

    def _room(self, points: Floats) -> Floats:
        """Pools x intervals: the working time of all of a pool's machines."""
        timed, pools = self._timed, self._pools
        worked = np.maximum(points - timed.busy[:, None], 0)
        if self._falling:
            for machine in np.flatnonzero(np.diff(timed.down_starts)).tolist():
                pauses = timed.downtime[slice(*timed.down_starts[machine : machine + 2])]
                begins, ends = np.maximum(pauses, timed.busy[machine]).T
                begins = np.minimum(begins * (1 + 2 * RULE_SLACK), ends)
                lost = np.cumsum(np.c_[np.zeros(len(ends)), ends - begins])
                worked[machine] -= np.interp(points, np.c_[begins, ends].ravel(), lost)
            worked *= pools.paces[:, None]
        room = np.zeros((len(pools.opens), len(points) - 1))
        np.add.at(room, pools.numbers, np.diff(worked))
        return room

    def _last_end(self, least: Floats, ready: Floats) -> float:
        """About when the last job would end. Any value is safe, as later time is free."""
        runs = np.isfinite(self._lengths).sum(axis=0).clip(1)
        paces = np.nan_to_num(least[:, None] / self._lengths).sum(axis=0) / runs
        load = least.sum() / self._timed.machine_count
        points = np.append(0, np.geomspace(load / 2, max(self._timed.horizon, load), 200))
        done = np.append(0, (paces @ self._room(points)).cumsum())
        order = np.argsort(-ready)
        need = (np.interp(ready[order], points, done) + least[order].cumsum()).max()
        return float(np.interp(need, done, points) * SPARE_TIME + least.max())
