"""Local search over the machines' types, each choice judged by its price relaxation."""

from collections import deque

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.cuts import Cut
from solver_core.portfolio.context import Context
from solver_core.run.scheduler import Task
from solver_core.search.candidate import Candidate
from solver_core.search.repair import retyped

NEIGHBOURS = 600
CUTS_KEPT = 24
# With fewer jobs a machine, the incumbent's places are a better start than the prices.
FEW_JOBS = 8


class TypeSearch:
    """The cuts of recent choices screen many neighbours at once; only a hopeful one is priced."""

    def __init__(self, context: Context) -> None:
        self._context, self._problem, self._rng = context, context.problem, context.random(2**21)
        self._cuts: deque[Cut] = deque(maxlen=CUTS_KEPT)
        self._counts = self._problem.allowed.sum(axis=1)
        self._options = np.argsort(~self._problem.allowed, axis=1, kind="stable")

    def run(self, share: float) -> Task:
        context, rng, current, best, idle = self._context, self._rng, None, np.inf, 0
        while True:
            context.clock.charge(5e-4)
            if current is None or rng.random() < 0.02:
                current = self._restart()
                if current is None:
                    yield 0
                    continue
                self._cuts.append(current.cut)
            spread = max(
                min(context.incumbent.cost, 1.05 * best) - context.incumbent.lower_bound, 0
            )
            threshold = current.estimate + spread * 0.03 * rng.exponential() * min(idle / 20, 2)
            if types := self._neighbour(current, threshold):
                found = context.propose(types[0], current.relaxation)
                if found is not None:
                    self._cuts.append(found.cut)
                    self._start_from_incumbent(found)
                    current = found if found.estimate < threshold else current
            idle = 0 if current.estimate < best - 0.01 * spread else idle + 1
            best = min(best, current.estimate)
            yield share * max((1 - idle / 600) * min(2 - 2 * context.placing_part(), 1), 0.12)

    def _restart(self) -> Candidate | None:
        context, plan = self._context, self._context.incumbent.plan
        own = context.candidate_for(plan.types) if plan and self._rng.random() < 0.3 else None
        return own or min(
            context.candidates, key=lambda candidate: candidate.estimate, default=None
        )

    def _start_from_incumbent(self, candidate: Candidate) -> None:
        problem, plan = self._problem, self._context.incumbent.plan
        is_near = plan is not None and np.count_nonzero(plan.types != candidate.types) <= 3
        if plan and is_near and problem.job_count < FEW_JOBS * problem.machine_count:
            candidate.plan = candidate.plan or retyped(problem, plan.places, candidate.types)

    def _neighbour(self, current: Candidate, threshold: float) -> list[Ints]:
        """Up to three machines change: to any type, or the first two to each other's."""
        problem, rng, types = self._problem, self._rng, current.types
        machines = rng.choice(np.flatnonzero(self._counts > 1), (NEIGHBOURS, 3))
        old = types[machines]
        new = self._options[
            machines, (rng.random(machines.shape) * self._counts[machines]).astype(int)
        ]
        swaps, changes = rng.random(NEIGHBOURS) < 0.4, rng.integers(1, 4, NEIGHBOURS)
        new[swaps, :2] = old[swaps, 1::-1]
        new = np.where(np.arange(3) < np.maximum(changes, 2 * swaps)[:, None], new, old)
        first, second, third = np.where(new != old, machines, -1 - np.arange(3)).T
        extra = (problem.costs[machines, new] - problem.costs[machines, old]).sum(axis=1)
        is_open = (
            (first != second) & (first != third) & (second != third) & (new != old).any(axis=1)
        )
        is_open &= problem.allowed[machines, new].all(axis=1)
        is_open &= extra <= problem.budget - problem.chosen(problem.costs, types).sum()
        machines, old, new = machines[is_open], old[is_open], new[is_open]
        if not len(new):
            return []
        scores = self._least_estimates(current, machines, old, new)
        hopeful = np.flatnonzero(scores < threshold)
        k = rng.choice(hopeful) if len(hopeful) and rng.random() < 0.6 else scores.argmin()
        neighbour = types.copy()
        neighbour[machines[k, new[k] != old[k]]] = new[k, new[k] != old[k]]
        return [neighbour] if len(hopeful) else []

    def _least_estimates(self, current: Candidate, machines: Ints, old: Ints, new: Ints) -> Floats:
        problem, fleet = self._problem, self._context.fleet
        makespan = (
            problem.longest_makespan(np.inf)
            if problem.is_pure_spend
            else current.relaxation.makespan
        )
        cuts, rooms = [*self._cuts, current.cut], fleet.rooms(makespan)
        net = np.array([cut.net_costs(rooms) for cut in cuts]).T
        totals = net[problem.chosen(fleet.kind_of, current.types)].sum(axis=0) + [
            cut.paid for cut in cuts
        ]
        changes = (net[fleet.kind_of[machines, new]] - net[fleet.kind_of[machines, old]]).sum(
            axis=1
        )
        rest = np.fmax.reduce(totals + changes, axis=1)
        spend = (problem.spend[machines, new] - problem.spend[machines, old]).sum(axis=1)
        spend += problem.chosen(problem.spend, current.types).sum()
        if problem.is_pure_spend:
            return spend * np.maximum(1 + rest / makespan, 1) ** 3
        return problem.makespan_weight * makespan + rest + spend
