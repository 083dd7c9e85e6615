"""Splitting the jobs of two machines anew, by meet in the middle.

It needs numpy alone, so a small plain instance is settled before anything is compiled.
"""

from collections.abc import Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.problem import Plan, Problem
from solver_core.search.placement import Placement

MOST_CELLS = 200_000  # Jobs x machines. Larger instances are worth compiling annealing for.
MOST_MACHINES = 64  # With more, two machines at a time level them too slowly.
HALF = 10  # Jobs in each half of a split. One more doubles the time of a step.
MOST_STEPS = 600  # Bounds the delay before the main search.
PATIENCE = 60  # Steps without a shorter makespan before it gives up.
STEP_SECONDS = 2e-4  # Nominal seconds for one step.
RANDOM_EVERY = 3  # One step in this many starts at any machine, not the fullest, to vary the plan.
MOST_UNLIKE = HALF + 2  # Jobs split between different types, where every subset must be tried.


def suits_rebalancing(problem: Problem, plan: Plan) -> bool:
    """Whether the instance is small, rejects no job, and has no rule that a split could break."""
    is_plain = not (
        problem.has_capacities or len(problem.preferred.values) or len(problem.labels.values)
    )
    working = problem.live[plan.types].sum()
    is_small = (
        problem.job_count * problem.machine_count <= MOST_CELLS and 1 < working <= MOST_MACHINES
    )
    return bool(is_plain and is_small and (plan.places >= 0).all())


def rebalance(problem: Problem, plan: Plan, seed: int) -> Iterator[Plan | None]:
    """Split pair after pair of machines, and yield the plan if its makespan fell, else None."""
    state = Placement(problem, plan)
    rng = np.random.default_rng(seed)
    durations = state.durations(np.arange(problem.job_count))
    idle_steps = 0
    working = np.flatnonzero(problem.live[plan.types])
    for step in range(MOST_STEPS):
        counts = np.bincount(state.places, minlength=problem.machine_count)
        loads = np.where(counts > 0, state.loads, 0)
        others = working[np.argsort(state.loads[working], kind="stable")]
        one = int(loads.argmax() if step % RANDOM_EVERY else rng.choice(others))
        other = int(rng.choice(others) if idle_steps else others[0])
        jobs = np.flatnonzero((state.places == one) | (state.places == other))
        jobs = rng.permutation(jobs[np.isfinite(durations[jobs, one] + durations[jobs, other])])
        if one != other:
            most = 2 * HALF if state.types[one] == state.types[other] else MOST_UNLIKE
            _split(state, jobs[:most], one, other, durations)
        is_better = state.loads[state.places].max(initial=0) < loads.max() * (1 - ROUNDING)
        idle_steps = 0 if is_better else idle_steps + 1
        yield state.plan if is_better else None
        if idle_steps > PATIENCE:
            return


def _split(state: Placement, jobs: Ints, one: int, other: int, durations: Floats) -> None:
    """Give `one` the subset of these jobs that makes the later of the two end soonest."""
    here, there, is_here = durations[jobs, one], durations[jobs, other], state.places[jobs] == one
    own, others = state.loads[one] - here[is_here].sum(), state.loads[other] + there[is_here].sum()
    if state.types[one] == state.types[other]:
        ratio = state.problem.speeds[one] / state.problem.speeds[other]
        first, second = _subset_sums(here[:HALF]), _subset_sums(here[HALF:])
        order = np.argsort(second, kind="stable")
        at = np.searchsorted(second[order], (others - own) / (1 + ratio) - first)
        partners = order[np.clip([at - 1, at], 0, len(order) - 1)]
        subsets = np.arange(len(first)) + (partners << HALF)
        sums = first + second[partners]
        ends = np.maximum(own + sums, others - ratio * sums)
    else:
        ends = np.maximum(own + _subset_sums(here), others - _subset_sums(there))
        subsets = np.arange(len(ends))
    if ends.min() <= max(state.loads[one], state.loads[other]):
        subset = int(subsets.ravel()[ends.argmin()])
        for k, job in enumerate(jobs.tolist()):
            if (subset >> k & 1) != is_here[k]:
                state.take(job)
                state.put(job, other if is_here[k] else one)


def _subset_sums(values: Floats) -> Floats:
    sums = np.zeros(1)
    for value in values.tolist():
        sums = np.concatenate([sums, sums + value])
    return sums
