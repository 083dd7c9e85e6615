"""The first block: machines take types within the budget (the paper's z and m)."""

import math

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.linear_program import LinearProgram, Vertex
from solver_core.bounds.configurations.region import Region
from solver_core.model.arrays import Floats

QuotaKey = tuple[tuple[int, ...], int]  # machines, type


class MachineBlock:
    """A row per kind equates its configurations with its machines, m(s, t).

    `slack` lists the columns that let a row be broken at a price, which the master sets.
    """

    def __init__(self, layout: Layout, lp: LinearProgram) -> None:
        self._layout, self._lp = layout, lp
        instance, kind_of = layout.instance, layout.kind_of
        possible = kind_of >= 0
        self._settled = possible & (possible.sum(axis=1, keepdims=True) == 1)
        counts = np.bincount(kind_of[self._settled], minlength=len(layout.kinds)).tolist()
        self.kind_rows = [lp.add_row(count, count) for count in counts]
        self.slack = [
            lp.add_column(0, [(row, 1.0)])
            for row, kind in zip(self.kind_rows, layout.kinds, strict=True)
            if kind.base > 0 or kind.low > 0
        ]
        self._open = possible & ~self._settled
        self._offered = self._open.copy()
        costs = np.where(possible, instance.activation_costs, np.inf)
        cheapest = costs.min(axis=1, keepdims=True)
        spare = max(instance.budget - float(cheapest.sum()), 0.0)
        extras = np.where(self._open, costs - cheapest, 0.0)
        affordable = extras[(extras > 0) & (extras <= spare)]
        self._money = float(affordable.mean()) if len(affordable) else 1.0
        self._budget_row = lp.add_row(high=spare / self._money)
        self.slack.append(lp.add_column(0, [(self._budget_row, -1.0)]))
        self._columns = np.full(kind_of.shape, -1)
        for i in np.flatnonzero(self._open.any(axis=1)).tolist():
            one_type = lp.add_row(1, 1)
            for t in np.flatnonzero(self._open[i]).tolist():
                price = min(float(extras[i, t]) / self._money, 1e6)
                kind_row = self.kind_rows[kind_of[i, t]]
                entries = [(one_type, 1.0), (kind_row, -1.0), (self._budget_row, price)]
                self._columns[i, t] = lp.add_column(0, entries)
        self._quota_rows: dict[QuotaKey, int] = {}
        self._active: list[QuotaKey] = []

    def restrict(self, region: Region) -> None:
        offered = self._open & region.offered
        for i, t in np.argwhere(offered != self._offered).tolist():
            self._lp.limit_column(self._columns[i, t], 0, math.inf if offered[i, t] else 0)
        self._offered = offered
        for key in self._active:
            self._lp.limit_row(self._quota_rows[key], -math.inf, math.inf)
        self._active = [(quota.machines, quota.type) for quota in region.quotas]
        for machines, t, least, most in region.quotas:
            given = int(self._settled[list(machines), t].sum())
            self._lp.limit_row(self._quota_row((machines, t)), least - given, most - given)

    def shares(self, vertex: Vertex) -> Floats:
        """Machines x types: the solution's z."""
        return np.where(self._open, vertex.values[self._columns], self._settled).clip(0, 1)

    def budget_price(self, vertex: Vertex) -> float:
        return max(-float(vertex.duals[self._budget_row]), 0.0) / self._money

    def quota_prices(self, vertex: Vertex) -> dict[QuotaKey, float]:
        return {key: float(vertex.duals[self._quota_rows[key]]) for key in self._active}

    def _quota_row(self, key: QuotaKey) -> int:
        if key not in self._quota_rows:
            row = self._quota_rows[key] = self._lp.add_row()
            for column in self._columns[list(key[0]), key[1]].tolist():
                if column >= 0:
                    self._lp.set_entry(row, column, 1.0)
            self.slack += [self._lp.add_column(0, [(row, sign)]) for sign in (1.0, -1.0)]
        return self._quota_rows[key]
