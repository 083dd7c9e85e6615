"""The third block: configurations supply places for large jobs and area for small ones."""

import math
from collections import Counter
from collections.abc import Iterable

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
        return True

    def aim(self, makespan: float, proven: Iterable[Configuration]) -> None:
        """Allow what fits this makespan, and refit the small area of `proven` configurations."""
        if makespan == self._makespan:
            return
        self._makespan, kinds = makespan, self._layout.kinds
        self.rooms = [float(kind.room(np.array(makespan))) for kind in kinds]
        for configuration, column in self._columns.items():
            barred = configuration.work > self.rooms[configuration.kind] * (1 + 1e-12)
            if barred != (configuration in self._barred):
                self._barred ^= {configuration}
                self._lp.limit_column(column, 0, 0 if barred else math.inf)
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
        """Commit this many machines to it; 0 lets go. Meanwhile the makespan may only rise."""
        self.fixed[configuration] = machines
        if machines == 0:
            del self.fixed[configuration]
        self._lp.limit_column(self._columns[configuration], machines, math.inf)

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
