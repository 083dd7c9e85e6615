"""Local search over the machines' types, each choice judged by its price relaxation."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.cuts import Cut
from solver_core.portfolio.context import OVERRUN_POWER, Context
from solver_core.run.scheduler import Task
from solver_core.search.candidate import Candidate
from solver_core.search.repair import retyped

NEIGHBOURS = 600  # Screened in each step; more find a better one, but take longer.
CUTS_KEPT = 24  # More screen out more neighbours, at more work for each.
# With fewer jobs a machine, the incumbent's places are a better start than the prices.
FEW_JOBS = 8
STREAM = 2**21  # Of random numbers.
MOST_CHANGES = 3  # Machines that one step changes. `_neighbour` is written for three.


@dataclass(frozen=True)
class TypeSearchParams:
    """How far the search wanders from its best types, and when it gives its time away."""

    restart: float = 0.02  # The chance in each step of going back to a good candidate.
    from_incumbent: float = 0.3  # The chance that this is the incumbent's, not the best estimate's.
    swaps: float = 0.4  # The share of neighbours that swap two types, which suits a tight budget.
    any_neighbour: float = 0.6  # The chance of taking any hopeful neighbour, not the best.
    widest_gap: float = 1.05  # The gap is measured up to at most this times the best estimate.
    temperature: float = 0.03  # Of that gap: the mean worsening accepted. More escapes, but drifts.
    warming_steps: float = 20  # Steps without a gain until it is that warm.
    most_heat: float = 2  # It goes on warming up to this many times that.
    least_gain: float = 0.01  # Of the gap. A smaller gain does not count as one.
    patience: float = 600  # Its share of the time fades over this many steps without a gain.
    least_share: float = 0.12  # The part that it keeps even then.


PARAMS = TypeSearchParams()


class TypeSearch:
    """The cuts of recent choices screen many neighbours at once; only a hopeful one is priced."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._problem = context.problem
        self._rng = context.random(STREAM)
        self._cuts: deque[Cut] = deque(maxlen=CUTS_KEPT)
        self._counts = self._problem.allowed.sum(axis=1)
        self._options = np.argsort(~self._problem.allowed, axis=1, kind="stable")

    def run(self, share: float) -> Task:
        """Step from neighbour to neighbour without end, asking for up to `share` of the time."""
        context, rng = self._context, self._rng
        current = None
        best = np.inf
        idle = 0  # Steps since `best` last fell noticeably.
        while True:
            context.clock.charge(5e-4)
            if current is None or rng.random() < PARAMS.restart:
                current = self._restart()
                if current is None:
                    yield 0
                    continue
                self._cuts.append(current.cut)
            top = min(context.incumbent.cost, PARAMS.widest_gap * best)
            spread = max(top - context.incumbent.lower_bound, 0)
            heat = min(idle / PARAMS.warming_steps, PARAMS.most_heat)
            threshold = current.estimate + spread * PARAMS.temperature * rng.exponential() * heat
            if (types := self._neighbour(current, threshold)) is not None:
                found = context.propose(types, current.relaxation)
                if found is not None:
                    self._cuts.append(found.cut)
                    self._start_from_incumbent(found)
                    current = found if found.estimate < threshold else current
            idle = 0 if current.estimate < best - PARAMS.least_gain * spread else idle + 1
            best = min(best, current.estimate)
            need = min(2 - 2 * context.placement_gap_share(), 1)  # 1 if half is in the types.
            yield share * max((1 - idle / PARAMS.patience) * need, PARAMS.least_share)

    def _restart(self) -> Candidate | None:
        context, plan = self._context, self._context.incumbent.plan
        own = (
            context.candidate_for(plan.types)
            if plan and self._rng.random() < PARAMS.from_incumbent
            else None
        )
        return own or min(context.candidates, key=lambda each: each.estimate, default=None)

    def _start_from_incumbent(self, candidate: Candidate) -> None:
        problem, plan = self._problem, self._context.incumbent.plan
        is_near = plan and np.count_nonzero(plan.types != candidate.types) <= MOST_CHANGES
        if plan and is_near and problem.job_count < FEW_JOBS * problem.machine_count:
            candidate.plan = candidate.plan or retyped(problem, plan.places, candidate.types)

    def _neighbour(self, current: Candidate, threshold: float) -> Ints | None:
        """Up to three machines change: to any type, or the first two to each other's."""
        problem, rng = self._problem, self._rng
        types = current.types
        machines = rng.choice(np.flatnonzero(self._counts > 1), (NEIGHBOURS, MOST_CHANGES))
        old = types[machines]
        picks = (rng.random(machines.shape) * self._counts[machines]).astype(int)
        new = self._options[machines, picks]
        swaps = rng.random(NEIGHBOURS) < PARAMS.swaps
        changes = rng.integers(1, MOST_CHANGES + 1, NEIGHBOURS)
        new[swaps, :2] = old[swaps, 1::-1]
        new = np.where(np.arange(MOST_CHANGES) < np.maximum(changes, 2 * swaps)[:, None], new, old)
        first, second, third = np.where(new != old, machines, -1 - np.arange(MOST_CHANGES)).T
        extra = (problem.costs[machines, new] - problem.costs[machines, old]).sum(axis=1)
        is_open = (first != second) & (first != third) & (second != third)
        is_open &= (new != old).any(axis=1)
        is_open &= problem.allowed[machines, new].all(axis=1)
        is_open &= extra <= problem.budget - problem.chosen(problem.costs, types).sum()
        machines, old, new = machines[is_open], old[is_open], new[is_open]
        if not len(new):
            return None
        scores = self._least_estimates(current, machines, old, new)
        hopeful = np.flatnonzero(scores < threshold)
        takes_any = len(hopeful) and rng.random() < PARAMS.any_neighbour
        k = rng.choice(hopeful) if takes_any else scores.argmin()
        neighbour = types.copy()
        neighbour[machines[k, new[k] != old[k]]] = new[k, new[k] != old[k]]
        return neighbour if len(hopeful) else None

    def _least_estimates(self, current: Candidate, machines: Ints, old: Ints, new: Ints) -> Floats:
        """What the kept cuts predict for each neighbour, at the current makespan."""
        problem, fleet = self._problem, self._context.fleet
        makespan = current.relaxation.makespan
        if problem.is_pure_spend:
            makespan = problem.longest_makespan(np.inf)
        cuts = [*self._cuts, current.cut]
        rooms = fleet.rooms(makespan)
        net = np.array([cut.net_costs(rooms) for cut in cuts]).T
        totals = net[fleet.kinds_of(current.types)].sum(axis=0) + [cut.paid for cut in cuts]
        changes = net[fleet.kind_of[machines, new]] - net[fleet.kind_of[machines, old]]
        rest = np.fmax.reduce(totals + changes.sum(axis=1), axis=1)
        spend = (problem.spend[machines, new] - problem.spend[machines, old]).sum(axis=1)
        spend += problem.chosen(problem.spend, current.types).sum()
        if problem.is_pure_spend:
            return spend * np.maximum(1 + rest / makespan, 1) ** OVERRUN_POWER
        return problem.makespan_weight * makespan + rest + spend
