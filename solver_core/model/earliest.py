"""How soon each job can end in any plan, by its release, its predecessors and its own length.

Machines are taken to be always free, so no queue, set-up or downtime can make this untrue.
"""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.precedence import topological_order
from solver_core.model.timing import NO_JOB


class Earliest(NamedTuple):
    """Per job: its least length, its earliest end, and the predecessor that sets it or NO_JOB."""

    lengths: Floats
    ends: Floats
    blockers: Ints


def earliest_times(instance: Instance) -> Earliest:
    """They are infinite for a job that no machine can run, and for all that come after it."""
    lengths, links = _least_lengths(instance), instance.predecessors
    ends, blockers = (instance.releases + lengths).tolist(), [NO_JOB] * instance.job_count
    order = topological_order(links)
    firsts, awaited, own = links.starts.tolist(), links.values.tolist(), lengths.tolist()
    for job in order[links.lengths[order] > 0].tolist():
        last = max(awaited[firsts[job] : firsts[job + 1]], key=ends.__getitem__)
        if ends[last] + own[job] > ends[job]:
            ends[job], blockers[job] = ends[last] + own[job], last
    return Earliest(lengths, np.array(ends, float), np.array(blockers, np.int64))


def chain_to(job: int, blockers: Ints) -> Ints:
    """The job's blocker, that one's blocker and so on; from the first to the job itself."""
    chain, links = [job], blockers.tolist()
    while (job := links[job]) != NO_JOB:
        chain.append(job)
    return np.array(chain[::-1], np.int64)


def _least_lengths(instance: Instance) -> Floats:
    rows, sets = instance.machine_sets
    lengths = np.full(instance.job_count, np.inf)
    for kind, sizes in enumerate(instance.sizes.T):
        speeds = instance.speeds * instance.offered[:, kind]
        fastest = np.broadcast_to(speeds, sets.shape).max(axis=1, where=sets, initial=0)[rows]
        fastest = np.where(instance.pins == NO_PIN, fastest, np.append(speeds, 0)[instance.pins])
        runs = fastest > 0
        lengths[runs] = np.minimum(lengths[runs], sizes[runs] / fastest[runs])
    return lengths
