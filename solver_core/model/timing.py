"""When the jobs of a given order start and end. Every time that a user sees comes from here."""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import ScheduleError
from solver_core.model.instance import NO_LABEL, Instance

NO_JOB = -1


class Timing(NamedTuple):
    """Per job, and 0 for a rejected one. A set-up begins when the machine is free."""

    setups: Floats  # their lengths, without any pause
    setup_ends: Floats
    starts: Floats
    ends: Floats


def setup_times(instance: Instance, types: Ints, previous: Ints, jobs: Ints) -> Floats:
    """The set-up of each of these jobs on its type, after its previous job or NO_JOB."""
    families = np.append(instance.family_numbers, NO_LABEL)
    is_same = (families[previous] == families[jobs]) & (families[jobs] != NO_LABEL)
    times = np.where(is_same, 0.0, instance.setups[jobs])
    if instance.changeovers is None:
        return times
    rows = np.append(instance.changeover_rows, NO_LABEL)
    source, target = rows[previous], rows[jobs]
    table = instance.changeovers.by_type(instance.type_count)
    return np.where((source >= 0) & (target >= 0), table[types, source, target], times)


def time_jobs(
    instance: Instance, types: Ints, order: Ints, offsets: Ints, durations: Floats
) -> Timing:
    """Start every job as early as it can. Machine i runs `order[offsets[i]:offsets[i + 1]]`."""
    setups, setup_ends, starts, ends = timing = Timing(*np.zeros((4, instance.job_count)))
    counts = np.diff(offsets)
    jobs = order[offsets[0] :]
    if not instance.has_time_rules:
        # Summed machine by machine, so that one machine's long jobs cost another no digits.
        for machine in np.flatnonzero(counts > 1).tolist():
            own = order[offsets[machine] : offsets[machine + 1]]
            starts[own[1:]] = np.cumsum(durations[own[:-1]])
        starts[jobs] += instance.busy_until.repeat(counts)
        setup_ends[:], ends[:] = starts, starts + durations
        return timing
    previous = np.roll(jobs, 1)
    previous[offsets[:-1][counts > 0] - offsets[0]] = NO_JOB
    setups[jobs] = setup_times(instance, types.repeat(counts), previous, jobs)
    setup_ends[jobs], starts[jobs], ends[jobs] = _walk(
        instance, jobs, counts, setups[jobs].tolist(), durations[jobs].tolist()
    )
    return timing


def _walk(
    instance: Instance, jobs: Ints, counts: Ints, setups: list[float], durations: list[float]
) -> tuple[list[float], list[float], list[float]]:
    """Each machine goes on until a job must wait for another. All lists follow `jobs`."""
    positions = np.full(instance.job_count, NO_JOB)
    positions[jobs] = np.arange(len(jobs))
    later = instance.successors.take(jobs)
    firsts, waiters = later.starts.tolist(), positions[later.values].tolist()
    missing = instance.predecessors.lengths[jobs].tolist()
    ready = instance.releases[jobs].tolist()
    machine_at = np.arange(len(counts)).repeat(counts).tolist()
    stops = np.cumsum(counts).tolist()
    cursors = [0, *stops[:-1]]
    free = instance.busy_until.tolist()
    setup_ends, starts, ends = ([0.0] * len(jobs) for _ in range(3))
    awake = np.flatnonzero(counts).tolist()
    while awake:
        machine = awake.pop()
        down = instance.downtimes.get(machine)
        k, stop, time = cursors[machine], stops[machine], free[machine]
        while k < stop and not missing[k]:
            if down is None:
                time = setup_ends[k] = time + setups[k]
                time = starts[k] = time if time > ready[k] else ready[k]
                time = ends[k] = time + durations[k]
            else:
                time = setup_ends[k] = down.after_work(time, setups[k])
                time = starts[k] = down.opening(max(time, ready[k]))
                time = ends[k] = down.after_work(time, durations[k])
            for waiter in waiters[firsts[k] : firsts[k + 1]]:
                if waiter != NO_JOB:
                    ready[waiter] = max(ready[waiter], time)
                    missing[waiter] -= 1
                    if not missing[waiter] and cursors[machine_at[waiter]] == waiter:
                        awake.append(machine_at[waiter])
            k += 1
        cursors[machine], free[machine] = k, time
    for k in (k for k, stop in zip(cursors, stops, strict=False) if k < stop):
        job = int(jobs[k])
        others = instance.predecessors.of(job).tolist()
        other = next(j for j in others if positions[j] >= cursors[machine_at[positions[j]]])
        raise ScheduleError(
            f"{instance.job_label(job)} comes after {instance.job_label(other)}, "
            "which in this order could never end before it",
            "after",
        )
    return setup_ends, starts, ends
