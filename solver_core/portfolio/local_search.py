"""Round after round of annealing, on the most promising types, with settings drawn at random."""

import math
from collections.abc import Generator, Iterator

from solver_core.model.tolerances import ROUNDING
from solver_core.portfolio.context import Context
from solver_core.problem.problem import Plan
from solver_core.run.incumbent import Verdict
from solver_core.search.annealing import Annealing
from solver_core.search.candidate import Candidate, construct
from solver_core.search.greedy import complete
from solver_core.search.repair import from_homes, retyped
from solver_core.search.tuning import Tuner

MENDABLE_GAP = 0.01  # Up to about this gap, a plan near the homes is mended and not built anew.
ADOPTED_ROUNDS = 3  # For a plan from a dive; more polish it, at the candidates' expense.
INCUMBENT_CHANCE = 0.4  # Of a round on the incumbent's types, and not on the most promising.
JOBS_PER_STEP = 4  # A plan is checked at most once in jobs / this many steps.


class LocalSearch:
    """One thread's annealing task. `worker` gives it random numbers of its own."""

    def __init__(self, context: Context, worker: int) -> None:
        self._context = context
        self._problem = context.problem
        self._incumbent = context.incumbent
        self._rng = context.random(worker)
        self._tuner = Tuner(context.prices, self._rng)

    def run(self) -> Iterator[None]:
        """Anneal without end, first from any plan that a dive has left. Yields between slices."""
        while True:
            self._context.clock.charge(1e-4)
            try:
                adopted, start = self._context.starts.pop()
            except IndexError:
                pass
            else:
                for _ in range(ADOPTED_ROUNDS):
                    start = yield from self._round(adopted, start)
            if candidate := self._choose():
                if candidate.plan is None:
                    self._begin(candidate)
                    yield
                if candidate.plan is not None:
                    yield from self._round(candidate, candidate.plan)
            yield

    def _choose(self) -> Candidate | None:
        context, incumbent = self._context, self._incumbent
        plan, cost = incumbent.plan, incumbent.cost
        current = None
        is_begun = any(candidate.rounds for candidate in context.candidates)
        if plan is not None and (is_begun or not context.candidates):
            current = context.candidate_for(plan.types)
            if current is None:
                current = context.add(context.evaluate(plan.types, context.root), always=True)
            if current.rounds and cost < current.cost:
                current.plan, current.cost = plan, cost
            may_improve = current.relaxation.bound < cost * (1 - ROUNDING)
            if self._rng.random() < INCUMBENT_CHANCE and may_improve:
                return current
        return next(
            (c for c in context.ranked() if c.relaxation.bound < cost * (1 - ROUNDING)), current
        )

    def _begin(self, candidate: Candidate) -> None:
        """Give a new candidate its first plan."""
        context, problem = self._context, self._problem
        if context.prices.bundles:
            context.reprice(candidate)
        if problem.has_homes:
            makespan = max(context.least_makespan, candidate.relaxation.makespan)
            plan = from_homes(problem, candidate.types, makespan)
        elif self._is_replanning() and (best := self._incumbent.plan):
            plan = retyped(problem, best.places, candidate.types)
        else:
            plan = self._constructed(candidate)
        if plan is None:
            candidate.estimate = math.inf
            candidate.rounds = 1
        else:
            self._note(candidate, plan)

    def _is_replanning(self) -> bool:
        """Whether most jobs are at home, in a plan that is good enough to mend."""
        best = self._incumbent.schedule
        at_home = len(self._problem.preferred.values) - (len(best.moved) if best else math.inf)
        allowance = MENDABLE_GAP + self._problem.machine_count / self._problem.job_count
        return 2 * at_home > self._problem.job_count and self._incumbent.gap < allowance

    def _constructed(self, candidate: Candidate) -> Plan | None:
        makespan = self._problem.longest_makespan(self._incumbent.cost)
        return complete(self._problem, construct(self._context.prices, candidate, makespan))

    def _note(self, candidate: Candidate, plan: Plan) -> None:
        is_refused = self._context.offer(plan) is Verdict.REFUSED
        cost = math.inf if is_refused else self._problem.makespan_and_cost(plan)[1]
        if cost <= candidate.cost * (1 + ROUNDING):
            candidate.plan, candidate.cost = plan, cost

    def _round(self, candidate: Candidate, start: Plan) -> Generator[None, None, Plan]:
        """Return the round's best plan, whether or not that is the candidate's best."""
        enough = self._incumbent.lower_bound * (1 + self._incumbent.options.target_gap)
        settings = self._tuner.settings(candidate, start, self._context.least_makespan, enough)
        candidate.rounds += 1
        if settings.afresh:
            start = self._constructed(candidate) or start
        annealing = Annealing(self._context.prices, candidate, start, settings)
        # Checking a plan takes a pass over the jobs, so large ones are checked less often.
        due = interval = self._problem.job_count // JOBS_PER_STEP
        noted = candidate.cost
        while annealing.steps_left:
            due -= annealing.run()
            is_better = annealing.best_cost < min(noted, candidate.cost) * (1 - ROUNDING)
            if is_better and (due <= 0 or not annealing.steps_left):
                due = interval
                noted = annealing.best_cost
                self._note(candidate, annealing.plan(best=True))
            yield
            if self._is_outdone(candidate):
                return start
        if candidate.cost == math.inf:
            candidate.plan = annealing.plan(best=False)
        elif candidate.plan is start and annealing.best_cost <= candidate.cost:
            # Moving on to an equal plan keeps the search from circling one spot.
            candidate.plan = annealing.plan(best=True)
        return annealing.plan(best=annealing.best_cost < math.inf)

    def _is_outdone(self, candidate: Candidate) -> bool:
        """Whether other types, not yet tried, promise much more than these can give."""
        fresh = [other.estimate for other in self._context.candidates if other.plan is None]
        possible_gain = self._incumbent.cost - candidate.estimate
        return bool(fresh) and candidate.estimate - min(fresh) > possible_gain
