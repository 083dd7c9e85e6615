"""Can the jobs be shared out among the types within a makespan, if a type's machines are pooled?

"No" is a proof about the real instance, since sizes are rounded down. With a type for each machine
(unrelated machines) the question is the whole problem.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.bounds.grid import TOLERANCE, Grid
from solver_core.exact.cp_sat import run_cp_sat
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.clock import Clock
from solver_core.run.problem import Problem

MOST_UNITS = 2**24
MOST_CHOICES = 6000


class Verdict(NamedTuple):
    impossible: bool
    job_types: Ints | None = None


def share_out(
    problem: Problem, makespan: float, prices: Floats, reach: float, effort: float, clock: Clock,
    should_stop: Callable[[], bool],
) -> Verdict:  # fmt: skip
    """Decide it for settled types and jobs that must all run, or give up after `effort` seconds.

    A `reach` under 1 tries only the cheaper options: quicker to a yes, but never a proof.
    """
    types = problem.allowed.argmax(axis=1)
    rooms = Grid(problem).capacities(makespan) * (1 + TOLERANCE)
    rooms -= problem.base[np.arange(len(types)), types]
    if (rooms < 0).any():
        return Verdict(True)
    pooled, largest = np.bincount(types, rooms, problem.type_count), np.full(len(prices), -1.0)
    np.maximum.at(largest, types, rooms)
    costs = np.where(problem.sizes <= largest, problem.sizes * prices, np.inf)
    least = costs.min(axis=1, keepdims=True)
    # The jobs cannot pay more than the room is worth, which rules out all dear options.
    spare = pooled @ prices * (1 + 1e-9) - least.sum()
    if spare < 0:
        return Verdict(True)
    options = costs - least <= spare * reach
    if not np.isfinite(spare) or options[options.sum(axis=1) > 1].sum() > MOST_CHOICES:
        return Verdict(False)
    exact = problem.step > 0 and pooled.max() <= MOST_UNITS * problem.step
    unit = problem.step if exact else max(pooled.max() / MOST_UNITS, 1e-300)
    sizes = (np.rint if exact else np.floor)(np.where(options, problem.sizes, 0) / unit)
    limits = np.floor(pooled / unit)
    verdict = _decide(options, sizes.astype(np.int64), limits, prices, effort, clock, should_stop)
    return verdict._replace(impossible=verdict.impossible and reach >= 1)


def _decide(
    options: Bools, sizes: Ints, limits: Floats, prices: Floats, effort: float, clock: Clock,
    should_stop: Callable[[], bool],
) -> Verdict:  # fmt: skip
    from ortools.sat.python import cp_model

    model, free = cp_model.CpModel(), options.sum(axis=1) > 1
    chosen = {
        (j, t): model.new_bool_var("") for j, t in np.argwhere(options & free[:, None]).tolist()
    }
    for j in np.flatnonzero(free).tolist():
        model.add_exactly_one(chosen[j, t] for t in np.flatnonzero(options[j]).tolist())
    rooms = (limits - sizes[~free].sum(axis=0)).astype(np.int64)
    if (rooms < 0).any():
        return Verdict(True)
    for t, room in enumerate(rooms.tolist()):
        jobs = np.flatnonzero(options[:, t] & free).tolist()
        if jobs:
            work = cp_model.LinearExpr.weighted_sum(
                [chosen[j, t] for j in jobs], sizes[jobs, t].tolist()
            )
            model.add(work <= room)
    # The objective only steers the search; the first solution ends it.
    costs = np.where(options, sizes * prices, np.inf)
    extra = np.where(options, costs - costs.min(axis=1, keepdims=True), 0)
    weights = np.rint(extra * (1000 / max(extra.max(), 1e-300))).astype(np.int64)
    model.minimize(
        cp_model.LinearExpr.weighted_sum(
            list(chosen.values()), [int(weights[key]) for key in chosen]
        )
    )
    solver, status = run_cp_sat(
        model, should_stop, max_deterministic_time=effort, stop_after_first_solution=True,
        cp_model_presolve=False, linearization_level=2,
    )  # fmt: skip
    clock.charge(0.01 + 1e-5 * len(chosen) + solver.deterministic_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Verdict(status == cp_model.INFEASIBLE)
    job_types = options.argmax(axis=1)
    for (j, t), taken in chosen.items():
        if solver.value(taken):
            job_types[j] = t
    return Verdict(False, job_types)
