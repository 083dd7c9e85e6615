"""Attempts at a schedule: from a box's fractional solution through LP-z, a dive and conversion."""

import math
from collections import Counter
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.eptas.branching import machine_counts
from solver_core.eptas.conversion import Conversion, Stages
from solver_core.eptas.dive import Dive
from solver_core.eptas.effort import Effort, Step
from solver_core.eptas.guesses import Box
from solver_core.eptas.job_dive import decide_larger_jobs
from solver_core.eptas.ladder import Rung
from solver_core.eptas.lp_z import whole_types
from solver_core.eptas.recorder import Recorder
from solver_core.model.arrays import Ints
from solver_core.run.keeper import Keeper

_DEAD_ENDS = 3
_MOST_JOB_STEPS = 16
_FUTILE_JOB_STEPS = 4  # so many in a row without a better schedule end a dive on jobs


class _Trial(NamedTuple):
    rung: Rung
    model: ConfigurationLP
    types: Ints
    stages: Stages


class Attempts:
    """Offers the keeper every schedule that it builds. `work` is the nominal time it has taken."""

    def __init__(self, keeper: Keeper, effort: Effort, recorder: Recorder) -> None:
        self._keeper, self._effort, self._recorder = keeper, effort, recorder
        self._rng = np.random.default_rng(keeper.options.seed)
        self._dives: Counter[int] = Counter()
        self._tried: set[tuple[int, bytes]] = set()
        self.work = 0.0

    def is_new(self, level: int, types: Ints) -> bool:
        return (level, types.tobytes()) not in self._tried

    def make_rough(self, rung: Rung, box: Box) -> None:
        """Go once from the box to a schedule, so that an early stop finds one."""
        with self._effort.step(Step.MILP):
            relaxed = rung.milp.relax(box, math.inf)
        if relaxed is not None:
            model, solution = relaxed
            counts = machine_counts(model.layout, solution)
            types = whole_types(model.layout, box.region.offered, counts)
            if types is not None:
                self._make(rung, box, types)

    def make(self, rung: Rung, box: Box, types: Ints) -> float:
        """Try the box with these types, and return the cost that their relaxation promised."""
        before = self._effort.work
        self._tried.add((rung.precision.level, types.tobytes()))
        try:
            return self._make(rung, box, types)
        finally:
            self.work += self._effort.work - before

    def _make(self, rung: Rung, box: Box, types: Ints) -> float:
        keeper, precision = self._keeper, rung.precision
        offered = types[:, None] == np.arange(keeper.instance.type_count)
        typed = narrowed = box.narrowed(replace(box.region, offered=offered, quotas=()))
        costs = [math.nan] * _FUTILE_JOB_STEPS
        while len(costs) < _MOST_JOB_STEPS and costs[-_FUTILE_JOB_STEPS] != keeper.cost:
            costs.append(keeper.cost)
            with self._effort.step(Step.MILP if narrowed is typed else Step.DIVE):
                relaxed = rung.milp.relax(narrowed, keeper.cost * (1 - precision.accuracy / 10))
            if relaxed is None:
                break
            model, solution = relaxed
            trial = _Trial(
                rung, model, types, (("LP relaxation", box.bound), ("LP-z", typed.bound))
            )
            goal = typed.bound * (1 + max(precision.target, precision.accuracy / 2))
            if not self._dive(trial, solution, goal) or keeper.cost <= goal:
                break
            harmless = precision.accuracy / 4 * model.layout.scale.typical_load
            shares = model.jobs.shares(solution.vertex)
            region = decide_larger_jobs(narrowed.region, model.layout, shares, harmless)
            if region is None:
                break
            narrowed = narrowed.narrowed(region)
        return typed.bound

    def _dive(self, trial: _Trial, solution: Solution, goal: float) -> bool:
        """Convert the ends of a dive. True if on the last of them LP-y lost the most."""
        precision, blames_lp_y = trial.rung.precision, False
        if self._keeper.schedule is None:
            self._convert(trial, solution)
        dive = Dive(trial.model, solution, precision, self._rng, self._dives[precision.level])
        self._dives[precision.level] += 1
        ends = dive.solutions(_DEAD_ENDS * (1 + precision.level))
        with self._effort.step(Step.DIVE), closing(ends):
            for end in ends:
                blames_lp_y = self._convert(trial, end)
                if self._keeper.cost <= goal:
                    break
        return blames_lp_y

    def _convert(self, trial: _Trial, solution: Solution) -> bool:
        """Offer the solution's schedules. True if they fall short mainly because of LP-y."""
        rung, model, types, earlier = trial
        least = math.inf
        value = self._keeper.instance.psi * solution.makespan + solution.cost
        with self._effort.step(Step.CONVERT):
            conversion = Conversion(model, solution, types, rung.precision, self._effort.tick)
            for schedule, later in conversion.schedules():
                least = min(least, schedule.cost)
                if self._keeper.offer_schedule(schedule):
                    stages = (*earlier, ("Configurations", value), *later)
                    self._recorder.conversion(rung, model, solution, stages)
                    self._recorder.publish()
        after_lp_y = dict(later)["LP-y"]
        return after_lp_y - value > max(least - after_lp_y, rung.precision.accuracy / 4 * value)
