"""Step 6: best-first search over boxes, with finer eps and gamma, until the gap is proven."""

import heapq
import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.region import Region
from solver_core.eptas import branching, guesses
from solver_core.eptas.attempts import Attempts
from solver_core.eptas.effort import Effort, Step
from solver_core.eptas.guesses import Box
from solver_core.eptas.ladder import Ladder, Rung
from solver_core.eptas.lp_z import whole_types
from solver_core.eptas.precision import Precision
from solver_core.eptas.recorder import Recorder
from solver_core.model.arrays import Ints
from solver_core.model.schedule import Schedule
from solver_core.run.keeper import Keeper

# Nominal seconds of search before every box leaves the first rung; each further one gets more.
_FIRST_RUNG_WORK = 3.0
# With more jobs, deciding a few of them hardly moves the bound: the work goes into attempts.
_MOST_BRANCHED_JOBS = 100
_LARGE_TABLE = 200_000  # jobs x types
_ROUGH_GAP = 0.1


class Refinement:
    """At every moment some box, open or closed, holds an optimal schedule.

    The least bound of all boxes is therefore a lower bound. Types are sorted out on a coarse and
    cheap rung; a box moves to a finer one when its types are whole and its gap stays open.
    `known` is any schedule, and is never offered.
    """

    def __init__(self, keeper: Keeper, effort: Effort, recorder: Recorder, known: Schedule) -> None:
        self._keeper, self._effort, self._recorder = keeper, effort, recorder
        self._instance, self._known_types = keeper.instance, known.machine_types
        self._ladder = Ladder(keeper, effort, known)
        self._attempts = Attempts(keeper, effort, recorder)
        self._failures: Counter[int] = Counter()  # of attempts, by level
        self._coarsest = 0
        self._open: list[tuple[float, int, Box]] = []
        self._serial = itertools.count()
        self._least_closed = math.inf
        self._push(guesses.all_guesses(self._instance, self._ladder.scale))

    def run(self) -> None:
        try:
            self._start_roughly()
            self._search()
        finally:
            self._recorder.open = sum(bound < self._cutoff for bound, *_ in self._open)
            self._recorder.pruned += len(self._open) - self._recorder.open

    def _start_roughly(self) -> None:
        """On a large instance a tight first rung takes seconds, in which there is no schedule."""
        if (
            self._instance.sizes.size >= _LARGE_TABLE
            and self._ladder.precision(0).accuracy <= _ROUGH_GAP / 10
        ):
            rung = self._ladder.build(Precision.first(self._instance, _ROUGH_GAP))
            self._attempts.make_rough(rung, replace(self._open[0][2]))

    def _search(self) -> None:
        while self._open:
            box = heapq.heappop(self._open)[2]
            try:
                self._visit(box)
            except BaseException:
                self._push(box)
                raise
            finally:
                self._report(math.inf)
            self._effort.tick(2e-4)
            if self._effort.work > _FIRST_RUNG_WORK * 3**self._coarsest:
                self._coarsest += 1

    @property
    def _cutoff(self) -> float:
        return min(self._keeper.enough, self._ladder.scale.cost)

    def _is_spent(self, level: int) -> bool:
        return self._failures[level] >= self._ladder.precision(level).patience

    def _visit(self, box: Box) -> None:
        """Close the box, or put it or its parts back."""
        level = box.level = max(box.level, self._coarsest)
        sides: list[Region] = []
        if box.bound < self._cutoff:
            rung = self._ladder.rung(level)
            self._recorder.guess(rung)
            with self._effort.step(Step.MILP):
                relaxed = rung.milp.relax(box, self._cutoff)
            self._report(box.bound)
            if relaxed is not None:
                sides = self._use_solution(box, rung, *relaxed)
        if box.bound >= self._cutoff:
            self._close(box.bound)
        elif box.level > level:
            self._push(box)
        else:
            self._split(box, sides or self._last_resort(box.region))

    def _use_solution(
        self, box: Box, rung: Rung, model: ConfigurationLP, solution: Solution
    ) -> list[Region]:
        """Try for a schedule, then split where the solution is not whole, or go a rung finer."""
        layout, region = model.layout, box.region
        shares = model.jobs.shares(solution.vertex)
        sides = guesses.split_fastest_machine(region, layout, solution, shares[:, :-1].sum(axis=0))
        sides = sides or branching.split_machine_count(region, layout, solution)
        types = whole_types(layout, region.offered, branching.machine_counts(layout, solution))
        if types is not None:
            self._attempt(box, types, is_whole=not sides)
        elif not sides:
            # Within the LP's tolerance of the budget, but over it.
            sides = branching.split_machine_type(region, np.ones(len(region.offered), bool))
        if self._keeper.schedule is None and box.depth == 0:
            self._attempts.make(rung, box, self._known_types)
        if sides:
            return sides
        if self._is_spent(box.level):
            box.level += 1
            return []
        tolerance = rung.precision.accuracy / 8 * box.bound
        sides = guesses.split_load_level(region, layout, solution, tolerance)
        return sides or branching.split_job_type(region, layout, shares)

    def _attempt(self, box: Box, types: Ints, is_whole: bool) -> None:
        """Attempts get a share of the work, and new whole types get one in any case."""
        attempts, level = self._attempts, box.level
        is_new = attempts.is_new(level, types)
        is_due = attempts.work <= self._effort.work * (0.7 if is_whole else 0.4)
        is_due |= self._keeper.schedule is None or (is_whole and is_new)
        is_due |= is_whole and self._instance.job_count > _MOST_BRANCHED_JOBS
        if not is_due or not (is_whole or is_new):
            return
        for rung in map(self._ladder.rung, (level, level + 1)):
            promised, target = attempts.make(rung, box, types), rung.precision.target
            is_short = self._keeper.cost > promised * (1 + target)
            self._failures[rung.precision.level] += is_short or is_whole
            # Types that promised to close the gap deserve a second look on the next rung.
            if is_whole or not is_short or promised > box.bound * (1 + target / 2):
                break

    def _last_resort(self, region: Region) -> list[Region]:
        """Decide one more job or type. With nothing left to decide, cost the only schedule."""
        instance = self._instance
        busy = np.isin(np.arange(instance.machine_count), region.all_pins(instance))
        sides = branching.split_job_place(instance, region)
        sides = sides or branching.split_machine_type(region, busy)
        if not sides:
            if self._keeper.offer(*branching.only_schedule(instance, region)):
                self._recorder.enumeration(self._keeper.cost)
            self._close(self._keeper.cost)
        return sides

    def _split(self, box: Box, sides: list[Region]) -> None:
        for side in sides:
            region = side.tightened(self._instance)
            if region.is_empty:
                self._close(math.inf)
            else:
                self._push(box.narrowed(region))
            self._effort.tick(1e-4 + 1e-7 * (region.offered.size + self._instance.job_count))

    def _push(self, box: Box) -> None:
        # Among equal bounds the newest box comes first, which leads down to a schedule.
        heapq.heappush(self._open, (box.bound, -next(self._serial), box))

    def _close(self, bound: float) -> None:
        self._least_closed = min(self._least_closed, bound)
        self._recorder.pruned += 1

    def _report(self, in_hand: float) -> None:
        """Pass on the least bound of the open boxes, the closed ones and the one in hand."""
        least_open = self._open[0][0] if self._open else math.inf
        self._keeper.raise_bound(min(least_open, self._least_closed, in_hand))
        self._recorder.open = len(self._open) + (in_hand < math.inf)
        self._recorder.publish()
