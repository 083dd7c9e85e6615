"""The configuration bound with set-ups: jobs have prices, and each machine earns what it can.

What the jobs pay beyond that bounds the spend. If they pay more than machines that cost nothing can
earn by some makespan, no plan ends by then. Column generation looks for such prices.
"""

from collections.abc import Generator, Iterator

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.linear_program import LinearProgram
from solver_core.bounds.simple import SAFETY
from solver_core.bounds.timed.pricing import SetupPricer
from solver_core.model.tolerances import LP_ZERO, TINY
from solver_core.problem.tables import first_of_each
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent

MOST_JOBS = 400  # With more rows, the program makes little headway in seconds.
FIRST_RADIUS = 0.02  # Prices stay within this share of the best so far, until that binds.
MEAN_WEIGHT = 0.25  # Of the mean price in that reach, so that a price can leave 0.
BOX_BINDS = 1e-5  # An item that is covered this far amiss is held back by its reach.
LARGE = 1e4  # No price goes beyond this many times a machine's cost.
JITTER = 1e-6  # Demands that differ a little keep the simplex method off degenerate vertices.
COLUMNS_PER_ROW = 4  # Beyond these, the worse half are dropped.
PATIENCE_PER_ROW = 20  # Rounds without a gain after which the program counts as stuck.
STRIDE = 5e-4  # The least share by which a tested makespan exceeds the last.
TOLERANCE = 1e-4  # The share of the jobs' prices by which the bound may stay below the program.


def suits_configurations(timed: TimedProblem) -> bool:
    """Whether there are set-ups, not too many jobs, and a makespan or deadline to test."""
    has_limit = timed.is_pure_makespan or timed.deadline < np.inf
    has_machines = timed.machine_count > 0 and bool(timed.allowed.any(axis=1).all())
    return has_limit and has_machines and timed.has_setups and 0 < timed.job_count <= MOST_JOBS


def bound_by_configurations(incumbent: Incumbent, timed: TimedProblem) -> Iterator[None]:
    """Raise the bound with routes where there are changeovers, and then with knapsacks."""
    for by_route in [True] * bool(timed.changeovers.any()) + [False]:
        low = high = timed.horizon
        if timed.is_pure_makespan:
            low, high = min(low, incumbent.lower_bound), min(high, incumbent.cost)
        pricer = SetupPricer(timed, low, high, incumbent.clock, by_route)
        yield
        if pricer.tables:
            yield from _Master(incumbent, timed, pricer, low).run(high)


class _Master:
    """Has a row per item and per class of machines. A column is what one machine runs.

    For spend, costs are in units of the dearest machine. Otherwise the program covers the jobs as
    many times over as it can, which fixes the sum of their prices.
    """

    def __init__(
        self, incumbent: Incumbent, timed: TimedProblem, pricer: SetupPricer, makespan: float
    ) -> None:
        self._incumbent, self._timed, self._pricer = incumbent, timed, pricer
        self._makespan, self._demands = makespan, pricer.demands(makespan)
        self._unit = float(timed.spend.max())
        self._costs = timed.spend[pricer.machines, pricer.types] / (self._unit or 1)
        self._items = slice(0, count := len(self._demands))
        must = np.isinf(timed.penalties)
        caps = np.minimum(timed.penalties / self._unit if self._unit else must * LARGE, LARGE)
        self._caps = np.pad(caps, (0, count - len(caps)), constant_values=LARGE)
        self._jitter = 1 - JITTER * np.random.default_rng(0).random(count)
        rhs = np.concatenate([self._demands * self._jitter, pricer.counts], dtype=np.float64)
        self._program = program = LinearProgram(rhs, incumbent.clock)
        program.confine(slice(None), -(LARGE**2), LARGE**2)
        self._links = np.eye(len(pricer.counts))[pricer.classes]
        program.add(np.pad(self._links, ((0, 0), (count, 0))), self._costs)
        if not self._unit:
            stretch = np.pad(must / timed.machine_count, (0, len(rhs) - len(must)))
            program.add(np.array([stretch, -stretch]), np.array([1.0, -1.0]))
        self._fixed_columns = len(program.costs)

    def run(self, longest: float) -> Iterator[None]:
        """Generate columns until the program is solved, at the last makespan that it tests."""
        incumbent, timed, program = self._incumbent, self._timed, self._program
        prices = (self._pricer.first_prices() + TINY) * (self._caps > 0)
        if not prices[: timed.job_count].any():
            return
        prices = prices / prices[: timed.job_count].sum() * timed.machine_count
        best, centre, radius, is_solved = -np.inf, prices, FIRST_RADIUS, False
        patience = PATIENCE_PER_ROW * program.size
        while patience := patience - 1:
            yield
            choices = self._pricer.best_choices(prices, self._makespan)
            value, scaled = self._bound(prices, choices @ prices)
            if self._unit:
                incumbent.raise_bound(value * self._unit)
            elif value > 0:
                if not (yield from self._refute(prices, longest)):
                    return
                best, is_solved = -np.inf, False
                continue
            elif incumbent.schedule and not timed.is_pure_makespan:
                return
            if value > best:
                if value - best > TOLERANCE * scaled.mean():
                    patience = PATIENCE_PER_ROW * program.size
                best, centre = value, scaled
            columns = np.hstack([choices, self._links])
            is_new = (self._costs - columns @ program.duals < -LP_ZERO) | (not is_solved)
            if is_solved and not (is_new.any() and program.value - best > TOLERANCE * centre.sum()):
                spare = program.elastic()[self._items]
                binds = np.where(spare > 0, prices < self._caps, prices > 0) * np.abs(spare)
                if binds.max() < BOX_BINDS or radius > LARGE:
                    return
                radius *= 2
            self._add(columns[is_new], self._costs[is_new])
            reach = radius * (centre + MEAN_WEIGHT * (centre.mean() or 1))
            program.confine(self._items, *np.clip([centre - reach, centre + reach], 0, self._caps))
            while not program.improve():
                yield
            prices, is_solved = np.clip(program.duals[self._items], 0, self._caps), True

    def _refute(self, prices: Floats, longest: float) -> Generator[None, None, bool]:
        """Rule out the makespan, and all that these prices can. True if another is left to test."""
        incumbent, grid = self._incumbent, self._timed.cost_grid
        refuted, stride = self._makespan, STRIDE
        while True:
            incumbent.raise_bound(np.inf if refuted >= self._timed.horizon else grid.above(refuted))
            if refuted >= longest:
                return False
            further = max(incumbent.lower_bound, grid.up(refuted * (1 + stride)))
            self._makespan = min(further, longest)
            self._demands = self._pricer.demands(self._makespan)
            self._program.rhs[self._items] = self._demands * self._jitter
            if self._makespan <= refuted:
                return False
            yield
            earnings = self._pricer.best_choices(prices, self._makespan) @ prices
            if self._bound(prices, earnings)[0] > 0:
                refuted, stride = self._makespan, 4 * stride
            elif stride == STRIDE:
                return True
            else:
                stride = STRIDE

    def _add(self, columns: Floats, costs: Floats) -> None:
        program = self._program
        if len(program.costs) - self._fixed_columns > COLUMNS_PER_ROW * program.size:
            wanted = program.reduced_costs <= np.median(program.reduced_costs)
            wanted[: self._fixed_columns] = True
            program.retain(wanted)
        program.add(columns, costs)

    def _bound(self, prices: Floats, earnings: Floats) -> tuple[float, Floats]:
        """The best bound from a multiple of these prices, and that multiple.

        Those are tried at which some kind of machine just earns its cost.
        """
        pricer, costs = self._pricer, self._costs
        pays = (earnings > 0) & (costs > 0)
        factors = np.append(1, costs[pays] / earnings[pays] * SAFETY)
        scaled = np.minimum(np.outer(factors, prices), self._caps)
        net_costs = costs * SAFETY - np.outer(factors, earnings) / SAFETY
        least = np.minimum.reduceat(net_costs, first_of_each(pricer.classes), axis=1)
        values = np.nan_to_num(scaled @ self._demands * SAFETY + least @ pricer.counts, nan=-np.inf)
        self._incumbent.clock.charge(6e-4 + 5e-9 * (scaled.size + net_costs.size))
        return float(values.max()), scaled[values.argmax()]
