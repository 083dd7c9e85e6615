"""Round after round of annealing, on the most promising types, with settings drawn at random."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from solver_core.bounds.price_search import Relaxation
from solver_core.model.schedule import Draft, Schedule
from solver_core.portfolio.board import Board
from solver_core.search.anneal import Annealing
from solver_core.search.lead import Lead, construct
from solver_core.search.machine_types import neighbouring_types
from solver_core.search.repair import repair
from solver_core.search.tuning import Tuner


class LocalSearch:
    def __init__(self, board: Board, worker: int) -> None:
        self.board, self.problem, self.keeper = board, board.problem, board.keeper
        self.rng = np.random.default_rng([board.keeper.options.seed, worker])
        self._tuner = Tuner(self.problem, board.grid, self.rng)

    def run(self) -> Iterator[None]:
        for rounds in itertools.count():
            lead = self._choose_lead(rounds)
            if lead.best is None:
                lead.best = construct(self.problem, lead, self.board.prices.job_blocks)
                self.keeper.clock.charge(5e-4 + 2e-7 * self.problem.job_count)
                if lead.best is None:
                    lead.plan.bound = math.inf
                else:
                    self.keeper.offer_schedule(lead.best)
                yield
            if lead.best is not None:
                yield from self._round(lead, lead.best)

    def _choose_lead(self, rounds: int) -> Lead:
        board, incumbent = self.board, self.board.incumbent
        types = self.problem.without_dominated(incumbent.machine_types)
        current = board.lead_for(types)
        makespan = incumbent.breakdown.makespan
        if current is None and (rounds or not board.leads):
            current = board.appraise(types, makespan, board.near) or board.add(
                self._unpriced(incumbent)
            )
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

    def _round(self, lead: Lead, start: Schedule) -> Iterator[None]:
        keeper = self.keeper
        settings = self._tuner.settings(lead, start, self.board.makespan_floor)
        lead.rounds += 1
        annealing = Annealing(self.problem, start, settings)
        keeper.clock.charge(4e-4 + 5e-8 * self.problem.sizes.size)
        # Costing a schedule takes a pass over the jobs, so large ones are costed less often.
        due = interval = self.problem.job_count // 4
        while annealing.steps_left:
            due -= annealing.run(keeper.clock)
            best = lead.best or start
            if (due <= 0 or not annealing.steps_left) and annealing.best_cost < best.cost:
                due, found = interval, annealing.schedule(best=True)
                keeper.offer_schedule(found)
                lead.best = found if found.cost < best.cost else best
            yield
            if self._is_outdone(lead):
                return
        # Moving on to an equal schedule keeps the search from circling one spot.
        if lead.best is start and annealing.best_cost <= start.cost * (1 + 1e-12):
            lead.best = annealing.schedule(best=True)

    def _is_outdone(self, lead: Lead) -> bool:
        """Whether other types, not yet tried, promise much more than these can give."""
        fresh = [other.plan.bound for other in self.board.leads if other.best is None]
        return bool(fresh) and lead.plan.bound - min(fresh) > self.keeper.cost - lead.plan.bound
