"""The time limit, in seconds or in counted work."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Tells how much of the limit is used.

    Algorithms `charge` their work in nominal seconds, computed from counts (steps, pivots, table
    cells). A counting clock runs on those charges alone, so it reads the same under any load.
    """

    def __init__(self, limit: float, counting: bool) -> None:
        self.limit = limit
        self.counting = counting
        self._started = time.perf_counter()
        self._paused_at: float | None = None
        self._work = 0.0

    @property
    def seconds(self) -> float:
        """Real time, for reports. Decisions use `used`."""
        return (self._paused_at or time.perf_counter()) - self._started

    @property
    def used(self) -> float:
        """The seconds that count against the limit: charged if counting, otherwise real."""
        return self._work if self.counting else self.seconds

    @property
    def remaining(self) -> float:
        """What is left of the limit, and never less than 0."""
        return max(0.0, self.limit - self.used)

    def charge(self, nominal_seconds: float) -> None:
        """Count work that was just done.

        Callers write their estimate in place, as a fixed time plus a time per step or cell. It only
        has to be about right: it sets how long a reproducible run takes, and how its tasks share
        the time.
        """
        self._work += nominal_seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave this block's real time out, as for compiling."""
        paused_at = self._paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - paused_at
            self._paused_at = None

    @contextmanager
    def until(self, earlier_limit: float) -> Iterator[None]:
        """Keep the rest of the limit for what comes after this block."""
        limit, self.limit = self.limit, min(self.limit, earlier_limit)
        try:
            yield
        finally:
            self.limit = limit
