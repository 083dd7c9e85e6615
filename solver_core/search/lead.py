"""A choice of types worth searching, with the prices that say where its jobs belong."""

from dataclasses import dataclass

import numpy as np

from solver_core.bounds.price_search import PriceSearch, Relaxation
from solver_core.bounds.region import Region
from solver_core.model.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, UNDECIDED, Schedule
from solver_core.run.problem import Problem
from solver_core.search import anneal_kernels
from solver_core.search.greedy import complete


@dataclass
class Lead:
    """`plan.bound` estimates the best cost on these types; it is no proven bound."""

    types: Ints
    plan: Relaxation
    best: Schedule | None = None
    rounds: int = 0

    @property
    def promise(self) -> float:
        """The cost to hope for: the estimate at first, and more and more what search has found."""
        if self.best is None:
            return self.plan.bound
        return self.best.cost - (self.best.cost - self.plan.bound) / (1 + self.rounds)


def appraise(
    prices: PriceSearch, types: Ints, cost: float, makespan: float, near: Relaxation | None
) -> Lead | None:
    """Price these types around a likely makespan. None if they are unlikely to beat `cost`."""
    problem = prices.problem
    region = whole = Region.of_types(problem, types, cost * 1.01)
    width, plan = 0.02, None
    for _ in range(12):
        if problem.psi > 0 and not problem.is_pure_makespan:
            region = region.between(makespan / (1 + width), min(makespan * (1 + width), whole.high))
        plan = near = prices.relax(region, cost * 1.2, near, 1e-5)
        if not plan.work.size:
            if plan.bound == np.inf or width > 0.1:
                return None
            width = 0.3
            continue
        inside = region.low * (1 + 1e-9) < plan.makespan < region.high * (1 - 1e-9)
        if problem.psi == 0 or problem.is_pure_makespan or (inside and width <= 0.02):
            break
        width, makespan = (max(width / 3, 0.02) if inside else width * 1.5), plan.makespan
    return Lead(types, plan) if plan is not None and plan.work.size else None


def construct(problem: Problem, lead: Lead, blocks: Ints) -> Schedule | None:
    """Follow the fractional plan: each job to its type, longest first to where most room is."""
    plan, count = lead.plan, problem.job_count
    # Jobs that tie on price are dealt out among the plan's answers in its own proportions.
    draws = np.arange(count) * 0.6180339887498949 % 1
    picks = np.zeros(count, dtype=np.int64)
    for limits in np.cumsum(plan.mix, axis=1).T[:-1]:
        picks += draws >= limits[blocks]
    kinds = np.full(count, UNDECIDED)
    for pick, answer in enumerate(plan.answers):
        jobs = np.flatnonzero(picks == pick)
        costs = priced(problem.sizes[jobs], answer.prices, answer.largest)
        costs[:, np.setdiff1d(np.arange(problem.type_count), lead.types)] = np.inf
        best = costs.argmin(axis=1)
        cheapest = np.take_along_axis(costs, best[:, None], 1)[:, 0]
        if problem.psi < 1:
            # Prices miss what a job costs that is longer than a machine's whole share.
            time = problem.sizes[jobs, best] / problem.top_speeds[best]
            cheapest = np.fmax(cheapest, (1 - problem.psi) * time**problem.phi)
        kinds[jobs] = np.where(cheapest < problem.penalties[jobs], best, REJECTED)
    kinds[(kinds == REJECTED) & np.isinf(problem.penalties)] = UNDECIDED
    places, room = kinds.copy(), plan.work.copy()
    for kind in np.unique(lead.types).tolist():
        jobs, machines = np.flatnonzero(kinds == kind), np.flatnonzero(lead.types == kind)
        jobs = jobs[np.argsort(-problem.sizes[jobs, kind])]
        heap = machines[np.argsort(-room[machines])]
        anneal_kernels.fill_by_room(problem.sizes[jobs, kind], jobs, heap, room, places)
    return complete(problem, lead.types, places)


def priced(sizes: Floats, prices: Floats, largest: Floats) -> Floats:
    """Jobs x types: what each would pay, infinite where it is too large."""
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where(sizes <= largest, sizes * prices, np.inf)
