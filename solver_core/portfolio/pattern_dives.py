"""Schedules from the pattern LP: commit to the patterns that it likes, and solve again."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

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


class _Partial(NamedTuple):
    """What is left to plan, what is planned, and the power term of that."""

    task: Task
    plan: Plan
    power: float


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
        hint = board.take_hint()
        if hint is not None and rng.random() < 0.8:
            return hint
        makespan, floor = best.breakdown.makespan, board.makespan_floor
        if self._problem.is_pure_makespan:
            between = board.grid.up(rng.uniform(min(floor, makespan), makespan))
            makespan = min(between, board.grid.below(makespan))
        elif self._problem.psi == 0:
            makespan *= 1.1
        elif rng.random() < 0.7:
            nearby = makespan * np.exp(min(board.keeper.gap, 0.2) * rng.normal())
            makespan = max(board.grid.up(nearby), floor)
        prices = hint.prices if hint else board.item_prices(self._space)
        return Hint(self._problem.without_dominated(best.machine_types), makespan, prices)

    def _dive(self, hint: Hint) -> Steps:
        space, keeper = self._space, self._board.keeper
        state, prices = _Partial(space.task(hint.types), [], 0.0), hint.prices
        program = PatternProgram(
            space, state.task, hint.makespan, keeper.cost, self._pool, self._clock
        )
        retreats, noise = RETREATS, float(self._rng.choice([0.1, 0.5, 1]))
        trail: list[tuple[_Partial, Outcome]] = []
        while state.task.allowed.any():
            outcome = yield from self._look_ahead(program, hint, state, prices)
            if outcome is not None:
                trail.append((state, outcome))
            elif trail and retreats:
                retreats, noise = retreats - 1, 1.0
                del trail[max(1, len(trail) - int(self._rng.integers(3))) :]
            else:
                break
            most = int(state.task.allowed.sum()) // 6 if outcome is not None else 1
            state, prices = self._commit(*trail[-1], noise, max(most, 1)), trail[-1][1].prices
            program.aim(state.task)
        if state.plan:
            self._offer(hint, state.plan)

    def _look_ahead(
        self, program: PatternProgram, hint: Hint, state: _Partial, prices: Prices
    ) -> Generator[None, None, Outcome | None]:
        """Solve the LP for what is left. None if nothing better lies this way."""
        board, problem = self._board, self._problem
        cutoff = board.cutoff() - problem.psi * hint.makespan - state.power
        tolerance = 0.03 * (board.keeper.cost - board.keeper.lower_bound)
        if problem.is_pure_makespan:
            if cutoff <= 0:
                return None
            cutoff, tolerance = 0.0, 1e-5 * board.keeper.cost
        outcome = yield from program.solve(prices, cutoff, tolerance)
        if not state.plan:
            program.remember()
        if outcome.bound > cutoff or not len(outcome.amounts):
            return None
        if state.task.allowed.sum() > ENDGAME:
            return outcome
        cover = Cover(program.pricer, outcome.prices, hint.makespan, self._clock)
        exhausted = yield from cover.search(
            lambda: board.cutoff() - state.power,
            lambda rest: self._offer(hint, state.plan + rest),
            ENDGAME_EFFORT,
        )
        return None if exhausted else outcome

    def _commit(self, state: _Partial, outcome: Outcome, noise: float, most: int) -> _Partial:
        """Give one machine to a much used pattern, and up to `most` to nearly whole ones."""
        space, power, added = self._space, state.power, Plan()
        demand, allowed = state.task.demand.copy(), state.task.allowed.copy()
        luck = 1 + noise * self._rng.random(len(outcome.amounts))
        for p in np.argsort(-np.minimum(outcome.amounts, 1) * luck).tolist():
            kind, pattern = outcome.kinds[p], outcome.patterns[p].astype(np.int64)
            copies = int(outcome.amounts[p] + 0.3) if added else max(int(outcome.amounts[p]), 1)
            machines = np.flatnonzero((allowed & (space.kind_of == kind)).any(axis=1))
            for machine in machines[: min(copies, most - len(added))].tolist():
                if added and (pattern > demand).any():
                    break
                taken = np.minimum(pattern, demand)
                items = np.arange(len(demand)).repeat(taken)
                demand, allowed[machine] = demand - taken, False
                added.append((machine, items))
                work = space.sizes[items, space.types[kind]].sum(keepdims=True)
                power += float(space.power(kind, work)[0])
        self._clock.charge(1e-4 + 1e-5 * len(luck))
        task = replace(state.task, demand=demand, allowed=allowed)
        return _Partial(task, state.plan + added, power)

    def _offer(self, hint: Hint, plan: Plan) -> None:
        schedule = complete(self._problem, hint.types, self._space.places(plan))
        self._clock.charge(3e-3)
        if schedule is not None:
            self._board.keeper.offer_schedule(schedule)
