"""The second block: jobs go to types or are rejected (the paper's y)."""

import numpy as np

from solver_core.bounds.configurations.layout import NO_ROW, Layout
from solver_core.bounds.configurations.linear_program import LinearProgram, Vertex
from solver_core.model.arrays import Floats, Ints

# Both are per type, since pricing has to settle a price for each.
_FEW_CLASSES = 50
_BUNDLES = 8
_FEW_OPTIONS = 6


def option_costs(layout: Layout, prices: Floats) -> Floats:
    """Free jobs x options: what each job pays on each type, and last its penalty."""
    costs = np.empty((len(layout.jobs), layout.instance.type_count + 1))
    # The 1 appended for NO_ROW meets an infinite size.
    np.multiply(np.append(prices, 1.0)[layout.job_row], layout.sizes, out=costs[:, :-1])
    costs[:, -1] = layout.penalties
    return costs


class JobBlock:
    """Every job starts at a default option, and a column moves a group of jobs to others.

    Equal jobs form a group. Jobs that are small everywhere are bundled into a few groups whose
    columns come from pricing, so the LP does not grow with their number.
    """

    def __init__(self, layout: Layout, lp: LinearProgram, cost_unit: float) -> None:
        self._layout, self._lp, self._cost_unit = layout, lp, cost_unit
        types = layout.instance.type_count
        self._is_open = np.isfinite(np.column_stack([layout.sizes, layout.penalties]))
        self._default = np.where(self._is_open[:, :-1].any(1), layout.sizes.argmin(1), types)
        demand, self.constant = self._demand(np.arange(len(layout.jobs)), self._default)
        for amount in demand.tolist():
            lp.add_row(low=amount)
        self._moves: list[tuple[int, Ints, Ints]] = []  # column, jobs, their options
        self._known: set[tuple[int, bytes]] = set()
        self._rows: list[int] = []
        self._groups, classes = self._form_groups()
        for g, jobs in enumerate(self._groups):
            options = np.flatnonzero(self._is_open[jobs[0]])
            self._rows.append(NO_ROW if g < classes and len(options) == 2 else lp.add_row(high=1))
            if g < classes and len(options) <= _FEW_OPTIONS:
                for option in options.tolist():
                    self._add_move(g, np.full(len(jobs), option))
        self._members = np.concatenate([np.zeros(0, np.int64), *self._groups])
        self._starts = np.cumsum([0, *map(len, self._groups)])[:-1]

    def add_best_moves(self, costs: Floats, own_costs: Floats, vertex: Vertex) -> int:
        """Add each group's best move under `costs`, if it pays under the LP's `own_costs`."""
        if not self._groups:
            return 0
        members, rows = self._members, np.array(self._rows)
        best = costs.argmin(axis=1)
        change = own_costs[members, best[members]] - own_costs[members, self._default[members]]
        reduced = np.add.reduceat(change, self._starts) / self._cost_unit - vertex.duals[rows]
        paying = np.flatnonzero((reduced < -1e-8) & (rows != NO_ROW)).tolist()
        return sum(self._add_move(g, best[self._groups[g]]) for g in paying)

    def shares(self, vertex: Vertex) -> Floats:
        """Free jobs x options: the solution's y."""
        shares = np.zeros(self._is_open.shape)
        shares[np.arange(len(shares)), self._default] = 1
        for column, jobs, options in self._moves:
            if column < len(vertex.values) and vertex.values[column] > 1e-9:
                shares[jobs, options] += vertex.values[column]
                shares[jobs, self._default[jobs]] -= vertex.values[column]
        return shares.clip(0, 1)

    def _form_groups(self) -> tuple[list[Ints], int]:
        """Group the jobs with a choice: classes of equal jobs, then bundles. Count the classes."""
        layout = self._layout
        choosing = np.flatnonzero(self._is_open.sum(axis=1) > 1)
        alone = np.append(layout.is_size, False)[layout.job_row[choosing]].any(axis=1)
        types = min(max(int(layout.is_usable.sum()), 3), 30)
        if len(np.unique(layout.job_class[choosing[~alone]])) <= _FEW_CLASSES * types:
            alone[:] = True
        listed = choosing[alone]
        listed = listed[np.argsort(layout.job_class[listed], kind="stable")]
        cuts = np.flatnonzero(np.diff(layout.job_class[listed])) + 1
        classes = np.split(listed, cuts) if len(listed) else []
        rest = choosing[~alone]
        if len(rest) == 0:
            return classes, len(classes)
        # Jobs that leave their default at similar prices belong together.
        sizes = np.sort(layout.sizes[rest], axis=1)
        rival = sizes[:, 1] if np.isfinite(sizes[:, 1:]).any() else layout.penalties[rest]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rest = rest[np.lexsort((rival / sizes[:, 0], self._default[rest]))]
        return classes + np.array_split(rest, _BUNDLES * types), len(classes)

    def _demand(self, jobs: Ints, options: Ints) -> tuple[Floats, float]:
        """What these jobs ask of each row under these options, and the penalties they pay."""
        layout = self._layout
        placed = options < layout.instance.type_count
        where = jobs[placed], options[placed]
        work = np.bincount(layout.job_row[where], layout.sizes[where], layout.row_count)
        return work / layout.unit, float(layout.penalties[jobs[~placed]].sum())

    def _add_move(self, group: int, options: Ints) -> bool:
        jobs = self._groups[group]
        moved = (options != self._default[jobs]) & self._is_open[jobs, options]
        key = group, options.astype(np.int16).tobytes()
        if key in self._known or not moved.any():
            return False
        self._known.add(key)
        jobs, options = jobs[moved], options[moved]
        before, old_penalty = self._demand(jobs, self._default[jobs])
        after, penalty = self._demand(jobs, options)
        rows = np.flatnonzero(before != after)
        entries = list(zip(rows.tolist(), (before - after)[rows].tolist(), strict=True))
        if self._rows[group] != NO_ROW:
            entries.append((self._rows[group], 1.0))
        high = 1.0 if self._rows[group] == NO_ROW else np.inf
        column = self._lp.add_column((penalty - old_penalty) / self._cost_unit, entries, high)
        self._moves.append((column, jobs, options))
        return True
