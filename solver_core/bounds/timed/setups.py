"""Set-ups as lost capacity: a machine pays at least once for each family that it runs."""

from collections.abc import Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.simple import SAFETY
from solver_core.bounds.timed.uptime import Uptime
from solver_core.model.instance import NO_LABEL
from solver_core.model.tolerances import TINY
from solver_core.problem.tables import row_classes, row_minimum
from solver_core.problem.timed import TimedProblem

MOST_CELLS = 200_000  # Jobs x pools of machines. With more, machines are pooled by speed alone.
ROUNDS = 4  # Each takes a better guess of the makespan.
MOST_STEPS = 15  # Changes of the prices in a round.
CELLS_PER_ROUND = 600_000  # In all of its steps, which keeps the first result quick.
FIRST_STEP = 0.1  # The share by which a price changes at first.
ROUND_DECAY = 0.3  # Of that share. It leaves steps of about a thousandth at the end.


class FamilySetups:
    """What a machine pays for a family at least. A job without a family is one by itself.

    The first job of a machine pays its own set-up and no changeover. So a machine that runs some
    families pays the sum of their `times`, less its type's `advance`.
    """

    def __init__(self, timed: TimedProblem) -> None:
        alone = timed.families.max(initial=0) + np.cumsum(timed.families == NO_LABEL)
        labels = np.where(timed.families == NO_LABEL, alone, timed.families)
        self.families: Ints = np.unique(labels, return_inverse=True)[1]
        self.count = self.families.max(initial=0) + 1
        tables = range(len(timed.changeovers))
        entries = np.array([self._least(timed.entry_setups(kind)) for kind in tables])
        firsts = self.firsts = self._least(timed.setups)
        # Any advance is valid. This one is best if each machine begins with another family.
        savings = np.sort(np.nan_to_num(entries - firsts, posinf=0))
        advance = savings[:, -min(timed.machine_count, self.count), None]
        # It is never so large that the set-ups are lost in its rounding.
        advance = np.clip(advance, -firsts.min(), timed.horizon)
        kinds = np.minimum(np.arange(timed.sizes.shape[1]), tables[-1])
        self.advance: Floats = advance[kinds, 0]
        self.times: Floats = np.minimum(entries, firsts + advance)[kinds]  # types x families
        self.least: Floats = np.minimum(entries, firsts)[kinds]  # the same without an advance

    def _least(self, values: Floats) -> Floats:
        least = np.full(self.count, np.inf)
        np.minimum.at(least, self.families, values)
        return least


def with_setups(sizes: Floats, families: Ints, setups: Floats, speed: float, room: float) -> Floats:
    """Each size with its share of the work that its family's set-up takes from a machine.

    The machine is no slower than `speed` and has no more time than `room`. So the set-up is shared
    by no more than the whole family, and by no more than fits beside it.
    """
    totals = np.bincount(families, np.where(np.isfinite(sizes), sizes, 0), len(setups))
    rates = setups / np.maximum(np.minimum(totals / speed, room / SAFETY - setups), TINY)
    return np.where(sizes > 0, sizes * (1 + rates[families]), 0)


def priced_makespans(timed: TimedProblem, setups: FamilySetups, low: float) -> Iterator[float]:
    """Bounds on the makespan, from a price on the work of each pool of machines.

    Each job takes its cheapest pool, and the machines must earn what all jobs pay.
    """
    must = np.isinf(timed.penalties)
    uptime = Uptime(timed, np.where(timed.allowed, setups.advance, -np.inf).max(axis=1))
    families, job_sets, speeds = setups.families[must], timed.job_sets[must], uptime.speeds
    pools = _pools(timed, speeds, MOST_CELLS // len(families))
    members = [(pools == pool) & (speeds > 0) for pool in range(pools.max() + 1)]
    sizes, times = [], []
    for own in members:
        types = timed.allowed[own].any(axis=0) & timed.live
        may_run = (timed.sets[:, own].sum(axis=1) > 0)[job_sets]
        sizes.append(np.where(may_run, row_minimum(timed.sizes[:, types])[must], np.inf))
        times.append(setups.times[types].min(axis=0, initial=np.inf))
    prices, step, guess = np.ones(len(members)), FIRST_STEP, low
    for _ in range(ROUNDS):
        rooms = uptime.until(guess)
        capacities = np.bincount(pools, rooms * speeds).astype(np.float64) + TINY
        work = np.column_stack([
            with_setups(size, families, time, speeds[own].min(), rooms[own].max())
            if own.any() else size
            for size, time, own in zip(sizes, times, members, strict=True)
        ])  # fmt: skip
        paid, prices, step = _improve_prices(work, capacities, prices, step)
        # The shares hold only for makespans up to the guess.
        finish = float(uptime.finish(prices[pools] * speeds, -np.inf, paid)) if paid else 0.0
        yield min(finish, guess)
        low = max(low, min(finish, guess))
        guess = max(low, min(finish, 2 * guess) if guess <= low else (guess + finish) / 2)


def _pools(timed: TimedProblem, speeds: Floats, most: int) -> Ints:
    """A number per machine. Any pools give a true bound, and those of like machines the best."""
    pools = row_classes(speeds, timed.allowed, np.packbits(timed.sets, axis=0).T)
    if pools.max() < most:
        return pools
    ranks = row_classes(speeds)
    return row_classes(ranks * max(most, 2) // (ranks.max() + 1))


def _improve_prices(
    work: Floats, capacities: Floats, prices: Floats, step: float
) -> tuple[float, Floats, float]:
    """Make overfull pools dearer. Gives what jobs pay at the best prices, those, and the step."""
    best, best_paid, best_prices = -1.0, 0.0, prices
    steps = int(np.clip(CELLS_PER_ROUND // work.size, 1, MOST_STEPS if len(prices) > 1 else 1))
    for _ in range(steps):
        costs = work * prices
        choices, least = costs.argmin(axis=1), row_minimum(costs)
        paid = float(least.sum())
        if (ratio := float(paid / (prices @ capacities))) > best:
            best, best_paid, best_prices = ratio, paid, prices
        earned = prices * capacities * ratio
        excess = (np.bincount(choices, least, len(prices)) - earned) / (earned + earned.mean())
        prices = prices * np.exp(step * excess / max(np.abs(excess).max(), FIRST_STEP / 2))
        step *= ROUND_DECAY ** (1 / steps)
    return best_paid, best_prices, step
