"""The most that the rules of time can add to a packing, so that it is a real plan in any case."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.precedence import topological_order


class Delays(NamedTuple):
    """Per item, in shares of the deadline. Taking an item off a machine never adds to them."""

    families: Ints  # NO_LABEL for a group
    entries: Floats  # paid once by a run of items of a family
    setups: Floats  # paid by the item wherever it stands
    releases: Floats
    predecessors: Lists  # of the jobs

    @staticmethod
    def of(jobs: Instance, items: Ints, runs: Ints, deadline: float) -> "Delays":
        """Those of the items `runs`, where `items` has each job's item."""
        families, longest, within = jobs.family_numbers, jobs.setups, np.zeros(jobs.job_count)
        if jobs.changeovers is not None:
            table = np.array(jobs.changeovers.times, ndmin=3).max(axis=0)
            longest = np.maximum(longest, np.append(table.max(axis=0), 0)[jobs.changeover_rows])
            within = np.append(table.diagonal(), 0)[jobs.changeover_rows]
        is_plain = (np.bincount(items)[items] == 1) & (families != NO_LABEL)
        by_family = np.zeros(families.max(initial=0) + 2)
        np.maximum.at(by_family, families[is_plain], longest[is_plain])
        labels, releases = np.full(len(items), NO_LABEL), np.zeros(len(items))
        labels[items[is_plain]] = families[is_plain]
        np.maximum.at(releases, items, jobs.releases)
        setups = np.bincount(items, np.where(is_plain, within, longest), len(items))
        with np.errstate(over="ignore"):
            shares = np.array([by_family[labels], setups, releases])[:, runs] / deadline
        return Delays(labels[runs], shares[0], shares[1], shares[2], jobs.predecessors)

    def machines_with_precedence(self, times: Floats, full: float) -> float:
        """On how many machines list scheduling ends by `full`; infinite if on no number.

        Every job must be an item of its own, and no rule but those of time may bind.
        """
        count = len(times)
        order = topological_order(self.predecessors)
        lengths = times + self.entries + self.setups
        ends = self._list_schedule(lengths, order, count)
        if ends.max() > full:
            return math.inf
        order = order[np.argsort(ends[order], kind="stable")]
        machines = max(1, math.ceil(lengths.sum()))
        while machines < count and self._list_schedule(lengths, order, machines).max() > full:
            machines += (machines + 1) // 2
        return min(machines, count)

    def _list_schedule(self, lengths: Floats, order: Ints, machines: int) -> Floats:
        """The jobs' ends, if each in turn takes the machine that is free first."""
        starts, earlier = (part.tolist() for part in self.predecessors)
        ends, free, times = self.releases.tolist(), [0.0] * machines, lengths.tolist()
        for job in order.tolist():
            waits = (ends[other] for other in earlier[starts[job] : starts[job + 1]])
            ends[job] = max(free[0], ends[job], *waits) + times[job]
            heapq.heapreplace(free, ends[job])
        return np.array(ends)
