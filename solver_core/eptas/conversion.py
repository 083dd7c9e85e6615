"""Step 5 (section 6): from a solution of the MILP to a schedule of the real instance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver_core.bounds.configurations.linear_program import Tick
from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.eptas import small_jobs
from solver_core.eptas.configurations import heavy_configurations
from solver_core.eptas.large_jobs import Fleet, place_large_jobs, round_configurations
from solver_core.eptas.lp_y import solve_lp_y
from solver_core.eptas.precision import Precision
from solver_core.eptas.virtual_machines import onto_fastest
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.cost import break_down
from solver_core.model.schedule import REJECTED, UNDECIDED, Schedule

Stages = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class _Batch:
    """One type's machines, and its small jobs from large to small."""

    machines: Ints
    jobs: Ints
    sizes: Floats


class Conversion:
    """The steps after LP-z. Until a job has a machine, its work is costed as if it could be cut."""

    def __init__(
        self,
        model: ConfigurationLP,
        solution: Solution,
        types: Ints,
        precision: Precision,
        tick: Tick,
    ) -> None:
        self._layout, self._instance = model.layout, model.layout.instance
        self._solution, self._types = solution, types
        self._precision, self._tick = precision, tick
        self._shares = model.jobs.shares(solution.vertex)

    def schedules(self) -> Iterator[tuple[Schedule, Stages]]:
        """Yield a schedule for each way to place the small jobs, with the cost after each step."""
        layout, instance = self._layout, self._instance
        heavy = heavy_configurations(layout, self._solution, self._precision.eps)
        fleet = round_configurations(layout, self._solution, self._types, heavy)
        options = solve_lp_y(layout, self._shares, self._tick)
        job_types = np.full(instance.job_count, instance.type_count)
        job_types[layout.jobs] = options
        pinned = layout.pins >= 0
        job_types[pinned] = self._types[layout.pins[pinned]]
        sizes = _chosen(instance.sizes, job_types)
        penalty = float(instance.penalties[job_types == instance.type_count].sum())

        def fluid_cost(places: Ints, sizes: Floats) -> float:
            self._tick(5e-4 + 1e-7 * instance.job_count)
            batches = self._batches(job_types, sizes, (places < 0) & (places != REJECTED))
            work = self._work(places, sizes)
            return self._cost(work + self._rooms(batches, work), penalty)

        large = place_large_jobs(layout, fleet, options)
        places = onto_fastest(instance.speeds, self._types, job_types, large)
        stages: Stages = (
            ("LP-y", fluid_cost(large, _chosen(layout.grain.sizes, job_types))),
            ("Large jobs", fluid_cost(large, sizes)),
            ("Virtual machines", fluid_cost(places, sizes)),
        )
        batches = self._batches(job_types, sizes, places == UNDECIDED)
        for assignment in self._with_small_jobs(places, batches, self._work(places, sizes), fleet):
            schedule = Schedule(instance, self._types, assignment)
            yield schedule, (*stages, ("Small jobs", schedule.cost))
            self._tick(3e-4 + 1e-7 * instance.job_count)

    def _with_small_jobs(
        self, places: Ints, batches: list[_Batch], work: Floats, fleet: Fleet
    ) -> Iterator[Ints]:
        speeds, rooms = self._instance.speeds, self._rooms(batches, work)
        level = float((work + rooms).sum() / speeds[work + rooms > 0].sum(initial=1e-300))
        slack = level * self._precision.accuracy / 20
        methods: list[tuple[Callable[..., Ints], Floats]] = [
            (small_jobs.next_fit, fleet.small_room),
            (small_jobs.longest_first, rooms),
        ]
        for spare_last in (False, True):
            fit = partial(small_jobs.exact_fit, slack=slack, tick=self._tick, spare_last=spare_last)
            methods.append((fit, rooms))
        for method, room in methods:
            assignment = places.copy()
            for batch in batches:
                on = batch.machines
                assignment[batch.jobs] = on[method(batch.sizes, room[on], speeds[on])]
            yield assignment

    def _batches(self, job_types: Ints, sizes: Floats, waiting: Bools) -> list[_Batch]:
        batches = []
        for t in np.unique(job_types[waiting]).tolist():
            jobs = np.flatnonzero(waiting & (job_types == t))
            jobs = jobs[np.argsort(-sizes[jobs], kind="stable")]
            batches.append(_Batch(np.flatnonzero(self._types == t), jobs, sizes[jobs]))
        return batches

    def _work(self, places: Ints, sizes: Floats) -> Floats:
        placed = places >= 0
        return np.bincount(places[placed], sizes[placed], len(self._types)).astype(np.float64)

    def _rooms(self, batches: list[_Batch], work: Floats) -> Floats:
        rooms, instance = np.zeros(len(work)), self._instance
        for batch in batches:
            rooms[batch.machines] = small_jobs.best_rooms(
                instance,
                work[batch.machines],
                instance.speeds[batch.machines],
                float(batch.sizes.sum()),
                self._solution.makespan,
            )
        return rooms

    def _cost(self, work: Floats, penalty: float) -> float:
        return break_down(self._instance, work / self._instance.speeds, penalty, 0.0).cost


def _chosen(sizes: Floats, job_types: Ints) -> Floats:
    """Each job's size on its type; 0 if it is rejected."""
    return np.column_stack([sizes, np.zeros(len(sizes))])[np.arange(len(sizes)), job_types]
