"""A schedule at once, from numpy alone: longest job first, guided by rough prices."""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.model.errors import ScheduleError
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, UNDECIDED, Schedule
from solver_core.run.problem import Problem
from solver_core.search.machine_types import first_types

# This many of the longest and of the shortest jobs are placed one by one; the rest in bulk.
ONE_BY_ONE = 1000
SAMPLE_CELLS = 40_000
# With fewer jobs a machine than this, the prices of types say little.
MANY_JOBS = 5


def greedy_schedule(instance: Instance) -> Schedule | None:
    """A quick schedule, or None if construction finds none (one may still exist)."""
    problem = Problem(instance)
    if not (instance.machine_count and problem.allowed.any(axis=1).all()):
        return None
    types = first_types(problem)
    return None if types is None else complete(problem, types)


def complete(problem: Problem, types: Ints, places: Ints | None = None) -> Schedule | None:
    """Place the jobs that are UNDECIDED, by default all, on machines of these types."""
    places = np.full(problem.job_count, UNDECIDED) if places is None else places.copy()
    with np.errstate(all="ignore"):
        _Builder(problem, types, places).place_all()
    try:
        return problem.schedule(types, places)
    except ScheduleError:
        return None


class _Builder:
    def __init__(self, problem: Problem, types: Ints, places: Ints) -> None:
        self.problem, self.types, self.places = problem, types, places
        placed = np.flatnonzero(places >= 0)
        sizes = problem.sizes[placed, types[places[placed]]]
        self.work = problem.base[np.arange(len(types)), types]
        self.work += np.bincount(places[placed], sizes, len(types))
        # The best split of work gives each machine a part in proportion to its share.
        relative = problem.speeds / problem.speeds.max()
        exponent = 1 if problem.psi > 0 else min(problem.phi / (problem.phi - 1), 4)
        self.shares = relative**exponent

    def place_all(self) -> None:
        problem, jobs = self.problem, np.flatnonzero(self.places == UNDECIDED)
        if not len(jobs):
            return
        prices = self._rough_prices()
        kinds, costs = _cheapest(problem.sizes[jobs], prices)
        rejected = problem.penalties[jobs] <= costs
        self.places[jobs[rejected]] = REJECTED
        order = np.flatnonzero(~rejected)
        order = order[np.argsort(-costs[order])]
        jobs, kinds = jobs[order], kinds[order]
        last = max(ONE_BY_ONE, len(jobs) - ONE_BY_ONE)
        many = len(jobs) > MANY_JOBS * problem.machine_count
        self._place_each(jobs[:ONE_BY_ONE], prices if many else None)
        self._place_in_bulk(jobs[ONE_BY_ONE:last], kinds[ONE_BY_ONE:last])
        self._place_each(jobs[last:], prices)

    def _rough_prices(self) -> Floats:
        """Per type, about what one more unit of work would add to the cost."""
        problem, count = self.problem, self.problem.type_count
        stride = 1 + problem.sizes.size // SAMPLE_CELLS
        sizes, penalties = problem.sizes[::stride], problem.penalties[::stride]
        supply = np.bincount(self.types, problem.speeds, count)
        present = (supply > 0) & problem.live
        prices = np.where(present, 1.0, np.inf)
        if not present.any():
            return prices
        rounds = 30 if present.sum() > 1 or problem.may_reject else 0
        for round_ in range(rounds):
            kinds, costs = _cheapest(sizes, prices)
            taken = np.flatnonzero(costs < (penalties if round_ else np.inf))
            work = stride * np.bincount(kinds[taken], sizes[taken, kinds[taken]], count)
            loads = work[present] / supply[present]
            level = work.sum() / supply[present].sum()
            marginal = problem.psi + 0 * level
            if problem.psi < 1:
                slope = (1 - problem.psi) * problem.phi * level ** (problem.phi - 1)
                marginal += slope * present[self.types].sum()
            if level > 0:
                prices[present] *= np.clip(loads / level, 0.5, 2) ** (1 / (2 + round_))
            wanted = marginal / (prices[present] @ supply[present])
            prices[present] *= np.clip(wanted, 0.1, 10) ** (0.5 / problem.phi) if round_ else wanted
            prices[present] = np.clip(np.nan_to_num(prices[present]), 1e-300, 1e300)
        return prices

    def _place_each(self, jobs: Ints, prices: Floats | None) -> None:
        """Put each job where it ends first or adds least, on a type that is nearly its cheapest."""
        problem, work = self.problem, self.work
        psi, phi, speeds = problem.psi, problem.phi, problem.speeds
        table = problem.sizes[jobs]
        if prices is not None:
            costs = np.nan_to_num(table * prices, nan=np.inf, posinf=np.inf)
            table = np.where(costs <= 1.05 * costs.min(axis=1, keepdims=True), table, np.inf)
        for job, row in zip(jobs.tolist(), table, strict=True):
            sizes = row[self.types]
            score = (work + sizes) / speeds
            if psi < 1:
                loads = work / speeds
                rise = (1 - psi) * (score**phi - loads**phi)
                if problem.penalties[job] < rise.min():
                    self.places[job] = REJECTED
                    continue
                score = rise + psi * np.maximum(score - loads.max(), 0) if psi else rise
            machine = score.argmin()
            self.places[job] = machine
            work[machine] += sizes[machine]

    def _place_in_bulk(self, jobs: Ints, kinds: Ints) -> None:
        """Lay each type's jobs end to end, and cut the line so that its machines come out level."""
        for kind in np.flatnonzero(np.bincount(kinds)).tolist():
            own, machines = jobs[kinds == kind], np.flatnonzero(self.types == kind)
            sizes, shares = self.problem.sizes[own, kind], self.shares[machines]
            ends = np.cumsum(sizes)
            order = np.argsort(self.work[machines] / shares)
            level = (
                (ends[-1] + np.cumsum(self.work[machines][order])) / shares[order].cumsum()
            ).min()
            cuts = np.cumsum(np.maximum(level * shares - self.work[machines], 0))
            chosen = np.searchsorted(cuts[:-1], ends - sizes / 2)
            self.places[own] = machines[chosen]
            self.work[machines] += np.bincount(chosen, sizes, len(machines))


def _cheapest(sizes: Floats, prices: Floats) -> tuple[Ints, Floats]:
    """Each job's cheapest type, and its cost there."""
    costs = sizes * prices
    costs[:, np.isinf(prices)] = np.inf
    kinds = costs.argmin(axis=1)
    return kinds, np.take_along_axis(costs, kinds[:, None], 1)[:, 0]
