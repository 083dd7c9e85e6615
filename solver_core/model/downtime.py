"""When a machine stands still, and what that does to work."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from solver_core.model.tolerances import RULE_SLACK

Interval = tuple[float, float]


class Downtime:
    """One machine's intervals in order of time, joined where they touch."""

    def __init__(self, intervals: Iterable[Interval]) -> None:
        self.begins: list[float] = []
        self.ends: list[float] = []
        for begin, end in sorted(intervals):
            if self.ends and begin <= self.ends[-1]:
                self.ends[-1] = max(self.ends[-1], end)
            elif begin < end:
                self.begins.append(begin)
                self.ends.append(end)
        lengths = (end - begin for begin, end in zip(self.begins, self.ends, strict=True))
        self._lost = [0.0, *accumulate(lengths)]

    def opening(self, time: float) -> float:
        """The first moment from this one on at which the machine is up."""
        k = bisect_right(self.ends, time)
        while k < len(self.ends) and self.begins[k] <= time * (1 + RULE_SLACK):
            time = self.ends[k]
            k += 1
        return time

    def after_work(self, time: float, work: float) -> float:
        """When work that begins at this time is done."""
        k = bisect_right(self.ends, time)
        while work and k < len(self.ends) and time + work > self.begins[k] * (1 + RULE_SLACK):
            work -= max(0.0, self.begins[k] - time)
            time = self.ends[k]
            k += 1
        return time + work

    def uptime(self, time: float) -> float:
        """For how long the machine is up between 0 and this time."""
        k = bisect_right(self.ends, time)
        return (min(time, self.begins[k]) if k < len(self.ends) else time) - self._lost[k]
