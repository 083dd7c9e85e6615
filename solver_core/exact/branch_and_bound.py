"""A complete search that needs no grid and little memory: every choice of types, job by job."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from solver_core.bounds.price_search import PriceSearch, Relaxation
from solver_core.bounds.region import Region
from solver_core.exact import branch_kernels as kernels
from solver_core.model.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED
from solver_core.run.keeper import Keeper
from solver_core.run.problem import Problem
from solver_core.search.machine_types import can_run_all

SLICE_STEPS = 400_000
# A search this short is over before prices could be found.
UNPRICED_STEPS = 20_000
SAFETY = 1 - 1e-12


def affordable_types(problem: Problem) -> Iterator[Ints]:
    """Every choice of types within the budget, once for all orders among identical machines."""
    order = np.argsort(problem.machine_classes, kind="stable")
    classes = problem.machine_classes[order]
    cheapest = np.where(problem.allowed, problem.costs, np.inf).min(axis=1)
    stack: list[tuple[tuple[int, ...], float]] = [((), problem.budget - float(cheapest.sum()))]
    while stack:
        chosen, spare = stack.pop()
        k = len(chosen)
        if k == len(order):
            yield np.array(chosen)[np.argsort(order)]
            continue
        first = chosen[-1] if k and classes[k] == classes[k - 1] else 0
        for kind in np.flatnonzero(problem.allowed[order[k]]).tolist():
            extra = problem.costs[order[k], kind] - cheapest[order[k]]
            if kind >= first and extra <= spare:
                stack.append(((*chosen, kind), spare - extra))


def branch_and_bound(
    keeper: Keeper, prices: PriceSearch, cutoff: Callable[[], float]
) -> Generator[None, None, float]:
    """Offer every schedule under `cutoff()` that is met, and return a bound on all schedules."""
    problem, least = prices.problem, keeper.cost
    for types in affordable_types(problem):
        keeper.clock.charge(2e-4)
        yield
        if not can_run_all(problem, types):
            continue
        bound = yield from _Tree(keeper, problem, types, None).run(cutoff, UNPRICED_STEPS)
        if bound is None:
            region = Region.of_types(problem, types, keeper.cost)
            plan = prices.relax(region, cutoff(), None, 1e-3)
            bound = plan.bound
            if bound < cutoff():
                bound = yield from _Tree(keeper, problem, types, plan).run(cutoff, math.inf)
        least = min(least, bound or 0.0)
    return least * SAFETY


class _Tree:
    """Part of each machine's price pays for the makespan, and the net rest for its power term."""

    def __init__(
        self, keeper: Keeper, problem: Problem, types: Ints, plan: Relaxation | None
    ) -> None:
        self._keeper, self._problem, self._types = keeper, problem, types
        psi, phi, speeds, count = problem.psi, problem.phi, problem.speeds, problem.machine_count
        options = np.column_stack([problem.sizes[:, types], problem.penalties])
        self._order = np.lexsort((*problem.sizes.T, problem.penalties, -problem.least_sizes))
        self._sizes = np.ascontiguousarray(options[self._order])
        work = problem.base[np.arange(count), types]
        price, net, ideal = np.zeros((3, count))
        if plan is not None and plan.work.size:
            price, net, ideal = self._split(plan.prices[types], plan.work + work)
        paid = np.fmin.reduce(self._sizes * np.append(price, 1), axis=1)
        held = np.maximum(work, ideal)
        magnitude = paid.sum() + price @ held
        if not (magnitude < 1e3 * keeper.cost and (np.isfinite(paid)).all()):
            price, net, ideal = np.zeros((3, count))
            paid, held, magnitude = np.zeros(len(options)), work, 0.0
        alone = self._power(self._sizes[:, :-1]).min(
            axis=1, where=np.isfinite(self._sizes[:, :-1]), initial=np.inf
        )
        self._rest, self._least_rest = (
            _from_each(paid),
            _from_each(np.minimum(alone, self._sizes[:, -1])),
        )
        self._machines = np.array([speeds, work, price, net, ideal])
        self._totals = np.zeros((len(options) + 1, 5))
        self._totals[0, kernels.MAKESPAN] = (work / speeds).max()
        self._totals[0, kernels.POWER] = self._power(work).sum()
        self._totals[0, kernels.PRICED] = (self._power(held) - net * held + price * work).sum()
        spare_psi = max(psi - (price - net) @ speeds, 0.0)
        self._figures = np.array([psi, phi, spare_psi, 1e-11 * magnitude, 0.0, np.inf])

    def _power(self, work: Floats) -> Floats:
        psi, phi = self._problem.psi, self._problem.phi
        return (1 - psi) * (work / self._problem.speeds) ** phi if psi < 1 else np.zeros(work.shape)

    def _split(self, price: Floats, work: Floats) -> tuple[Floats, Floats, Floats]:
        """The price, its net part, and the work at which power less net earnings is least."""
        psi, phi, speeds = self._problem.psi, self._problem.phi, self._problem.speeds
        slope = np.nan_to_num(phi * self._power(work) / work)
        share = np.maximum(price - slope, 0)
        share *= min(1.0, psi / max(float(share @ speeds), 1e-300) * SAFETY)
        if psi == 1:
            return share, 0 * share, 0 * share
        net = price - share
        return price, net, speeds * (net * speeds / ((1 - psi) * phi)) ** (1 / (phi - 1))

    def run(
        self, cutoff: Callable[[], float], budget: float
    ) -> Generator[None, None, float | None]:
        """Return a bound for these types, or None if `budget` steps do not suffice."""
        problem, sizes, count = self._problem, self._sizes, self._problem.machine_count
        places, depth, event = np.full(len(sizes) + 1, -1), 0, kernels.PAUSED
        if not len(sizes):
            schedule = problem.schedule(self._types, places[:0])
            self._keeper.offer_schedule(schedule)
            return schedule.cost
        repeats = np.append(0, (sizes[1:] == sizes[:-1]).all(axis=1))
        order = np.lexsort((problem.speeds, self._types))
        twins = np.full(count, -1)
        same = (np.diff(self._types[order]) == 0) & (np.diff(problem.speeds[order]) == 0)
        twins[order[1:][same]] = order[:-1][same]
        while event != kernels.EXHAUSTED:
            if budget <= 0:
                return None
            self._figures[kernels.CUTOFF] = cutoff()
            event, depth, steps = kernels.search(
                sizes, self._rest, self._least_rest, repeats, twins, self._machines, places,
                self._totals, self._figures, depth, int(min(SLICE_STEPS, budget)),
            )  # fmt: skip
            budget -= steps + 1
            self._keeper.clock.charge(2e-4 + steps * (1e-8 if problem.psi == 1 else 4e-8))
            if event == kernels.FOUND:
                found = np.where(places[:-1] == count, REJECTED, places[:-1])[
                    np.argsort(self._order)
                ]
                self._keeper.offer(self._types, problem.assignment_of(found))
            yield
        return float(self._figures[kernels.LEAST_PRUNED])


def _from_each(values: Floats) -> Floats:
    """The sums from each position to the end, and a last 0."""
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)
