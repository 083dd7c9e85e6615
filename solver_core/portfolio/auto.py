"""Choosing, by the instance's shape, the tasks that work on it."""

from collections.abc import Iterator

from solver_core.bounds.patterns.space import PatternSpace
from solver_core.portfolio.pattern_dives import PatternDives
from solver_core.portfolio.pattern_tree import PatternTree
from solver_core.portfolio.board import Board
from solver_core.portfolio.local_search import LocalSearch
from solver_core.portfolio.price_tree import price_tree
from solver_core.portfolio.scheduler import Task, run_tasks, thread_count
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem


def run_portfolio(keeper: Keeper, problem: Problem) -> None:
    """Improve the keeper's schedule and bound until it says stop."""
    board = Board(keeper, problem)
    tasks = [price_tree(board)]
    for worker in range(thread_count(keeper)):
        tasks.append(LocalSearch(board, worker, 1.0 if worker == 0 else 0.2).task())
    space = PatternSpace.if_small(problem, board.incumbent.breakdown.makespan)
    if space is not None:
        share = 1.0 if problem.job_count < 12 * problem.machine_count or space.item_count < 100 else 0.2
        tasks.append(_after_leads(board, PatternTree(board, space).run(), 1.5 * share))
        tasks.append(_after_leads(board, PatternDives(board, space).run(), share))
    run_tasks(keeper, tasks)


def _after_leads(board: Board, steps: Iterator[None], share: float) -> Task:
    """Wait a little for prices to start from, then run at a steady share."""
    for _ in range(10):
        if not board.leads:
            yield 0
    for _ in steps:
        yield share
