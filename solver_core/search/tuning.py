"""Settings for a round of annealing, drawn at random from ranges that scale with the gap.

No one setting suits all instances, and rounds are cheap, so the search tries many.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.bounds.prices import PriceSearch
from solver_core.model.tolerances import ROUNDING, TINY
from solver_core.problem.problem import Plan
from solver_core.search.annealing import Settings
from solver_core.search.candidate import Candidate

# The ends of a range, from which a value is drawn evenly on a logarithmic scale.
Span = tuple[float, float]


class RoundLength(NamedTuple):
    """The steps of the shortest round. Longer rounds cool better, but try fewer settings."""

    fixed: int
    per_machine: int
    per_job: int
    most_for_jobs: int

    def steps(self, machines: int, jobs: int) -> int:
        """They grow with the instance, but only so far with its jobs."""
        for_jobs = min(self.per_job * jobs, self.most_for_jobs)
        return self.fixed + self.per_machine * machines + for_jobs


@dataclass(frozen=True)
class RoundParams:
    """The ranges for any round.

    A higher temperature leaves a local optimum sooner, but undoes more of the start. A higher fine
    keeps the plan nearer to feasible, but blocks the detours that lead to a better one.
    """

    length: RoundLength = RoundLength(4000, 100, 5, 20_000)
    growth_rounds: int = 16  # After this many, rounds are sqrt(2) times as long, and so on.
    most_lengths: int = 200  # The longest round, in shortest ones.
    least_gap: float = 1e-9  # Relative. It keeps the temperature above 0.
    infeasible_gap: Span = (1e-4, 0.02)  # The same for a start that breaks a rule.
    least_usual_price: float = 1e-3  # Of the cost per unit of work, where dual prices are 0.
    least_price: float = 0.02  # Of the usual price, so that overload is fined on every pool.
    temperature: Span = (0.02, 1)  # In gaps per working machine.
    step_chance: float = 0.7  # Of being warm enough to move one step of the sizes' grid.
    step_temperature: Span = (0.03, 0.5)  # In the cost of such a step.
    most_temperature: float = 0.3  # In the cost of a usual job.
    cooling: Span = (0.03, 0.4)  # The last temperature over the first.
    reach: Span = (8, 150)  # In temperatures. Less wastes fewer steps, but bars more options.
    least_barrier: float = 3  # In temperatures: the least reach, and the least fine for a rule.
    unbarred_chance: float = 0.1  # Of barring no option.
    unbarred_chance_repairing: float = 0.5  # The same while rules are broken or moves limited.
    tolerated: Span = (2, 100)  # In the makespan's part of the gap. Less spreads overload out.
    guidance: Span = (0.2, 1.8)  # More keeps jobs on the pools that the dual prices favour.
    fine: Span = (0.35, 2)  # In dual prices.
    deadline_fine: Span = (1.2, 6)  # Above 1, so that passing a deadline never pays.
    rule_fine: Span = (0.03, 2)  # In the cost of a usual job.
    move_fine: Span = (1, 30)  # In temperatures.
    least_move_fine: Span = (2, 4)  # In temperatures, times the logarithm of the machines.
    fine_growth: Span = (0.001, 0.07)
    fine_growth_repairing: Span = (0.005, 0.1)
    drawn: tuple[int, int] = (3, 7)  # From 3 to 6 jobs a side. More make better, slower steps.


@dataclass(frozen=True)
class GuidedParams:
    """Other ranges for packing on many pools, in the units of `RoundParams`.

    There the dual prices say most: these rounds follow them closely, and fine overload little.
    """

    chance: float = 0.7  # Of such a round.
    fewest_pools: int = 3
    length: RoundLength = RoundLength(16_000, 400, 60, 200_000)
    afresh_chance: float = 0.4  # Of starting from the fractional plan, and not from the best.
    temperature: Span = (0.015, 0.2)
    step_temperature: Span = (0.03, 0.2)
    most_temperature: float = 0.1
    cooling: Span = (0.08, 0.4)
    reach: Span = (8, 40)
    tolerated_jobs: Span = (0.03, 0.5)  # In usual sizes.
    tolerated_steps: Span = (2, 20)  # In steps of the sizes' grid, if that is more.
    guidance: Span = (0.6, 1.05)
    fine: Span = (0.06, 0.9)
    fine_growth: Span = (0.0015, 0.03)


@dataclass(frozen=True)
class TargetParams:
    """The makespan to aim at. A lower one gains more if it is met, but is met less often."""

    finish_chance: float = 0.6  # Of aiming just at the target gap, once that is near.
    infeasible_slack: Span = (1e-3, 0.1)  # Added for each round that found no feasible plan.
    bold_chance: float = 0.5  # Of drawing the part of the gap to close from the next range.
    bold_part: Span = (0.05, 3)  # From 1 up, it aims at the bound itself.
    modest_part: tuple[float, float] = (0.1, 0.6)  # Drawn evenly.
    relaxed_rounds: int = 3  # With a mixed cost, the first rounds take the relaxation's makespan.
    relaxed_chance: float = 0.3  # Of a later one doing so too.
    vary_chance: float = 0.7  # Of varying that makespan.
    variation: Span = (0.01, 1)  # In square roots of the gap.


COMMON = RoundParams()
GUIDED = GuidedParams()
TARGET = TargetParams()


class _Scales(NamedTuple):
    """What a round's settings are measured in."""

    gap: float  # In cost, between the start and the best that its types could give.
    machines: int  # Those that have work.
    price: float  # Of a unit of work.
    job_cost: float
    length: float  # In shortest rounds.


class Tuner:
    """Draws the settings of each round, in the scale of the instance and of the gap."""

    def __init__(self, search: PriceSearch, rng: np.random.Generator) -> None:
        self._search = search
        self._problem = search.problem
        self._rng = rng
        sizes = search.problem.least_sizes[np.isfinite(search.problem.least_sizes)]
        self._usual_size = float(sizes.mean()) if len(sizes) else 0.0

    def settings(
        self, candidate: Candidate, start: Plan, floor: float, enough: float = 0.0
    ) -> Settings:
        """Settings for the candidate's next round, which begins at `start`.

        `floor` is a lower bound on the makespan, and a cost of `enough` would end the run.
        """
        problem, rng, draw = self._problem, self._rng, self._draw
        makespan, cost = problem.makespan_and_cost(start)
        ideal = max(candidate.estimate, floor * problem.makespan_weight)
        is_feasible = candidate.cost < math.inf
        if problem.is_pure_spend:
            ideal = candidate.relaxation.makespan
            cost = min(makespan, problem.deadline)
        least_gap = COMMON.least_gap if is_feasible else draw(COMMON.infeasible_gap)
        gap = max(abs(cost - ideal), least_gap * cost, TINY)
        floor = max(floor, ideal * problem.is_packing)
        target = self._target(candidate, makespan, gap / (cost + TINY), floor)
        is_near = is_feasible and (ideal + makespan) / 2 < enough < makespan
        if problem.is_pure_makespan and is_near and rng.random() < TARGET.finish_chance:
            target = problem.makespans.down(enough)

        scales = self._scales(candidate, start, cost, gap)
        is_repairing = problem.has_homes or not is_feasible
        settings = self._common(scales, target, makespan * gap / (cost + TINY), is_repairing)
        pools = self._search.pools.of_kind[self._search.fleet.kinds_of(start.types)]
        may_guide = problem.is_packing and is_feasible and len(set(pools)) >= GUIDED.fewest_pools
        if may_guide and rng.random() < GUIDED.chance:
            return self._guided(settings, scales)
        return settings

    def _scales(self, candidate: Candidate, start: Plan, cost: float, gap: float) -> _Scales:
        problem, search = self._problem, self._search
        loads = problem.loads(start)
        machines = max(int(np.count_nonzero(loads > problem.busy)), 1)
        pools = search.pools.of_kind[search.fleet.kinds_of(start.types)]
        prices = candidate.relaxation.prices.work[pools[problem.live[start.types]]]
        least = COMMON.least_usual_price * cost / (float(loads @ problem.speeds) + TINY)
        price = max(float(prices.max(initial=0)), least, TINY)
        # Round k is as long as the largest power of two that divides k, and all slowly lengthen.
        k = candidate.rounds + 1
        length = min((k & -k) * math.sqrt(1 + k / COMMON.growth_rounds), COMMON.most_lengths)
        return _Scales(gap, machines, price, max(price * self._usual_size, TINY), length)

    def _common(
        self, scales: _Scales, target: float, makespan_gap: float, is_repairing: bool
    ) -> Settings:
        problem, rng, draw = self._problem, self._rng, self._draw
        temperature = scales.gap / scales.machines * draw(COMMON.temperature)
        if (problem.makespan_weight or problem.is_packing) and rng.random() < COMMON.step_chance:
            by_step = scales.price * problem.step * draw(COMMON.step_temperature)
            temperature = max(temperature, by_step)
        temperature = max(min(temperature, COMMON.most_temperature * scales.job_cost), TINY)
        barrier = COMMON.least_barrier * temperature
        reach = max(min(scales.gap, temperature * draw(COMMON.reach)), barrier)
        chance = COMMON.unbarred_chance_repairing if is_repairing else COMMON.unbarred_chance
        is_unbarred = rng.random() < chance
        at_deadline = not problem.is_packing and target >= problem.makespans.down(problem.deadline)
        # The more machines a job could wander to, the higher the fine that keeps it at home. Under
        # a limit on moves the fine grows by itself, and needs no such floor.
        spread = math.log(2 * scales.machines + 2)
        return Settings(
            steps=int(scales.length * COMMON.length.steps(scales.machines, problem.job_count)),
            temperature=temperature,
            final_temperature=temperature * draw(COMMON.cooling),
            makespan=target,
            tolerated=max(makespan_gap * draw(COMMON.tolerated), TINY),
            least_price=COMMON.least_price * scales.price,
            guidance=draw(COMMON.guidance) if problem.is_packing else 0.0,
            fine=draw(COMMON.deadline_fine if at_deadline else COMMON.fine),
            rule_fine=max(scales.job_cost * draw(COMMON.rule_fine), barrier),
            move_fine=temperature * draw(COMMON.move_fine),
            least_move_fine=1.0 if problem.has_homes else draw(COMMON.least_move_fine) * spread,
            fine_growth=draw(COMMON.fine_growth_repairing if is_repairing else COMMON.fine_growth),
            reach=math.inf if is_unbarred else reach,
            drawn=int(rng.integers(*COMMON.drawn)),
            seed=int(rng.integers(2**62)),
        )

    def _guided(self, settings: Settings, scales: _Scales) -> Settings:
        problem, rng, draw = self._problem, self._rng, self._draw
        by_gap = scales.gap / scales.machines * draw(GUIDED.temperature)
        by_step = scales.price * problem.step * draw(GUIDED.step_temperature)
        hottest = GUIDED.most_temperature * scales.job_cost
        temperature = max(min(max(by_gap, by_step), hottest), TINY)
        return replace(
            settings,
            steps=int(scales.length * GUIDED.length.steps(scales.machines, problem.job_count)),
            afresh=rng.random() < GUIDED.afresh_chance and not len(problem.preferred.values),
            temperature=temperature,
            final_temperature=temperature * draw(GUIDED.cooling),
            tolerated=max(
                self._usual_size * draw(GUIDED.tolerated_jobs),
                problem.step * draw(GUIDED.tolerated_steps),
                TINY,
            ),
            guidance=draw(GUIDED.guidance),
            fine=draw(GUIDED.fine),
            fine_growth=draw(GUIDED.fine_growth),
            reach=temperature * draw(GUIDED.reach),
        )

    def _draw(self, span: Span) -> float:
        low, high = span
        return float(low * (high / low) ** self._rng.random())

    def _target(self, candidate: Candidate, makespan: float, gap: float, floor: float) -> float:
        """The makespan to aim at. `gap` is relative."""
        problem, rng, draw = self._problem, self._rng, self._draw
        grid = problem.makespans
        if not problem.makespan_weight:
            return problem.deadline
        if problem.is_pure_makespan and candidate.cost == math.inf:
            target = max(makespan, floor) * (1 + draw(TARGET.infeasible_slack) * candidate.rounds)
        elif problem.is_pure_makespan:
            is_bold = rng.random() < TARGET.bold_chance
            part = min(draw(TARGET.bold_part), 1) if is_bold else rng.uniform(*TARGET.modest_part)
            target = makespan - (makespan - min(grid.up(floor), makespan)) * part
            target = max(min(grid.up(target), grid.below(makespan)), 0.0)
        else:
            target = makespan
            if candidate.rounds < TARGET.relaxed_rounds or rng.random() < TARGET.relaxed_chance:
                target = candidate.relaxation.makespan
            if candidate.rounds and rng.random() < TARGET.vary_chance:
                # The cost is about flat at the best makespan, so a gap g leaves some sqrt(g) open.
                target *= math.exp(math.sqrt(min(gap, 1)) * draw(TARGET.variation) * rng.normal())
            target = grid.up(max(target, floor))
        # Rooms are widened by ROUNDING, and must still end within the deadline.
        return min(target, problem.deadline * (1 - 2 * ROUNDING))
