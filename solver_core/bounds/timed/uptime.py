"""How long machines can work. Every figure errs towards more, so that bounds stay true."""

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.bounds.simple import SAFETY
from solver_core.model.tolerances import BOUND_MARGIN, RULE_SLACK
from solver_core.problem.timed import TimedProblem


class Uptime:
    """The machines' time after `busy` and outside downtime, each with an `advance` if given."""

    def __init__(self, timed: TimedProblem, advance: Floats | float = 0.0) -> None:
        is_working = (timed.allowed & timed.live).any(axis=1)
        self.speeds = timed.speeds * is_working  # 0 for a machine that can run no job
        self._begins = timed.busy - advance
        self._owners = np.arange(timed.machine_count).repeat(np.diff(timed.down_starts))
        earliest = np.maximum(timed.busy, self._begins)[self._owners]
        self._stops = np.maximum(timed.downtime[:, 0] * (1 + RULE_SLACK), earliest)
        self._resumes = np.maximum(timed.downtime[:, 1], self._stops)
        self._beyond = 2 * timed.horizon + 1

    def until(self, time: float) -> Floats:
        """Per machine, for how long it is up before this time."""
        pauses = np.clip(time, self._stops, self._resumes) - self._stops
        lost = np.bincount(self._owners, pauses, len(self._begins))
        return np.maximum((time - self._begins) / SAFETY + time * BOUND_MARGIN - lost, 0)

    def finish(self, rates: Floats, starts: Floats | float, work: Floats | float) -> Floats:
        """No sooner do machines that work at these rates get through this work, from each start."""
        moments = np.concatenate([self._begins, self._stops, self._resumes])
        changes = np.concatenate([rates, -rates[self._owners], rates[self._owners]])
        order = np.argsort(moments, kind="stable")
        moments = np.append(moments[order], moments.max() + self._beyond)
        totals = np.cumsum(changes[order]) + rates.sum() * BOUND_MARGIN
        done = np.append(0, np.cumsum(totals * np.diff(moments)))
        goals = (np.interp(starts, moments, done) + work) * SAFETY
        return np.asarray(np.interp(goals, done, moments) - abs(moments[0]) * BOUND_MARGIN)
