"""A linear program with some whole variables, solved to optimality by SCIP."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from solver_core.base.arrays import Floats
from solver_core.base.progress import SLICE, Cancelled
from solver_core.run.clock import Clock
from solver_core.run.importing import POLL_SECONDS

# SCIP's tolerances are absolute, so costs are scaled to put the optimum between 1 and this.
SCALED_COST = 1e4
COST_CAP = 1e8  # Far dearer variables are never chosen, and their true costs would only add noise.
NOISE = 1e-6  # A value this close to a whole number is that number.
# For a counting clock: the nominal seconds of a node, fixed and for each coefficient.
NODE_SECONDS, COEFFICIENT_SECONDS = 1e-3, 2e-7
VARIABLE_SECONDS = 2e-5  # Likewise, for adding a variable with its coefficients.
ROOT_NODES = 20  # Setting up and the root take about as long as this many further nodes.
# With few rows and many columns, these parts of SCIP took longer than the search that they save.
_SLOW_HEURISTICS = "clique feaspump intshifting locks oneopt shiftandpropagate vbounds"
_SETTINGS = """
    numerics/feastol = 1e-7
    misc/catchctrlc = FALSE
    conflict/enable = FALSE
    presolving/maxrestarts = 0
    propagating/probing/maxprerounds = 0
    separating/maxroundsroot = 0
    separating/maxrounds = 0
""" + "".join(f"heuristics/{name}/freq = -1\n" for name in _SLOW_HEURISTICS.split())


class Limits(NamedTuple):
    """The run's clock, and the test for its end, which also sends any progress that is due."""

    clock: Clock
    should_stop: Callable[[], bool]

    def poll(self) -> None:
        """Raise Cancelled if the run is over."""
        if self.should_stop():
            raise Cancelled


class Program:
    """Variables are numbered as they are added. All are at least 0."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.model = linear_solver_pb2.MPModelProto()
        self._costs: list[float] = []

    def variable(self, *, cost: float = 0.0, whole: bool = False, most: float = math.inf) -> int:
        """Add a variable, and return its number."""
        self._limits.clock.charge(VARIABLE_SECONDS)
        if len(self._costs) % SLICE == 0:
            self._limits.poll()
        self.model.variable.add(lower_bound=0, upper_bound=most, is_integer=whole)
        self._costs.append(cost)
        return len(self._costs) - 1

    def at_most(self, terms: Mapping[int, float], value: float) -> None:
        """Add a row. Its terms are coefficients, by their variables' numbers."""
        self._row(terms, -math.inf, value)

    def at_least(self, terms: Mapping[int, float], value: float) -> None:
        """Add a row, like `at_most`."""
        self._row(terms, value, math.inf)

    def equal(self, terms: Mapping[int, float], value: float) -> None:
        """Add a row, like `at_most`."""
        self._row(terms, value, value)

    def _row(self, terms: Mapping[int, float], least: float, most: float) -> None:
        self.model.constraint.add(
            var_index=terms.keys(), coefficient=terms.values(), lower_bound=least, upper_bound=most
        )

    def minimise(self, gap: float = 0.0) -> tuple[Floats, float] | None:
        """A solution within the relative `gap` of optimal, and its value; None if there is none."""
        costs = np.array(self._costs)
        scale = float(costs.max(initial=0)) or 1.0
        while True:
            scaled = np.minimum(costs / scale * SCALED_COST, COST_CAP)
            if (values := self._solve(scaled, gap)) is None:
                return None
            value = float(scaled @ values) / SCALED_COST * scale
            if value >= scale / SCALED_COST or not (true_value := float(costs @ values)):
                return values, value
            scale = true_value

    def _solve(self, costs: Floats, gap: float) -> Floats | None:
        for variable, cost in zip(self.model.variable, costs.tolist(), strict=True):
            variable.objective_coefficient = cost
        solver = pywraplp.Solver.CreateSolver("SCIP")
        if error := solver.LoadModelFromProto(self.model):
            raise RuntimeError(f"SCIP refused the program: {error}")
        clock = self._limits.clock
        coefficients = sum(len(row.var_index) for row in self.model.constraint)
        node_seconds = NODE_SECONDS + COEFFICIENT_SECONDS * coefficients
        nodes = min(clock.remaining / node_seconds if clock.counting else math.inf, 2**60)
        solver.SetSolverSpecificParametersAsString(f"{_SETTINGS}limits/nodes = {int(nodes) + 1}")
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, gap)
        self._limits.poll()
        with ThreadPoolExecutor(1, "scip") as thread:
            solving = thread.submit(solver.Solve, parameters)
            try:
                while not wait([solving], POLL_SECONDS).done:
                    self._limits.poll()
            finally:  # Also for Ctrl+C, or an error in the caller's report of progress.
                while not wait([solving], POLL_SECONDS).done:
                    solver.InterruptSolve()  # One that comes too early is lost, so it is repeated.
        clock.charge((ROOT_NODES + solver.nodes()) * node_seconds)
        if solving.result() == solver.INFEASIBLE:
            return None
        if solving.result() != solver.OPTIMAL:
            raise Cancelled
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        values = np.array(response.variable_value)
        return np.where(abs(values - values.round()) < NOISE, values.round(), values)
