"""Round after round of annealing on orders, each longer than the last, from varied starts."""

import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import ROUNDING
from solver_core.portfolio.first_timed_plan import offer_dispatched
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.run.incumbent import Incumbent
from solver_core.search.orders.annealing import OrderAnnealing, OrderTables
from solver_core.search.orders.energy import Energy, cost_energy, log_uniform, tie_energy
from solver_core.search.orders.fleets import nearby_types, with_idle_machines_cheap
from solver_core.search.orders.priorities import policy_for

SLICE_SECONDS = 0.02  # Nominal. Shorter slices lose more to waiting for the GIL.
SLICE_PER_JOB = 1.5e-6  # A slice begins with a pass over all jobs, so it must not be too short.
CHECK_PER_JOB = 4e-5  # Annealing between two offers, each of which times all jobs in Python.
FIRST_ROUND_PER_JOB = 5e-5  # Seconds.
FULL_ROUND_PER_PAIR = 4e-5  # Per job squared. Beyond it, more rounds do better than longer ones.
ROUND_GROWTH = 2.5
# The first temperature of a round, in usual jobs: from a fresh start, and from the best plan.
HOT, WARM = (0.03, 1), (0.005, 0.3)
COLD = 0.002
DISPATCH_SHARE = 0.15  # Of a round's length, spent beforehand on dispatching with other policies.
RETYPE_CHANCE = 0.6  # Of a round on other types, where there is a choice.
TIE_ROUNDS, TIE_PER_JOB, TIE_HEAT = 3, 2e-4, 0.3

Suggestion = tuple[Ints | None, Floats | None, Ints | None]  # types, starts, places


class OrderSearch:
    """The annealing tasks of one run. Other tasks leave `suggestions` for it to start from."""

    def __init__(self, incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent) -> None:
        self.suggestions: deque[Suggestion] = deque(maxlen=2)
        self._incumbent, self._timed, self._relaxed = incumbent, timed, relaxed
        self._tables = OrderTables(timed)

    def run(self, worker: int) -> Iterator[None]:
        """Anneal without end. `worker` gives it random numbers of its own."""
        incumbent, count = self._incumbent, self._timed.job_count
        rng = np.random.default_rng([incumbent.options.seed, worker])
        shortest = max(FIRST_ROUND_PER_JOB * count, SLICE_SECONDS / 10)
        seconds, longest = shortest, max(FULL_ROUND_PER_PAIR * count**2, SLICE_SECONDS)
        while True:
            cost = incumbent.cost
            plan, is_fresh = yield from self._start(rng, DISPATCH_SHARE * seconds)
            if plan is not None:
                energy = cost_energy(self._timed, plan.types, rng)
                heat = log_uniform(rng, *(HOT if is_fresh else WARM))
                yield from self._round(plan, energy, seconds, heat, rng)
            if self._timed.types_are_fixed or incumbent.cost == cost:
                seconds *= ROUND_GROWTH
            if seconds > longest * ROUND_GROWTH:
                seconds = log_uniform(rng, shortest, longest)
                longest *= 1.02
            yield

    def break_ties(self) -> None:
        """At the incumbent's cost, seek fewer moves, then less lateness or an earlier finish."""
        incumbent, timed = self._incumbent, self._timed
        rng = np.random.default_rng(incumbent.options.seed)
        for _ in range(TIE_ROUNDS):
            if (best := incumbent.schedule) is None:
                return
            plan, energy = timed.plan_of(best), tie_energy(timed, best, rng)
            seconds = min(TIE_PER_JOB * timed.job_count, 1 / TIE_ROUNDS)
            for _ in self._round(plan, energy, seconds, TIE_HEAT * rng.random(), rng):
                if incumbent.is_out_of_time():
                    return

    def _start(
        self, rng: np.random.Generator, seconds: float
    ) -> Generator[None, None, tuple[OrderedPlan | None, bool]]:
        """A plan to anneal from, and whether it is other than the incumbent."""
        incumbent, timed = self._incumbent, self._timed
        best = incumbent.schedule or self._relaxed.schedule
        plan = best and timed.plan_of(best)
        types = plan.types if plan else timed.allowed.argmax(axis=1)
        if self.suggestions:
            new_types, keys, wanted = self.suggestions.pop()
            types = types if new_types is None else new_types
            policy = policy_for(timed, types, None, keys)
            return offer_dispatched(incumbent, timed, types, policy, wanted)[0], True
        is_stuck = timed.spend.any() and incumbent.schedule and not timed.may_reject
        if not timed.types_are_fixed and (is_stuck or rng.random() < RETYPE_CHANCE):
            loads = best.loads if best else timed.busy
            most = incumbent.cutoff if timed.spend.any() else 0.0
            if (near := nearby_types(timed, types, loads, most, rng)) is not None:
                policy = policy_for(timed, near, rng, best.starts if best else None)
                stays = np.where(near == types, np.arange(len(types)), UNDECIDED)
                wanted = np.append(stays, REJECTED)[plan.places] if plan else None
                return offer_dispatched(incumbent, timed, near, policy, wanted)[0], True
        end = incumbent.clock.used + seconds
        while True:
            fresh, verdict = offer_dispatched(
                incumbent, timed, types, policy_for(timed, types, rng)
            )
            yield
            if incumbent.clock.used >= end:
                break
        is_short = seconds / DISPATCH_SHARE < FULL_ROUND_PER_PAIR * timed.job_count**2 / 10
        if incumbent.schedule and (fresh is None or is_short or rng.random() < 0.5):
            return timed.plan_of(incumbent.schedule), False
        return fresh, True

    def _round(
        self, plan: OrderedPlan, energy: Energy, seconds: float, heat: float,
        rng: np.random.Generator,
    ) -> Iterator[None]:  # fmt: skip
        """Cool down within these nominal seconds, or sooner if the time limit comes first."""
        incumbent, timed, clock = self._incumbent, self._timed, self._incumbent.clock
        annealing = OrderAnnealing(self._tables, plan, energy, int(rng.integers(2**62)))
        spend = float(timed.spend[np.arange(timed.machine_count), plan.types].sum())
        length = min(seconds, max(SLICE_SECONDS, SLICE_PER_JOB * timed.job_count))
        offered, unchecked = (
            annealing.best if annealing.best[0] + spend >= incumbent.cost else (math.inf,),
            0.0,
        )
        progress, turn, cold = 0.0, 0.0, min(COLD, heat)
        while progress < 1:
            began = clock.used
            pace = max(
                length / seconds, turn / max(clock.remaining - turn, ROUNDING) * (1 - progress)
            )
            first, progress = progress, min(progress + pace, 1)
            annealing.run(length, *(heat * (cold / heat) ** at for at in (first, progress)))
            clock.charge(length)
            unchecked += length
            best = annealing.best
            is_final = (
                progress == 1
                or best[0] + spend <= incumbent.lower_bound * (1 + incumbent.options.target_gap)
                or incumbent.is_out_of_time()
            )
            is_due = is_final or unchecked >= CHECK_PER_JOB * timed.job_count
            if is_due and best < offered and best[0] + spend <= incumbent.cost * (1 + ROUNDING):
                offered, unchecked = best, 0.0
                incumbent.offer(with_idle_machines_cheap(timed, annealing.plan()))
            if best[0] == 0 and spend and not energy.lateness_price:
                return
            yield
            turn += (clock.used - began - turn) / (4 if turn else 1)
