"""With a gap to prove: pass after pass, at an ever smaller eps, until one is within it.

A fine pass dives for the large jobs' configurations. In a quick one no job is large: a few large
jobs among coarse small ones are slow to dive for, and then stand in the way of repacking.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from solver_core.eptas.guesses import Guess, known_guess, may_open_types, priced_guess
from solver_core.eptas.milp import WIDEST_GAP
from solver_core.eptas.passes import Precision, run_pass
from solver_core.eptas.repacking import repack
from solver_core.eptas.run import Run
from solver_core.portfolio.auto import FEW_JOBS
from solver_core.problem.problem import Problem
from solver_core.search.candidate import Candidate

STREAM = 2**22  # Of random numbers.
QUICK, FINE = False, True


@dataclass(frozen=True)
class PassParams:
    """How passes are refined. A finer pass loses less, but takes longer."""

    least_gap: float = 1e-4  # A smaller target counts as this, so that sizes still form classes.
    most_gap: float = 0.2  # A larger one counts as this.
    gap_per_eps: float = 3  # At first, so that sizes, speeds and packing may each lose eps.
    cycle: int = 3  # Passes of one series at each eps.
    most_divisor: int = 4  # In the end eps is this many times smaller than at first.
    quick_share: float = 0.8  # Of O, from which a job is large. It is raised until none is.
    dense_share: float = 0.3  # The same in a fine pass with many jobs to a machine: few are large.
    sparse_gamma: float = 2  # In a fine pass with few jobs to a machine: nearly all are large.
    few_jobs: int = 60  # Up to this many a dive is short, and so most passes are fine ones.
    known_chance: float = 0.5  # Of guessing from a plan that branching has brought within the gap.
    patience: int = 9  # After this many passes in vain, one that it has proven is taken as it is.
    slices: float = 16  # Of annealing after the first pass; more polish it, but delay the next.
    slice_jobs: float = 20_000  # As many again for each this many jobs.
    slice_growth: float = 1.5  # With each later pass,
    growing_passes: float = 4  # for this many passes.
    target_part: float = 0.5  # The first guess lies this part of the target gap above the bound,
    gap_part: tuple[float, float] = (0.3, 0.6)  # or this part of the present gap.
    variation: float = 0.3  # Of later guesses under any other cost, in square roots of the gap.


PARAMS = PassParams()


def pass_series(run: Run) -> list[Iterator[None]]:
    """Endless series of passes, to run side by side."""
    problem = run.context.problem
    kinds: list[Iterator[bool]]
    if not _is_sparse(problem):
        kinds = [itertools.cycle([QUICK, FINE])]
    elif problem.job_count <= PARAMS.few_jobs:
        kinds = [itertools.cycle([FINE, FINE, QUICK])]
    else:
        # Here a dive takes seconds, which must not keep better types from becoming a plan.
        # A quick pass goes first, to tell the dive how wide the gap is.
        kinds = [itertools.chain([QUICK], itertools.repeat(FINE)), itertools.repeat(QUICK)]
    return [_Series(run, STREAM + k).passes(each) for k, each in enumerate(kinds)]


def _is_sparse(problem: Problem) -> bool:
    return problem.job_count < FEW_JOBS * problem.machine_count


class _Series:
    def __init__(self, run: Run, stream: int) -> None:
        self._run = run
        self._context = run.context
        self._rng = run.context.random(stream)
        self._level = 0  # The passes that ran to their end.

    def passes(self, are_fine: Iterator[bool]) -> Iterator[None]:
        """Pass after pass. One whose types are outdone is begun again, on others."""
        run = self._run
        is_fine = next(are_fine)
        for attempt in itertools.count(1):
            guess = self._guess(is_fine)
            for _ in self._pass(guess, self._precision(is_fine)):
                yield
                if run.incumbent.trace and self._is_outdone(guess.candidate):
                    break
            else:
                self._level += 1
                is_fine = next(are_fine)
            if attempt >= PARAMS.patience and run.known.settled:
                run.take_known()

    def _guess(self, is_fine: bool) -> Guess:
        context, known, rng = self._context, self._run.known, self._rng
        if not is_fine:
            return priced_guess(context)
        target = self._run.incumbent.options.target_gap
        if known.gap <= target and rng.random() < PARAMS.known_chance:
            return known_guess(context)
        # A dive at the bound itself seldom ends well, and the gap allows a little more.
        drawn = min(known.gap, WIDEST_GAP) * rng.uniform(*PARAMS.gap_part)
        spare = max(PARAMS.target_part * target, drawn)
        guess = priced_guess(context, spare, is_open=may_open_types(context))
        if context.problem.is_pure_makespan or not self._level:
            return guess
        # The cost is about flat at the best makespan, so a gap g leaves some sqrt(g) open.
        spread = PARAMS.variation * math.sqrt(min(known.gap, WIDEST_GAP))
        makespan = guess.makespan * math.exp(spread * rng.normal())
        return guess._replace(makespan=max(makespan, context.least_makespan))

    def _precision(self, is_fine: bool) -> Precision:
        problem = self._context.problem
        gap = min(max(self._run.incumbent.options.target_gap, PARAMS.least_gap), PARAMS.most_gap)
        power = problem.phi if problem.power_weight else 1
        divisor = min(1 + self._level // PARAMS.cycle, PARAMS.most_divisor)
        eps = gap / PARAMS.gap_per_eps / power / divisor
        if not is_fine:
            return Precision.from_share(eps, PARAMS.quick_share, may_dive=False)
        if _is_sparse(problem):
            return Precision(eps, PARAMS.sparse_gamma)
        return Precision.from_share(eps, PARAMS.dense_share)

    def _pass(self, guess: Guess, precision: Precision) -> Iterator[None]:
        run, context, level = self._run, self._context, self._level
        made = yield from run_pass(context, guess, precision, self._rng)
        if made is None:
            return
        run.offer(made, level)
        yield
        growth = PARAMS.slice_growth ** min(level, PARAMS.growing_passes)
        slices = int(PARAMS.slices * growth * (1 + context.problem.job_count / PARAMS.slice_jobs))
        stream = int(self._rng.integers(STREAM))
        packing, began = made.packing, context.clock.seconds
        for schedule in repack(run.incumbent, packing.plan, packing.large, slices, stream):
            made.seconds["Repacking"] = context.clock.seconds - began
            run.offer(made, level, schedule)
            yield

    def _is_outdone(self, candidate: Candidate) -> bool:
        """Whether these types cannot gain, or untried ones promise more than twice as much."""
        cost = self._run.incumbent.cost
        untried = (other.estimate for other in self._context.candidates if not other.rounds)
        lead = candidate.estimate - min(untried, default=math.inf)
        return candidate.relaxation.bound > cost or lead > max(cost - candidate.estimate, 0)
