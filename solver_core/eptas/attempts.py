"""Attempts at a schedule: from a box's fractional solution through LP-z, a dive and conversion."""

from collections import Counter
from contextlib import closing
from dataclasses import replace

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.eptas.conversion import Conversion, Stages
from solver_core.eptas.dive import Dive
from solver_core.eptas.effort import Effort, Step
from solver_core.eptas.guesses import Box
from solver_core.eptas.ladder import Rung
from solver_core.eptas.recorder import Recorder
from solver_core.model.arrays import Ints
from solver_core.run.keeper import Keeper

_DEAD_ENDS = 3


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

    def make(self, rung: Rung, box: Box, types: Ints) -> float:
        """Try the box with these types, and return the cost that their relaxation promised."""
        before = self._effort.work
        self._tried.add((rung.precision.level, types.tobytes()))
        try:
            return self._make(rung, box, types)
        finally:
            self.work += self._effort.work - before

    def _make(self, rung: Rung, box: Box, types: Ints) -> float:
        keeper, instance = self._keeper, self._keeper.instance
        milp, precision = rung.milp, rung.precision
        offered = types[:, None] == np.arange(instance.type_count)
        typed = box.narrowed(replace(box.region, offered=offered, quotas=()))
        hopeless = keeper.cost * (1 - precision.accuracy / 10)
        with self._effort.step(Step.MILP):
            relaxed = milp.relax(typed, hopeless)
        if relaxed is None:
            return typed.bound
        model, solution = relaxed
        stages: Stages = (("LP relaxation", box.bound), ("LP-z", typed.bound))
        if keeper.schedule is None:
            self._convert(model, solution, types, rung, stages)
        dive = Dive(model, solution, precision, self._rng, self._dives[precision.level])
        self._dives[precision.level] += 1
        goal = typed.bound * (1 + precision.target)
        with (
            self._effort.step(Step.DIVE),
            closing(dive.solutions(_DEAD_ENDS * (1 + precision.level))) as ends,
        ):
            for end in ends:
                self._convert(model, end, types, rung, stages)
                if keeper.cost <= goal:
                    break
        return typed.bound

    def _convert(
        self,
        model: ConfigurationLP,
        solution: Solution,
        types: Ints,
        rung: Rung,
        stages: Stages,
    ) -> None:
        value = self._keeper.instance.psi * solution.makespan + solution.cost
        with self._effort.step(Step.CONVERT):
            conversion = Conversion(model, solution, types, rung.precision, self._effort.tick)
            for schedule, later in conversion.schedules():
                if self._keeper.offer_schedule(schedule):
                    steps = (*stages, ("Whole configurations", value), *later)
                    self._recorder.conversion(rung, model, solution, steps)
                    self._recorder.publish()
