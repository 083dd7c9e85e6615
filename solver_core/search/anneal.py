"""One round of annealing: lay out a schedule for the kernel, run it in slices, read it back."""

from dataclasses import dataclass

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.run.clock import Clock
from solver_core.run.problem import Problem, row_minimum
from solver_core.search import anneal_kernels as kernels

SLICE_STEPS = 20_000


@dataclass(frozen=True)
class Settings:
    """`reach` bars a job from places where it would pay this much more than on its cheapest."""

    steps: int
    temperature: float
    final_temperature: float
    capacities: Floats
    tolerated: float  # The overload, in time, at which the fine for a unit has doubled.
    prices: Floats
    guidance: float  # The part of its price that work is charged even where there is room.
    fine: float
    fine_growth: float
    reach: float
    drawn: int
    until_feasible: bool
    seed: int


class Annealing:
    def __init__(self, problem: Problem, start: Schedule, settings: Settings) -> None:
        self.problem, self.types = problem, start.machine_types
        self.steps_left = settings.steps
        self._step_seconds = 2.5e-7 + 1.5e-8 * settings.drawn**2 + 4e-9 * problem.type_count
        pool = problem.machine_count
        kinds = np.append(self.types, problem.type_count)
        places = start.assignment[problem.free]
        places[places == REJECTED] = pool
        self._by_type = np.argsort(kinds, kind="stable")
        self._type_starts = np.searchsorted(kinds[self._by_type], np.arange(kinds[-1] + 2))
        self._sizes = self._open_places(places, kinds, settings)

        self._real = real = np.zeros((8, pool + 1))
        own = np.take_along_axis(self._sizes, kinds[places, None], 1)[:, 0]
        real[kernels.WORK] = np.bincount(places, own, pool + 1)
        real[kernels.WORK, :pool] += problem.base[np.arange(pool), self.types]
        real[kernels.SPEED] = np.append(problem.speeds, 1)
        real[kernels.CAPACITY] = np.append(settings.capacities, np.inf)
        real[kernels.RATE] = np.append(settings.guidance * settings.prices[self.types], 1)
        real[[kernels.FINE, kernels.LEAST_FINE], :pool] = (
            settings.fine * settings.prices[self.types]
        )
        real[kernels.STEEPNESS] = 1 / (settings.tolerated * real[kernels.SPEED])

        # Jobs that can only be rejected would just be in the way.
        listed = np.flatnonzero((places < pool) | np.isfinite(row_minimum(self._sizes[:, :-1])))
        listed = listed[np.argsort(places[listed].astype(np.min_scalar_type(pool)), kind="stable")]
        counts = np.bincount(places[listed], minlength=pool + 1)
        room = 2 * counts + 2 * len(listed) // pool + 16
        self._whole = whole = np.zeros((6, pool + 1), dtype=np.int64)
        whole[kernels.TYPE], whole[kernels.COUNT], whole[kernels.ROOM] = kinds, counts, room
        whole[kernels.FIRST] = np.cumsum(room) - room
        slots = np.arange(len(listed)) + np.repeat(np.cumsum(room - counts) - room + counts, counts)
        self._slots = np.zeros(room.sum(), dtype=np.int64)
        self._slots[slots] = listed
        self._jobs = np.zeros((5, len(places)), dtype=np.int64)
        self._jobs[[kernels.PLACE, kernels.BEST_PLACE]] = places
        self._jobs[kernels.SLOT, listed] = slots

        cooling = (settings.final_temperature / settings.temperature) ** (1 / settings.steps)
        self._counters = np.array([settings.seed, 0, settings.drawn, settings.until_feasible])
        self._settings = np.array(
            [problem.psi, problem.phi, settings.temperature, cooling, np.inf, settings.fine_growth]
        )

    def _open_places(self, places: Ints, kinds: Ints, settings: Settings) -> Floats:
        """Return the sizes, dear options barred. Jobs leave the types they are too long for."""
        problem, jobs = self.problem, np.arange(len(places))
        sizes = np.column_stack([problem.sizes, problem.penalties])
        # Per type its roomiest machine, which is also its fastest.
        order = np.lexsort((np.append(problem.speeds, 1), kinds))
        roomiest = order[self._type_starts[1:] - 1]
        largest = np.append(settings.capacities, np.inf)[roomiest]
        largest[np.diff(self._type_starts) == 0] = -1
        costs = sizes * np.append(settings.prices, 1)
        if problem.psi < 1:
            alone = (problem.sizes / np.append(problem.speeds, 1)[roomiest[:-1]]) ** problem.phi
            np.maximum(costs[:, :-1], (1 - problem.psi) * alone, out=costs[:, :-1])
        costs[~(sizes <= largest)] = np.inf
        least = row_minimum(costs)
        evicted = np.flatnonzero(np.isinf(costs[jobs, kinds[places]]) & np.isfinite(least))
        places[evicted] = roomiest[costs[evicted].argmin(axis=1)]
        closed = ~(costs <= least[:, None] + settings.reach) | np.isinf(costs)
        closed[jobs, kinds[places]] = False
        sizes[closed] = np.inf
        return sizes

    @property
    def best_cost(self) -> float:
        """The least cost met in this round, as the kernel's running sums have it."""
        return float(self._settings[kernels.BEST_COST])

    def run(self, clock: Clock) -> int:
        """Anneal for about a hundredth of a second; return how many steps that was."""
        steps = min(SLICE_STEPS, self.steps_left)
        made = kernels.anneal(
            self._sizes, self._real, self._whole, self._jobs, self._slots, self._by_type,
            self._type_starts, self._counters, self._settings, steps,
        )  # fmt: skip
        self.steps_left = self.steps_left - made if made == steps else 0
        clock.charge(made * self._step_seconds)
        return made

    def schedule(self, *, best: bool) -> Schedule:
        """The best schedule of the round, or the one in hand."""
        places = self._jobs[kernels.BEST_PLACE if best else kernels.PLACE]
        places = np.where(places == self.problem.machine_count, REJECTED, places)
        return self.problem.schedule(self.types, places)
