"""A title and a few sentences on some jobs or machines of a plan."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from solver_core.analysis.explain.starts import chain_sentence, start_facts
from solver_core.analysis.what_if.moves import Move, place_name
from solver_core.base.arrays import Ints, Texts
from solver_core.base.errors import InputError
from solver_core.base.text import counted
from solver_core.model.fields import NO_MACHINE, Content, Owner, rules_of
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import ROUNDING
from solver_core.planning.due_dates import late_jobs
from solver_core.report.machines import contributions, prices, sets_makespan
from solver_core.report.wording import (
    cost_change,
    cost_is_time,
    cost_name,
    cost_text,
    duration,
    moment,
    quoted_name,
    share,
)
from solver_core.units.numbers import amount

Description = tuple[str, list[str]]


def explain_job(schedule: Schedule, job: int) -> str:
    """Why the job of this index is where it is, and which rule bars a better place, if one does.

    Where the order matters, also why it starts when it does, and the chain that makes it late.
    Places are compared while all other jobs stay where they are.
    """
    if not 0 <= job < schedule.instance.job_count:
        raise InputError(f"There is no job {job}: the plan has {schedule.instance.job_count:,}")
    move = Move(schedule, np.array([job]))
    return " ".join(_job_story(move, job))


def describe_jobs(move: Move, jobs: Ints, homes: Ints | None = None) -> Description:
    """`move` is that of the jobs. `homes` stand in for the instance's."""
    schedule = move.schedule
    if len(jobs) > 1:
        return counted(len(jobs), "job"), _several_jobs(move, jobs)
    job = int(jobs[0])
    instance = schedule.instance
    facts = _job_story(move, job, homes)
    return instance.job_names[job], [*facts, *own_columns(instance.job_columns, job)]


def job_facts(schedule: Schedule, job: int, homes: Ints | None = None) -> Iterator[str]:
    """Sentences on where and when a job runs. `homes` stands in for the instance's own."""
    instance = schedule.instance
    machine = schedule.assignment[job]
    if machine == REJECTED:
        yield f"Rejected, for a penalty of {amount(instance.penalties[job])}."
        awaited = instance.predecessors.of(job)
        for other in awaited[schedule.assignment[awaited] == REJECTED][:1].tolist():
            yield f"It comes after {quoted_name(instance.job_names[other])}, which is rejected too."
    else:
        start, time = schedule.starts[job], schedule.durations[job]
        yield (
            f"{'Runs on' if instance.pins[job] == NO_MACHINE else 'Pinned to'} "
            f"{instance.machine_names[machine]} for {duration(instance, time)}, "
            f"from {moment(instance, start, unit=False)} "
            f"to {moment(instance, schedule.ends[job], end=True, unit=False)}."
        )
        if _is_timed(instance):
            yield from start_facts(schedule, job)
    if (home := (instance.homes if homes is None else homes)[job]) not in (NO_MACHINE, machine):
        yield f"Moved from {instance.machine_names[home]}."
    if instance.uses("dues") and (late := schedule.overdue[job]):
        due = moment(instance, instance.dues[job], end=True)
        effect = ""
        if instance.minimise != "lateness":
            effect = ", but lateness is not the goal"
        elif instance.uses("late_costs"):
            effect = f", which costs {amount(late * instance.late_costs[job])}"
        yield f"Ends {duration(instance, late)} after its due date of {due}{effect}."
    elif not instance.uses("dues") and late_jobs(schedule)[job]:
        yield "Ends after its due date, at which the solver does not aim."
    for name, rule in rules_of(Owner.JOB, Content.TEXT).items():
        if label := getattr(instance, name)[job]:
            yield f"{rule.title}: {label}."


def own_columns(columns: Mapping[str, Texts], row: int) -> list[str]:
    """A row's filled cells as "Header: text"."""
    return [f"{header}: {cells[row]}" for header, cells in columns.items() if cells[row]]


def describe_machines(schedule: Schedule, machines: Ints) -> Description:
    """With no machines, what their shares of the cost mean."""
    instance = schedule.instance
    if not len(machines):
        if cost_is_time(instance) or instance.minimise == "spend":
            return "Machines", []
        if instance.minimise == "lateness":
            return "Machines", ["Each adds the lateness of its own jobs to the cost."]
        return "Machines", [
            "Each adds its power term to the cost; those that finish last share the makespan term."
        ]
    part = contributions(schedule)[machines].sum()
    name = cost_name(instance).lower()
    adds = f"{cost_text(instance, part)} to the {name} ({share(part, schedule.cost)})."
    costs = [] if cost_is_time(instance) else [adds]
    if len(machines) > 1:
        jobs = counted(int(np.diff(schedule.offsets)[machines].sum()), "job")
        facts = [f"They run {jobs}.", *(f"They add {cost}" for cost in costs)]
        return counted(len(machines), "machine"), facts
    machine = int(machines[0])
    facts = [*machine_facts(schedule, machine), *(f"Adds {cost}" for cost in costs)]
    return instance.machine_names[machine], facts + own_columns(instance.machine_columns, machine)


def machine_facts(schedule: Schedule, machine: int) -> Iterator[str]:
    """Sentences on a machine's type, speed, price and load."""
    instance = schedule.instance
    jobs = schedule.jobs_on(machine)
    last = sets_makespan(schedule)
    kind, price = instance.type_names[schedule.machine_types[machine]], prices(schedule)[machine]
    opening = f"{kind}, speed" if instance.type_count > 1 else "Speed"
    yield f"{opening} {amount(instance.speeds[machine])}{f', price {amount(price)}' * bool(price)}."
    if instance.busy_until[machine]:
        yield f"Busy until {moment(instance, instance.busy_until[machine], end=True)}."
    if not len(jobs):
        yield "No jobs."
        return
    work = duration(instance, schedule.durations[jobs].sum())
    end = schedule.loads[machine]
    finish = moment(instance, end, end=True)
    ending = "" if work == finish else f", until {finish}"
    yield f"{counted(len(jobs), 'job')} for {work}{ending}."
    if _is_timed(instance):
        yield from _machine_times(schedule, machine)
    if math.isfinite(capacity := instance.capacities[machine]):
        yield f"Holds {amount(instance.demands[jobs].sum())} of its capacity of {amount(capacity)}."
    if not last[machine]:
        yield f"Finishes with {duration(instance, schedule.breakdown.makespan - end)} to spare."
    else:
        others = counted(int(last.sum()) - 1, "other")
        yield f"Sets the makespan, with {others}." if last.sum() > 1 else "Sets the makespan."


def _is_timed(instance: Instance) -> bool:
    return instance.order_matters or instance.uses("dues")


def _machine_times(schedule: Schedule, machine: int) -> Iterator[str]:
    """What else a working machine's time goes on until its last job ends, and its late jobs."""
    instance, jobs = schedule.instance, schedule.jobs_on(machine)
    begin, end = instance.busy_until[machine], schedule.loads[machine]
    down = instance.downtimes.get(machine)
    uptime = down.uptime(end) - down.uptime(begin) if down else end - begin
    setups = schedule.setups[jobs].sum()
    waiting = uptime - setups - schedule.durations[jobs].sum()
    for name, time in ("Set-ups", setups), ("Waiting", waiting), ("Downtime", end - begin - uptime):
        if time > end * ROUNDING:
            yield f"{name}: {duration(instance, time)}."
    if late := int(np.count_nonzero(schedule.overdue[jobs])):
        yield f"Late: {counted(late, 'job')}."


def _job_story(move: Move, job: int, homes: Ints | None = None) -> list[str]:
    schedule = move.schedule
    chain = chain_sentence(schedule, job) if _is_timed(schedule.instance) else None
    return [*job_facts(schedule, job, homes), *filter(None, [chain]), *_verdict(move, job)]


def _verdict(move: Move, job: int) -> Iterator[str]:
    """The best other place, and the rule in the way of one that is better still."""
    schedule = move.schedule
    instance = move.schedule.instance
    if move.companions:
        yield f"It moves with {counted(move.companions, 'other job')}."
    others = [place for place in move.best_first()[:2].tolist() if place != move.origin][:1]
    barred = move.best_first(barred=True)[:1].tolist()
    for place in others + barred:
        move.settle(place)
    if others and move.barriers.barred[others[0]]:  # Its estimate did not foresee the deadline.
        others, barred = [], others
    rejected = move.origin == REJECTED
    name = cost_name(instance).lower()

    def gain(place: int, than: float) -> str | None:
        cost = move.costs_without_rules[place]
        if cost >= than * (1 - ROUNDING):
            return None
        step = (
            "Rejecting it" if place == REJECTED else f"Moving it to {place_name(schedule, place)}"
        )
        if instance.order_matters and place != REJECTED:
            step += f", {move.turn_text(place)},"
        return f"{step} would lower the {name} by {cost_change(instance, cost, schedule.cost)[1:]}"

    if (turned := move.better_turn_cost()) is not None:
        saving = cost_change(instance, turned, schedule.cost)[1:]
        turn = move.turn_text(schedule.assignment[job])
        yield f"Running it {turn} would lower the {name} by {saving}."
    if rejected and others:
        yield _against_penalty(move, others[0])
    elif rejected and np.isinf(move.ends).all():
        able = np.flatnonzero(np.isfinite(instance.sizes[job])).tolist()
        types = " or ".join(instance.type_names[kind] for kind in able)
        yield f"It needs {types}, which no machine has here." if able else "It can run on no type."
        return
    elif others and (better := gain(others[0], schedule.cost)):
        yield f"{better}."
    elif others and turned is None and move.is_complete:
        yield "No allowed place is better while the other jobs stay."
    elif others and turned is None:
        yield "Of the places and turns that were tried, none is better while the other jobs stay."
    for place in barred:
        barrier = move.barriers.at(place)
        assert barrier is not None
        if better := gain(place, move.costs.min(where=move.is_exact, initial=np.inf)):
            yield f"{better}, but {barrier.reason}"
        elif not others:
            verb = "can" if move.is_complete else "was found to"
            yield f"No other place {verb} take it while the other jobs stay."
            if np.isfinite(move.costs_without_rules[place]):
                yield f"The next best would be {place_name(schedule, place)}, but {barrier.reason}"


def _against_penalty(move: Move, machine: int) -> str:
    schedule = move.schedule
    cost = move.costs[machine]
    penalty = schedule.instance.penalties[move.jobs].sum()
    added = cost - schedule.cost + penalty
    if added >= -ROUNDING * schedule.cost:  # Beyond rounding, the job shortens a changeover.
        added = max(0.0, added)
    verdict = "the same as the penalty"
    if not math.isclose(cost, schedule.cost, rel_tol=ROUNDING):
        side = "more than the penalty" if added > penalty else "less, so it is better placed"
        verdict = f"{amount(abs(added - penalty))} {side}"
    return (
        f"With the other jobs where they are, its cheapest place "
        f"{'is' if move.is_complete else 'found is'} {place_name(schedule, machine)}. "
        f"That {'saves' if added < 0 else 'adds'} {amount(abs(added))}: {verdict}."
    )


def _several_jobs(move: Move, jobs: Ints) -> list[str]:
    schedule = move.schedule
    instance = schedule.instance
    places = schedule.assignment[jobs]
    rejected = jobs[places == REJECTED]
    facts = []
    if len(rejected) < len(jobs):
        machines = counted(int(np.count_nonzero(np.bincount(places + 1)[1:])), "machine")
        facts.append(f"{duration(instance, schedule.durations[jobs].sum())} in all, on {machines}.")
    if len(rejected):
        penalty = amount(instance.penalties[rejected].sum())
        facts.append(f"{len(rejected):,} rejected, for a penalty of {penalty}.")
    if move.companions:
        facts.append(f"Kept together with {counted(move.companions, 'other job')}.")
    return facts if np.isfinite(move.costs).any() else [*facts, "No one place takes them all."]
