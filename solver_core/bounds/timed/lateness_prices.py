"""A bound on lateness from prices on the machines' time, which are constant on intervals.

Each job buys its cheapest pool and start. What the jobs pay, less the worth of all the time that
there is, is a lower bound at any prices. Prices on the links between jobs stand for precedence.
"""

from collections.abc import Generator

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.timed.lateness_ascent import Ascent, Measured
from solver_core.bounds.timed.lateness_kernels import place_jobs
from solver_core.bounds.timed.lateness_simple import MachinePools, safe_dues
from solver_core.model.instance import NO_LABEL
from solver_core.model.tolerances import BOUND_MARGIN, RULE_SLACK
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

SLICE_CELLS = 3e6  # Jobs times pools times intervals in a few hundredths of a second.
SAMPLE = 2500  # With many more jobs, so many of them set the prices for all.
FIRST_STEP = 0.05  # The share by which the variables change at the beginning of a round.
MEMORY = 40  # Steps whose curvature is kept.
FLOOR = 1e-3  # Of the mean price. A round lifts prices to it, since one of 0 could never rise.


class TimePrices:
    """Prices that are improved in rounds, each on a grid and at a temperature of its own.

    If they are `falling`, work that is drawn out or done earlier pays no less. Only then do
    downtime, set-ups and the slower machines of a pool count.
    """

    def __init__(
        self, incumbent: Incumbent, timed: TimedProblem, pools: MachinePools, falling: bool
    ) -> None:
        self.incumbent, self.timed, self.pools, self.falling = incumbent, timed, pools, falling
        count = timed.job_count
        setups, shares = _setups(timed)
        self._shares = shares * pools.paces.min() * falling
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
        self.end = self._busy_end(least)
        self._rate = float(np.median(timed.late_costs[timed.late_costs > 0]))
        self._warmth = self._rate * (0.1 + least / least.mean())
        self.prices = np.full((len(pools.opens), 1), self._rate * self.end / least.mean() / 8)
        self._link_prices = np.zeros(binding.sum())
        self.bound, self.job_prices, self.starts = 0.0, np.zeros(count), timed.heads

    def improve(self, intervals: int, temperature: float, steps: int) -> Generator[None]:
        """One round. The temperature is a delay, as a share of all the time that is priced."""
        width = self.end / intervals
        timed, shape = self.timed, (len(self.prices), intervals)
        heat = self._warmth * temperature * self.end
        terms = np.c_[safe_dues(timed) / width, timed.late_costs * width, timed.penalties, heat]
        everyone = self._lengths / width, self._earliest / width, terms
        sample = tuple(table[self._sample] for table in everyone)
        room = self._room(np.arange(intervals + 1.0) * width) / width
        old = self.prices.shape[1]
        points = (np.arange(intervals) + 0.5) * old / intervals - 0.5
        prices = width * np.array([np.interp(points, np.arange(old), row) for row in self.prices])
        if old == 1:
            prices *= np.linspace(2, 0, intervals + 1)[:-1]
        if self.falling:
            prices = -np.diff(prices, append=0)
        # The variables are square roots, which keeps prices positive and evens out their scales.
        point = np.sqrt(np.append(
            np.maximum(prices, FLOOR * prices.mean()),
            np.maximum(self._link_prices, 10 * FLOOR * self._rate) * width,
        ))  # fmt: skip

        def unpack(point: Floats) -> tuple[Floats, Floats]:
            prices, links = point[: room.size].reshape(shape) ** 2, point[room.size :] ** 2
            return prices[:, ::-1].cumsum(axis=1)[:, ::-1] if self.falling else prices, links

        def measure(point: Floats, jobs: tuple[Floats, ...] = sample) -> Measured:
            prices, links = unpack(point)
            count, (before, after) = len(jobs[0]), self._links
            totals = np.pad(prices, ((0, 0), (1, 1))).cumsum(axis=1)
            pulls = np.stack(
                [np.bincount(j, links, count) for j in (after, before)], 1, dtype=float
            )
            usage, answers = np.zeros_like(totals), np.empty((count, 4))
            size = int(SLICE_CELLS / room.size) + 1
            for k in range(0, count, size):
                part = slice(k, k + size)
                rows = [table[part] for table in jobs]
                place_jobs(rows[0], rows[1], rows[2], pulls[part], answers[part], totals, usage)
                self.incumbent.clock.charge(2e-4 + len(rows[0]) * (room.size * 6e-9 + 3e-7))
                yield
            weight, lags = timed.job_count / count, self._shares[after] / width
            worth = (prices * room).sum() + links @ lags
            if jobs is everyone or weight == 1:
                noise = np.abs(answers[:, 0]).sum() + worth + intervals * links.sum()
                noise += count * totals.max() * intervals * 1e-5
                bound = answers[:, 0].sum() - worth - BOUND_MARGIN * noise
                if self.bound < bound < np.inf:
                    self.bound, self.job_prices = bound, answers[:, 0]
                    self.incumbent.raise_bound(bound)
                self.starts = answers[:, 2] * width + self._shares
            excess = -weight * usage.cumsum(axis=1)[:, :-2] - room
            excess = excess.cumsum(axis=1) if self.falling else excess
            slope = np.append(excess, answers[before, 3] - answers[after, 2] - lags)
            return weight * answers[:, 1].sum() - worth, 2 * point * slope

        point = yield from Ascent(len(point), MEMORY).climb(
            measure, point, FIRST_STEP * float(np.linalg.norm(point)), steps
        )
        yield from measure(point, everyone)
        self.prices, self._link_prices = (part / width for part in unpack(point))

    def _room(self, points: Floats) -> Floats:
        """Pools x intervals: the working time of all of a pool's machines."""
        timed, pools = self.timed, self.pools
        worked = np.maximum(points - timed.busy[:, None], 0)
        if self.falling:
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

    def _busy_end(self, least: Floats) -> float:
        """About when the last job would end. Any value is safe, as later time is free."""
        lengths = self._lengths
        rates = np.nan_to_num(least[:, None] / lengths).sum(axis=0) / np.isfinite(lengths).sum(
            axis=0
        ).clip(1)
        ready = np.nan_to_num(row_minimum(self._earliest), posinf=0)
        order = np.argsort(ready)
        points = np.append(
            0, np.geomspace(least.sum() / len(self.timed.busy) / 2, self.timed.horizon, 200)
        )
        done = np.append(0, (rates @ self._room(points)).cumsum())
        need = (np.interp(ready[order], points, done) + least[order][::-1].cumsum()[::-1]).max()
        return float(np.interp(need, done, points) * 1.05 + least.max())


def _setups(timed: TimedProblem) -> tuple[Floats, Floats]:
    """Per job, the least set-up that begins a run of its family, and its equal share of that."""
    tables = range(len(timed.changeovers))
    own = np.min([timed.setups, *map(timed.entry_setups, tables)], axis=0)
    families = timed.families + 1
    least = np.full(families.max() + 1, np.inf)
    np.minimum.at(least, families, own)
    is_alone = timed.families == NO_LABEL
    setups = np.where(is_alone, own, least[families])
    return setups, setups / np.where(is_alone, 1, np.bincount(families)[families])
