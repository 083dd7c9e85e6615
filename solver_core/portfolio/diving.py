"""A dive on the configuration LP: fix the configurations that it uses most, and solve again."""

from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.bounds.configurations.master import ColumnPool, Master, Solution
from solver_core.bounds.configurations.pricing import Duals, Pricer
from solver_core.bounds.configurations.space import ConfigurationSpace, Filled, Residual
from solver_core.bounds.region import Region
from solver_core.exact.cover import Cover
from solver_core.model.tolerances import INTEGRALITY
from solver_core.problem.problem import Plan
from solver_core.run.clock import Clock

BACKTRACKS = 4  # Per dive. More rescue a dive that is nearly done, but delay a fresh one.
# With this few machines left to fill, their covers are searched instead.
COVER_MACHINES = 10
COVER_EFFORT = 0.01  # Nominal seconds for that search, before the dive goes on without it.
NOISES = [0.1, 0.5, 1]  # Each dive perturbs the LP's ranking by one of these, so that dives differ.
COMMIT_DIVISOR = 6  # A step fixes up to 1 / this of the machines. Higher is safer but slower.
BACKTRACK_DEPTHS = 3  # A backtrack undoes from one to this many steps.
DEADLINE_MARGIN = 10  # Within this many precisions of the deadline, sizes are rounded up.
ROUND_UP = 0.3  # A configuration that the LP uses this much short of whole counts as whole.


class Partial(NamedTuple):
    """What is left to plan, what is planned, and the cost of that beside the makespan's term."""

    residual: Residual
    filled: Filled
    cost: float


class Diver:
    """Makes dives, and keeps their best columns to start the next one with."""

    def __init__(self, space: ConfigurationSpace, clock: Clock, rng: np.random.Generator) -> None:
        self.space = space
        self._clock = clock
        self._rng = rng
        self._pool = ColumnPool(space)
        self.cover_machines = COVER_MACHINES
        self.fit_tolerance = 0.0  # See `Master.solve`.
        self.size = 0, 0, 0  # of the latest LP: rows, columns, configurations

    def dive(
        self, region: Region, makespan: float, duals: Duals, cutoff: Callable[[], float],
        scale: float, precision: float,
        found: Callable[[Filled], None], is_enough: Callable[[Solution], bool] = lambda _: False,
    ) -> Generator[None, None, tuple[Partial, Solution] | None]:  # fmt: skip
        """Report the plans under `cutoff()` that it finds, and return its deepest partial plan.

        That comes with the solution of its LP, and the dive ends at the first that `is_enough`.
        `scale` is about the cost of a plan, and each LP is solved to `precision` of that.
        """
        space, rng, problem = self.space, self._rng, self.space.problem
        state = Partial(space.residual(region), [], 0.0)
        noise = rng.choice(NOISES)
        backtracks = BACKTRACKS
        trail: list[tuple[Partial, Solution]] = []
        master = self.master(state.residual, makespan, scale, precision)
        deepest = None
        while True:
            if state.filled:
                master.restrict(self._pricer(state.residual, makespan, precision))
            spent = problem.makespan_weight * makespan + state.cost
            solution = yield from master.solve(
                duals, cutoff() - spent, precision * scale, fit_tolerance=self.fit_tolerance
            )
            if not state.filled:
                master.save_columns()
                self.size = master.size
            is_open = solution.bound < cutoff() - spent
            if is_open and is_enough(solution):
                return state, solution
            if is_open and (deepest is None or len(state.filled) >= len(deepest[0].filled)):
                deepest = state, solution
            if is_open and solution.amounts.sum() <= self.cover_machines:
                is_done = yield from self._cover(state, master.pricer, solution, cutoff, found)
                is_open = not is_done
            if is_open and len(solution.amounts):
                trail.append((state, solution))
                most = max(int(solution.amounts.sum()) // COMMIT_DIVISOR, 1)
            elif trail and backtracks:
                backtracks -= 1
                noise = 1.0
                most = 1
                del trail[max(1, len(trail) - int(rng.integers(BACKTRACK_DEPTHS))) :]
            else:
                return deepest
            state = self._commit(*trail[-1], noise, most)
            duals = trail[-1][1].duals
            if state is trail[-1][0]:
                return deepest

    def master(self, residual: Residual, makespan: float, scale: float, precision: float) -> Master:
        """An LP for this residual, begun with the columns of earlier dives."""
        return Master(self._pricer(residual, makespan, precision), scale, self._pool, self._clock)

    def _pricer(self, residual: Residual, makespan: float, precision: float) -> Pricer:
        # Under a deadline a configuration is of no use unless it truly fits.
        is_hard = makespan * (1 + DEADLINE_MARGIN * precision) >= self.space.problem.deadline
        return Pricer(self.space, residual, makespan, self._clock, precision, is_hard)

    def _cover(
        self, state: Partial, pricer: Pricer, solution: Solution, cutoff: Callable[[], float],
        found: Callable[[Filled], None],
    ) -> Generator[None, None, bool]:  # fmt: skip
        cover = Cover(pricer, solution.duals, pricer.makespan, self._clock)
        return cover.search(
            lambda: cutoff() - state.cost, lambda rest: found(state.filled + rest), COVER_EFFORT
        )

    def _commit(self, state: Partial, solution: Solution, noise: float, most: int) -> Partial:
        """Give one machine to a much used configuration, and up to `most` to nearly whole ones."""
        before = len(state.filled)
        unused = solution.options.copy()
        for items, kind in self._most_used(solution, noise):
            residual = state.residual
            added = len(state.filled) - before
            taken = np.minimum(items, residual.counts)
            choices = residual.choices
            is_open = (choices.kinds == kind) & (choices.counts[choices.groups] > 0)
            if added >= most or (added and (taken < items).any()) or not is_open.any():
                continue
            option = int(np.where(is_open, unused, -np.inf).argmax())
            own = np.arange(len(taken)).repeat(taken)
            left, cost = self.space.after(residual, option, own)
            choices = left.choices
            if left.moves >= 0 and not choices.breaks_a_row():
                state = Partial(left, [*state.filled, (option, own)], state.cost + cost)
                unused[option] -= 1
                self._clock.charge(1e-4)
        return state

    def _most_used(self, solution: Solution, noise: float) -> Iterator[tuple[Ints, int]]:
        perturbation = 1 + noise * self._rng.random(len(solution.amounts))
        for rank, c in enumerate(
            np.argsort(-np.minimum(solution.amounts, 1) * perturbation).tolist()
        ):
            amount = solution.amounts[c]
            copies = int(amount + ROUND_UP) if rank else max(int(amount), 1)
            for _ in range(copies):
                yield solution.configurations[c].astype(np.int64), int(solution.kinds[c])


def rounded_plan(
    space: ConfigurationSpace, region: Region, state: Partial, solution: Solution
) -> Plan:
    """The partial plan, with the other machines on the types that its LP uses most."""
    choices = state.residual.choices
    filled = list(state.filled)
    unused = solution.options.copy()
    counts, limits = choices.counts.copy(), choices.limits.copy()
    is_open = (choices.classes >= 0) & space.problem.live[space.fleet.types[choices.kinds]]
    least = choices.least(choices.weights)
    while (is_open := is_open & (counts[choices.groups] > 0) & (unused > INTEGRALITY)).any():
        option = int(np.where(is_open, unused, -np.inf).argmax())
        group = choices.groups[option]
        weights = choices.weights[:, option]
        if (least @ counts - least[:, group] + weights <= limits).all():
            filled.append((option, np.zeros(0, dtype=np.int64)))
            counts[group] -= 1
            limits = limits - weights
        unused[option] -= 1
    return space.plan(region, filled)
