"""A minimising LP on GLOP that grows column by column and restarts from its last basis."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from solver_core.model.arrays import Floats

# Told the nominal seconds of each slice of work. It may raise, which abandons the computation.
Tick = Callable[[float], None]

_SLICE_SECONDS = 0.08
# Presolve and scaling would each discard the factorised basis.
_WARM = "use_preprocessing:false use_scaling:false change_status_to_imprecise:false"
_AFRESH = "use_preprocessing:false change_status_to_imprecise:false"


class Vertex(NamedTuple):
    """An optimal basic solution. A row that holds from below has a dual of 0 or more."""

    objective: float
    values: Floats
    duals: Floats


class LinearProgram:
    """Rows and columns are known by the order in which they were added.

    Callers scale their own numbers to about 1, and keep the LP feasible with costly slack columns.
    """

    def __init__(self, tick: Tick) -> None:
        self._tick = tick
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._objective = self._solver.Objective()
        self._rows: list[pywraplp.Constraint] = []
        self._columns: list[pywraplp.Variable] = []
        self._entries = 0

    @property
    def row_count(self) -> int:
        return len(self._rows)

    @property
    def column_count(self) -> int:
        return len(self._columns)

    def add_row(self, low: float = -math.inf, high: float = math.inf) -> int:
        self._rows.append(self._solver.RowConstraint(low, high, ""))
        return len(self._rows) - 1

    def add_column(
        self, cost: float, entries: Iterable[tuple[int, float]], high: float = math.inf
    ) -> int:
        """Add a variable from 0 to `high`, with its (row, coefficient) entries."""
        column = self._solver.NumVar(0.0, high, "")
        self._columns.append(column)
        if cost:
            self._objective.SetCoefficient(column, cost)
        for row, coefficient in entries:
            self._rows[row].SetCoefficient(column, coefficient)
            self._entries += 1
        if len(self._columns) % 512 == 0:
            self._tick(512 * 8e-6)
        return len(self._columns) - 1

    def set_entry(self, row: int, column: int, coefficient: float) -> None:
        self._rows[row].SetCoefficient(self._columns[column], coefficient)
        self._entries += 1

    def set_cost(self, column: int, cost: float) -> None:
        self._objective.SetCoefficient(self._columns[column], cost)

    def limit_column(self, column: int, low: float, high: float) -> None:
        self._columns[column].SetBounds(low, high)

    def limit_row(self, row: int, low: float, high: float) -> None:
        self._rows[row].SetBounds(low, high)

    def solve(self) -> Vertex | None:
        """Return an optimum, or None if GLOP finds none, from scratch either."""
        if not self._pivot(_WARM):
            self._forget_basis()
            if not self._pivot(_AFRESH):
                return None
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return Vertex(
            response.objective_value,
            np.array(response.variable_value),
            np.array(response.dual_value),
        )

    def _pivot(self, settings: str) -> bool:
        """Run the simplex method in slices of counted pivots, so that a stop is heard."""
        loading = 1e-4 + 1.5e-7 * self._entries + 1e-6 * (self.row_count + self.column_count)
        per_pivot = 3e-6 + 1.5e-9 * self._entries + 6e-8 * self.row_count
        pivots = max(100, int(_SLICE_SECONDS / per_pivot))
        self._solver.SetSolverSpecificParametersAsString(
            f"{settings} max_number_of_iterations:{pivots}"
        )
        for _ in range(2 + 30 * (self.row_count + 100) // pivots):
            status = self._solver.Solve()
            done = self._solver.iterations()
            self._tick(loading + per_pivot * done)
            if status == pywraplp.Solver.OPTIMAL:
                return True
            if done < pivots:
                break
        return False

    def _forget_basis(self) -> None:
        model = linear_solver_pb2.MPModelProto()
        self._solver.ExportModelToProto(model)
        limits = [(row.lower_bound, row.upper_bound) for row in model.constraint]
        for row in model.constraint:
            row.lower_bound = row.upper_bound = 0  # Loading would drop a row without limits.
        solver = pywraplp.Solver.CreateSolver("GLOP")
        if solver.LoadModelFromProto(model):
            return  # It holds a number that no solver takes, so the next solve fails as well.
        self._solver, self._objective = solver, solver.Objective()
        self._rows, self._columns = list(solver.constraints()), list(solver.variables())
        for index, (low, high) in enumerate(limits):
            self.limit_row(index, low, high)
