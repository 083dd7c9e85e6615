"""The master LP over configurations at one makespan, solved by column generation."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.bounds.configurations.pricing import Duals, Pricer
from solver_core.bounds.configurations.space import ConfigurationSpace
from solver_core.bounds.linear_program import LinearProgram
from solver_core.model.tolerances import INTEGRALITY, LP_ZERO, ROUNDING, TINY
from solver_core.run.clock import Clock

LARGE = 1e4  # Stands for an infinite cost or dual price, where real ones are about 1.
MOST_ROUNDS = 1000  # Of column generation. Stopping sooner only weakens the bound.
POOL_SIZE = 3000  # More columns give a better start, but slow the first pivots.
LEAST_POOL, POOL_PER_ITEM = 300, 10  # Fewer items need a smaller pool.
HASH_DIGITS = 9  # Equal columns have equal hashes to this many decimals.
SAVED_PER_ROW = 3  # Columns that one LP adds to the pool.
SPARE_COLUMNS, COLUMNS_PER_ROW = 500, 10  # An LP with more is purged, to keep pivots quick.
KEPT_PER_ROW = 5  # What a purge leaves. Fewer must be generated again more often.
NEW_PER_MACHINE, EXTRA_NEW = 2, 3  # Columns per kind and round. More save rounds, but slow each.
FEWEST_NEW, MOST_NEW = 4, 30  # The limits on that number.
FIRST_RADIUS = 0.01  # Of the box around the dual prices. Less is steadier, but binds more often.
MEAN_WEIGHT = 0.3  # The mean price's part in each box, so that a low price can rise.
LEAST_BOX = 1e-3  # The same where all prices are 0.
BOX_BINDS = INTEGRALITY / 1000  # An elastic column above this shows that the box binds.
MOST_SLICES = 100  # Of pivots in one round, in case the simplex method cycles.
JITTER = 1e-6  # Relative. More breaks ties more surely, but blurs the LP's value.
GOLDEN_RATIO = 0.618  # Its multiples spread evenly between 0 and 1.
FIT_TOLERANCE = 1e-6  # The finest, where the LP only decides whether the jobs fit.


class ColumnPool:
    """Configurations that served well, to start other programs with."""

    def __init__(self, space: ConfigurationSpace) -> None:
        self.kinds = np.zeros(0, dtype=np.int64)
        self.configurations = np.zeros((0, space.item_count))
        self._hash = np.random.default_rng(0).random(space.item_count)

    def add(self, kinds: Ints, configurations: Floats) -> None:
        """Put these first, drop repeats, and let the oldest go if the pool is full."""
        kinds, rows = np.append(kinds, self.kinds), np.vstack([configurations, self.configurations])
        hashes = np.einsum("ci,i->c", rows, self._hash).round(HASH_DIGITS) + kinds * np.pi
        most = min(POOL_SIZE, LEAST_POOL + POOL_PER_ITEM * len(self._hash))
        kept = np.sort(np.unique(hashes, True)[1])[:most]
        self.kinds, self.configurations = kinds[kept], rows[kept]


@dataclass
class Solution:
    """The outcome of column generation, with the dual prices that gave the best bound.

    `bound` is proven, for all but the makespan's term; the rest is the fractional solution.
    """

    bound: float
    duals: Duals
    kinds: Ints
    configurations: Floats  # a row of counts per item
    amounts: Floats
    options: Floats  # the machines that take each option


class Master:
    """The restricted master problem of column generation.

    Rows: each item; each group of machines; each kind that several groups can take; the moves; and
    the region's own.

    Where there is nothing to minimise, the program covers the items as many times over as it can.
    `cost` is about what a whole plan costs.
    """

    def __init__(self, pricer: Pricer, cost: float, pool: ColumnPool, clock: Clock) -> None:
        space, choices = pricer.space, pricer.residual.choices
        self._space = space
        self._pool = pool
        self._clock = clock
        self._scale = cost / max(min(pricer.working, space.problem.job_count), 1)
        kinds = choices.kinds
        options = np.arange(len(choices.kinds))
        is_shared = (np.bincount(kinds)[kinds] > 1) & (pricer.knapsack_of[kinds] >= 0)
        shared = np.unique(kinds[is_shared])
        self._items = slice(0, space.item_count)
        self._first_shared = space.item_count + len(choices.counts)
        self._move_row = self._first_shared + len(shared)
        self._row_units = np.abs(choices.weights).max(axis=1, initial=TINY)
        size = self._move_row + 1 + len(choices.limits)
        self.program = LinearProgram(np.zeros(size), clock)
        self.program.confine(slice(None), -LARGE, LARGE)
        self.program.confine(slice(self._move_row, None), -LARGE, 0.0)
        # Per column: its option (or -1), its kind (-1 if it is no configuration), and its items.
        self._options, self._kinds = np.zeros((2, 0), dtype=np.int64)
        self._configurations = np.zeros((0, space.item_count))

        # A configuration takes its machine from its kind's row, or else straight from its option.
        taken = np.eye(size)[space.item_count + choices.groups]
        taken[:, self._move_row + 1 :] = choices.weights.T / self._row_units
        self._links = np.zeros((len(pricer.rooms), size))
        self._link_costs = 0 * pricer.rooms
        self._link_options = np.full(len(pricer.rooms), -1)
        self._links[shared, self._first_shared + np.arange(len(shared))] = 1
        own = options[~is_shared]
        self._links[kinds[own]] = taken[own]
        self._link_costs[kinds[own]] = choices.costs[own]
        self._link_options[kinds[own]] = own
        self._append(taken, choices.costs + pricer.idle_costs(pricer.rooms)[kinds], options)
        columns = taken[is_shared] - self._links[kinds[is_shared]]
        self._append(columns, choices.costs[is_shared], options[is_shared])
        items = np.flatnonzero(np.isfinite(pricer.penalties))
        columns = np.eye(space.item_count, size)[items]
        columns[:, self._move_row] = pricer.rejection_moves[items]
        self._append(columns, pricer.penalties[items], np.full(len(items), -1))
        self._fixed_columns = len(self._kinds)
        self.restrict(pricer)
        self._add(pool.kinds, pool.configurations)

    @property
    def size(self) -> tuple[int, int, int]:
        """Its rows, its columns, and how many of those are configurations."""
        return self.program.size, len(self._kinds), int(np.count_nonzero(self._kinds >= 0))

    def restrict(self, pricer: Pricer) -> None:
        """Go on with fewer items on fewer machines, from the same basis."""
        self.pricer = pricer
        residual = pricer.residual
        program = self.program
        # Counts that differ a little keep the simplex method off degenerate vertices.
        jitter = 1 - JITTER * (np.arange(self._space.item_count) * GOLDEN_RATIO % 1)
        program.rhs[: self._first_shared] = np.append(
            residual.counts * jitter, residual.choices.counts
        )
        program.rhs[self._move_row] = residual.moves if self._space.problem.has_homes else 0
        program.rhs[self._move_row + 1 :] = residual.choices.limits / self._row_units
        spent = (self._configurations > residual.counts).any(axis=1) & (self._kinds >= 0)
        spent[self._fixed_columns :] |= self._kinds[self._fixed_columns :] < 0
        program.costs[spent] = LARGE * max(pricer.working, 1)
        self._retain(~spent)
        if pricer.only_fits:
            stretch = np.zeros((2, program.size))
            stretch[:, self._items] = np.outer([1, -1], residual.counts / max(pricer.working, 1))
            self._append(stretch, self._scale * np.array([1.0, -1.0]), np.full(2, -1))

    def solve(
        self, start: Duals, cutoff: float, tolerance: float, thoroughness: float = 0.0,
        *, fit_tolerance: float = 0.0,
    ) -> Generator[None, None, Solution]:  # fmt: skip
        """Generate columns until the bound passes `cutoff`, or is within `tolerance` of the LP.

        It yields often. With `thoroughness`, the bound must pass the cutoff by that share of what
        the LP's value does. For stability the items' dual prices stay in a box around the best so
        far, which moves with them, and doubles while it binds.

        Where only the fit is in question, the relative `fit_tolerance` replaces `tolerance`.
        """
        program, pricer, scale = self.program, self.pricer, self._scale
        constant = pricer.residual.choices.constant
        if pricer.only_fits:
            cutoff = constant
            tolerance = max(fit_tolerance, FIT_TOLERANCE) * scale * pricer.working
        duals = best = self._normalised(pricer.clipped(start))
        kind_count = max(int((pricer.knapsack_of >= 0).sum()), 1)
        wanted = NEW_PER_MACHINE * (pricer.working // kind_count) + EXTRA_NEW
        count = max(FEWEST_NEW, min(MOST_NEW, wanted))
        bound = -np.inf
        radius = FIRST_RADIUS
        solved = False
        offsets = self._link_costs
        for _ in range(MOST_ROUNDS):
            total, kinds, configurations = pricer.best_configurations(duals, offsets, count)
            if total > bound:
                bound, best = total, duals
            # Prices that barely pass the cutoff here would prune no neighbouring makespan.
            lead = max(program.value * scale + constant - cutoff, 0) if solved else np.inf
            if bound > cutoff + (thoroughness * lead if thoroughness else 0):
                break
            added = self._add(kinds, configurations, program.duals if solved else None)
            if solved and (not added or program.value * scale + constant - bound <= tolerance):
                spare = program.elastic()[self._items] / (BOX_BINDS)
                if not ((spare > 1) | ((spare < -1) & (duals.items > 0))).any():
                    break
                radius *= 2
                if radius > LARGE:
                    break
            middle = best.items / scale
            mean_part = MEAN_WEIGHT * middle.sum() / max(np.count_nonzero(middle), 1)
            reach = radius * (middle + mean_part + LEAST_BOX)
            is_left = pricer.residual.counts > 0
            program.confine(self._items, np.maximum(middle - reach, 0) * is_left, middle + reach)
            most = self._fixed_columns + SPARE_COLUMNS + COLUMNS_PER_ROW * program.size
            if len(self._kinds) > most:
                self._retain(self._cheapest(KEPT_PER_ROW * program.size))
            for _ in range(MOST_SLICES):
                solved = program.improve()
                yield
                if solved:
                    break
            prices = program.duals * scale
            rows = -prices[self._move_row + 1 :] / self._row_units
            duals = pricer.clipped(Duals(prices[self._items], rows, -prices[self._move_row]))
            offsets = self._link_costs - np.einsum("kr,r->k", self._links, prices)
        columns, amounts = program.solution()
        options = np.bincount(
            self._options[columns] + 1, amounts, len(pricer.residual.choices.kinds) + 1
        )
        is_used = (self._kinds[columns] >= 0) & solved
        columns, amounts = columns[is_used], amounts[is_used]
        used = self._kinds[columns], self._configurations[columns]
        return Solution(
            float(pricer.proven(np.array(bound))), best, *used, amounts, options[1:].astype(float)
        )

    def save_columns(self) -> None:
        """Put the best configurations in the pool."""
        best = self._cheapest(SAVED_PER_ROW * self.program.size) & (self._kinds >= 0)
        self._pool.add(self._kinds[best], self._configurations[best])
        self._clock.charge(1e-4 + 4e-9 * self._pool.configurations.size)

    def _normalised(self, duals: Duals) -> Duals:
        """Covering many times over fixes the sum of the prices, so start from that sum."""
        if not self.pricer.only_fits:
            return duals
        counts = self.pricer.residual.counts
        items = duals.items
        for guess in np.nan_to_num(self._space.sizes.min(axis=1), posinf=0), np.ones(len(counts)):
            items = items if items @ counts > 0 else guess * (counts > 0)
        factor = self._scale * max(self.pricer.working, 1) / (items @ counts or 1.0)
        return Duals(items * factor, duals.rows * factor, float(duals.move * factor))

    def _cheapest(self, count: int) -> Bools:
        """The columns of least reduced cost, with those that are no configuration or are new."""
        wanted = self._kinds < 0
        wanted[np.argsort(self.program.reduced_costs, kind="stable")[:count]] = True
        return wanted

    def _retain(self, wanted: Bools) -> None:
        kept = self.program.retain(wanted)
        self._options, self._kinds = self._options[kept], self._kinds[kept]
        self._configurations = self._configurations[kept]

    def _append(
        self, columns: Floats, costs: Floats, options: Ints, kinds: Ints | int = -1
    ) -> None:
        self.program.add(columns, np.minimum(costs / self._scale, LARGE**2))
        self._options = np.append(self._options, options)
        self._kinds = np.append(self._kinds, np.broadcast_to(kinds, len(costs)))
        self._configurations = np.vstack([self._configurations, columns[:, self._items]])
        self._clock.charge(5e-5 + 5e-9 * columns.size + 1e-9 * self._configurations.size)

    def _add(self, kinds: Ints, configurations: Floats, duals: Floats | None = None) -> int:
        """Add the configurations that fit and, given duals, would lower the LP's value."""
        pricer, space = self.pricer, self._space
        good = (pricer.knapsack_of[kinds] >= 0) & configurations.any(axis=1)
        good &= (configurations <= pricer.residual.counts).all(axis=1)
        kinds, configurations = kinds[good], configurations[good]
        if not len(kinds):
            return 0
        sizes = np.array([knapsack.seen_sizes for knapsack in pricer.knapsacks])
        work = np.einsum("ci,ci->c", configurations, sizes[pricer.knapsack_of[kinds]])
        columns = self._links[kinds]
        columns[:, self._items] = configurations
        if space.problem.has_homes:
            moves = np.array([knapsack.moves for knapsack in pricer.knapsacks])
            moves = moves[pricer.knapsack_of[kinds]]
            columns[:, self._move_row] = np.einsum("ci,ci->c", configurations, moves)
        costs = self._link_costs[kinds] + space.fleet.power(kinds, work)
        good = work <= pricer.rooms[kinds] * (1 + ROUNDING)
        if duals is not None:
            good &= costs / self._scale - np.einsum("cr,r->c", columns, duals) < -LP_ZERO
        self._append(columns[good], costs[good], self._link_options[kinds[good]], kinds[good])
        return int(good.sum())
