"""Best-first branch and bound, whatever relaxation its nodes use."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator

from solver_core.bounds.region import Region
from solver_core.run.incumbent import Incumbent

# A node is the work still to do on it. It gets its bound, and must push or close all that it holds.
Node = Callable[[float], Iterator[None]]
# Open nodes times the size of one: keeps the tree within a few hundred megabytes.
MOST_CELLS = 2e7
NODE_OVERHEAD = 500  # In cells: what a node holds beside its tables of machines x types.


class Tree:
    """The open nodes, least bound first, and the bound that they prove together.

    An optimal schedule lies in an open node, or costs at least what the closed ones proved.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._open: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._closed = math.inf
        self.visited = self.pruned = self.stalled = 0  # `stalled`: visits since its bound rose
        self._most_nodes = MOST_CELLS / (incumbent.problem.base.size + NODE_OVERHEAD)

    @property
    def least_open(self) -> float:
        """The least bound of an open node; infinite if there is none."""
        return self._open[0][0] if self._open else math.inf

    @property
    def open_count(self) -> int:
        """How many nodes still wait for a visit."""
        return len(self._open)

    @property
    def can_raise_bound(self) -> bool:
        """False once a closed node holds the bound down, whatever the open ones prove."""
        return self.least_open < self._closed

    def push(self, bound: float, node: Node) -> None:
        """Queue a node, or close it if its bound reaches the cutoff.

        Among equal bounds the newest comes first, which leads down to a schedule.
        """
        if bound >= self._incumbent.cutoff:
            self.close(bound)
            self.pruned += 1
        else:
            heapq.heappush(self._open, (bound, -next(self._order), node))

    def close(self, bound: float) -> None:
        """Give up a set of schedules that all cost at least `bound`."""
        self._closed = min(self._closed, bound)

    def tightened(self, region: Region) -> Region | None:
        """The region without what evidently cannot beat the incumbent; None if nothing is left."""
        cost = self._incumbent.cost
        self.close(cost)
        region = region.tightened(cost)
        return None if region.is_empty else region

    def run(self) -> Iterator[None]:
        """Visit nodes and raise the incumbent's bound, until all are pruned or memory is full."""
        while self.least_open < self._incumbent.cutoff and len(self._open) < self._most_nodes:
            bound, _, node = heapq.heappop(self._open)
            self.visited += 1
            yield from node(bound)
            self.stalled = 0 if self.least_open > bound else self.stalled + 1
            self._incumbent.raise_bound(min(self._closed, self.least_open))
            yield
        self._incumbent.raise_bound(min(self._closed, self.least_open))
