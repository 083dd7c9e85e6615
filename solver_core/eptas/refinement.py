"""Step 6: best-first search over boxes, with finer eps and gamma, until the gap is proven."""

import heapq
import itertools
import math

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.region import Region
from solver_core.eptas import branching, guesses
from solver_core.eptas.attempts import Attempts
from solver_core.eptas.configurations import large_and_small
from solver_core.eptas.effort import Effort, Step
from solver_core.eptas.guesses import Box
from solver_core.eptas.lp_z import whole_types
from solver_core.eptas.milp import Milp
from solver_core.eptas.precision import Precision
from solver_core.eptas.recorder import Recorder
from solver_core.eptas.rounding import round_instance
from solver_core.model.schedule import Schedule
from solver_core.run.keeper import Keeper


class Refinement:
    """At every moment some box, open or closed, holds an optimal schedule.

    The least bound of all boxes is therefore a lower bound. `known` is any schedule: its cost
    limits the guesses, and is never offered.
    """

    def __init__(self, keeper: Keeper, effort: Effort, recorder: Recorder, known: Schedule) -> None:
        self._keeper, self._effort, self._recorder = keeper, effort, recorder
        self._instance, self._known = keeper.instance, known
        self._attempts = Attempts(keeper, effort, recorder)
        self._open: list[tuple[float, int, Box]] = []
        self._serial = itertools.count()
        self._least_closed = math.inf
        self._start_rung(Precision.first(keeper.instance, keeper.options.target_gap))
        self._push(guesses.all_guesses(self._instance, self._milp.scale))

    def run(self) -> None:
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
            best = self._keeper.schedule
            if self._failures >= self._precision.patience:
                self._start_rung(self._precision.finer())
            elif best is not None and best.cost < self._milp.scale.cost / 2:
                self._start_rung(self._precision)

    @property
    def _cutoff(self) -> float:
        return min(self._keeper.enough, self._milp.scale.cost)

    def _start_rung(self, precision: Precision) -> None:
        best = self._keeper.schedule
        if best is not None and best.cost < self._known.cost:
            self._known = best
        with self._effort.step(Step.ROUND):
            rounded = round_instance(self._instance, precision.eps)
            self._recorder.rounding(precision, rounded)
            scale = guesses.scale_of(self._known)
            grain = large_and_small(rounded, precision, scale)
        self._milp = Milp(self._instance, grain, scale, precision.accuracy, self._effort.tick)
        self._precision, self._failures = precision, 0
        self._keeper.announce(f"Solving the MILP with eps = {precision.eps:.2g}")
        self._effort.tick(5e-4 + 2e-7 * self._instance.sizes.size)

    def _visit(self, box: Box) -> None:
        """Close the box, or put it or its parts back."""
        relaxed = None
        if box.bound < self._cutoff:
            self._recorder.tried += 1
            with self._effort.step(Step.MILP):
                relaxed = self._milp.relax(box, self._cutoff)
            self._report(box.bound)
        sides = None
        if relaxed is not None:
            sides = self._use_solution(box, *relaxed)
        if box.bound >= self._cutoff:
            self._close(box.bound)
        elif not sides and self._failures >= self._precision.patience:
            self._push(box)
        else:
            self._split(box, sides or self._last_resort(box.region))

    def _use_solution(self, box: Box, model: ConfigurationLP, solution: Solution) -> list[Region]:
        """Try for a schedule, and find where the solution is not whole."""
        layout, region = model.layout, box.region
        shares = model.jobs.shares(solution.vertex)
        sides = guesses.split_fastest_machine(
            region, layout, solution, shares[:, :-1].sum(axis=0)
        ) or branching.split_machine_count(region, layout, solution)
        is_due = self._attempts.work <= self._effort.work * (0.5 if sides else 0.7)
        if is_due or self._keeper.schedule is None or not (sides or self._failures):
            types = whole_types(layout, region.offered, branching.machine_counts(layout, solution))
            if types is None and not sides:
                sides = branching.split_machine_type(region, np.ones(len(region.offered), bool))
            if types is not None:
                has_failed = self._attempts.make(self._milp, self._precision, box, types)
                self._failures += has_failed or not sides
            if self._keeper.schedule is None and box.depth == 0:
                self._attempts.make(self._milp, self._precision, box, self._known.machine_types)
        if sides or self._failures >= self._precision.patience:
            return sides
        tolerance = self._precision.accuracy / 8 * box.bound
        return guesses.split_load_level(
            region, layout, solution, tolerance
        ) or branching.split_job_type(region, layout, shares)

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
