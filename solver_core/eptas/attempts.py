"""Attempts at a schedule: from a box's fractional solution through LP-z, a dive and conversion."""

from collections import Counter
from dataclasses import replace

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.eptas.conversion import Conversion, Stages
from solver_core.eptas.dive import Dive
from solver_core.eptas.effort import Effort, Step
from solver_core.eptas.guesses import Box
from solver_core.eptas.milp import Milp
from solver_core.eptas.precision import Precision
from solver_core.eptas.recorder import Recorder
from solver_core.model.arrays import Ints
from solver_core.run.keeper import Keeper


class Attempts:
    """Offers the keeper every schedule that it builds. `work` is the nominal time it has taken."""

    def __init__(self, keeper: Keeper, effort: Effort, recorder: Recorder) -> None:
        self._keeper, self._effort, self._recorder = keeper, effort, recorder
        self._rng = np.random.default_rng(keeper.options.seed)
        self._dives: Counter[int] = Counter()
        self.work = 0.0

    def make(self, milp: Milp, precision: Precision, box: Box, types: Ints) -> bool:
        """Try the box with these types. True if its MILP promised more than came of it."""
        before = self._effort.work
        try:
            return self._make(milp, precision, box, types)
        finally:
            self.work += self._effort.work - before

    def _make(self, milp: Milp, precision: Precision, box: Box, types: Ints) -> bool:
        keeper, instance = self._keeper, self._keeper.instance
        offered = types[:, None] == np.arange(instance.type_count)
        typed = box.narrowed(replace(box.region, offered=offered, quotas=()))
        hopeless = keeper.cost * (1 - precision.accuracy / 10)
        with self._effort.step(Step.MILP):
            relaxed = milp.relax(typed, hopeless)
        if relaxed is None:
            return False
        model, solution = relaxed
        stages: Stages = (("LP relaxation", box.bound), ("LP-z", typed.bound))
        if keeper.schedule is None:
            self._convert(model, solution, types, precision, stages)
        noise = 0.3 if self._dives[precision.level] else 0.0
        self._dives[precision.level] += 1
        with self._effort.step(Step.DIVE):
            whole = Dive(model, precision, self._rng, noise).run(solution, hopeless)
        if whole is not None:
            self._convert(model, whole, types, precision, stages)
        return keeper.cost > typed.bound * (1 + precision.target)

    def _convert(
        self,
        model: ConfigurationLP,
        solution: Solution,
        types: Ints,
        precision: Precision,
        stages: Stages,
    ) -> None:
        value = self._keeper.instance.psi * solution.makespan + solution.value
        with self._effort.step(Step.CONVERT):
            conversion = Conversion(model, solution, types, precision, self._effort.tick)
            for schedule, later in conversion.schedules():
                if self._keeper.offer_schedule(schedule):
                    steps = (*stages, ("Whole configurations", value), *later)
                    self._recorder.conversion(model, solution, steps)
                    self._recorder.publish()
