"""Raising the pattern bound: by branching on the makespan and on types, and by covers."""

import heapq
import itertools
import math
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from solver_core.bounds.patterns.pricing import Pricer, Prices
from solver_core.bounds.patterns.program import Outcome, PatternProgram, Pool
from solver_core.bounds.patterns.space import PatternSpace, Task
from solver_core.bounds.profile import Profile
from solver_core.bounds.region import Region, TypeSplitter
from solver_core.exact.cover import Cover, Plan
from solver_core.model.arrays import Bools, Floats
from solver_core.portfolio.board import Board, Hint

FIRST_EFFORT = 0.06
# With this few machines left to type, naming them one by one beats branching on counts.
FEW_MACHINES = 12
MOST_NODES = 100_000

Steps = Generator[None, None, None]


@dataclass(frozen=True)
class Node:
    region: Region  # Its types and rules; the profile has the makespans.
    open_options: Bools
    profile: Profile
    prices: Prices
    effort: float = FIRST_EFFORT


class PatternTree:
    """Best first. An optimal schedule lies in an open node, or costs at least `_closed`."""

    def __init__(self, board: Board, space: PatternSpace) -> None:
        self._board, self._space, self._problem = board, space, board.problem
        self._clock, self._pool = board.keeper.clock, Pool(space)
        self._splitter = TypeSplitter(board.problem)
        self._open: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._closed = board.keeper.cost
        self._cover_allowance = 0.5

    def run(self) -> Steps:
        board = self._board
        self._closed = board.keeper.cost
        region = Region.whole(self._problem, board.makespan_floor, self._closed)
        profile = Profile.flat(region.low, region.high, board.keeper.lower_bound)
        if self._problem.psi > 0:
            profile = profile.refined(0, board.grid)
        prices = board.item_prices(self._space)
        self._push(self._priced(Node(region, self._space.open_options, profile, prices)))
        while self._open and len(self._open) < MOST_NODES:
            board.raise_bound(min(self._closed, self._open[0][0]))
            node = self._pruned(heapq.heappop(self._open)[2])
            if len(node.profile.bounds):
                yield from self._visit(node)
            yield
        board.raise_bound(min(self._closed, self._open[0][0] if self._open else math.inf))

    def _pruned(self, node: Node) -> Node:
        profile = node.profile
        if self._problem.is_pure_makespan:
            profile = profile.only(profile.highs >= self._board.makespan_floor * (1 - 1e-10))
        profile = profile.raised(self._problem.psi * profile.lows)
        done = profile.bounds >= self._board.cutoff()
        self._closed = min(self._closed, profile.only(done).bound)
        return replace(node, profile=profile.only(~done))

    def _push(self, node: Node) -> None:
        node = self._pruned(node)
        if len(node.profile.bounds):
            heapq.heappush(self._open, (node.profile.bound, -next(self._order), node))

    def _task(self, node: Node) -> Task:
        return Task(self._space.demand, node.open_options, node.region.allowed, node.region.rules)

    def _costs(self, lows: Floats, rest: Floats) -> Floats:
        """Bounds on the cost, from bounds on power term plus penalties."""
        if self._problem.is_pure_makespan:
            return np.where(rest > 0, np.inf, lows)
        return self._problem.psi * lows + rest

    def _priced(self, node: Node) -> Node:
        """Let the node's prices speak for all its makespans."""
        node = self._pruned(node)
        profile = node.profile
        if not len(profile.bounds):
            return node
        pricer = Pricer(self._space, self._task(node), float(profile.highs[-1]), self._clock)
        rest = pricer.bounds(node.prices, profile.highs)
        return replace(node, profile=profile.raised(self._costs(profile.lows, rest)))

    def _visit(self, node: Node) -> Steps:
        problem, profile, cost = self._problem, node.profile, self._board.keeper.cost
        k = int(profile.bounds.argmin())
        low, high = float(profile.lows[k]), float(profile.highs[k])
        gap = max(cost - profile.bound, 1e-6 * cost)
        if problem.psi * (high - low) > 0.1 * gap:
            self._push(self._priced(replace(node, profile=profile.refined(k, self._board.grid))))
            return
        program = PatternProgram(self._space, self._task(node), high, cost, self._pool, self._clock)
        cutoff = 0.0 if problem.is_pure_makespan else self._board.cutoff() - problem.psi * low
        # Going a little past the cutoff gives prices that close neighbouring makespans too.
        beyond = 1.5 * gap if len(profile.bounds) > 1 else 0.0
        tolerance = 1e-7 * cost if problem.is_pure_makespan else 0.05 * gap
        outcome = yield from program.solve(node.prices, cutoff + beyond, tolerance)
        program.remember()
        self._cover_allowance += 0.005
        here = np.arange(len(profile.bounds)) == k
        proven = np.where(here, self._costs(profile.lows, np.full(len(here), outcome.bound)), 0)
        node = self._priced(replace(node, profile=profile.raised(proven), prices=outcome.prices))
        here = (node.profile.lows == low) & (node.profile.highs == high)
        least = min(node.profile.bound, self._open[0][0] if self._open else math.inf)
        choosing = int((node.region.allowed.sum(axis=1) > 1).sum())
        bound = node.profile.only(here).bound
        if bound >= self._board.cutoff() or (
            bound > least + 0.3 * gap and not 0 < choosing <= FEW_MACHINES
        ):
            self._push(node)
        elif choosing:
            self._split_types(node, outcome, high, choosing <= FEW_MACHINES)
        else:
            self._board.hint(Hint(outcome.shares.argmax(axis=1), high, outcome.prices))
            yield from self._close(node, here, outcome)

    def _split_types(self, node: Node, outcome: Outcome, makespan: float, by_name: bool) -> None:
        parts = [] if by_name else self._splitter.split(node.region, outcome.shares)
        if not parts:
            self._board.hint(Hint(outcome.shares.argmax(axis=1), makespan, outcome.prices))
            parts = self._splitter.settle(node.region, outcome.shares)
        for region in parts:
            self._push(replace(node, region=region))

    def _close(self, node: Node, here: Bools, outcome: Outcome) -> Steps:
        """With the types settled: try covers near this makespan, or else branch on a job."""
        board, profile, types = self._board, node.profile, node.region.allowed.argmax(axis=1)
        if any(r.weights[node.region.allowed].sum() > r.limit for r in node.region.rules):
            return
        reach = board.cutoff() - profile.only(here).bound
        distance = self._problem.psi * np.abs(profile.lows - profile.lows[here][0])
        near = distance <= reach * 1.5
        parts = self._split_job(node, outcome)

        def found(plan: Plan) -> None:
            assignment = self._problem.assignment_of(self._space.places(plan))
            board.keeper.offer(types, assignment)

        for window in [near, here] if near.sum() > 1 else [here]:
            if parts and self._cover_allowance < 0:
                break
            low, high = float(profile.lows[window][0]), float(profile.highs[window][-1])
            pricer = Pricer(self._space, self._task(node), high, self._clock)
            cover = Cover(pricer, outcome.prices, low, self._clock)
            if (yield from cover.search(board.strict_cutoff, found, node.effort)):
                self._cover_allowance += node.effort
                self._push(
                    replace(
                        node, profile=profile.raised(np.where(window, board.strict_cutoff(), 0))
                    )
                )
                return
            self._cover_allowance -= node.effort
        self._push(replace(node, profile=profile.only(~near)))
        node = replace(node, profile=profile.only(near))
        for open_options in parts:
            self._push(replace(node, open_options=open_options))
        if not parts:
            self._push(replace(node, effort=3 * node.effort))

    def _split_job(self, node: Node, outcome: Outcome) -> list[Bools]:
        """Decide on one option, a type or rejection, of a job that the LP has split."""
        space = self._space
        shares = np.zeros(node.open_options.shape)
        np.add.at(shares.T, space.types[outcome.kinds], outcome.patterns * outcome.amounts[:, None])
        shares[:, -1] = np.maximum(1 - shares.sum(axis=1), 0)
        shares /= shares.sum(axis=1, keepdims=True)
        undecided = (node.open_options.sum(axis=1) > 1) & (space.demand == 1)
        scores = np.minimum(shares, 1 - shares) * node.open_options * undecided[:, None]
        scores = (scores > 0.01) * scores * outcome.prices.items[:, None]
        item, option = divmod(int(scores.argmax()), scores.shape[1])
        if scores[item, option] <= 0:
            return []
        only, without = node.open_options.copy(), node.open_options.copy()
        only[item], without[item, option] = np.arange(scores.shape[1]) == option, False
        return [without, only]
