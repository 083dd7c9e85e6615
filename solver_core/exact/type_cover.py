"""Whether the budget buys types that give every job that must run a machine. CP-SAT decides it."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.problem.problem import Problem
from solver_core.problem.tables import first_of_each, row_classes
from solver_core.run.clock import Clock
from solver_core.run.importing import import_unless_stopped

LARGEST_COEFFICIENT = 2**40  # Keeps the budget's sum well within CP-SAT's 64 bits.
# About how many seconds one unit of CP-SAT's deterministic time takes.
NOMINAL_SECONDS = 2.0
POLL_SECONDS = 0.01  # How soon a stop is heard.


def find_types(
    problem: Problem, clock: Clock, should_stop: Callable[[], bool]
) -> tuple[Ints | None, bool]:
    """Return such types, or None, and whether that answer is final."""
    if not import_unless_stopped("ortools.sat.python.cp_model", should_stop):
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
    if budget.limit is not None:
        # Rounding the costs down keeps every affordable choice; the others are cut off below.
        unit = 1 + budget.limit // LARGEST_COEFFICIENT
        spent = sum(budget.units[key] // unit * taken for key, taken in chosen.items())
        model.add(spent <= budget.limit // unit)
    while True:
        solver, status = _solve(model, clock, should_stop)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        picks = [key for key, taken in chosen.items() if solver.value(taken)]
        types = np.array([t for _, t in picks], dtype=np.int64)
        if budget.allows(types):
            return types, True
        model.add_bool_or(~chosen[key] for key in picks)


def _solve(model: Any, clock: Clock, should_stop: Callable[[], bool]) -> tuple[Any, Any]:
    """On one core, which makes the run repeatable. Returns the solver and its status."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # Its handler would abort the process.
    # In OR-Tools 9.15, presolve has called a feasible model infeasible and a worse solution optimal
    # (google/or-tools issues 5274 and 5293). Here "infeasible" is passed on as a proof.
    solver.parameters.cp_model_presolve = False
    if clock.counting:
        solver.parameters.max_deterministic_time = clock.remaining / NOMINAL_SECONDS
    outcome: list[Any] = [cp_model.UNKNOWN]
    thread = threading.Thread(target=lambda: outcome.append(solver.solve(model)), daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not should_stop():
            thread.join(POLL_SECONDS)
    finally:
        # A request that comes before the search has begun is lost, so it is repeated.
        while thread.is_alive():
            solver.stop_search()
            thread.join(POLL_SECONDS)
    clock.charge(1e-3 + NOMINAL_SECONDS * solver.deterministic_time)
    return solver, outcome[-1]
