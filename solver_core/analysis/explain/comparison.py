"""Which jobs have another place in one plan than in another."""

import numpy as np

from solver_core.base.arrays import Bools, Ints, Texts
from solver_core.model.schedule import REJECTED, UNDECIDED, Schedule


def moved_jobs(schedule: Schedule, other: Schedule) -> Bools:
    """For each job of `schedule`: does `other` have it elsewhere, or not at all?

    The data may have been edited between the two, so jobs and machines are matched by name.
    """
    index_of = {name: index for index, name in enumerate(schedule.instance.machine_names)}
    machines = [index_of.get(name, UNDECIDED) for name in other.instance.machine_names]
    places = np.array([*machines, UNDECIDED, REJECTED])[places_in(other, schedule)]
    return schedule.assignment != places


def places_in(other: Schedule, schedule: Schedule) -> Ints:
    """For each job of `schedule`, its place in `other`; UNDECIDED if that has no such job."""
    twins = _twins(schedule.instance.job_names, other.instance.job_names)
    return np.append(other.assignment, UNDECIDED)[twins]


def _twins(names: Texts, others: Texts) -> Ints:
    """Each name's index among the others, or -1. Repeated names pair up in order."""
    if names is others or np.array_equal(names, others):
        return np.arange(len(names))
    codes = np.unique(np.concatenate([names, others]), return_inverse=True)[1]
    keys = [_numbered(part, len(codes)) for part in np.split(codes, [len(names)])]
    _, here, there = np.intersect1d(keys[0], keys[1], assume_unique=True, return_indices=True)
    twins = np.full(len(names), -1)
    twins[here] = there
    return twins


def _numbered(codes: Ints, stride: int) -> Ints:
    """Make the codes unique by counting each one's occurrences."""
    order = np.argsort(codes, kind="stable")
    occurrence = np.empty_like(codes)
    occurrence[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order])
    return codes * stride + occurrence
