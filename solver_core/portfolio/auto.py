"""Choosing, by the instance's shape, the tasks that work on it and their shares of the time."""

from collections.abc import Iterator

import numpy as np

from solver_core.bounds.patterns.space import PatternSpace
from solver_core.exact.branch_and_bound import branch_and_bound
from solver_core.portfolio.board import Board
from solver_core.portfolio.local_search import LocalSearch
from solver_core.portfolio.pattern_dives import PatternDives
from solver_core.portfolio.pattern_tree import PatternTree
from solver_core.portfolio.pooled_types import pooled_types
from solver_core.portfolio.price_tree import price_tree
from solver_core.portfolio.scheduler import Task, run_tasks, thread_count
from solver_core.portfolio.scheme_task import scheme_task
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem

# Below this many jobs a machine, how whole jobs fit together matters more than their total.
FEW_JOBS = 12
FEW_ITEMS = 100
MOST_ENUMERATED_CELLS = 1e6
MOST_SCHEME_CELLS = 1e5
# Decimal digits in the number of schedules: up to the first, enumeration is the quickest proof;
# up to the second it is worth a try.
TINY, SMALL = 7, 24


def run_portfolio(keeper: Keeper, problem: Problem) -> None:
    """Improve the keeper's schedule and bound until it says stop."""
    board = Board(keeper, problem)
    digits = problem.job_count * np.log10(problem.machine_count + problem.may_reject)
    digits += np.log10(problem.allowed.sum(axis=1)).sum()
    if digits <= TINY and problem.job_count < 1000:
        run_tasks(keeper, [(1.0 for _ in _enumerate(board))])
        if keeper.should_stop():
            return
    space = PatternSpace.if_small(problem, board.incumbent.breakdown.makespan)
    patterns_lead = space is not None and _patterns_lead(problem, space)
    tasks = [price_tree(board, 0.3 if patterns_lead else 1.0)]
    for worker in range(thread_count(keeper)):
        search = LocalSearch(board, worker).run()
        tasks.append(_after_leads(board, search, 1.0 if worker == 0 else 0.2))
    if space is not None:
        share = 1.0 if patterns_lead else 0.2
        proof = share * (4 if space.item_count <= FEW_ITEMS / 2 else 2)
        tasks.append(_after_leads(board, PatternTree(board, space).run(), proof))
        tasks.append(_after_leads(board, PatternDives(board, space).run(), 0.7 * share))
    if problem.is_pure_makespan and problem.types_are_fixed and problem.live.sum() > 1:
        tasks.append(pooled_types(board, 0.2 if patterns_lead else 0.7))
    if problem.sizes.size <= MOST_SCHEME_CELLS:
        tasks.append(scheme_task(board))
    # Every other proof can stall; this one ends, given time.
    fits = problem.job_count * problem.machine_count <= MOST_ENUMERATED_CELLS
    if fits and (digits <= SMALL or keeper.options.method == "exact"):
        tasks.append(_after_leads(board, _enumerate(board), 0.5 if digits <= SMALL else 0.1))
    run_tasks(keeper, tasks)


def _patterns_lead(problem: Problem, space: PatternSpace) -> bool:
    """Whether the price bound is likely to be weak, and the pattern LP quick."""
    # Prices let every job have its best type, even if there are not machines enough for all.
    scarce = not problem.types_are_fixed and 2 * problem.live.sum() > problem.machine_count
    few_jobs = problem.job_count < FEW_JOBS * problem.machine_count
    return bool(scarce or few_jobs or space.item_count < FEW_ITEMS)


def _enumerate(board: Board) -> Iterator[None]:
    board.raise_bound(
        (yield from branch_and_bound(board.keeper, board.prices, board.strict_cutoff))
    )


def _after_leads(board: Board, steps: Iterator[None], share: float) -> Task:
    """Wait a little for prices to start from, then run at a steady share."""
    for _ in range(10):
        if not board.leads:
            yield 0
    for _ in steps:
        yield share
