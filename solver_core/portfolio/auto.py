"""Choosing, by the instance's shape, the tasks that work on it."""

from solver_core.portfolio.board import Board
from solver_core.portfolio.local_search import LocalSearch
from solver_core.portfolio.price_tree import price_tree
from solver_core.portfolio.scheduler import run_tasks, thread_count
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem


def run_portfolio(keeper: Keeper, problem: Problem) -> None:
    """Improve the keeper's schedule and bound until it says stop."""
    board = Board(keeper, problem)
    tasks = [price_tree(board)]
    for worker in range(thread_count(keeper)):
        tasks.append(LocalSearch(board, worker, 1.0 if worker == 0 else 0.2).task())
    run_tasks(keeper, tasks)
