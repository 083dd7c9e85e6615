"""Plans and bounds from CP-SAT, for small and middle problems in which the order matters."""

import itertools
from collections.abc import Generator, Iterator
from typing import Any

from solver_core.exact.cp_sat import load_cp_sat, run_cp_sat
from solver_core.exact.order_model import (
    OrderModel,
    batches,
    can_model,
    machine_pools,
    needs_starts,
    needs_tours,
)
from solver_core.model.tolerances import BOUND_MARGIN
from solver_core.problem.timed import TimedProblem
from solver_core.run.incumbent import Incumbent, Verdict

# Beyond these sizes, seconds of CP-SAT were seen to add nothing to the other engines.
MOST_JOBS = 300
MOST_MACHINES = 64
MOST_PLACES = 2500  # Jobs x lanes, where a lane is a pool of machines on one type.
MOST_HARD_PLACES = 600  # The same, with precedence or set-ups.
MOST_ARCS = 5000
MOST_PAUSES = 1000

FIRST_SECONDS = 0.2  # For one solve. A solve holds its thread, so short ones come first.
GROWTH = 1.6  # Of that time, per round.
FIRST_REACH = 0.125  # Of the way from the bound to the cutoff, for the first probe.
# Seconds per unit of CP-SAT's deterministic time, which counts little of the work on intervals.
PACE_OF_SUMS, PACE_OF_STARTS = 3.0, 10.0


def suits_cp_sat(timed: TimedProblem) -> bool:
    """Whether the problem has a model, and one that is small enough to pay."""
    is_small = 0 < timed.job_count <= MOST_JOBS and 0 < timed.machine_count <= MOST_MACHINES
    if not (is_small and len(timed.downtime) <= MOST_PAUSES and can_model(timed)):
        return False
    lanes = sum(int(timed.allowed[pool[0]].sum()) for pool in machine_pools(timed))
    arcs = lanes * (batches(timed).max() + 1) ** 2 * needs_tours(timed)
    most_places = MOST_HARD_PLACES if timed.has_precedence or timed.has_setups else MOST_PLACES
    return bool(lanes * timed.job_count <= most_places and arcs <= MOST_ARCS)


def prove_orders(incumbent: Incumbent, timed: TimedProblem) -> Iterator[None]:
    """In rounds that grow, ask for any better plan, and then for plans just above the bound."""
    if not load_cp_sat(incumbent.should_stop):
        return
    from ortools.sat.python import cp_model

    seconds, reach, seeds = FIRST_SECONDS, FIRST_REACH, itertools.count()
    pace = PACE_OF_STARTS if needs_starts(timed) else PACE_OF_SUMS

    def attempt(share: float, search: dict[str, Any]) -> Generator[None, None, Any]:
        lowest, cutoff = incumbent.lower_bound, incumbent.strict_cutoff
        limit = cutoff - (1 - share) * max(cutoff - lowest, 0)
        model = OrderModel(timed, lowest, limit)
        yield from model.build()
        incumbent.clock.charge(2e-5 * len(model.model.proto.constraints))
        solver, status = run_cp_sat(
            model.model, incumbent.clock, incumbent.should_stop, seconds, pace,
            random_seed=next(seeds), **search,
        )  # fmt: skip
        is_new = status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and (
            incumbent.offer(model.plan(solver.value)) is Verdict.ACCEPTED
        )
        beyond = max(limit, (model.most_units + 1) * model.cost_unit * (1 - BOUND_MARGIN))
        within = solver.best_objective_bound * model.cost_unit * (1 - BOUND_MARGIN)
        if status != cp_model.MODEL_INVALID:
            incumbent.raise_bound(beyond if status == cp_model.INFEASIBLE else min(within, beyond))
        yield
        return cp_model.FEASIBLE if is_new and status == cp_model.OPTIMAL else status

    for search in itertools.cycle(_searches(timed)):
        status = yield from attempt(1, search)
        if status in (cp_model.UNKNOWN, cp_model.FEASIBLE) and not incumbent.settled:
            while (status := (yield from attempt(reach, search))) == cp_model.INFEASIBLE:
                if incumbent.settled or reach == 1:
                    break
                reach = min(2 * reach, 1)
        # The model's optimum is known, and it has no better plan to give.
        if incumbent.settled or status not in (cp_model.UNKNOWN, cp_model.FEASIBLE):
            return
        seconds, reach = seconds * GROWTH, reach / 4


def _searches(timed: TimedProblem) -> list[dict[str, Any]]:
    """CP-SAT's parameters, to be taken in turn. Each closes cases that the other does not."""
    from ortools.sat.python.cp_model import PARTIAL_FIXED_SEARCH

    cuts = {"linearization_level": 2}
    if not needs_starts(timed):
        return [{"linearization_level": 1, "search_branching": PARTIAL_FIXED_SEARCH}, cuts]
    edge_finding = {
        "linearization_level": 0,
        "use_overload_checker_in_cumulative": True,
        "use_timetable_edge_finding_in_cumulative": True,
    }
    return [cuts, edge_finding]
