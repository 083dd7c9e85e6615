"""Counts the scheme's work, times its steps, and ends it when the keeper says so."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum

from solver_core.run.keeper import Keeper


class Step(StrEnum):
    ROUND = "Rounding"
    GUESS = "Guessing"
    MILP = "LPs and pricing"
    DIVE = "Diving"
    CONVERT = "Conversion"


class Finished(Exception):
    """The gap is proven, the time is up, or the user has stopped the run."""


class Effort:
    """`work` is in nominal seconds, so decisions based on it are the same on every run."""

    def __init__(self, keeper: Keeper) -> None:
        self._keeper = keeper
        self._step, self._since = Step.GUESS, keeper.clock.seconds
        self._seconds = dict.fromkeys(Step, 0.0)
        self.work = 0.0
        self.makespans_tried = 0

    def tick(self, nominal_seconds: float) -> None:
        self.work += nominal_seconds
        self._keeper.clock.charge(nominal_seconds)
        if self._keeper.should_stop():
            raise Finished

    @contextmanager
    def step(self, step: Step) -> Iterator[None]:
        outer = self._switch(step)
        try:
            yield
        finally:
            self._switch(outer)

    def seconds(self) -> tuple[tuple[str, float], ...]:
        self._switch(self._step)
        return tuple((step.value, seconds) for step, seconds in self._seconds.items())

    def _switch(self, step: Step) -> Step:
        now, previous = self._keeper.clock.seconds, self._step
        self._seconds[previous] += now - self._since
        self._step, self._since = step, now
        return previous
