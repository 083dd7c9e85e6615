"""Settings for a round of annealing, drawn at random from ranges that scale with the gap.

No one setting suits all instances, and rounds are cheap, so the search tries many.
"""

import math

import numpy as np

from solver_core.bounds.grid import Grid
from solver_core.model.schedule import Schedule
from solver_core.run.problem import Problem
from solver_core.search.anneal import Settings
from solver_core.search.lead import Lead

TINY = 1e-280


class Tuner:
    def __init__(self, problem: Problem, grid: Grid, rng: np.random.Generator) -> None:
        self._problem, self._grid, self._rng = problem, grid, rng
        sizes = problem.least_sizes[np.isfinite(problem.least_sizes)]
        self._usual_size = float(sizes.mean()) if len(sizes) else 0.0

    def settings(self, lead: Lead, start: Schedule, floor: float) -> Settings:
        """`floor` is a lower bound on the makespan."""
        problem, rng, spread = self._problem, self._rng, self._spread
        busy = max(int(np.count_nonzero(start.loads)), 1)
        gap = max(start.cost - max(lead.plan.bound, 0), 1e-9 * start.cost, TINY)
        usual_price = float(lead.plan.prices[lead.types].max())
        usual_price = usual_price or start.cost / max(float(start.loads @ problem.speeds), TINY)
        target = self._target(lead, start, gap, floor)
        temperature = gap / busy * spread(0.02, 1)
        if problem.psi > 0 and rng.random() < 0.7:
            temperature = max(temperature, usual_price * problem.step * spread(0.03, 0.5))
        temperature = max(min(temperature, 0.3 * usual_price * self._usual_size), TINY)
        # Round k is as long as the largest power of two that divides k, and all slowly lengthen.
        number = lead.rounds + 1
        length = min((number & -number) * math.sqrt(1 + number / 16), 200)
        reach = max(min(gap, temperature * spread(8, 150)), 3 * temperature)
        makespan = start.breakdown.makespan
        return Settings(
            steps=int(length * (4000 + 100 * busy + min(5 * problem.job_count, 20_000))),
            temperature=temperature,
            final_temperature=temperature * spread(0.03, 0.4),
            capacities=self._grid.capacities(target),
            tolerated=max(makespan * gap / max(start.cost, TINY) * spread(2, 100), TINY),
            prices=np.maximum(lead.plan.prices, 0.02 * usual_price),
            guidance=spread(0.2, 1.8) if problem.is_pure_makespan else 0.0,
            fine=spread(0.35, 2),
            fine_growth=spread(0.001, 0.07),
            reach=reach if rng.random() < 0.9 else math.inf,
            drawn=int(rng.integers(3, 7)),
            until_feasible=problem.is_pure_makespan,
            seed=int(rng.integers(2**62)),
        )

    def _spread(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())

    def _target(self, lead: Lead, start: Schedule, gap: float, floor: float) -> float:
        """The makespan to aim at."""
        problem, grid, rng = self._problem, self._grid, self._rng
        makespan = start.breakdown.makespan
        if problem.psi == 0:
            return math.inf
        if problem.is_pure_makespan:
            floor = min(max(floor, grid.up(lead.plan.bound)), makespan)
            target = makespan - (makespan - floor) * min(self._spread(0.05, 3), 1)
            return max(min(grid.up(target), grid.below(makespan)), 0.0)
        centre = lead.plan.makespan if lead.rounds < 3 or rng.random() < 0.3 else makespan
        if lead.rounds and rng.random() < 0.7:
            # The cost is about flat at the best makespan, so a gap g leaves some sqrt(g) open.
            openness = math.sqrt(min(gap / max(start.cost, TINY), 1))
            centre *= math.exp(openness * self._spread(0.01, 1) * rng.normal())
        return grid.up(max(centre, floor))
