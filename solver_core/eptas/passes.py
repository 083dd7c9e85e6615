"""One pass of the paper's steps on one guess, from rounding to a plan."""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import InputError
from solver_core.bounds.region import Region
from solver_core.eptas.guesses import Guess
from solver_core.eptas.job_block import JobTypes, job_types
from solver_core.eptas.lp_z import solve_lp_z
from solver_core.eptas.milp import MOST_CHOOSING, Configured, Milp
from solver_core.eptas.packing import Packing
from solver_core.eptas.rounding import round_sizes, round_speeds
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import ROUNDING
from solver_core.portfolio.context import PRECISION, Context
from solver_core.problem.problem import Problem
from solver_core.search.candidate import Candidate

LEAST_RAISED_SHARE = 0.1  # With too many large jobs, the share doubles, and to at least this.
LEAST_LARGE_SHARE = 1e-300  # Since eps ** gamma may underflow.


class Precision(NamedTuple):
    """A job is large from eps ** gamma of the makespan.

    Unless it `is_fixed`, gamma falls where the large jobs would be too many. Unless the pass
    `may_dive`, it falls until no job is large.
    """

    eps: float
    gamma: float
    is_fixed: bool = False
    may_dive: bool = True

    @classmethod
    def from_share(cls, eps: float, share: float, *, may_dive: bool = True) -> Precision:
        """With the gamma at which a job is large from this share of the makespan."""
        return cls(eps, math.log(share, eps), may_dive=may_dive)

    @property
    def large_share(self) -> float:
        """eps ** gamma, but never 0."""
        return max(self.eps**self.gamma, LEAST_LARGE_SHARE)


@dataclass(eq=False)
class Pass:
    """What a pass made. `candidate` has its plan's types, and `cost` is on the real sizes.

    `guess_cost` is about the least cost on those types at the O taken; None without a dive.
    """

    precision: Precision
    candidate: Candidate
    rounded: Problem
    packing: Packing
    cost: float
    large_from: float
    guess_cost: float | None
    saved_penalty: float
    makespans_tried: int
    seconds: dict[str, float]


def run_pass(
    context: Context, guess: Guess, precision: Precision, rng: np.random.Generator
) -> Generator[None, None, Pass | None]:
    """Round, solve LP-z and LP-y, dive for configurations, and pack.

    None if no makespan near the guess gave a solution.
    """
    problem, clock = context.problem, context.clock
    candidate, eps = guess.candidate, precision.eps
    marks = [clock.seconds]
    sizes, speeds = round_sizes(problem.sizes, eps), round_speeds(problem.speeds, eps)
    clock.charge(3e-4 + 1e-7 * sizes.size)
    marks.append(clock.seconds)
    yield
    candidate = _with_types(context, candidate, solve_lp_z(problem, speeds, candidate.types))
    if context.prices.bundles and candidate.cost == math.inf:
        context.reprice(candidate)
    chosen = job_types(context.prices, candidate, problem.longest_makespan(context.incumbent.cost))
    marks.append(clock.seconds)
    yield
    rounded = replace(problem, sizes=sizes, speeds=speeds)
    times = chosen.times(problem, sizes, candidate.types)
    guess = guess._replace(candidate=candidate)
    precision, milp = _configuration_block(context, rounded, guess, chosen, times, precision)
    if milp is None:
        configured = _without_large_jobs(context, guess, chosen.types)
        guess_cost = None
    else:
        prices = np.full(problem.type_count, np.inf)
        pools = context.prices.pools.of_kind[context.fleet.kinds_of(candidate.types)]
        prices[candidate.types] = candidate.relaxation.prices.work[pools]
        solved = yield from milp.solve(
            guess.makespan, context.incumbent.gap, eps, prices, context.usual_cost, clock, rng,
            not precision.is_fixed,
        )  # fmt: skip
        if solved is None:
            return None
        configured = solved
        candidate = _with_types(context, candidate, configured.machine_types)
        guess_cost = _cost_at(context, candidate, configured.makespan)
    marks.append(clock.seconds)
    packing = Packing(rounded, configured, chosen.types)
    clock.charge(5e-4 + 2e-7 * problem.job_count)
    steps = "Rounding", "LP-z and LP-y", "Configurations", "Packing"
    return Pass(
        precision=precision,
        candidate=candidate,
        rounded=rounded,
        packing=packing,
        cost=problem.makespan_and_cost(packing.plan)[1],
        large_from=precision.large_share * guess.makespan,
        guess_cost=guess_cost,
        saved_penalty=chosen.saved,
        makespans_tried=milp.guesses if milp else 1,
        seconds=dict(zip(steps, np.diff([*marks, clock.seconds]).tolist(), strict=True)),
    )


def _with_types(context: Context, candidate: Candidate, types: Ints) -> Candidate:
    """The candidate for these types, priced from a nearby one unless it is known."""
    if np.array_equal(types, candidate.types):
        return candidate
    known = context.candidate_for(types)
    return known or context.add(context.evaluate(types, candidate.relaxation))


def _configuration_block(
    context: Context, rounded: Problem, guess: Guess, chosen: JobTypes, times: Floats,
    precision: Precision,
) -> tuple[Precision, Milp | None]:  # fmt: skip
    """The precision that can be afforded, and the block for its large jobs if any can run."""
    is_rejected = chosen.types == REJECTED
    while precision.may_dive:
        large = (times > 0) & (times >= precision.large_share * guess.makespan)
        if not large.any():
            return precision, None
        is_open = guess.is_open and len(large) <= MOST_CHOOSING and (large | is_rejected).all()
        types = None if is_open else guess.candidate.types
        milp = Milp(rounded, types, chosen.types, large, guess.makespan)
        context.clock.charge(2e-3)
        if milp.space is not None or not milp.has_work:
            return precision, milp if milp.has_work else None
        if precision.is_fixed:
            raise InputError(
                f"At this epsilon and gamma {np.count_nonzero(large):,} jobs are large, in too "
                "many sizes or too many to a machine: raise epsilon or lower gamma"
            )
        share = max(2 * precision.large_share, LEAST_RAISED_SHARE)
        precision = Precision.from_share(precision.eps, share, may_dive=share < 1)
    longest = float(times.max(where=~is_rejected, initial=0)) * (1 + ROUNDING)
    if longest > precision.large_share * guess.makespan > 0:
        precision = Precision.from_share(precision.eps, longest / guess.makespan, may_dive=False)
    return precision, None


def _without_large_jobs(context: Context, guess: Guess, types: Ints) -> Configured:
    """A configuration is then just its r(C): the work that the prices give its machine."""
    candidate = guess.candidate
    work = candidate.relaxation.work[context.fleet.kinds_of(candidate.types)]
    places = np.where(types == REJECTED, REJECTED, UNDECIDED)
    return Configured(candidate.types, np.zeros(0, np.int64), places, work, guess.makespan)


def _cost_at(context: Context, candidate: Candidate, makespan: float) -> float:
    """What the candidate's relaxation costs when it is held to this makespan."""
    problem = context.problem
    if problem.is_pure_makespan:
        return makespan
    region = Region.of_types(context.fleet, candidate.types, makespan, makespan)
    prices = candidate.relaxation.prices
    return context.prices.relax(region, problem.ceiling, prices, PRECISION, makespan).bound
