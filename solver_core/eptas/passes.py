"""One pass of the scheme, from rounding to a plan."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.errors import InputError
from solver_core.eptas.job_block import job_types
from solver_core.eptas.lp_z import solve_lp_z
from solver_core.eptas.milp import MOST_CHOOSING, Configured, Milp
from solver_core.eptas.packing import Packing
from solver_core.eptas.rounding import round_sizes, round_speeds
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.portfolio.context import Context
from solver_core.problem.problem import Problem
from solver_core.search.candidate import Candidate

STEP_GAP_SHARE = 0.2  # Guesses rise by at least this share of the gap; less needs more dives.
WIDEST_GAP = 0.05  # A wider gap counts as this, since it says more about the plan than the bound.
LEAST_RAISED_SHARE = 0.1  # With too many large jobs, the share doubles, and to at least this.


class Precision(NamedTuple):
    """A job is large from `large_share` of the makespan: the paper's eps ** gamma.

    Unless it `is_fixed`, the share grows where the large jobs would be too many.
    """

    eps: float
    large_share: float
    is_fixed: bool = False


@dataclass
class Pass:
    """What a pass made, for its trace."""

    precision: Precision
    rounded: Problem
    packing: Packing
    large_from: float
    relaxed_cost: float
    saved_penalty: float
    guesses: int
    seconds: dict[str, float] = field(default_factory=dict)


def run_pass(
    context: Context, candidate: Candidate, precision: Precision, guess: float, choose_types: bool,
    rng: np.random.Generator,
) -> Generator[None, None, Pass | None]:  # fmt: skip
    """Round, solve LP-z, LP-y and the MILP, and pack, on the candidate's types.

    `guess` is the first makespan to try. None if no guess near it gave a solution.
    """
    problem, clock = context.problem, context.clock
    eps = precision.eps
    marks = [clock.seconds]
    sizes, speeds = round_sizes(problem.sizes, eps), round_speeds(problem.speeds, eps)
    clock.charge(3e-4 + 1e-7 * sizes.size)
    marks.append(clock.seconds)
    yield
    machine_types = solve_lp_z(problem, speeds, candidate.types)
    if (machine_types != candidate.types).any():
        candidate = context.evaluate(machine_types, candidate.relaxation)
    chosen = job_types(context.prices, candidate, problem.longest_makespan(context.incumbent.cost))
    marks.append(clock.seconds)
    yield
    configured = None
    guesses = 1
    while (
        large := chosen.large(problem, sizes, machine_types, precision.large_share * guess)
    ).any():
        is_open = choose_types and large.all() and len(large) <= MOST_CHOOSING
        milp = Milp(
            problem, sizes, speeds, None if is_open else machine_types, chosen.types, large, guess
        )
        clock.charge(2e-3)
        if milp.space is not None:
            prices = np.full(problem.type_count, np.inf)
            pools = context.prices.pools.of_kind[context.fleet.kinds_of(machine_types)]
            prices[machine_types] = candidate.relaxation.prices.work[pools]
            step = max(eps / 2, STEP_GAP_SHARE * min(context.incumbent.gap, WIDEST_GAP))
            configured = yield from milp.solve(
                guess, step, eps, prices, context.usual_cost, clock, rng, not precision.is_fixed
            )
            if configured is None:
                return None
            guesses = milp.guesses
            break
        if precision.is_fixed:
            raise InputError(
                f"At this epsilon and gamma {np.count_nonzero(large):,} jobs are large, in too "
                "many sizes or too many to a machine: raise epsilon or lower gamma"
            )
        share = max(2 * precision.large_share, LEAST_RAISED_SHARE)
        precision = precision._replace(large_share=share)
    configured = configured or _without_large_jobs(context, candidate, chosen.types, guess)
    marks.append(clock.seconds)
    rounded = replace(problem, sizes=sizes, speeds=speeds)
    packing = Packing(rounded, configured, chosen.types)
    clock.charge(5e-4 + 2e-7 * problem.job_count)
    steps = "Rounding", "LP-z and LP-y", "Configurations", "Packing"
    seconds = dict(zip(steps, np.diff([*marks, clock.seconds]).tolist(), strict=True))
    large_from = precision.large_share * guess
    return Pass(
        precision, rounded, packing, large_from, candidate.estimate, chosen.saved, guesses, seconds
    )


def _without_large_jobs(
    context: Context, candidate: Candidate, types: Ints, guess: float
) -> Configured:
    """A configuration is then just its r(C): the work that the prices give its machine."""
    work = candidate.relaxation.work[context.fleet.kinds_of(candidate.types)]
    places = np.where(types == REJECTED, REJECTED, UNDECIDED)
    return Configured(candidate.types, np.zeros(0, np.int64), places, work, guess)
