"""The sequences that a machine can run, as the paths of a network over whole ticks of time."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.bounds.timed.lateness_kernels import find_paths
from solver_core.run.clock import Clock

IDLE = -1
SLICE_PAIRS = 2e5  # Compared in a few hundredths of a second.


class TickJobs(NamedTuple):
    """The jobs with their times in ticks."""

    releases: Ints
    dues: Floats
    rates: Floats


class SequenceNetwork(NamedTuple):
    """A node is a job that runs from a start to an end, or a moment at which the machine is idle.

    Nodes are sorted by their ends. Every path from the first to the last is a sequence, in which
    a job may come more than once.
    """

    jobs: Ints
    starts: Ints
    ends: Ints
    costs: Floats
    arcs: Lists  # per node, those that may come before it

    @classmethod
    def plain(cls, jobs: TickJobs, durations: Ints, opens: np.int64, last: int) -> SequenceNetwork:
        """Any job may follow any other. Those of no duration are left out."""
        first = np.where(durations > 0, np.maximum(jobs.releases, opens) + durations, last + 1)
        ends, which = np.nonzero(np.arange(last + 1)[:, None] >= np.append(first, 0))
        starts = ends - np.append(durations, 0)[which]
        which[which == len(durations)] = IDLE
        costs = np.append(jobs.rates, 0)[which] * np.maximum(ends - jobs.dues[which], 0)
        idle, nodes = np.flatnonzero(which == IDLE), np.flatnonzero(which != IDLE)
        heads = np.concatenate([idle[1:], nodes, idle[ends[nodes]]])
        tails = np.concatenate([idle[:-1], idle[starts[nodes]], nodes])
        return cls(which, starts, ends, costs, Lists.gathered(heads, tails, len(ends)))

    @property
    def seconds(self) -> float:
        """The nominal time of `paths`."""
        return len(self.jobs) * 6e-8 + len(self.arcs.values) * 5e-9

    @property
    def pair_count(self) -> int:
        """How many pairs of jobs meet, of which `tightened` keeps under half."""
        return int(np.bincount(self.starts) @ np.bincount(self.ends))

    def paths(self, prices: Floats, temperature: float) -> tuple[Floats, Floats]:
        """The two results of `find_paths`, where each job earns its price."""
        labels, back = np.empty((2, len(self.jobs)))
        find_paths(
            *self.arcs, self.costs - np.append(prices, 0)[self.jobs], temperature, labels, back
        )
        return labels, back

    def only(self, nodes: Bools, arcs: Bools | bool = True) -> SequenceNetwork:
        """The part with these nodes and arcs. Idle moments always stay."""
        nodes = nodes | (self.jobs == IDLE)
        tails, firsts = self.arcs.values, self.arcs.starts
        kept = np.flatnonzero(arcs & nodes[tails] & nodes.repeat(self.arcs.lengths))
        firsts = np.searchsorted(kept, firsts[np.append(nodes, True)])
        rest = Lists(firsts, (np.cumsum(nodes) - 1)[tails[kept]])
        jobs, starts, ends, costs = (column[nodes] for column in self[:4])
        return SequenceNetwork(jobs, starts, ends, costs, rest)

    def within(self, prices: Floats, labels: Floats, back: Floats, slack: float) -> SequenceNetwork:
        """The part on paths that cost no more than the cheapest and the slack."""
        room = labels[-1] + slack - back
        before = room - self.costs + np.append(prices, 0)[self.jobs]
        arcs = labels[self.arcs.values] <= before.repeat(self.arcs.lengths)
        return self.only(labels <= room, arcs | (self.jobs == IDLE)[self.arcs.values])

    def tightened(
        self, jobs: TickJobs, opens: np.int64, clock: Clock
    ) -> Generator[None, None, SequenceNetwork]:
        """Without needless waits, repeats, and neighbours that are no worse the other way round.

        Ties go by due date: of the best plans, that with the fewest pairs against it remains.
        """
        idle, nodes = np.flatnonzero(self.jobs == IDLE), np.flatnonzero(self.jobs != IDLE)
        releases = np.maximum(jobs.releases, opens)
        waits = nodes[self.starts[nodes] == releases[self.jobs[nodes]]]
        heads = [idle[1:], waits, idle[self.ends[nodes]]]
        tails = [idle[:-1], idle[self.starts[waits]], nodes]
        ranks = np.argsort(np.argsort(jobs.dues, kind="stable"))
        ending = Lists.gathered(self.ends[nodes], nodes, len(idle))
        rest = np.setdiff1d(nodes, waits)
        for part in np.array_split(rest, int(self.pair_count / SLICE_PAIRS) + 1):
            pairs = ending.take(self.starts[part])
            first, second = pairs.values, part[pairs.rows]
            one, other, end = self.jobs[first], self.jobs[second], self.ends[second]
            start, middle = self.starts[first], self.ends[first]
            loss = jobs.rates[one] * np.clip(end - jobs.dues[one], 0, end - middle)
            gain = jobs.rates[other] * np.clip(end - jobs.dues[other], 0, middle - start)
            is_tie = (gain == loss) & ((gain == 0) | (jobs.rates[one] == jobs.rates[other]))
            is_best = np.where(is_tie, ranks[one] < ranks[other], gain <= loss)
            kept = (is_best | (start < releases[other])) & (one != other)
            heads.append(second[kept])
            tails.append(first[kept])
            clock.charge(3e-4 + len(first) * 1e-7)
            yield
        arcs = Lists.gathered(np.concatenate(heads), np.concatenate(tails), len(self.jobs))
        return self._replace(arcs=arcs)
