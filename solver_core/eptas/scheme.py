"""The scheme of Kones and Levin from end to end. docs/scheme.md maps its steps to the paper."""

import contextlib

import numpy as np

from solver_core.bounds.simple import simple_bound
from solver_core.eptas.effort import Effort, Finished
from solver_core.eptas.recorder import Recorder
from solver_core.eptas.refinement import Refinement
from solver_core.exact.feasibility import find_types, infeasibility_reason
from solver_core.model.arrays import Ints
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.run.keeper import Keeper
from solver_core.search.greedy import greedy_schedule


def run_scheme(keeper: Keeper) -> None:
    """Offer schedules and bounds until the keeper's gap is proven or it says stop."""
    effort = Effort(keeper)
    recorder = Recorder(keeper, effort)
    known = _any_schedule(keeper)
    if known is None:
        return
    keeper.raise_bound(simple_bound(keeper.instance))
    with contextlib.suppress(Finished):
        effort.tick(1e-3 + 5e-7 * keeper.instance.sizes.size)
        Refinement(keeper, effort, recorder, known).run()
    recorder.publish()


def _any_schedule(keeper: Keeper) -> Schedule | None:
    """A schedule whose cost limits the guesses. Without one the instance may be infeasible."""
    instance = keeper.instance
    schedule = greedy_schedule(instance)
    if schedule is not None:
        return schedule
    types, is_final = find_types(instance, keeper.should_stop)
    if types is not None:
        return _all_on_fastest(instance, types)
    if is_final:
        keeper.prove_infeasible(infeasibility_reason(instance))
    return None


def _all_on_fastest(instance: Instance, types: Ints) -> Schedule:
    fastest = np.array(
        [np.where(types == t, instance.speeds, 0).argmax() for t in range(instance.type_count)]
    )
    is_present = np.isin(np.arange(instance.type_count), types)
    times = np.where(is_present, instance.sizes / instance.speeds[fastest], np.inf)
    places = np.where(np.isfinite(times).any(axis=1), fastest[times.argmin(axis=1)], REJECTED)
    return Schedule(instance, types, np.where(instance.pins == NO_PIN, places, instance.pins))
