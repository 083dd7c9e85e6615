"""The trace of a pass: its rounding, its configurations, and where it put each job."""

from collections import defaultdict

import numpy as np

from solver_core.eptas.passes import Pass
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED
from solver_core.model.trace import (
    SchemeTrace,
    TracedConfiguration,
    TracedPlacement,
    TracedProgram,
    compare_rounding,
)
from solver_core.problem.problem import Problem


def trace_of(problem: Problem, made: Pass, refinements: int) -> SchemeTrace:
    """Describe a pass for the user. What changes as the run goes on is left for `Run` to add."""
    packing = made.packing
    fluid = packing.costs.fluid
    guess = packing.configured.makespan if problem.makespan_weight else None
    configurations = _configurations(problem.instance, made)
    rows, columns, generated = packing.configured.size
    return SchemeTrace(
        eps=made.precision.eps,
        gamma=made.precision.gamma,
        refinements=refinements,
        sizes=compare_rounding(problem.sizes, made.rounded.sizes),
        speeds=compare_rounding(problem.speeds[:, None], made.rounded.speeds[:, None]),
        guesses_tried=0,
        guesses_pruned=0,
        guesses_open=0,
        makespans_tried=made.makespans_tried,
        program=TracedProgram(rows, columns, max(generated, len(configurations)), fluid, guess),
        configurations=configurations,
        conversion=(),
        seconds=(),
        target_gap=0.0,
        cost=None,
        lower_bound=0.0,
        placement=_placement(problem, made),
        large_from=made.large_from,
    )


def _configurations(instance: Instance, made: Pass) -> tuple[TracedConfiguration, ...]:
    """Those that differ only in their room for small jobs are joined, at its mean."""
    packing, rounded, count = made.packing, made.rounded, made.rounded.machine_count
    types = np.append(packing.configured.machine_types, packing.configured.virtual_types)
    large = defaultdict(list)
    for job in np.flatnonzero(packing.large).tolist():
        large[int(packing.places[job])].append(float(packing.sizes[job]))
    alike = defaultdict(list)
    for place, type_ in enumerate(types.tolist()):
        machine = packing.hosts[place]
        speed = float(rounded.speeds[machine])
        is_real = place < count
        held = float(rounded.busy[machine] + rounded.base[machine, type_] / speed) * is_real
        times = tuple(sorted((size / speed for size in large[place]), reverse=True))
        small = float(packing.small_rooms[machine]) / speed * is_real
        alike[instance.type_names[type_], speed, held, times, is_real and bool(times)].append(small)
    traced = (
        TracedConfiguration(name, speed, len(smalls), held, times, sum(smalls) / len(smalls), heavy)
        for (name, speed, held, times, heavy), smalls in alike.items()
    )
    return tuple(sorted(traced, key=lambda c: (c.type_name, -c.speed, -c.load)))


def _placement(problem: Problem, made: Pass) -> TracedPlacement:
    """By the instance's jobs: each member of a merged job has its part of the rounded size."""
    packing = made.packing
    job_of = problem.job_of
    machine_types = packing.configured.machine_types
    is_free = job_of >= 0

    def spread(column: np.ndarray, pinned: np.ndarray | float) -> np.ndarray:
        return np.where(is_free, np.append(column, np.zeros(1, column.dtype))[job_of], pinned)

    types = spread(packing.types, machine_types[problem.pins])
    real = problem.sizes[np.arange(problem.job_count), packing.types]
    sizes = problem.instance.sizes[np.arange(len(types)), types] * spread(
        np.nan_to_num(packing.sizes / real), 1.0
    )
    return TracedPlacement(
        machine_types=machine_types,
        rounded_speeds=made.rounded.speeds,
        types=types,
        rounded_sizes=np.where(types == REJECTED, 0.0, sizes),
        large=spread(packing.large, False),
        machines=spread(packing.places, problem.pins),
        virtual_types=packing.configured.virtual_types,
        merged=spread(packing.plan.places, problem.pins),
    )
