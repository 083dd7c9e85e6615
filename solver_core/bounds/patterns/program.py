"""The LP over patterns at one makespan, solved by column generation."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from solver_core.bounds.linear_program import LinearProgram
from solver_core.bounds.patterns.pricing import Pricer, Prices
from solver_core.bounds.patterns.space import PatternSpace, Task
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.clock import Clock
from solver_core.run.problem import row_classes

LARGE = 1e4
MOST_ROUNDS = 1000
POOL_SIZE = 3000


class Pool:
    """Patterns that served well, to start other programs with."""

    def __init__(self, space: PatternSpace) -> None:
        self.kinds = np.zeros(0, dtype=np.int64)
        self.patterns = np.zeros((0, space.item_count))
        self._hash = np.random.default_rng(0).random(space.item_count)

    def add(self, kinds: Ints, patterns: Floats) -> None:
        kinds, patterns = np.append(kinds, self.kinds), np.vstack([patterns, self.patterns])
        kept = np.sort(np.unique((patterns @ self._hash).round(9) + kinds * np.pi, True)[1])
        most = min(POOL_SIZE, 300 + 10 * len(self._hash))
        self.kinds, self.patterns = kinds[kept[:most]], patterns[kept[:most]]


@dataclass
class Outcome:
    """`bound` is proven, for power term plus penalties; the rest is the fractional solution."""

    bound: float
    prices: Prices
    kinds: Ints
    patterns: Floats
    amounts: Floats
    shares: Floats  # machines x types


class PatternProgram:
    """Rows: one per item, per kind, per class of machines with a choice of type, and per rule.

    Where the cost is the makespan alone there is nothing to minimise, so the program covers the
    demand as many times over as it can. A positive bound then proves that once is too much.
    """

    def __init__(
        self,
        space: PatternSpace,
        task: Task,
        makespan: float,
        cost: float,
        pool: Pool,
        clock: Clock,
    ) -> None:
        self.space, self.makespan, self._pool, self._clock = space, makespan, pool, clock
        self._scale = cost / space.problem.machine_count
        self._items = slice(0, space.item_count)
        choosing = np.flatnonzero(task.allowed.sum(axis=1) > 1)
        keys = np.column_stack([space.problem.machine_classes, task.allowed])[choosing]
        classes = row_classes(keys)
        self._classes = [choosing[classes == c] for c in range(classes.max(initial=-1) + 1)]
        self._first_class = space.item_count + space.kind_count
        self._first_rule = self._first_class + len(self._classes)
        self._rule_units = np.array([np.abs(rule.weights).max() for rule in task.rules])
        self._program = LinearProgram(np.zeros(self._first_rule + len(task.rules)), clock)
        self._program.confine(slice(None), -LARGE, LARGE)
        self._program.confine(slice(self._first_rule, None), -LARGE, 0.0)
        # Per column: its kind (or -1), and its items.
        self._kinds, self._patterns = np.zeros(0, dtype=np.int64), np.zeros((0, space.item_count))
        self._add_type_columns(task)
        self._add_rejections(task)
        self._fixed_columns = len(self._kinds)
        self.aim(task)
        empty = np.zeros((space.kind_count, space.item_count))
        self._add(np.arange(space.kind_count), empty)
        self._add(pool.kinds, pool.patterns)

    def aim(self, task: Task) -> None:
        """Go on with less demand on fewer machines, from the same basis."""
        space, program = self.space, self._program
        self.task, self.pricer = task, Pricer(space, task, self.makespan, self._clock)
        settled = task.allowed & (task.allowed.sum(axis=1) == 1)[:, None]
        counts = np.bincount(space.kind_of[settled], minlength=space.kind_count)
        limits = [rule.limit - rule.weights[settled].sum() for rule in task.rules]
        # Demands that differ a little keep the simplex method off degenerate vertices.
        jitter = 1 - 1e-6 * (np.arange(space.item_count) * 0.618 % 1)
        sizes = [len(machines) for machines in self._classes]
        program.rhs[:] = np.concatenate(
            [task.demand * jitter, counts, sizes, limits / self._rule_units]
        )
        spent = (self._patterns > task.demand).any(axis=1) & (self._kinds >= 0)
        spent[self._fixed_columns :] |= self._kinds[self._fixed_columns :] < 0
        program.costs[spent] = LARGE * space.problem.machine_count
        self._retain(~spent)
        if space.problem.is_pure_makespan:
            stretch = np.zeros((2, program.size))
            stretch[:, self._items] = np.outer(
                [1, -1], task.demand / max(counts.sum() + sum(sizes), 1)
            )
            self._append(stretch, np.array([1.0, -1.0]), np.full(2, -1))

    def solve(
        self, centre: Prices, cutoff: float, tolerance: float
    ) -> Generator[None, None, Outcome]:
        """Work, pausing often, until the bound passes `cutoff` or is within `tolerance` of the LP.

        Item prices stay in a box around the best so far, which moves and grows as it must.
        """
        program, pricer, scale = self._program, self.pricer, self._scale
        prices = best = self._normalised(pricer.clipped(centre))
        count = max(
            4,
            min(30, 2 * int(self.task.allowed.any(axis=1).sum() / max(pricer.in_use.sum(), 1)) + 3),
        )
        bound, radius, solved = -np.inf, 0.01, False
        for _ in range(MOST_ROUNDS):
            proven, kinds, patterns = pricer.best_patterns(prices, count)
            if proven > bound:
                bound, best = proven, prices
            if bound > cutoff:
                break
            added = self._add(kinds, patterns, program.duals if solved else None)
            if solved and (not added or program.value * scale - bound <= tolerance):
                spare = program.elastic()[self._items]
                if not ((spare > 1e-7) | ((spare < -1e-7) & (prices.items > 0))).any():
                    break
                radius *= 2
                if radius > LARGE:
                    break
            middle = best.items / scale
            reach = radius * (middle + 0.3 * middle.sum() / max(np.count_nonzero(middle), 1) + 1e-3)
            program.confine(
                self._items, np.maximum(middle - reach, 0) * (self.task.demand > 0), middle + reach
            )
            if len(self._kinds) > 500 + 10 * program.size:
                self._retain(self._cheapest(5 * program.size))
            for _ in range(100):
                solved = program.improve()
                yield
                if solved:
                    break
            tolls = -program.duals[self._first_rule :] / self._rule_units
            prices = pricer.clipped(Prices(program.duals[self._items] * scale, tolls * scale))
        return self._outcome(bound, best, solved)

    def _normalised(self, prices: Prices) -> Prices:
        """Covering many times over fixes the sum of the prices, so start from that sum."""
        if not self.space.problem.is_pure_makespan:
            return prices
        demand, items = self.task.demand, prices.items
        for guess in np.nan_to_num(self.space.sizes.min(axis=1), posinf=0), np.ones(len(demand)):
            items = items if items @ demand > 0 else guess * (demand > 0)
        factor = self._scale * self.task.allowed.any(axis=1).sum() / (items @ demand or 1.0)
        return Prices(items * factor, prices.tolls * factor)

    def _cheapest(self, count: int) -> Bools:
        """The columns of least reduced cost, with those that are no pattern or are new."""
        wanted = (self._kinds < 0) | ~self._patterns.any(axis=1)
        wanted[np.argsort(self._program.reduced_costs, kind="stable")[:count]] = True
        return wanted

    def _retain(self, wanted: Bools) -> None:
        kept = self._program.retain(wanted)
        self._kinds, self._patterns = self._kinds[kept], self._patterns[kept]

    def _append(self, columns: Floats, costs: Floats, kinds: Ints) -> None:
        self._program.add(columns, costs)
        self._kinds = np.append(self._kinds, kinds)
        self._patterns = np.vstack([self._patterns, columns[:, self._items]])
        self._clock.charge(5e-5 + 5e-9 * columns.size + 1e-9 * self._patterns.size)

    def _add_type_columns(self, task: Task) -> None:
        self._choices = [
            (c, t)
            for c, machines in enumerate(self._classes)
            for t in np.flatnonzero(task.allowed[machines[0]]).tolist()
        ]
        columns = np.zeros((len(self._choices), self._program.size))
        for column, (c, t) in zip(columns, self._choices, strict=True):
            machine = self._classes[c][0]
            column[self._items.stop + self.space.kind_of[machine, t]] = -1
            column[self._first_class + c] = 1
            weights = [rule.weights[machine, t] for rule in task.rules]
            column[self._first_rule :] = weights / self._rule_units
        self._append(columns, np.zeros(len(columns)), np.full(len(columns), -1))

    def _add_rejections(self, task: Task) -> None:
        items = np.flatnonzero(task.open_options[:, -1])
        columns = np.eye(self.space.item_count, self._program.size)[items]
        costs = np.minimum(self.space.penalties[items] / self._scale, LARGE)
        self._append(columns, costs, np.full(len(items), -1))

    def _add(self, kinds: Ints, patterns: Floats, duals: Floats | None = None) -> int:
        """Add the patterns that fit the task and, given duals, would lower the LP's value."""
        pricer = self.pricer
        sizes = np.minimum(pricer.seen_sizes, 1e290)
        work = np.einsum("pi,pi->p", patterns, sizes[kinds])
        good = pricer.in_use[kinds] & (work <= pricer.rooms[kinds])
        good &= (patterns <= self.task.demand).all(axis=1)
        kinds, patterns = kinds[good], patterns[good]
        costs = np.minimum(self.space.power(kinds, work[good]) / self._scale, LARGE**2)
        if duals is not None:
            good = costs - patterns @ duals[self._items] - duals[self._items.stop + kinds] < -1e-9
            kinds, patterns, costs = kinds[good], patterns[good], costs[good]
        columns = np.zeros((len(kinds), self._program.size))
        columns[:, self._items] = patterns
        columns[np.arange(len(kinds)), self._items.stop + kinds] = 1
        self._append(columns, costs, kinds)
        return len(kinds)

    def _outcome(self, bound: float, prices: Prices, solved: bool) -> Outcome:
        columns, amounts = self._program.solution()
        shares = self.task.allowed * (self.task.allowed.sum(axis=1) == 1)[:, None].astype(float)
        for column, amount in zip(columns.tolist(), amounts.tolist(), strict=True):
            if column < len(self._choices):
                c, t = self._choices[column]
                shares[self._classes[c], t] = amount / len(self._classes[c])
        used = (self._kinds[columns] >= 0) & solved
        columns, amounts = columns[used], amounts[used]
        return Outcome(
            bound, prices, self._kinds[columns], self._patterns[columns], amounts, shares
        )

    def remember(self) -> None:
        """Put the best patterns in the pool."""
        best = self._cheapest(3 * self._program.size) & (self._kinds >= 0)
        self._pool.add(self._kinds[best], self._patterns[best])
        self._clock.charge(1e-4 + 4e-9 * self._pool.patterns.size)
