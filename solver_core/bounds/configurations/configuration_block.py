"""The third block: configurations supply places for large jobs and area for small ones."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from solver_core.bounds.configurations.layout import NO_ROW, Layout
from solver_core.bounds.configurations.linear_program import LinearProgram, Vertex
from solver_core.bounds.configurations.pricing import Configuration, Pricer
from solver_core.model.arrays import Ints


class ConfigurationBlock:
    """The columns x_C generated so far. Those too long for the current makespan are held at 0.

    `fixed` counts the machines that a dive has committed to each configuration.
    """

    def __init__(
        self,
        layout: Layout,
        lp: LinearProgram,
        pricer: Pricer,
        kind_rows: list[int],
        cost_unit: float,
    ) -> None:
        self._layout, self._lp, self._pricer = layout, lp, pricer
        self._kind_rows, self._cost_unit = kind_rows, cost_unit
        self._columns: dict[Configuration, int] = {}
        self._barred: set[Configuration] = set()
        self._makespan = math.nan
        self.fixed: Counter[Configuration] = Counter()
        self.idle_rewards = [0.0] * len(layout.kinds)
        self.rooms = [math.inf] * len(layout.kinds)
        # The paper's n': a size's demand moves to small area, and area to a faster tier.
        for row in np.flatnonzero(layout.wider != NO_ROW).tolist():
            wider = int(layout.wider[row])
            lp.add_column(0, [(row, 1.0), (wider, -layout.unit[row] / layout.unit[wider])])

    def __len__(self) -> int:
        return len(self._columns)

    def add(self, configuration: Configuration) -> bool:
        if configuration in self._columns:
            return False
        entries = [(row, float(count)) for row, count in Counter(configuration.large).items()]
        entries.append((self._kind_rows[configuration.kind], 1.0))
        if configuration.small_work > 0:
            area = self._layout.kinds[configuration.kind].area
            entries.append((area, configuration.small_work / self._layout.unit[area]))
        cost = min(self._pricer.cost(configuration) / self._cost_unit, 1e9)
        self._columns[configuration] = self._lp.add_column(cost, entries)
        self._check_fit(configuration)
        return True

    def aim(self, makespan: float, proven: Iterable[Configuration]) -> None:
        """Allow what fits this makespan, and refit the small area of `proven` configurations."""
        if makespan == self._makespan:
            return
        self._makespan, kinds = makespan, self._layout.kinds
        self.rooms = [float(kind.room(np.array(makespan))) for kind in kinds]
        for configuration in self._columns:
            self._check_fit(configuration)
        for k, room in enumerate(self.rooms):
            if room >= 0:
                self.add(Configuration(k, (), 0.0, 0.0))
        for configuration in proven:
            small = self.rooms[configuration.kind] - configuration.large_work
            if self._layout.instance.psi < 1:
                small = min(small, configuration.small_work)
            if small >= 0:
                has_area = kinds[configuration.kind].area != NO_ROW
                self.add(configuration._replace(small_work=small if has_area else 0.0))

    def fix(self, configuration: Configuration, machines: int) -> None:
        """Commit this many machines to it, whatever the makespan; 0 lets go."""
        self.fixed[configuration] = machines
        if machines == 0:
            del self.fixed[configuration]
        self._set_limits(configuration)

    def reward_idle_machines(self, per_work: float) -> None:
        """Pay for empty machines, which packs the others tightly. The LP is then no relaxation."""
        for k, room in enumerate(self.rooms):
            empty = Configuration(k, (), 0.0, 0.0)
            if empty in self._columns:
                self.idle_rewards[k] = per_work * room
                cost = self._pricer.cost(empty) - self.idle_rewards[k]
                self._lp.set_cost(self._columns[empty], min(cost / self._cost_unit, 1e9))

    def unfixed_supply(self) -> Ints:
        taken = [row for configuration in self.fixed.elements() for row in configuration.large]
        return self._layout.supply - np.bincount(taken, minlength=self._layout.row_count)

    def used(self, vertex: Vertex) -> dict[Configuration, float]:
        values = vertex.values.tolist()
        return {
            configuration: values[column]
            for configuration, column in self._columns.items()
            if column < len(values) and values[column] > 1e-7
        }

    def _check_fit(self, configuration: Configuration) -> None:
        barred = configuration.work > self.rooms[configuration.kind] * (1 + 1e-12)
        if barred != (configuration in self._barred):
            self._barred ^= {configuration}
            self._set_limits(configuration)

    def _set_limits(self, configuration: Configuration) -> None:
        low = self.fixed[configuration]
        high = low if configuration in self._barred else math.inf
        self._lp.limit_column(self._columns[configuration], low, high)


def carried_over(
    source: Layout, target: Layout, configurations: Iterable[Configuration]
) -> Iterator[Configuration]:
    """Restate configurations for another layout, without the jobs that it has no place for."""
    if source is target:
        yield from configurations
        return
    rows = np.full(source.row_count, NO_ROW)
    _, here, there = np.intersect1d(source.jobs, target.jobs, True, return_indices=True)
    known = source.job_row[here] != NO_ROW
    rows[source.job_row[here][known]] = target.job_row[there][known]
    for old in configurations:
        old_kind = source.kinds[old.kind]
        # The optimism of the knapsack's cells stays, so that what fitted still fits.
        slip = 0.0
        if source.grain is target.grain:
            slip = float(source.unit[list(old.large)].sum()) - old.large_work
        for k in np.unique(target.kind_of[old_kind.machines, old_kind.type]).tolist():
            if k < 0:
                continue
            kind = target.kinds[k]
            counts = Counter(rows[list(old.large)].tolist())
            large = [
                row
                for row in sorted(counts)
                if kind.large.start <= row < kind.large.stop
                for _ in range(min(counts[row], target.supply[row]))
            ]
            work = max(float(target.unit[large].sum()) - slip, 0.0) if large else 0.0
            small = max(old.work - work, 0.0) if kind.area != NO_ROW else 0.0
            yield Configuration(k, tuple(large), work, small)
