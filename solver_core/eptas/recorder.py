"""Collects the trace of a run."""

from collections import defaultdict

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.eptas.configurations import heavy_configurations
from solver_core.eptas.conversion import Stages
from solver_core.eptas.effort import Effort
from solver_core.eptas.ladder import Rung
from solver_core.eptas.precision import Precision
from solver_core.model.arrays import Floats
from solver_core.model.trace import SchemeTrace, TracedConfiguration, TracedProgram, TracedRounding
from solver_core.run.keeper import Keeper

_SAMPLE = 200


class Recorder:
    def __init__(self, keeper: Keeper, effort: Effort) -> None:
        self._keeper, self._effort = keeper, effort
        self._rung: tuple[Precision, TracedRounding, TracedRounding] | None = None
        self._program: TracedProgram | None = None
        self._configurations: tuple[TracedConfiguration, ...] = ()
        self._stages: Stages = ()
        self.tried = self.pruned = self.open = 0

    def guess(self, rung: Rung) -> None:
        self.tried += 1
        if self._rung is None:
            self._note(rung)

    def conversion(
        self, rung: Rung, model: ConfigurationLP, solution: Solution, stages: Stages
    ) -> None:
        """Note where the best schedule came from."""
        layout, instance = model.layout, model.layout.instance
        self._note(rung)
        self._stages = stages
        self._program = TracedProgram(
            model.lp.row_count,
            model.lp.column_count,
            len(model.configurations),
            instance.psi * solution.makespan + solution.cost,
            solution.makespan if instance.psi > 0 else None,
        )
        heavy = {c[:2] for c in heavy_configurations(layout, solution, rung.precision.eps)}
        traced = []
        for configuration, count in _merged(solution.configurations).items():
            kind = layout.kinds[configuration.kind]
            large = layout.unit[list(configuration.large[::-1])] / kind.speed
            traced.append(
                TracedConfiguration(
                    instance.type_names[kind.type],
                    kind.speed,
                    round(count, 6),
                    kind.base / kind.speed,
                    tuple(large.tolist()),
                    configuration.small_work / kind.speed,
                    (configuration.kind, configuration.large) in heavy,
                )
            )
        self._configurations = tuple(sorted(traced, key=lambda c: (c.type_name, -c.speed, -c.load)))

    def enumeration(self, cost: float) -> None:
        """Note that the best schedule is a leaf of the branching, which needs no conversion."""
        self._program, self._configurations = None, ()
        self._stages = (("Every job placed by branching", cost),)

    def publish(self) -> None:
        if self._rung is None:
            return
        keeper, (precision, sizes, speeds) = self._keeper, self._rung
        keeper.trace = SchemeTrace(
            eps=precision.eps,
            gamma=precision.gamma,
            refinements=precision.level,
            sizes=sizes,
            speeds=speeds,
            guesses_tried=self.tried,
            guesses_pruned=self.pruned,
            guesses_open=self.open,
            makespans_tried=self._effort.makespans_tried,
            program=self._program,
            configurations=self._configurations,
            conversion=self._stages,
            seconds=self._effort.seconds(),
            target_gap=keeper.options.target_gap,
            cost=None if keeper.schedule is None else keeper.cost,
            lower_bound=keeper.lower_bound,
        )

    def _note(self, rung: Rung) -> None:
        if self._rung is None or self._rung[0] != rung.precision:
            instance, rounded = self._keeper.instance, rung.rounded
            speeds = _compare(instance.speeds[:, None], rounded.speeds[:, None])
            self._rung = rung.precision, _compare(instance.sizes, rounded.sizes), speeds


def _merged(counts: dict[Configuration, float]) -> dict[Configuration, float]:
    """Join configurations that differ only in their room for small jobs, at its mean."""
    alike: dict[tuple[int, tuple[int, ...]], list[Configuration]] = defaultdict(list)
    for configuration in counts:
        alike[configuration.kind, configuration.large].append(configuration)
    merged = {}
    for group in alike.values():
        total = sum(counts[c] for c in group)
        small_work = sum(counts[c] * c.small_work for c in group) / total
        merged[group[0]._replace(small_work=small_work)] = total
    return merged


def _compare(real: Floats, rounded: Floats) -> TracedRounding:
    """Values are counted column by column, as they are rounded."""
    before, after = (
        sum(int(np.isfinite(np.unique(column)).sum()) for column in table.T)
        for table in (real, rounded)
    )
    finite = np.isfinite(real)
    stride = max(1, int(finite.sum()) // _SAMPLE)
    pairs = zip(real[finite][::stride].tolist(), rounded[finite][::stride].tolist(), strict=True)
    return TracedRounding(before, after, tuple(sorted(pairs)))
