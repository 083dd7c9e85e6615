"""Whether the budget buys types that give every job that must run a machine. CP-SAT decides it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.exact.cp_sat import add_budget, load_cp_sat, run_cp_sat
from solver_core.problem.problem import Problem
from solver_core.problem.tables import first_of_each, row_classes
from solver_core.run.clock import Clock


def find_types(
    problem: Problem, clock: Clock, should_stop: Callable[[], bool]
) -> tuple[Ints | None, bool]:
    """Return such types, or None, and whether that answer is final."""
    if not load_cp_sat(should_stop):
        return None, False
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    budget = problem.instance.exact_budget
    chosen = {(i, t): model.new_bool_var("") for i, t in np.argwhere(problem.allowed).tolist()}
    for i, row in enumerate(problem.allowed):
        model.add_exactly_one(chosen[i, t] for t in np.flatnonzero(row).tolist())
    jobs = np.flatnonzero(np.isinf(problem.penalties))
    runs = np.isfinite(problem.sizes[jobs])
    present: dict[tuple[int, int], Any] = {}
    for k in first_of_each(row_classes(problem.job_sets[jobs], np.packbits(runs, axis=1))).tolist():
        needs = [(int(problem.job_sets[jobs[k]]), t) for t in np.flatnonzero(runs[k]).tolist()]
        for row, t in (need for need in needs if need not in present):
            present[row, t] = model.new_bool_var("")
            machines = np.flatnonzero(problem.sets[row] & problem.allowed[:, t]).tolist()
            model.add_bool_or([~present[row, t], *(chosen[i, t] for i in machines)])
        model.add_bool_or(present[need] for need in needs)
    add_budget(model, budget, chosen)  # What its rounding lets through is cut off below.
    while True:
        solver, status = run_cp_sat(model, clock, should_stop)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        picks = [key for key, taken in chosen.items() if solver.value(taken)]
        types = np.array([t for _, t in picks], dtype=np.int64)
        if budget.allows(types):
            return types, True
        model.add_bool_or(~chosen[key] for key in picks)
