"""Schedules from the pattern LP: commit to the patterns that it likes, and solve again."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from solver_core.bounds.patterns.pricing import Prices
from solver_core.bounds.patterns.program import Outcome, PatternProgram, Pool
from solver_core.bounds.patterns.space import PatternSpace, Task
from solver_core.exact.cover import Cover, Plan
from solver_core.portfolio.board import Board, Hint
from solver_core.search.greedy import complete

# With this few machines left, their covers are searched instead.
ENDGAME = 10
ENDGAME_EFFORT = 0.01
RETREATS = 4

Steps = Generator[None, None, None]


class PatternDives:
    def __init__(self, board: Board, space: PatternSpace) -> None:
        self._board, self._space, self._problem = board, space, board.problem
        self._clock, self._pool = board.keeper.clock, Pool(space)
        self._rng = np.random.default_rng([board.keeper.options.seed, 2**20])

    def run(self) -> Steps:
        while True:
            yield from self._dive(self._next_hint())
            yield

    def _next_hint(self) -> Hint:
        """The tree's latest advice, or the best schedule's types at a makespan worth trying."""
        board, rng, best = self._board, self._rng, self._board.incumbent
        if (hint := board.take_hint()) is not None and rng.random() < 0.8:
            return hint
        prices = (
            hint.prices
            if hint
            else Prices(self._space.item_prices(board.work_prices()), np.zeros(0))
        )
        makespan = best.breakdown.makespan
        if self._problem.is_pure_makespan:
            floor = min(board.makespan_floor, makespan)
            makespan = min(board.grid.up(rng.uniform(floor, makespan)), board.grid.below(makespan))
        elif self._problem.psi == 0:
            makespan *= 1.1
        elif rng.random() < 0.7:
            makespan = max(
                board.grid.up(makespan * np.exp(board.keeper.gap * rng.normal())),
                board.makespan_floor,
            )
        return Hint(self._problem.without_dominated(best.machine_types), makespan, prices)

    def _dive(self, hint: Hint) -> Steps:
        board, problem, space = self._board, self._problem, self._space
        task, prices, plan = space.task(hint.types), hint.prices, Plan()
        program = PatternProgram(
            space, task, hint.makespan, board.keeper.cost, self._pool, self._clock
        )
        paid, retreats, noise = 0.0, RETREATS, self._rng.choice([0.1, 0.5, 1])
        trail: list[tuple[Task, Plan, float, Outcome]] = []

        def found(rest: Plan) -> None:
            self._offer(hint, plan + rest)

        while task.allowed.any():
            gap = board.keeper.cost - board.keeper.lower_bound
            cutoff = board.cutoff() - problem.psi * hint.makespan - paid
            tolerance = 0.03 * gap
            if problem.is_pure_makespan:
                if cutoff <= 0:
                    return
                cutoff, tolerance = 0.0, 1e-5 * board.keeper.cost
            outcome = yield from program.solve(prices, cutoff, tolerance)
            if not plan:
                program.remember()
            alive = outcome.bound <= cutoff and len(outcome.amounts) > 0
            if alive and task.allowed.sum() <= ENDGAME:
                cover = Cover(program.pricer, outcome.prices, hint.makespan, self._clock)
                alive = not (
                    yield from cover.search(
                        lambda paid=paid: board.cutoff() - paid, found, ENDGAME_EFFORT
                    )
                )
            if alive:
                trail.append((task, plan, paid, outcome))
            elif trail and retreats:
                retreats, noise = retreats - 1, 1.0
                del trail[max(1, len(trail) - int(self._rng.integers(3))) :]
                task, plan, paid, outcome = trail[-1]
            else:
                break
            task, plan, paid = self._commit(task, plan, paid, outcome, noise, bold=alive)
            prices = outcome.prices
            program.aim(task)
        if plan:
            self._offer(hint, plan)

    def _commit(
        self, task: Task, plan: Plan, paid: float, outcome: Outcome, noise: float, *, bold: bool
    ) -> tuple[Task, Plan, float]:
        """Give machines to the most used patterns: one at least, and more while many are left."""
        space, demand, allowed, plan = self._space, task.demand.copy(), task.allowed.copy(), [*plan]
        scores = np.minimum(outcome.amounts, 1) * (
            1 + noise * self._rng.random(len(outcome.amounts))
        )
        most, first = max(int(allowed.sum()) // 6, 1) if bold else 1, len(plan)
        for p in np.argsort(-scores).tolist():
            kind, pattern = outcome.kinds[p], outcome.patterns[p].astype(np.int64)
            copies = int(
                outcome.amounts[p]
                + (0.3 if len(plan) > first else 1 - 1e-9 if outcome.amounts[p] < 1 else 0)
            )
            for machine in np.flatnonzero((allowed & (space.kind_of == kind)).any(axis=1))[
                :copies
            ].tolist():
                if len(plan) - first >= most:
                    break
                items = np.arange(len(demand)).repeat(np.minimum(pattern, demand))
                if len(plan) > first and len(items) < pattern.sum():
                    break
                demand -= np.minimum(pattern, demand)
                allowed[machine] = False
                plan.append((machine, items))
                paid += float(
                    space.power(kind, space.sizes[items, space.types[kind]].sum(keepdims=True))[0]
                )
        self._clock.charge(1e-4 + 1e-5 * len(scores))
        return replace(task, demand=demand, allowed=allowed), plan, paid

    def _offer(self, hint: Hint, plan: Plan) -> None:
        schedule = complete(self._problem, hint.types, self._space.places(plan))
        self._clock.charge(3e-3)
        if schedule is not None:
            self._board.keeper.offer_schedule(schedule)
