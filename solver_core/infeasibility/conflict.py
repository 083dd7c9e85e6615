"""Cutting an infeasible instance down to the few rules and jobs that clash."""

from collections.abc import Callable

import numpy as np

from solver_core.model.fields import Effect, rules_that
from solver_core.model.instance import Instance
from solver_core.planning.lifting import lifting
from solver_core.planning.rows import with_jobs

# With so few jobs a trial is over at once, so the reason is narrowed down even if time is up.
QUICK_JOBS = 30
# Each block takes a trial, so they are halved only while there are at most this many.
_MOST_BLOCKS = 16


def smallest_conflict(
    instance: Instance, is_infeasible: Callable[[Instance], bool], is_late: Callable[[], bool]
) -> Instance:
    """Drop each rule, then ever smaller blocks of jobs, while what is left is proven infeasible.

    `is_infeasible` may answer False whenever it does not know.
    """
    # Under a time goal, dropping the budget would leave a price list only the machines it holds.
    instance = instance.replace(minimise="spend" if instance.any_number else "time", psi=1.0)
    # Rules that are dropped later are the likelier to be blamed.
    for rule in rules_that(Effect.DELAYS, Effect.FORBIDS):
        if instance.job_count > QUICK_JOBS and is_late():
            return instance
        lifted = lifting(instance, rule)
        if lifted and is_infeasible(relaxed := instance.replace(**lifted)):
            instance = relaxed
    # Any plan that overruns a deadline is to blame as a whole. Nor could jobs be dropped soundly:
    # without one, the set-up between its neighbours may be longer.
    block = 0 if instance.uses("deadline") else instance.job_count
    while block:
        first = 0
        while first < instance.job_count:
            if instance.job_count > QUICK_JOBS and is_late():
                return instance
            kept = np.delete(np.arange(instance.job_count), slice(first, first + block))
            if is_infeasible(fewer := with_jobs(instance, kept)):
                instance = fewer
            else:
                first += block
        block = (block + 1) // 2 if block > 1 and instance.job_count <= _MOST_BLOCKS * block else 0
    return instance
