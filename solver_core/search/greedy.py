"""A plan at once, from numpy alone: longest job first, guided by rough prices."""

from collections.abc import Callable

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import TINY
from solver_core.problem.problem import Plan, Problem
from solver_core.search.placement import Placement

# Without rules, this many of the longest and of the shortest jobs go one by one; the rest in bulk.
ONE_BY_ONE = 1000
SAMPLE_CELLS = 40_000  # Rough prices come from about this many sizes; more is steadier but slower.
# With fewer jobs a machine than this, the prices of types say little.
MANY_JOBS = 5
PRICE_ROUNDS = 30  # More rounds balance the types better, but delay the first plan.
BALANCE_STEP = 0.5, 2  # Limits one round's change to a type's price, against oscillation.
SCALE_STEP = 0.1, 10  # The same for the change to all prices together.
FREE_WORK = 1e-100  # The marginal cost where work costs nothing, so that prices keep their ratios.
NEARLY_CHEAPEST = 1.05  # A job avoids dearer types. Higher trades efficiency for level loads.
MOST_EXPONENT = 4  # Near phi = 1, fast machines would otherwise get all the bulk.
HUGE = 1e308  # Finite, so that it still compares below a barred option.


def undecided(problem: Problem, types: Ints) -> Plan:
    """A plan on these types in which no job has a place yet."""
    return Plan(types, np.full(problem.job_count, UNDECIDED))


def complete(problem: Problem, plan: Plan, should_stop: Callable[[], bool] = bool) -> Plan | None:
    """Place the jobs that are UNDECIDED. One that must run and fits nowhere breaks a rule.

    None if such a job can run on none of these types, or if stopped in a long list.
    """
    with np.errstate(all="ignore"):
        builder = _Builder(problem, plan, should_stop)
        builder.place_all()
    return None if (builder.places == UNDECIDED).any() else builder.plan


class _Builder(Placement):
    def __init__(self, problem: Problem, plan: Plan, should_stop: Callable[[], bool]) -> None:
        super().__init__(problem, plan)
        self._should_stop = should_stop
        self._has_rules = problem.has_job_rules or problem.deadline < np.inf

    def place_all(self) -> None:
        problem = self.problem
        jobs = np.flatnonzero(self.places == UNDECIDED)
        if not len(jobs):
            return
        prices = self._rough_prices()
        types, costs = _cheapest(problem.sizes[jobs], prices)
        rejected = np.isfinite(problem.penalties[jobs]) & (problem.penalties[jobs] <= costs)
        rejected &= problem.homes.lengths[jobs] == 0
        self.places[jobs[rejected]] = REJECTED
        # A job with few machines to choose from is as urgent as a longer one.
        urgency = costs / np.sqrt(problem.sets.mean(axis=1))[problem.job_sets[jobs]]
        order = np.flatnonzero(~rejected)
        order = order[np.argsort(-urgency[order], kind="stable")]
        if self._has_rules:
            order = order[np.argsort(np.isfinite(problem.penalties[jobs[order]]), kind="stable")]
        jobs, types = jobs[order], types[order]
        last = ONE_BY_ONE if self._has_rules else max(ONE_BY_ONE, len(jobs) - ONE_BY_ONE)
        many = len(jobs) > MANY_JOBS * problem.machine_count
        self._place_each(jobs[:ONE_BY_ONE], prices if many else None)
        self._place_in_bulk(jobs[ONE_BY_ONE:last], types[ONE_BY_ONE:last])
        for first in range(last, len(jobs), ONE_BY_ONE):
            if first > last and self._should_stop():
                return
            self._place_each(jobs[first : first + ONE_BY_ONE], prices)

    def _rough_prices(self) -> Floats:
        """Per type, about what one more unit of work would add to the cost."""
        problem, count = self.problem, self.problem.type_count
        stride = 1 + problem.sizes.size // SAMPLE_CELLS
        sizes, penalties = problem.sizes[::stride], problem.penalties[::stride]
        supply = np.bincount(self.types, problem.speeds, count)
        present = (supply > 0) & problem.live
        prices = np.where(present, 1.0, np.inf)
        has_choice = present.sum() > 1 or (problem.may_reject and present.any())
        for round_ in range(PRICE_ROUNDS if has_choice else 0):
            types, costs = _cheapest(sizes, prices)
            taken = np.flatnonzero(costs < (penalties if round_ else np.inf))
            work = stride * np.bincount(types[taken], sizes[taken, types[taken]], count)
            loads = work[present] / supply[present]
            level = work.sum() / supply[present].sum()
            slope = problem.phi * problem.power(level) / level if level > 0 else 0.0
            marginal = problem.makespan_weight + slope * present[self.types].sum()
            if level > 0:
                prices[present] *= np.clip(loads / level, *BALANCE_STEP) ** (1 / (2 + round_))
            wanted = (marginal or FREE_WORK) / (prices[present] @ supply[present])
            damped = np.clip(wanted, *SCALE_STEP) ** (0.5 / problem.phi)
            prices[present] *= damped if round_ else wanted
            prices[present] = np.clip(np.nan_to_num(prices[present]), TINY, 1 / TINY)
        return prices

    def _place_each(self, jobs: Ints, prices: Floats | None) -> None:
        """Put each job where it ends first or adds least, on a type that is nearly its cheapest."""
        problem, loads, weight = self.problem, self.loads, self.problem.makespan_weight
        is_dear = np.zeros((len(jobs), problem.type_count), dtype=bool)
        if prices is not None:
            costs = np.nan_to_num(problem.sizes[jobs] * prices, nan=np.inf, posinf=np.inf)
            least = costs.min(axis=1, keepdims=True)
            is_dear = (costs > NEARLY_CHEAPEST * least) & np.isfinite(costs)
        for job, dear in zip(jobs.tolist(), is_dear, strict=True):
            ends = scores = loads + self.durations(job)
            if problem.power_weight:
                scores = problem.power(ends) - problem.power(loads)
                if problem.penalties[job] < scores.min() and not problem.has_homes:
                    self.places[job] = REJECTED
                    continue
                scores += weight * np.maximum(ends - loads.max(), 0) if weight else 0
            is_open = ends < np.inf
            if self._has_rules:
                fits = is_open & (ends <= problem.deadline) & self.has_room(job)
                is_open = fits if problem.penalties[job] < np.inf or fits.any() else is_open
            if problem.type_count > 1 and (cheap := is_open & ~dear[self.types]).any():
                is_open = cheap
            machine = int(np.where(is_open, np.fmin(scores, HUGE), np.inf).argmin())
            if is_open[machine]:
                self.put(job, machine)
            elif problem.penalties[job] < np.inf:
                self.places[job] = REJECTED

    def _place_in_bulk(self, jobs: Ints, types: Ints) -> None:
        """Lay each type's jobs end to end, and cut the line so that its machines come out level."""
        problem = self.problem
        # The best split of work gives each machine a part in proportion to its share.
        phi = problem.phi
        exponent = 1 if problem.makespan_weight else min(phi / (phi - 1), MOST_EXPONENT)
        for type_ in np.flatnonzero(np.bincount(types)).tolist():
            own = jobs[types == type_]
            machines = np.flatnonzero(self.types == type_)
            sizes, speeds = problem.sizes[own, type_], problem.speeds[machines]
            if not (len(machines) and np.isfinite(sizes).all()):
                return
            shares = (speeds / speeds.max()) ** exponent
            work = self.loads[machines] * speeds
            ends = np.cumsum(sizes)
            order = np.argsort(work / shares)
            level = ((ends[-1] + np.cumsum(work[order])) / shares[order].cumsum()).min()
            cuts = np.cumsum(np.maximum(level * shares - work, 0))
            chosen = np.searchsorted(cuts[:-1], ends - sizes / 2)
            self.places[own] = machines[chosen]
            self.loads[machines] += np.bincount(chosen, sizes, len(machines)) / speeds


def _cheapest(sizes: Floats, prices: Floats) -> tuple[Ints, Floats]:
    """Each job's cheapest type, and its cost there."""
    costs = sizes * prices
    costs[:, np.isinf(prices)] = np.inf
    types = costs.argmin(axis=1)
    return types, np.take_along_axis(costs, types[:, None], 1)[:, 0]
