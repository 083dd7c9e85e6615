"""The run's trace, in the instance's own machines and units."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver_core.model.cost import break_down
from solver_core.model.result import Options
from solver_core.model.schedule import REJECTED
from solver_core.model.trace import (
    PaperTrace,
    SchemeTrace,
    Step,
    TracedConfiguration,
    TracedGuess,
    TracedLemma,
    TracedPlacement,
    TracedProgram,
    compare_rounding,
)
from solver_core.paper.configurations import has_small_jobs
from solver_core.paper.conversion import Conversion
from solver_core.paper.guesses import Guesses
from solver_core.paper.lemmas import bound_factor
from solver_core.paper.milp import Solution
from solver_core.paper.rounding import Rounded
from solver_core.paper.search import Search
from solver_core.run.clock import Clock


class Tracer:
    """Makes the trace of the search so far, and completes it with the conversion."""

    def __init__(self, rounded: Rounded, options: Options, clock: Clock) -> None:
        self._rounded = rounded
        self._clock = clock
        self._target_gap = options.target_gap
        self._seconds: dict[str, float] = defaultdict(float)
        self._speeds = rounded.instance.speeds[np.argsort(rounded.order)]
        self._size_rounding = compare_rounding(rounded.real.sizes, rounded.instance.sizes)
        self._speed_rounding = compare_rounding(rounded.real.speeds[:, None], self._speeds[:, None])

    def lap(self, stage: str) -> None:
        """Add the time since the last call to a stage."""
        self._seconds[stage] += self._clock.seconds - sum(self._seconds.values())

    def of_search(self, search: Search, *, is_finished: bool) -> SchemeTrace:
        """The rounding, the boxes solved and the bound."""
        rounded = self._rounded
        tried = tuple(self._guess(box, solution) for box, solution in search.solved.items())
        without_solution = sum(guess.value is None for guess in tried)
        still_open = 0 if is_finished else len(search.open)
        paper = PaperTrace(guess_count=search.guesses.count, tried=tried, is_finished=is_finished)
        return SchemeTrace(
            eps=rounded.eps,
            gamma=rounded.gamma,
            refinements=0,
            sizes=self._size_rounding,
            speeds=self._speed_rounding,
            guesses_tried=len(tried),
            guesses_pruned=without_solution + len(search.open) - still_open,
            guesses_open=still_open,
            makespans_tried=len({guess.makespans[1] for guess in tried}),
            program=None,
            configurations=(),
            conversion=(),
            seconds=tuple(self._seconds.items()),
            target_gap=self._target_gap,
            cost=None,
            lower_bound=search.bound / bound_factor(rounded),
            paper=paper,
        )

    def of_conversion(
        self,
        trace: SchemeTrace,
        conversion: Conversion,
        lemmas: tuple[TracedLemma, ...],
        guarantee: float | None,
    ) -> SchemeTrace:
        """Add the chosen guess, its MILP, and the steps from there to the plan."""
        assert trace.paper is not None
        rounded, solution = self._rounded, conversion.solution
        base = rounded.base
        rows, columns, whole, count = solution.shape
        guess = self._guess(solution.guesses, solution)
        used = sorted(solution.x, key=lambda c: (c.type, -c.speed, -c.work))
        configurations = tuple(
            TracedConfiguration(
                type_name=rounded.real.type_names[c.type],
                speed=base**c.speed,
                machines=solution.x[c],
                pinned=0.0,
                large=tuple(base ** (z - c.speed) for z, k in reversed(c.large) for _ in range(k)),
                small=c.room(rounded.eps) * base**c.load * has_small_jobs(rounded, c.type, c.work),
                heavy=c.work >= solution.guesses.heavy_from(c.type),
            )
            for c in used
        )
        virtual = [m.configuration for m in conversion.machines if m.is_virtual]
        paper = replace(
            trace.paper,
            guess=guess,
            whole_variables=whole,
            nominal_loads=tuple(base**c.load for c in used),
            virtual_speeds=tuple(base**c.speed for c in virtual),
            lemmas=lemmas,
            guarantee=guarantee,
        )
        placement = self._placement(conversion)
        costs = self._costs(conversion, placement, paper)
        return replace(
            trace,
            program=TracedProgram(rows, columns, count, solution.value, guess.makespans[0]),
            configurations=configurations,
            conversion=tuple((str(step), cost) for step, cost in costs.items()),
            cost=costs[Step.REAL_SIZES],
            placement=placement,
            paper=paper,
        )

    def _guess(self, box: Guesses, solution: Solution | None) -> TracedGuess:
        rounded = self._rounded
        makespans = rounded.base ** box.makespan(0), rounded.base ** box.makespan()
        guess = TracedGuess(makespans, box.count, solution.value if solution else None)
        if box.count > 1:
            return guess
        machines = np.append(rounded.order, REJECTED)[[first[0] for first in box.fastest]]
        loads = tuple(rounded.base ** box.load(t) for t in rounded.types)
        return guess._replace(fastest=tuple(machines.tolist()), loads=loads)

    def _placement(self, conversion: Conversion) -> TracedPlacement:
        rounded, types = self._rounded, conversion.job_types
        plan = conversion.real_schedule
        virtual = [machine for machine in conversion.machines if machine.is_virtual]
        places = plan.assignment.copy()
        for place, machine in enumerate(virtual, rounded.real.machine_count):
            places[machine.large + machine.small] = place
        large = np.zeros(len(types), dtype=bool)
        large[[job for machine in conversion.machines for job in machine.large]] = True
        return TracedPlacement(
            machine_types=plan.machine_types,
            rounded_speeds=self._speeds,
            types=types,
            rounded_sizes=rounded.base**conversion.sizes,
            large=large,
            machines=places,
            virtual_types=np.array([m.configuration.type for m in virtual], dtype=np.int64),
            merged=plan.assignment,
        )

    def _costs(
        self, conversion: Conversion, placement: TracedPlacement, paper: PaperTrace
    ) -> dict[Step, float]:
        """After each step, counting the jobs that have a place by then."""
        solution, plan = conversion.solution, conversion.schedule
        penalty = plan.breakdown.penalty_term
        speeds = np.append(self._speeds, paper.virtual_speeds)

        def cost(jobs: np.ndarray) -> float:
            work = np.bincount(placement.machines[jobs], placement.rounded_sizes[jobs], len(speeds))
            return break_down(plan.instance, work / speeds, penalty, 0, work > 0).cost

        return {
            Step.CONFIGURATIONS: solution.value,
            Step.LP_Y: solution.value - solution.penalty + penalty,
            Step.LARGE_JOBS: cost(placement.large),
            Step.SMALL_JOBS: cost(placement.types != REJECTED),
            Step.VIRTUAL_MACHINES: plan.cost,
            Step.LP_Z: plan.cost,
            Step.REAL_SIZES: conversion.real_schedule.cost,
        }
