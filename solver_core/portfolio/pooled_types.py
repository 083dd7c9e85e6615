"""Closing the gap on machines of settled types, by asking CP-SAT for each job's type."""

from dataclasses import replace

import numpy as np

from solver_core.exact.cp_sat import load_cp_sat
from solver_core.exact.pooled import share_out
from solver_core.model.arrays import Ints
from solver_core.portfolio.board import Board
from solver_core.portfolio.scheduler import Task
from solver_core.search.anneal import Annealing
from solver_core.search.greedy import complete
from solver_core.search.lead import Lead
from solver_core.search.tuning import Tuner

# Loading CP-SAT takes longer than most solves, so it waits until this one has proved hard.
PATIENCE = 1.2
FIRST_EFFORT = 0.6
MOST_ROUNDS = 25
PACKING_ROUNDS = 12


def pooled_types(board: Board, share: float) -> Task:
    keeper, grid = board.keeper, board.grid
    while keeper.clock.used < PATIENCE or not board.leads:
        yield 0
    if board.problem.sizes.size > 1e6 or not load_cp_sat(keeper.should_stop):
        return
    lead, possible = board.leads[0], keeper.cost
    for round_ in range(MOST_ROUNDS):
        effort = FIRST_EFFORT * 1.5**round_
        for position, reach in (0.15, 1.0), (0.6, 0.15):
            floor, top = board.makespan_floor, min(possible, keeper.cost)
            makespan = grid.down(floor + position * (top - floor))
            if not floor * (1 - 1e-12) <= makespan < top * (1 - 1e-9):
                return
            verdict = share_out(
                board.problem, makespan, lead.plan.prices, min(reach * 1.3**round_, 1), effort,
                keeper.clock, keeper.should_stop,
            )  # fmt: skip
            yield share
            if verdict.impossible:
                board.raise_bound(grid.above(makespan))
            elif verdict.job_types is not None:
                possible = makespan
                yield from _pack(board, lead, verdict.job_types, makespan, share)


def _pack(board: Board, lead: Lead, job_types: Ints, makespan: float, share: float) -> Task:
    """Spread each type's jobs over its machines."""
    keeper, problem = board.keeper, board.problem.with_job_types(job_types)
    tuner = Tuner(problem, board.grid, np.random.default_rng(keeper.options.seed))
    best = complete(problem, lead.types)
    for rounds in range(PACKING_ROUNDS):
        if best is None:
            return
        keeper.offer_schedule(best)
        if best.cost <= makespan * (1 + 1e-9):
            return
        settings = tuner.settings(replace(lead, rounds=rounds), best, makespan)
        annealing = Annealing(
            problem, best, replace(settings, capacities=board.grid.capacities(makespan))
        )
        while annealing.steps_left:
            annealing.run(keeper.clock)
            yield share
        if annealing.best_cost < best.cost:
            best = annealing.schedule(best=True)
    if best is not None:
        keeper.offer_schedule(best)
