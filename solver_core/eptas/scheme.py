"""The scheme from end to end: passes, ever finer, beside the trees that bound the guesses."""

import itertools
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

from solver_core.eptas.passes import WIDEST_GAP, Pass, Precision, run_pass
from solver_core.eptas.repacking import repack
from solver_core.eptas.tracing import trace_of
from solver_core.exact.enumeration import enumerate_all
from solver_core.model.schedule import Schedule
from solver_core.portfolio.auto import (
    FEW_JOBS,
    FEW_MACHINES,
    SHARES,
    after_root,
    configuration_space,
    is_small,
    proof_tasks,
)
from solver_core.portfolio.context import Context
from solver_core.portfolio.type_search import TypeSearch
from solver_core.run.incumbent import Incumbent, Verdict
from solver_core.run.scheduler import at_share, run_tasks
from solver_core.search.candidate import Candidate

# Up to this many jobs, even the first pass can afford to count nearly all as large.
MOST_JOBS_AT_FIRST = 60
# After this many passes in vain, a plan that branching has proven good enough is taken instead.
PATIENCE = 9
FIRST_NODES = 60  # Slices of the tree before a single pass, to give it types and a bound.
DEFAULT_EPSILON = 0.1  # For a single pass at a given gamma.
DEFAULT_GAMMA = 1.0  # For a single pass at a given epsilon.
LEAST_LARGE_SHARE = 1e-300  # Since eps ** gamma may underflow.
GUESS_GAP_DIVISOR = 4  # The trees prove a finer gap, to leave the rest to the passes.
PASS_SHARE = 4.0  # Of the time, beside `auto`'s shares for the trees: the passes give the result.
TYPE_SEARCH_SHARE = 1.0  # More finds better types for the passes, but leaves them less time.
STREAM = 2**22  # Of random numbers.
ROUNDS_PER_PASS = 3  # A pass tells more about a candidate than a round of annealing does.


@dataclass(frozen=True)
class PassParams:
    """How passes are refined. A finer pass loses less, but takes longer."""

    least_gap: float = 1e-4  # A smaller target counts as this, so that sizes still form classes.
    most_gap: float = 0.2  # A larger one counts as this.
    gap_per_eps: float = 3  # At first, so that sizes, speeds and packing may each lose eps.
    cycle: float = 3  # Passes at each eps, which differ in what counts as large.
    most_divisor: float = 4  # In the end eps is this many times smaller than at first.
    quick_share: float = 0.8  # Of the makespan, from which a job is large: few are.
    finer_share: float = 0.3  # The same for every other pass with many jobs to a machine.
    slices: float = 16  # Of annealing after the first pass; more polish it, but delay the next.
    slice_jobs: float = 20_000  # As many again for each this many jobs.
    slice_growth: float = 1.5  # With each later pass,
    growing_passes: float = 4  # for this many passes.
    free_makespan: float = 1.1  # Where the makespan costs nothing: the guess over the longest load.
    target_part: float = 0.5  # The first guess lies this part of the target gap above the bound,
    gap_part: tuple[float, float] = (0.1, 0.5)  # or this part of the present gap.


PARAMS = PassParams()


class _Guesses(Incumbent):
    """The best plan from any source, which prunes the guesses. Only its bounds are passed on."""

    def __init__(self, outer: Incumbent, known: Schedule) -> None:
        options = replace(outer.options, gap=outer.options.target_gap / GUESS_GAP_DIVISOR)
        super().__init__(outer.problem, options, outer.clock, stop=outer.stop)
        self._outer = outer
        self.offer_schedule(known)
        self.raise_bound(outer.lower_bound)

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._outer.raise_bound(bound)

    def should_stop(self) -> bool:
        is_over = self._outer.settled and self._outer.trace is not None
        return is_over or self._outer.is_out_of_time()

    def report(self, *, now: bool = False) -> None:
        self._outer.report(now=now)

    def halt(self) -> None:
        self._outer.halt()


def run_scheme(incumbent: Incumbent, known: Schedule) -> None:
    """Make passes until the target gap is proven, or one pass at a given epsilon and gamma.

    `known` is any schedule. It limits the guesses, and is the result if no pass does better.
    """
    scheme = _Scheme(incumbent, known)
    options = incumbent.options
    context, guesses = scheme.context, scheme.guesses
    tasks = proof_tasks(context, configuration_space(context))
    if options.epsilon or options.gamma:
        eps = options.epsilon or DEFAULT_EPSILON
        share = max(eps ** (options.gamma or DEFAULT_GAMMA), LEAST_LARGE_SHARE)
        steps = itertools.chain(
            itertools.islice(tasks[0], FIRST_NODES), scheme.one_pass(Precision(eps, share, True))
        )
        run_tasks(guesses, [(1.0 for _ in steps)])
    else:
        tasks.append(after_root(context, at_share(scheme.refine(), PASS_SHARE)))
        if not context.problem.types_are_fixed:
            tasks.append(TypeSearch(context).run(TYPE_SEARCH_SHARE))
        if is_small(context.problem):
            tasks.append(at_share(enumerate_all(guesses, context.prices), SHARES.enumeration))
        run_tasks(guesses, tasks)
    if incumbent.schedule is None or not (incumbent.settled or options.epsilon or options.gamma):
        scheme.give_up()
    scheme.publish()


class _Scheme:
    def __init__(self, incumbent: Incumbent, known: Schedule) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self.guesses = _Guesses(incumbent, known)
        self.context = Context(self.guesses)
        self._rng = self.context.random(STREAM)
        self._level = 0

    def refine(self) -> Iterator[None]:
        problem, options = self._problem, self._incumbent.options
        power = problem.phi if problem.power_weight else 1
        is_sparse = problem.job_count < FEW_JOBS * problem.machine_count
        for self._level in itertools.count():
            gap = min(max(options.target_gap, PARAMS.least_gap), PARAMS.most_gap)
            divisor = min(1 + self._level // PARAMS.cycle, PARAMS.most_divisor)
            eps = gap / PARAMS.gap_per_eps / power / divisor
            # With few jobs to a machine two passes in three have gamma = 2, and the third is quick.
            turn = self._level + (problem.job_count <= MOST_JOBS_AT_FIRST)
            share = PARAMS.quick_share if is_sparse or turn % 2 else PARAMS.finer_share
            share = eps**2 if is_sparse and turn % PARAMS.cycle else share
            candidate = self._candidate()
            made = yield from self._pass(candidate, Precision(eps, share))
            if made is not None:
                growth = PARAMS.slice_growth ** min(self._level, PARAMS.growing_passes)
                slices = int(PARAMS.slices * growth * (1 + problem.job_count / PARAMS.slice_jobs))
                began = self.context.clock.seconds
                for schedule in repack(
                    self._incumbent, made.packing.plan, made.packing.large, slices, self._level
                ):
                    made.seconds["Repacking"] = self.context.clock.seconds - began
                    self._offer(candidate, made, schedule, is_repacked=True)
                    yield
            if self._level >= PATIENCE and self.guesses.settled:
                self.give_up()

    def one_pass(self, precision: Precision) -> Iterator[None]:
        yield from self._pass(self._candidate(), precision)

    def give_up(self) -> None:
        """Take the plan that pruned the guesses, if it is better than any from a pass."""
        assert self.guesses.schedule is not None
        incumbent = self._incumbent
        if incumbent.offer_schedule(self.guesses.schedule) is Verdict.ACCEPTED and incumbent.trace:
            conversion = (("Every job placed by branching", incumbent.cost),)
            incumbent.trace = replace(
                incumbent.trace,
                program=None,
                configurations=(),
                conversion=conversion,
                losses=(),
                placement=None,
            )

    def publish(self) -> None:
        incumbent, trees = self._incumbent, self.context.trees
        if incumbent.trace is not None:
            incumbent.trace = replace(
                incumbent.trace,
                guesses_tried=sum(tree.visited for tree in trees),
                guesses_pruned=sum(tree.pruned for tree in trees),
                guesses_open=0 if incumbent.settled else sum(tree.open_count for tree in trees),
                target_gap=incumbent.options.target_gap,
                cost=incumbent.cost,
                lower_bound=incumbent.lower_bound,
            )

    def _candidate(self) -> Candidate:
        context, plan = self.context, self.guesses.plan
        assert plan is not None
        if not context.candidates:
            context.add(context.evaluate(plan.types, context.root), always=True)
        candidate = context.ranked()[0]
        candidate.rounds += ROUNDS_PER_PASS
        return candidate

    def _pass(
        self, candidate: Candidate, precision: Precision
    ) -> Generator[None, None, Pass | None]:
        context, problem = self.context, self._problem
        guess = max(candidate.relaxation.makespan, context.least_makespan)
        if not problem.makespan_weight:
            kinds = context.fleet.kinds_of(candidate.types)
            work = candidate.relaxation.work[kinds]
            loads = context.fleet.idle_loads[kinds] + work / problem.speeds
            guess = max(PARAMS.free_makespan * loads.max(), context.least_makespan)
        elif problem.is_pure_makespan and not precision.is_fixed:
            # A dive at the bound itself seldom ends well, and the gap allows a little more.
            drawn = min(self.guesses.gap, WIDEST_GAP) * self._rng.uniform(*PARAMS.gap_part)
            spare = max(PARAMS.target_part * self._incumbent.options.target_gap, drawn)
            guess = max(guess, context.least_makespan * (1 + spare))
        choose_types = not problem.types_are_fixed and problem.machine_count > FEW_MACHINES
        made = yield from run_pass(context, candidate, precision, guess, choose_types, self._rng)
        if made is not None:
            self._offer(candidate, made, problem.schedule(made.packing.plan), is_repacked=False)
        yield
        return made

    def _offer(
        self, candidate: Candidate, made: Pass, schedule: Schedule, is_repacked: bool
    ) -> None:
        incumbent = self._incumbent
        candidate.cost = min(candidate.cost, schedule.cost)
        self.guesses.offer_schedule(schedule)
        is_first = incumbent.trace is None
        if incumbent.offer_schedule(schedule, on_tie=is_first) is Verdict.ACCEPTED or is_first:
            incumbent.trace = trace_of(
                self._problem, made, self._level, schedule.cost if is_repacked else None
            )
            self.publish()
