"""Round after round of annealing on orders, each longer than the last, from varied starts."""

import contextlib
import math
from collections import deque
from collections.abc import Generator, Iterator

import numpy as np

from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import ROUNDING, TINY
from solver_core.portfolio.first_timed_plan import fastest_types, offer_dispatched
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
FULL_ROUND_PER_PAIR = 1.5e-4  # Per job squared. Beyond it, more rounds do better than longer ones.
ROUND_GROWTH = 2.5
SHORT_ROUND = 0.02  # Below this share of a full round, it cannot make up for a fresh start.
# The shares of steps that go uphill as a round begins, from the least to the most, and as it ends.
# Lateness has many small steps, which do no harm.
LOAD_RATES, LATENESS_RATES = (5e-4, 5e-3, 1.5e-4), (4e-3, 2.5e-2, 1.5e-3)
QUENCH = 0.96  # From this share of a round on, no step goes uphill.
WARMED_UP = 0.15  # By then the temperature suits the first rate. The next round begins at it.
DISPATCH_SHARE = 0.05  # Of a round's length, spent beforehand on dispatching with other policies.
RICH_CHANCE = 0.8  # Of a round on the fastest fleet, while none has met the deadline.
RETYPE_CHANCE = 0.6  # Of a round on other types, where there is a choice.
PRICED_CHANCE = 0.5  # Of a cool round from the priced plan, whose order is right but for details.
FIRST_HEAT = 0.03  # In usual jobs.
TIE_ROUNDS, TIE_PER_JOB = 3, 2e-4  # Seconds in each, up to a second in all.


class OrderSearch:
    """The annealing tasks of one run.

    Other tasks leave plans to start from: `suggestions` from the relaxation, and the one that is
    `priced` by the bound on lateness.
    """

    def __init__(self, incumbent: Incumbent, timed: TimedProblem, relaxed: Incumbent) -> None:
        self.suggestions: deque[OrderedPlan] = deque(maxlen=1)
        self._incumbent, self._timed, self._relaxed = incumbent, timed, relaxed
        self._tables = OrderTables(timed)
        self._heats = [FIRST_HEAT, FIRST_HEAT]  # for hot rounds and for cool ones
        self.priced: OrderedPlan | None = None

    def run(self, worker: int) -> Iterator[None]:
        """Anneal without end. `worker` gives it random numbers of its own."""
        incumbent, timed = self._incumbent, self._timed
        rng = np.random.default_rng([incumbent.options.seed, worker])
        seconds = shortest = max(FIRST_ROUND_PER_JOB * timed.job_count, SLICE_SECONDS / 10)
        full = max(FULL_ROUND_PER_PAIR * timed.job_count**2, SLICE_SECONDS)
        while True:
            cost, is_short = incumbent.cost, seconds < SHORT_ROUND * full
            plan = self.priced if not is_short and rng.random() < PRICED_CHANCE else None
            is_cool = is_short or plan is not None
            plan = plan or (yield from self._start(rng, DISPATCH_SHARE * seconds, is_short))
            # The last round that fits takes all the time that is left.
            left = incumbent.clock.remaining
            length = min(left, full) if left < ROUND_GROWTH * seconds else seconds
            if plan is not None:
                energy = cost_energy(timed, plan.types, rng)
                yield from self._round(plan, energy, max(length, shortest), is_cool, rng)
            if timed.types_are_fixed or incumbent.cost == cost:
                seconds *= ROUND_GROWTH
            if seconds > full:
                seconds = log_uniform(rng, full / ROUND_GROWTH**3, full)
            yield

    def break_ties(self) -> None:
        """At the incumbent's cost, seek fewer moves, then less lateness or an earlier finish."""
        incumbent, timed = self._incumbent, self._timed
        rng = np.random.default_rng(incumbent.options.seed)
        seconds = min(TIE_PER_JOB * timed.job_count, 1 / TIE_ROUNDS)
        for _ in range(TIE_ROUNDS):
            if (best := incumbent.schedule) is None:
                return
            energy = tie_energy(timed, best, rng)
            for _ in self._round(timed.plan_of(best), energy, seconds, True, rng):
                if incumbent.is_out_of_time():
                    return

    def _start(
        self, rng: np.random.Generator, seconds: float, is_short: bool
    ) -> Generator[None, None, OrderedPlan | None]:
        """A plan to anneal from: as suggested, on other types, newly dispatched, or the best."""
        incumbent, timed = self._incumbent, self._timed
        known = incumbent.schedule or self._relaxed.schedule
        plan = timed.plan_of(known) if known else None
        types = plan.types if plan else timed.allowed.argmax(axis=1)
        is_stuck = timed.spend.any() and incumbent.schedule and not timed.may_reject
        # The relaxation's cheapest fleet has no room for set-ups and waits.
        if timed.spend.any() and not incumbent.schedule and rng.random() < RICH_CHANCE:
            rich = fastest_types(incumbent, timed, plan)
            types = types if rich is None else rich
            return offer_dispatched(incumbent, timed, types, policy_for(timed, types, rng))[0]
        with contextlib.suppress(IndexError):  # Another thread may take it first.
            types, places, _ = self.suggestions.pop()
            wanted = places if timed.has_job_rules or rng.random() < 0.5 else None
            return offer_dispatched(incumbent, timed, types, None, wanted)[0]
        if not timed.types_are_fixed and (is_stuck or rng.random() < RETYPE_CHANCE):
            most = incumbent.cutoff if timed.spend.any() else 0.0
            near = nearby_types(timed, types, known.loads if known else timed.busy, most, rng)
            if near is not None:
                policy = policy_for(timed, near, rng, known.starts if known else None)
                stays = np.where(near == types, np.arange(len(types)), UNDECIDED)
                wanted = np.append(stays, REJECTED)[plan.places] if plan else None
                return offer_dispatched(incumbent, timed, near, policy, wanted)[0]
        end, fresh = incumbent.clock.used + seconds, None
        while fresh is None or incumbent.clock.used < end:
            fresh = offer_dispatched(incumbent, timed, types, policy_for(timed, types, rng))[0]
            yield
            if fresh is None:
                break
        if incumbent.schedule and (fresh is None or is_short or rng.random() < 0.5):
            return timed.plan_of(incumbent.schedule)
        return fresh

    def _round(
        self, plan: OrderedPlan, energy: Energy, seconds: float, is_cool: bool,
        rng: np.random.Generator,
    ) -> Iterator[None]:  # fmt: skip
        """Cool down within these nominal seconds, or sooner if the time limit comes first.

        A round that `is_cool` keeps the outline of its start.
        """
        incumbent, timed, clock = self._incumbent, self._timed, self._incumbent.clock
        seed = int(rng.integers(2**62))
        annealing = OrderAnnealing(self._tables, plan, energy, self._heats[is_cool], seed)
        least, most, cold = LATENESS_RATES if energy.lateness_price else LOAD_RATES
        hot = log_uniform(rng, *((cold, least) if is_cool else (least, most)))
        spend = float(timed.spend[np.arange(timed.machine_count), plan.types].sum())
        length = max(SLICE_SECONDS, SLICE_PER_JOB * timed.job_count)
        offered = annealing.best if annealing.best[0] + spend >= incumbent.cost else (math.inf,)
        progress = turn = unchecked = 0.0
        while progress < 1:
            began, first = clock.used, progress
            pace = max(length / seconds, (1 - first) * turn / max(clock.remaining - turn, TINY))
            progress = min(first + pace, next(at for at in (WARMED_UP, QUENCH, 1) if at > first))
            rates = (hot * (cold / hot) ** at * (first < QUENCH) for at in (first, progress))
            spent = min(length, (progress - first) * seconds)
            annealing.run(spent, progress - first, *rates)
            clock.charge(spent)
            unchecked += spent
            if progress == WARMED_UP:
                self._heats[is_cool] = annealing.heat
            best, enough = (
                annealing.best,
                incumbent.lower_bound * (1 + incumbent.options.target_gap),
            )
            is_due = progress == 1 or best[0] + spend <= enough or incumbent.is_out_of_time()
            is_due = is_due or unchecked >= CHECK_PER_JOB * timed.job_count or not best[0]
            if is_due and best < offered and best[0] + spend <= incumbent.cost * (1 + ROUNDING):
                offered, unchecked = best, 0.0
                incumbent.offer(with_idle_machines_cheap(timed, annealing.plan()))
            if spend and not (best[0] or energy.lateness_price):
                return  # The jobs fit, and only other types can do better.
            yield
            turn += (clock.used - began - turn) / 4
