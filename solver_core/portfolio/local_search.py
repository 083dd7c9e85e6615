"""Round after round of annealing, on the most promising types, with settings drawn at random."""

import itertools
import math
import os

import numpy as np

from solver_core.bounds.price_search import Relaxation
from solver_core.model.schedule import Draft, Schedule
from solver_core.portfolio.board import Board
from solver_core.portfolio.scheduler import Task
from solver_core.search.anneal import Annealing, Settings
from solver_core.search.lead import Lead, construct
from solver_core.search.machine_types import neighbouring_types
from solver_core.search.repair import repair

SLICE_STEPS = 20_000
STEP_SECONDS = 4e-7
LOG = None


class LocalSearch:
    def __init__(self, board: Board, worker: int, share: float) -> None:
        self.board, self.problem, self.keeper = board, board.problem, board.keeper
        self.rng = np.random.default_rng([board.keeper.options.seed, worker])
        self.share = share
        sizes = self.problem.least_sizes
        self._typical_size = float(np.mean(sizes[np.isfinite(sizes)])) if self.problem.live.any() else 0

    def task(self) -> Task:
        for _ in range(10):
            if not self.board.leads:
                yield 0
        for rounds in itertools.count():
            lead = self._choose_lead(rounds)
            if lead.best is None:
                lead.best = construct(self.problem, lead, self.board.prices.job_blocks)
                self.keeper.clock.charge(5e-4 + 2e-7 * self.problem.job_count)
                if lead.best is None:
                    lead.plan.bound = math.inf
                else:
                    self.keeper.offer_schedule(lead.best)
                yield self.share
            if lead.best is not None:
                yield from self._round(lead, lead.best)

    def _choose_lead(self, rounds: int) -> Lead:
        board, incumbent = self.board, self.board.incumbent
        types = self.problem.without_dominated(incumbent.machine_types)
        current = next((lead for lead in board.leads if (lead.types == types).all()), None)
        makespan = incumbent.breakdown.makespan
        if current is None and (rounds or not board.leads):
            near = board.leads[0].plan if board.leads else None
            current = board.propose(types, makespan, near) or board.add(self._unpriced(incumbent))
        if current is not None and (current.rounds or not current.plan.answers):
            if current.best is None or incumbent.cost < current.best.cost:
                current.best = incumbent
            if not self.problem.types_are_fixed and self.rng.random() < 0.3:
                types = neighbouring_types(self.problem, types, self.rng)
                other = board.propose(types, makespan, current.plan)
                if other is not None and other.plan.bound < incumbent.cost:
                    if other.best is None and self.problem.job_count < 8 * len(types):
                        other.best = repair(self.problem, Draft(types, incumbent.assignment), types)
                    return other
            if self.rng.random() < 0.4 and current.plan.bound < board.cutoff():
                return current
        return min(board.leads, key=lambda lead: lead.promise)

    def _unpriced(self, schedule: Schedule) -> Lead:
        """A lead for types on which no prices were found."""
        work = float(schedule.loads @ self.problem.speeds)
        prices = np.full(self.problem.type_count, schedule.cost / work if work else 1.0)
        plan = Relaxation(self.keeper.lower_bound, prices, schedule.breakdown.makespan)
        return Lead(self.problem.without_dominated(schedule.machine_types), plan, schedule)

    def _round(self, lead: Lead, start: Schedule) -> Task:
        keeper = self.keeper
        settings = self._settings(lead, start)
        lead.rounds += 1
        with np.errstate(all="ignore"):
            annealing = Annealing(self.problem, start, settings)
        keeper.clock.charge(4e-4 + 5e-8 * self.problem.sizes.size)
        # Costing a schedule takes a pass over the jobs, so large ones are costed less often.
        due = interval = self.problem.job_count // 4
        before = start.cost
        while annealing.steps_left:
            made = annealing.run(SLICE_STEPS)
            keeper.clock.charge(made * STEP_SECONDS * (0.5 + settings.drawn**2 / 25))
            due -= made
            best = lead.best or start
            if (due <= 0 or not annealing.steps_left) and annealing.best_cost < best.cost:
                due, found = interval, annealing.schedule(best=True)
                keeper.offer_schedule(found)
                lead.best = found if found.cost < best.cost else best
            yield self.share
        if LOG is not None: LOG.append((settings, before, annealing.best_cost, self._drawn))
        # Moving on to an equal schedule keeps the search from circling one spot.
        if lead.best is start and annealing.best_cost <= start.cost * (1 + 1e-12):
            lead.best = annealing.schedule(best=True)

    def _spread(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.rng.random())

    def _settings(self, lead: Lead, start: Schedule) -> Settings:
        problem, rng, grid = self.problem, self.rng, self.board.grid
        machines = max(int((start.loads > 0).sum()), 1)
        gap = max(start.cost - max(lead.plan.bound, 0), 1e-9 * start.cost, 1e-280)
        prices = lead.plan.prices
        usual = float(prices[lead.types].max()) or start.cost / max(start.loads @ problem.speeds, 1e-280)
        prices = np.maximum(prices, 0.02 * usual)
        target = self._target(lead, start, gap)
        temperature = gap / machines * self._spread(0.05, 2)
        if problem.psi > 0:
            temperature = max(temperature, usual * problem.step * self._spread(0.05, 0.6))
        temperature = max(min(temperature, usual * self._typical_size * 0.3), 1e-290)
        # Round k is as long as the largest power of two that divides k, and all slowly lengthen.
        length = ((lead.rounds + 1) & -(lead.rounds + 1)) * (1 + lead.rounds / 16) ** 0.5
        steps = min(length, 200) * (4000 + 100 * machines + min(5 * problem.job_count, 20000))
        pure = problem.is_pure_makespan
        self._drawn = (temperature / (gap / machines), target)
        return Settings(
            steps=int(steps),
            temperature=temperature,
            final_temperature=temperature * self._spread(0.03, 0.5),
            capacities=grid.capacities(target),
            tolerated=max(abs(start.breakdown.makespan - target), 1e-7 * target, 1e-280) * self._spread(1, 30) if pure else self._typical_size / problem.speeds.mean() * self._spread(0.1, 10) + 1e-280,
            prices=prices,
            guidance=self._spread(0.2, 1.5) if pure else 0.0,
            fine=self._spread(0.3, 2) if pure else self._spread(0.7, 3),
            fine_growth=self._spread(0.003, 0.1),
            reach=max(min(gap, temperature * self._spread(10, 200)), 3 * temperature) if rng.random() < 0.9 else math.inf,
            drawn=int(rng.integers(3, 8)),
            until_feasible=pure,
            seed=int(rng.integers(2**62)),
        )

    def _target(self, lead: Lead, start: Schedule, gap: float) -> float:
        """The makespan to aim at in this round."""
        problem, grid, makespan = self.problem, self.board.grid, start.breakdown.makespan
        if problem.psi == 0:
            return math.inf
        floor = self.board.makespan_floor
        if problem.is_pure_makespan:
            floor = min(max(floor, grid.up(lead.plan.bound)), makespan)
            target = makespan - (makespan - floor) * min(self._spread(0.05, 3), 1)
            return min(grid.up(target), grid.below(makespan))
        centre = lead.plan.makespan if lead.rounds < 3 or self.rng.random() < 0.3 else makespan
        if lead.rounds and self.rng.random() < 0.7:
            # The cost is about flat at the best makespan, so a gap g leaves some sqrt(g) open.
            spread = math.sqrt(gap / start.cost) * self._spread(0.01, 1)
            centre *= math.exp(spread * self.rng.normal())
        return grid.up(max(centre, floor))
