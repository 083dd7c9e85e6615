"""Running one part of the default solver alone, with every bound that it claims on record."""

import itertools

import numpy as np
from hypothesis import reject, strategies

from solver_core import Options
from solver_core.portfolio.board import Board
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem
from solver_core.search.greedy import greedy_schedule
from tests.oracle import small_instance

instances = strategies.integers(0, 10**6).map(small_instance)


class RecordingKeeper(Keeper):
    """The real keeper drops a bound that a schedule contradicts, which would hide a false one."""

    claimed = 0.0

    def raise_bound(self, bound):
        self.claimed = max(self.claimed, bound)
        super().raise_bound(bound)


def board_for(instance, schedule=None):
    """A board that holds one schedule, by default greedy's; skips instances with nothing to do."""
    schedule = schedule or greedy_schedule(instance)
    if schedule is None or schedule.cost == 0:
        reject()
    keeper = RecordingKeeper(instance, Options(gap=0, time_limit=np.inf, reproducible=True))
    keeper.offer_schedule(schedule)
    return Board(keeper, Problem(instance))


def run(board, steps, most):
    with np.errstate(all="ignore"):
        for _ in itertools.islice(steps, most):
            if board.keeper.settled:
                break
    return board.keeper
