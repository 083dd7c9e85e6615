"""Running CP-SAT so that it hears a stop, obeys the clock, and its verdicts can be passed on."""

import math
import threading
from collections.abc import Callable
from typing import Any

from solver_core.model.budget import Budget
from solver_core.run.clock import Clock
from solver_core.run.importing import import_unless_stopped

LARGEST_COEFFICIENT = 2**40  # Keeps a sum well within CP-SAT's 64 bits.
# About how many seconds one unit of CP-SAT's deterministic time takes: the default `pace`.
NOMINAL_SECONDS = 2.0
POLL_SECONDS = 0.01  # How soon a stop is heard.


def load_cp_sat(should_stop: Callable[[], bool]) -> bool:
    """Import it, which takes up to a second. False if stopped meanwhile."""
    return import_unless_stopped("ortools.sat.python.cp_model", should_stop)


def add_budget(model: Any, budget: Budget, chosen: dict[tuple[int, int], Any]) -> None:
    """Limit the spend on (machine, type). Costs are rounded down, so no choice is lost."""
    if budget.limit is not None:
        unit = 1 + budget.limit // LARGEST_COEFFICIENT
        spent = sum(budget.units[key] // unit * taken for key, taken in chosen.items())
        model.add(spent <= budget.limit // unit)


def run_cp_sat(
    model: Any,
    clock: Clock,
    should_stop: Callable[[], bool],
    seconds: float = math.inf,
    pace: float = NOMINAL_SECONDS,
    **parameters: Any,
) -> tuple[Any, Any]:
    """On one core, which makes the run repeatable. Returns the solver and its status."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # Its handler would abort the process.
    # In OR-Tools 9.15, presolve has called a feasible model infeasible and a worse solution optimal
    # (google/or-tools issues 5274 and 5293). Here both verdicts are passed on as proofs.
    solver.parameters.cp_model_presolve = False
    if clock.counting:
        solver.parameters.max_deterministic_time = min(seconds, clock.remaining) / pace
    else:
        solver.parameters.max_time_in_seconds = seconds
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
    clock.charge(1e-3 + pace * solver.deterministic_time)
    return solver, outcome[-1]
