"""Sections 4 and 5: for a guess of the makespan, a configuration for each machine.

The MILP's configuration block is the shared configuration LP on a rounded problem. Its jobs are
the large ones, and equal grains that stand for each type's small work: a configuration's grains
are its r(C). A dive makes the heavy configurations whole.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.bounds.configurations.master import Solution
from solver_core.bounds.configurations.pricing import Duals
from solver_core.bounds.configurations.space import ConfigurationSpace, Filled
from solver_core.bounds.region import Region
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import INTEGRALITY
from solver_core.portfolio.diving import Diver, Partial, rounded_plan
from solver_core.problem.problem import Plan, Problem
from solver_core.problem.symmetry import GroupedFleet
from solver_core.run.clock import Clock

# Up to this many large jobs choose their type, or rejection, together with the configurations.
MOST_CHOOSING = 250
MOST_GUESSES = 18  # Makespans tried in one pass before it gives up.
GRAINS_PER_MACHINE = 200  # Finer grains lose less small work, but enlarge the knapsack.
MOST_GRAINS = 20_000  # In all, since each is a job of the rounded problem.
WIDEST_GAP = 0.05  # A wider gap counts as this, since it says more about the plan than the bound.
FIT_GAP_SHARE = 0.1  # Room is found to this share of the gap. Less makes a surer but slower dive.
STEP_GAP_SHARE = 0.2  # Guesses rise by at least this share of the gap; less needs more dives.
STEP_GROWTH = 1.6  # Between guesses. Higher reaches a feasible one sooner, but overshoots more.
LEAST_GAIN = INTEGRALITY / 100  # Relative. A dive's next plan must be this much cheaper.
LP_FINENESS = 10  # LPs are solved this many times finer than eps, so that they add little loss.


@dataclass(frozen=True)
class Configured:
    """The MILP's solution. A place from the number of machines up is a virtual machine."""

    machine_types: Ints
    virtual_types: Ints
    places: Ints  # per job; UNDECIDED for a small one
    small_rooms: Floats  # r(C) per machine
    makespan: float
    size: tuple[int, int, int] = (0, 0, 0)  # rows, columns, configurations


class Milp:
    """The configuration block for one pass. Without `machine_types` it chooses those too.

    `problem` has the rounded sizes and speeds. `space` is None if the block is too large, or if it
    has no work: no job of it runs on these types.
    """

    def __init__(
        self, problem: Problem, machine_types: Ints | None, job_types: Ints, large: Bools,
        makespan: float,
    ) -> None:  # fmt: skip
        sizes, speeds = problem.sizes, problem.speeds
        self._jobs = np.flatnonzero(large)
        self._job_types = job_types
        count = problem.type_count
        penalties = problem.penalties[large]
        table = sizes[large]
        if len(table) > MOST_CHOOSING:
            self._jobs = self._jobs[job_types[large] != REJECTED]
            table = np.where(
                np.arange(count) == job_types[self._jobs, None], sizes[self._jobs], np.inf
            )
            penalties = np.full(len(table), np.inf)
        small = np.flatnonzero(~large & (job_types != REJECTED))
        areas = np.bincount(job_types[small], sizes[small, job_types[small]], count)
        grain = max(makespan * speeds.max() / GRAINS_PER_MACHINE, areas.sum() / MOST_GRAINS)
        grains = (
            np.floor(areas / grain).astype(np.int64) if areas.any() else np.zeros(count, np.int64)
        )
        self._grain = grain
        rows = np.where(np.eye(count), grain, np.inf).repeat(grains, axis=0)
        total = len(table) + len(rows)
        none = Lists.empty(total)
        rounded = replace(
            problem, sizes=np.vstack([table, rows]),
            penalties=np.append(penalties, np.full(len(rows), np.inf)), demands=np.zeros(total),
            job_sets=np.zeros(total, np.int64), labels=none, homes=none, preferred=none,
        )  # fmt: skip
        if machine_types is not None:
            rounded = rounded.with_types(machine_types)
        self.has_work = bool(rounded.live.any())
        self.space = ConfigurationSpace.if_small(GroupedFleet(rounded), makespan)
        self.guesses = 0

    def solve(
        self, first: float, gap: float, eps: float, prices: Floats, scale: float, clock: Clock,
        rng: np.random.Generator, by_covers: bool,
    ) -> Generator[None, None, Configured | None]:  # fmt: skip
        """Try makespans from `first` up, in growing steps, until a dive ends well.

        `gap` is that of the best plan known. `prices` are for a unit of work on each type, and
        `scale` is about the cost of a plan. With `by_covers` the last machines get whole
        configurations even if they are light.
        """
        space = self.space
        assert space is not None
        diver = Diver(space, clock, rng)
        diver.cover_machines *= by_covers
        gap = min(gap, WIDEST_GAP)
        diver.fit_tolerance = FIT_GAP_SHARE * gap
        step = max(eps / 2, STEP_GAP_SHARE * gap)
        payments = np.fmin.reduce(np.column_stack([space.sizes * prices, space.penalties]), axis=1)
        grid = space.problem.makespans
        least = 0.0
        for attempt in range(MOST_GUESSES):
            # Down, since `first` is an estimate: just above a possible value, it stands for that.
            makespan = max(grid.down(first * (1 + step * (STEP_GROWTH**attempt - 1))), least)
            least = grid.above(makespan)
            self.guesses += 1
            region = Region.whole(space.fleet, makespan, makespan)
            found = yield from self._dive(
                diver, region, Duals(np.nan_to_num(payments, posinf=0)), eps, scale
            )
            if found is not None:
                return replace(found, size=diver.size)
        return None

    def _dive(
        self, diver: Diver, region: Region, duals: Duals, eps: float, scale: float
    ) -> Generator[None, None, Configured | None]:
        space = diver.space
        makespan = region.high
        problem = space.problem
        best: list[tuple[float, Plan | None]] = [(problem.ceiling, None)]
        is_large = space.jobs < len(self._jobs)

        def found(filled: Filled) -> None:
            plan = space.plan(region, filled)
            cost = problem.makespan_and_cost(plan)[1] * (1 - LEAST_GAIN)
            best.append((min(cost, best[-1][0]), plan if cost < best[-1][0] else best[-1][1]))

        def is_light(solution: Solution) -> bool:
            """Lemma 7: all fractions together add at most eps to their type's fastest machine."""
            types = space.fleet.types[solution.kinds]
            sizes = np.nan_to_num(space.sizes.T[types], posinf=0) * is_large
            work = (solution.configurations * sizes).sum(axis=1)
            speeds = np.zeros(problem.type_count)
            np.maximum.at(speeds, space.fleet.types, space.fleet.speeds)
            is_whole = (solution.amounts > 1 - INTEGRALITY) & (work > 0)
            fits = np.bincount(types, work, problem.type_count) <= eps * makespan * speeds
            # With no configuration left, the LP rejects all the other jobs.
            return not len(work) or (region.is_settled and not is_whole.any() and bool(fits.all()))

        precision = eps / LP_FINENESS
        end = yield from diver.dive(
            region, makespan, duals, lambda: best[-1][0], scale, precision, found, is_light
        )
        plan = best[-1][1]
        if plan is not None:
            return self._configured(plan, makespan, None)
        if end is not None and is_light(end[1]):
            must_run = end[0].residual.counts[np.isinf(space.penalties) & is_large].any()
            if len(end[1].amounts) or not must_run:
                return self._configured(rounded_plan(space, region, *end), makespan, end)
        return None

    def _configured(
        self, plan: Plan, makespan: float, rest: tuple[Partial, Solution] | None
    ) -> Configured:
        space = self.space
        count = len(self._jobs)
        assert space is not None
        machines = len(plan.types)
        virtual_types: list[int] = []
        own = plan.places[:count].copy()
        grains = plan.places[count:]
        rooms = self._grain * np.bincount(grains[grains >= 0], minlength=machines)
        if rest is not None:
            # Each fraction of a light configuration becomes a virtual machine.
            for kind, items in zip(
                rest[1].kinds, rest[1].configurations.astype(np.int64), strict=True
            ):
                for item in np.flatnonzero(items).tolist():
                    jobs = np.flatnonzero((space.item_of[:count] == item) & (own == UNDECIDED))
                    own[jobs[: items[item]]] = machines + len(virtual_types)
                if machines + len(virtual_types) in own:
                    virtual_types.append(space.fleet.types[kind])
            unfilled = np.bincount(plan.places[plan.places >= 0], minlength=machines) == 0
            kinds = space.fleet.kinds_of(plan.types)
            rooms[unfilled] = np.maximum(space.fleet.rooms(makespan)[kinds[unfilled]], 0)
            own[(own == UNDECIDED) & np.isfinite(space.problem.penalties[:count])] = REJECTED
        places = np.where(self._job_types == REJECTED, REJECTED, UNDECIDED)
        places[self._jobs] = own
        return Configured(plan.types, np.array(virtual_types, np.int64), places, rooms, makespan)
