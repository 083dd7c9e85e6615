"""Running CP-SAT so that it can be stopped."""

import threading
from collections.abc import Callable
from typing import Any

from solver_core.run.importing import import_unless_stopped


def load_cp_sat(should_stop: Callable[[], bool]) -> bool:
    return import_unless_stopped("ortools.sat.python.cp_model", should_stop)


def run_cp_sat(model: Any, should_stop: Callable[[], bool], **parameters: Any) -> tuple[Any, Any]:
    """Solve on one core, which makes the run repeatable. Return the solver and its status."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    # With its own handler CP-SAT would abort the process on Ctrl+C.
    for name, value in ({"num_workers": 1, "catch_sigint_signal": False} | parameters).items():
        setattr(solver.parameters, name, value)
    outcome: list[Any] = [cp_model.UNKNOWN]
    thread = threading.Thread(target=lambda: outcome.append(solver.solve(model)), daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not should_stop():
            thread.join(0.01)
    finally:
        # A request that comes before the search has begun is lost, so it is repeated.
        while thread.is_alive():
            solver.stop_search()
            thread.join(0.01)
    return solver, outcome[-1]
