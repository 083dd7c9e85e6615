"""Raising the price bound by branching on the makespan and on the machines' types."""

import heapq
import itertools
import math

import numpy as np

from solver_core.bounds.price_search import Relaxation
from solver_core.bounds.region import Region, TypeSplitter
from solver_core.model.arrays import Ints
from solver_core.portfolio.board import Board
from solver_core.portfolio.scheduler import Task
from solver_core.run.problem import Problem
from solver_core.search.machine_types import round_types

# Open regions times the size of one: keeps the tree within a few hundred megabytes.
MOST_CELLS = 2e7
FIRST_VISITS = 30


def price_tree(board: Board, share: float = 1.0) -> Task:
    """Best first: the least bound over the open regions holds for every schedule."""
    keeper, problem = board.keeper, board.problem
    splitter, order = TypeSplitter(problem), itertools.count()
    heap: list[tuple[float, int, Region, Relaxation]] = []
    # Beyond the first region every schedule costs more than the one in hand.
    closed = keeper.cost
    parts, parent = [Region.whole(problem, board.makespan_floor, closed)], None
    for visits in itertools.count():
        for region in parts:
            cutoff = board.cutoff()
            plan = board.prices.relax(region, cutoff, parent, 0.02 if parent else 1e-5)
            plan.bound = max(plan.bound, problem.psi * region.low, parent.bound if parent else 0)
            if plan.bound >= cutoff or not plan.shares.size:
                closed = min(closed, plan.bound)
            else:
                heapq.heappush(heap, (plan.bound, next(order), region, plan))
            # Everything else waits for the first prices; later ones matter less.
            yield 4.0 if visits < FIRST_VISITS else share
        least_open = heap[0][0] if heap else math.inf
        board.raise_bound(min(closed, least_open))
        if least_open >= board.cutoff() or len(heap) * (problem.base.size + 500) > MOST_CELLS:
            return
        _, _, region, parent = heapq.heappop(heap)
        loose = _is_loose(board, region, parent)
        parts = [] if loose else splitter.split(region, parent.shares)
        # While the range is loose its types are only a first guess, tried now and then.
        is_due = visits % 4 == 0 and (not loose or 0 < visits <= 12)
        if is_due or not (loose or (parts and board.leads)):
            board.propose(_rounded(problem, parent), parent.makespan, parent)
        parts = parts or _split_makespan(board, region, parent)
        if not parts:
            return


def _is_loose(board: Board, region: Region, plan: Relaxation) -> bool:
    """Whether the width of the range hurts the bound much; the loss is of second order."""
    problem = board.problem
    if problem.psi == 0 or region.high <= region.low:
        return False
    gap = max(1 - plan.bound / board.keeper.cost, 0)
    loss = (1 - region.low / region.high) ** 2
    if problem.psi == 1 and (problem.types_are_fixed or not problem.may_reject):
        return loss > 0.1
    # With many machines little is gained by branching on types, so the range comes first.
    return loss > max(min(0.05 * gap, 1e-4, 1e-6 + 0.2 / problem.machine_count**2), 1e-12)


def _split_makespan(board: Board, region: Region, plan: Relaxation) -> list[Region]:
    width = region.high - region.low
    if board.problem.psi == 0 or width <= 1e-8 * region.high:
        return []
    if board.problem.is_pure_makespan and board.grid.resolves(region.high):
        least = board.grid.up(max(plan.bound, region.low))
        if least > region.low:
            return [region.between(least, max(least, region.high))]
        return region.split_makespan(board.grid, least)
    at = min(max(plan.makespan, region.low + 0.35 * width), region.high - 0.35 * width)
    return region.split_makespan(board.grid, at)


def _rounded(problem: Problem, plan: Relaxation) -> Ints:
    """Whole types close to the plan's shares."""
    if not plan.choices:
        return round_types(problem, plan.shares, np.outer(problem.speeds, plan.prices))
    wanted = problem.speeds @ plan.shares
    speeds = np.array([np.bincount(types, problem.speeds, len(wanted)) for types in plan.choices])
    return plan.choices[int((np.abs(speeds - wanted) @ plan.prices).argmin())]
