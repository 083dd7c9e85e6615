"""What holds a plan back, in a sentence that claims only what a bound or a computed plan shows.

Every bound here is the length of a chain of jobs, or the result of a short solve of a part of the
instance or of a looser one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from solver_core.analysis.explain.starts import chain_sentence
from solver_core.analysis.sweeps.loosening import budgets_to_try
from solver_core.analysis.variants import with_only
from solver_core.analysis.what_if.moves import (
    Move,
    jobs_label,
    place_name,
    with_companions,
)
from solver_core.base.arrays import Ints
from solver_core.base.progress import Stop
from solver_core.base.text import counted
from solver_core.model.cost import overdue
from solver_core.model.earliest import chain_to, earliest_times
from solver_core.model.fields import RULES, TIME_RULES, Effect, rules_that
from solver_core.model.instance import NO_PIN, Instance
from solver_core.model.result import Options, Result
from solver_core.model.schedule import REJECTED, Draft, Schedule
from solver_core.model.tolerances import ROUNDING
from solver_core.planning.lifting import lifting
from solver_core.planning.rows import working_types
from solver_core.report.fleet import in_fleet
from solver_core.report.machines import sets_makespan
from solver_core.report.wording import (
    at_least,
    cost_name,
    cost_text,
    lateness_name,
    least_duration,
    moment,
    quoted_name,
    share,
)
from solver_core.solve import solve
from solver_core.units.numbers import ALL_DIGITS, amount

# A bound names the cause when it accounts for this much of the figure that it bounds.
EXPLAINS = 0.95
# An alternative is worth a mention when it saves this much of the cost.
NOTABLE = 0.01
_JOBS_TRIED = 8
_SECONDS = 0.25
# Beyond this many jobs a search gains little in so short a time.
_MOST_SEARCHED = 5000
# The other two limits are loosened by steps, not lifted.
_LIFTED = [name for name in rules_that(Effect.FORBIDS) if name not in ("budget", "deadline")]
_DELAYS = [name for name in rules_that(Effect.DELAYS) if name in TIME_RULES]
_DEADLINE_FACTORS = (1.1, 1.25, 2)
_TRIAL_GAP = NOTABLE / 10  # well below the gain that a trial is to show


class Cause(Enum):
    """What holds a plan back, or NONE if no evidence was found."""

    NONE = auto()
    BETTER_MOVE = auto()
    LONG_JOB = auto()
    LONG_CHAIN = auto()
    DUE_DATES = auto()
    RULE = auto()
    BUDGET = auto()
    DEADLINE = auto()
    PENALTIES = auto()
    SCARCE_TYPE = auto()
    TOTAL_WORK = auto()


@dataclass(frozen=True)
class Limit:
    """A sentence with its evidence. The bounds hold for all plans that run the same jobs."""

    cause: Cause
    sentence: str
    makespan_bound: float = 0.0
    power_term_bound: float = 0.0
    alternative: Schedule | None = None
    lateness_bound: float = 0.0


def explain(schedule: Schedule, lower_bound: float | None, stop: Stop | None = None) -> Limit:
    """Name the first cause for which there is evidence; `lower_bound` must be a proven one."""
    if schedule.cost == 0:
        return Limit(Cause.NONE, "Nothing holds this plan back: it costs nothing.")
    evidence = _Evidence(schedule, lower_bound, stop)
    for find in (
        evidence.better_move,
        evidence.long_job,
        evidence.long_chain,
        evidence.early_dues,
        evidence.looser_rule,
        evidence.penalties,
        evidence.scarce_type,
        evidence.total_work,
    ):
        if stop is not None and stop.is_set():
            break
        if limit := find():
            return limit
    sentences = "No single cause is shown to hold this plan back.", evidence.own_chain()
    return Limit(Cause.NONE, " ".join(filter(None, sentences)))


class _Evidence:
    def __init__(self, plan: Schedule, lower_bound: float | None, stop: Stop | None) -> None:
        self._plan = plan
        self._instance = plan.instance
        self._terms = plan.breakdown
        self._given_bound = lower_bound
        self._stop = stop
        self._running = np.flatnonzero(plan.assignment != REJECTED)
        self._last = int(sets_makespan(plan).argmax()) if plan.instance.machine_count else None
        self._makespan_leads = self._terms.makespan_term >= plan.cost / 2
        self._lateness_leads = self._terms.lateness_term >= plan.cost / 2
        self._cost_name = cost_name(plan.instance).lower()

    def better_move(self) -> Limit | None:
        plan, instance = self._plan, self._instance
        best, wanted = None, plan.cost * (1 - NOTABLE)
        for job in self._jobs_to_move():
            if self._is_stopped:
                break
            move = Move(plan, np.array([job]))
            target = int(move.best_first()[0])
            if move.refusal(target) is None and move.costs[target] < wanted:
                best, wanted = (move, target), move.costs[target]
            if (turned := move.better_turn_cost()) is not None and turned < wanted:
                best, wanted = (move, int(plan.assignment[job])), turned
        if best is None:
            return None
        move, target = best
        better = move.at_best_turn(target)
        if target == REJECTED:
            step = f"rejecting {move.label}"
        elif target == move.origin:
            step = f"running {move.label} {move.turn_text(target)}"
        else:
            step = f"moving {move.label} to {quoted_name(place_name(plan, target))}"
            step += f", {move.turn_text(target)}," * instance.order_matters
        gain = f"lowers the {self._cost_name} to {cost_text(instance, better.cost)}"
        return Limit(Cause.BETTER_MOVE, f"There is a better plan: {step} {gain}.", 0, 0, better)

    def long_chain(self) -> Limit | None:
        """Releases and precedence alone, whatever the machines are doing."""
        instance = self._instance
        if not (self._makespan_leads and (instance.uses("after") or instance.uses("releases"))):
            return None
        times = earliest_times(instance)
        job = int(self._running[times.ends[self._running].argmax()])
        chain, end = chain_to(job, times.blockers), float(times.ends[job])
        release = instance.releases[chain[0]]
        if end < EXPLAINS * self._terms.makespan or (len(chain) == 1 and not release):
            return None
        first, last = (quoted_name(instance.job_names[link]) for link in (chain[0], job))
        work = least_duration(instance, times.lengths[chain].sum())
        released = f"is released at {moment(instance, release)}"
        sentence = f"A release holds the plan back: {first} {released} and needs at least {work}."
        if len(chain) > 1:
            ending = f", and the first {released}" if release else ""
            sentence = (
                f"One chain holds the plan back: {len(chain):,} jobs from {first} to {last} must "
                f"run one after another and need at least {work}{ending}."
            )
        return Limit(Cause.LONG_CHAIN, sentence, makespan_bound=end)

    def early_dues(self) -> Limit | None:
        """The lateness that is left if no job ever waits for a machine."""
        instance = self._instance
        if not self._lateness_leads:
            return None
        late = overdue(instance, earliest_times(instance).ends, self._plan.assignment != REJECTED)
        bound = float(late @ instance.late_costs)
        if bound < EXPLAINS * self._terms.lateness:
            return None
        sentence = (
            f"The due dates hold the plan back: {jobs_label(instance, np.flatnonzero(late))} would "
            f"be late even with no wait for a machine, which makes {self._least_lateness(bound)}."
        )
        return Limit(Cause.DUE_DATES, sentence, lateness_bound=bound)

    def long_job(self) -> Limit | None:
        plan, instance = self._plan, self._instance
        if not self._makespan_leads:
            return None
        job = np.array([plan.durations.argmax()])
        jobs = with_companions(instance, job)
        if (time := self._explaining_time(jobs)) is None:
            return None
        name = quoted_name(instance.job_names[job[0]])
        what = "job"
        if len(jobs) > 1:
            name = f"{name}, with the {len(jobs) - 1:,} kept together with it,"
            what = "group"
        sentence = (
            f"One long {what} holds the plan back: {name} needs at least "
            f"{least_duration(instance, time)} wherever it may run{self._within_budget}."
        )
        return Limit(Cause.LONG_JOB, sentence, makespan_bound=time)

    def looser_rule(self) -> Limit | None:
        """A rule is blamed only if a plan without it beats every plan with it."""
        instance = self._instance
        for field, better in self._looser_plans():
            if better.cost >= self._lower_bound * (1 - NOTABLE):
                continue
            # A weak plan here would understate what the change buys.
            better = self._solve(better.instance, better.draft, 4 * _SECONDS).schedule or better
            rule = RULES[field]
            subject = rule.phrase.capitalize()
            cause = Cause.RULE
            condition = "without them" if rule.is_plural else "without that rule"
            if field == "budget":
                spent = amount(better.breakdown.budget_spent, digits=ALL_DIGITS)
                cause = Cause.BUDGET
                condition = f"with {spent} instead of {amount(instance.budget, digits=ALL_DIGITS)}"
            elif field == "deadline":
                finish = better.breakdown.makespan
                cause = Cause.DEADLINE
                condition = f"with time until {moment(instance, finish, end=True)}"
            elif field == "capacities":
                subject += ", or machines taken out,"
            elif field == "setups" and instance.uses("changeovers"):
                subject += " and changeovers"
            subject += " hold" if rule.is_plural else " holds"
            gain = f"falls to {cost_text(instance, better.cost)} or less"
            sentence = f"{subject} the plan back: {condition}, the {self._cost_name} {gain}."
            return Limit(cause, sentence, alternative=better)
        return None

    def penalties(self) -> Limit | None:
        penalty = self._terms.penalty_term
        cost = self._plan.cost
        if penalty < cost / 2:
            return None
        rejected = counted(len(self._plan.jobs_on(REJECTED)), "rejected job")
        sentence = f"Penalties weigh most: {share(penalty, cost)} of the cost, for {rejected}."
        return Limit(Cause.PENALTIES, sentence)

    def scarce_type(self) -> Limit | None:
        instance = self._instance
        if self._last is None or not self._makespan_leads:
            return None
        kind = self._plan.machine_types[self._last]
        runs = np.isfinite(instance.sizes[self._running]) & instance.offered.any(axis=0)
        jobs = self._running[runs[:, kind] & (runs.sum(axis=1) == 1)]
        if len(jobs) == len(self._running) or (time := self._explaining_time(jobs)) is None:
            return None
        sentence = (
            f"{instance.type_names[kind]} is scarce: the work that has no other type to go to "
            f"({counted(len(jobs), 'job')}) takes at least {least_duration(instance, time)}"
            f"{self._within_budget}."
        )
        return Limit(Cause.SCARCE_TYPE, sentence, makespan_bound=time)

    def total_work(self) -> Limit | None:
        plan = self._plan
        instance = self._instance
        terms = self._terms
        if instance.minimise == "spend" or not len(self._running):
            return None
        opening = "The total work holds the plan back:"
        jobs = "the jobs" if len(self._running) == instance.job_count else "the jobs that it runs"
        free = with_only(instance, self._running).replace(**dict.fromkeys([*_LIFTED, "deadline"]))
        if instance.minimise == "lateness":
            late = self._solve(free).lower_bound or 0
            sentence = f"{opening} on these machines, {jobs} make {self._least_lateness(late)}."
            explained = self._lateness_leads and late >= EXPLAINS * terms.lateness
            return Limit(Cause.TOTAL_WORK, sentence, lateness_bound=late) if explained else None
        if terms.power_term > terms.makespan_term:
            power = (1 - instance.psi) * (self._solve(free.replace(psi=0)).lower_bound or 0)
            sentence = f"{opening} {jobs} make a power term of at least {at_least(power)}."
            explained = power >= EXPLAINS * terms.power_term
            return Limit(Cause.TOTAL_WORK, sentence, 0, power) if explained else None
        able = in_fleet(plan) | working_types(instance)[plan.machine_types]
        loads = plan.loads
        if instance.has_time_rules:
            work = np.bincount(plan.assignment + 1, plan.durations, len(plan.offsets))[1:]
            loads = instance.busy_until + work
        busy = float(loads[able].clip(max=terms.makespan).mean())
        if not 0 < EXPLAINS * terms.makespan <= busy:
            return None
        time = self._solve(free.replace(psi=1)).lower_bound or 0
        percent = int(100 * busy / terms.makespan * (1 + ROUNDING))
        sentence = (
            f"{opening} the machines are busy {percent}% of the time, and "
            f"{jobs} take at least {least_duration(instance, time)}."
        )
        return (
            Limit(Cause.TOTAL_WORK, sentence, time) if time >= EXPLAINS * terms.makespan else None
        )

    def own_chain(self) -> str | None:
        """What leads up to this plan's costliest late job, or its last. It bounds nothing."""
        plan, instance = self._plan, self._instance
        if self._lateness_leads:
            return chain_sentence(plan, int((plan.overdue * instance.late_costs).argmax()))
        if self._makespan_leads and instance.has_time_rules:
            return chain_sentence(plan, int(plan.ends.argmax()))
        return None

    def _jobs_to_move(self) -> Iterator[int]:
        """The dearest late jobs, or the last machine's longest; and the dearest rejections."""
        plan, instance = self._plan, self._instance
        if self._last is None:
            return
        running, weights = plan.jobs_on(self._last), plan.durations
        if instance.minimise == "lateness":
            weights = plan.overdue * instance.late_costs
            running = np.flatnonzero(weights)
        is_slow = instance.order_matters and instance.job_count > _MOST_SEARCHED
        for jobs, weight in (running, weights), (plan.jobs_on(REJECTED), instance.penalties):
            free = jobs[(instance.pins[jobs] == NO_PIN) | instance.order_matters]
            yield from free[np.argsort(-weight[free])[: 1 if is_slow else _JOBS_TRIED]].tolist()

    def _least_lateness(self, bound: float) -> str:
        instance = self._instance
        least = at_least(bound) if instance.uses("late_costs") else least_duration(instance, bound)
        return f"a {lateness_name(instance).lower()} of at least {least}"

    @property
    def _is_stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    @property
    def _within_budget(self) -> str:
        return " within the budget" * self._instance.uses("budget")

    @cached_property
    def _lower_bound(self) -> float:
        return self._given_bound or self._solve(self._instance).lower_bound or 0.0

    def _looser_plans(self) -> Iterator[tuple[str, Schedule]]:
        """A plan for each looser field. Any rule of time costs something, so the dearest leads."""
        instance = self._instance

        def plans(changes: Iterable[dict[str, Any]]) -> Iterator[tuple[str, Schedule]]:
            for change in changes:
                if self._is_stopped:
                    return
                if plan := self._solve(instance.replace(**change), self._plan.draft).schedule:
                    yield next(iter(change)), plan

        yield from plans({field: value} for field, value in self._looser_values())
        lifted = filter(None, (lifting(instance, rule) for rule in _DELAYS))
        yield from sorted(plans(lifted), key=lambda pair: pair[1].cost)

    def _looser_values(self) -> Iterator[tuple[str, Any]]:
        """Limits are loosened a little first: the least that buys something misleads least."""
        instance = self._instance
        yield from ((field, None) for field in _LIFTED if instance.uses(field))
        dearest = np.where(instance.offered, instance.activation_costs, -1).argmax(axis=1)
        may_buy_more = instance.any_number and instance.uses("budget")
        if may_buy_more or not instance.exact_budget.allows(dearest):
            higher = [budget for budget in budgets_to_try(instance) if budget > instance.budget]
            yield from (("budget", budget) for budget in sorted({*higher[:2], *higher[-1:]}))
        if instance.uses("deadline") and (instance.minimise != "time" or self._terms.penalty_term):
            yield from (("deadline", instance.deadline * factor) for factor in _DEADLINE_FACTORS)

    def _explaining_time(self, jobs: Ints) -> float | None:
        """The least time for these jobs alone, if that is nearly all of the makespan."""
        if not len(jobs):
            return None
        alone = with_only(self._instance, jobs).replace(psi=1, pins=None, max_moves=None)
        time = self._solve(alone).lower_bound or 0.0
        return time if time >= EXPLAINS * self._terms.makespan else None

    def _solve(
        self, instance: Instance, start: Draft | None = None, seconds: float = _SECONDS
    ) -> Result:
        method = "auto" if instance.job_count <= _MOST_SEARCHED else "greedy"
        options = Options(method=method, gap=_TRIAL_GAP, time_limit=seconds, workers=1)
        return solve(instance, options, stop=self._stop, start=start)
