"""The approximation scheme as one task among the others.

Its configuration LP pools small jobs and rounds large ones, so it reaches instances that have too
many different jobs for the pattern LP, and it copes with sizes of very different magnitude.
"""

import threading
from typing import Any, cast

import numpy as np

from solver_core.portfolio.board import Board
from solver_core.portfolio.scheduler import Task
from solver_core.run.importing import import_unless_stopped
from solver_core.run.keeper import Keeper

# It starts once the seconds used, times the gap still open, reach this; or at the latest time.
PATIENCE, LATEST = 0.004, 2.0
EARLIEST = 0.25
WIDE_GAP = 0.003
SLICE = 0.02


def scheme_task(board: Board) -> Task:
    keeper = board.keeper
    while keeper.clock.used < max(EARLIEST, min(PATIENCE / max(keeper.gap, 1e-9), LATEST)):
        yield 0
    if not import_unless_stopped("solver_core.eptas.scheme", keeper.should_stop):
        return
    guest = _Guest(board)
    try:
        while guest.resume():
            yield 1.0 if keeper.gap > WIDE_GAP else 0.15
    finally:
        guest.dismiss()


class _Guest:
    """Stands in for the keeper. The scheme runs in a thread that works only between `resume` and
    its next `should_stop`, so it takes its turn like a generator."""

    def __init__(self, board: Board) -> None:
        self._keeper = board.keeper
        self.raise_bound = board.raise_bound
        self.trace = None
        self._go, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._dismissed = self._done = False
        self._failure: BaseException | None = None
        self._pause_at = 0.0
        self._thread = threading.Thread(target=self._run, name="solver")
        self._thread.start()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._keeper, name)

    def announce(self, activity: str) -> None:
        """The scheme's steps are not news in a run of another method."""

    def should_stop(self) -> bool:
        if not self._dismissed and self._keeper.clock.used >= self._pause_at:
            self._paused.release()
            self._go.acquire()
        return self._dismissed or self._keeper.should_stop()

    def resume(self) -> bool:
        """Let the scheme work for a slice. False once it has ended."""
        self._pause_at = self._keeper.clock.used + SLICE
        self._go.release()
        self._paused.acquire()
        if self._failure is not None:
            raise self._failure
        return not self._done

    def dismiss(self) -> None:
        self._dismissed = True
        self._go.release()
        self._thread.join()

    def _run(self) -> None:
        self._go.acquire()
        try:
            from solver_core.eptas.scheme import run_scheme

            with np.errstate(all="ignore"):
                run_scheme(cast(Keeper, self))
        except BaseException as failure:
            self._failure = failure
        self._done = True
        self._paused.release()
