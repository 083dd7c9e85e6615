"""The sentence for an instance that has been cut down to what clashes."""

from collections.abc import Iterable, Iterator

import numpy as np

from solver_core.base.arrays import Bools, Ints
from solver_core.model.earliest import chain_to, earliest_times
from solver_core.model.fields import NO_MACHINE, RULES
from solver_core.model.instance import Instance
from solver_core.model.tolerances import RULE_SLACK
from solver_core.planning.lifting import lifting
from solver_core.report.wording import at_least, duration, least_duration, moment
from solver_core.units.numbers import ALL_DIGITS, amount, exact
from solver_core.units.time_style import time_style

NAMES_SHOWN = 4  # A longer list of names ends in "and 12 more", to keep the reason readable.
JOBS_EXAMINED = 100  # Only a few facts are shown, so later jobs are not looked at.


def deadline_reason(instance: Instance, earliest: float, conflict: Instance | None = None) -> str:
    """Say that the deadline cannot be met, how soon a plan could end, and what takes the time.

    `earliest` is a proven lower bound on the makespan without the deadline. `conflict` is the
    instance's `smallest_conflict`: rules of time that it lacks are not named.
    """
    if not instance.has_time_rules:
        return _earliest_finish(instance, earliest)
    times = earliest_times(instance)
    must_run = np.isinf(instance.penalties) | (instance.pins != NO_MACHINE)
    ends = np.where(must_run & np.isfinite(times.ends), times.ends, 0.0)
    end = ends.max(initial=0)
    opening = _earliest_finish(instance, max(earliest, end))
    if end > instance.deadline * (1 + RULE_SLACK):
        chain = chain_to(int(ends.argmax()), times.blockers)
        return f"{opening} {_chain_fact(instance, chain, times.lengths[chain].sum())}."
    facts = list(_time_facts(instance, conflict or instance))
    return f"{opening} That takes into account {'; '.join(facts)}." if facts else opening


def _chain_fact(instance: Instance, chain: Ints, work: float) -> str:
    first, last = _jobs(instance, chain[:1]), _jobs(instance, chain[-1:])
    length = f"at least {least_duration(instance, work)}"
    release = instance.releases[chain[0]]
    released = f"{first} is released at {moment(instance, release)}"
    if len(chain) == 1:
        return f"{released} and takes {length}" if release else f"{first} takes {length}"
    jobs = _jobs(instance, chain) + f", up to {last}," * (len(chain) > NAMES_SHOWN)
    fact = f"{jobs} must run one after another and take {length}"
    return f"{fact}, and {released}" if release else fact


def _time_facts(instance: Instance, conflict: Instance) -> Iterator[str]:
    """The rules of time that are left in the conflict, as the user gave them."""
    if lifting(conflict, "setups"):
        yield " and ".join(f"the {RULES[field].phrase}" for field in lifting(instance, "setups"))
    if conflict.uses("releases"):
        last = int(instance.releases.argmax())
        release = moment(instance, instance.releases[last])
        yield f"the releases, up to that of {_jobs(instance, [last])} at {release}"
    if conflict.uses("after"):
        waiting = np.flatnonzero(instance.predecessors.lengths)
        yield f"the predecessors of {_jobs(instance, waiting)}"
    if conflict.uses("downtime"):
        deadline = instance.deadline
        lost = {i: deadline - down.uptime(deadline) for i, down in instance.downtimes.items()}
        if machines := [machine for machine, time in lost.items() if time > 0]:
            total = duration(instance, sum(lost.values()))
            yield f"{total} of downtime before the deadline, on {_machines(instance, machines)}"


def _earliest_finish(instance: Instance, earliest: float) -> str:
    style = time_style(instance)
    if style.clock or style.calendar:
        deadline = style.moment(instance.deadline, end=True)
        minute = 60 / style.unit_seconds
        whole = earliest // minute * minute if np.isfinite(earliest) else 0.0  # Still a bound.
        limit = f"no plan ends before {style.moment(whole, end=True)}"
        limit = limit if whole > instance.deadline else "every plan ends later"
        return f"The deadline of {deadline} cannot be met: {limit}."
    reason = f"The deadline of {_all_digits(instance.deadline, style.unit)} cannot be met"
    # A bound that is rounded down may fall to the deadline, and would then explain nothing.
    limit = at_least(earliest, style.unit)
    if not instance.deadline < earliest < np.inf or limit == at_least(
        instance.deadline, style.unit
    ):
        return f"{reason}: every plan ends later."
    return f"{reason}: no plan ends before {limit}."


def conflict_reason(instance: Instance) -> str:
    """List the rules of an infeasible instance in one sentence, in the user's names."""
    if not instance.machine_count:
        return f"Job {_jobs(instance, [0])} must run, and there are no machines."
    for machine in np.flatnonzero(~instance.offered.any(axis=1))[:1].tolist():
        return f"Machine {_machines(instance, [machine])} can take no type."
    if not instance.job_count:
        spent = instance.exact_budget.spent_text(instance.activation_costs.argmin(axis=1))
        budget = exact(instance.budget)
        return f"The cheapest choice of types costs {spent}, over the budget of {budget}."
    facts = [*_group_facts(instance), *_job_facts(instance), *_limit_facts(instance)]
    if len(facts) <= 1 < instance.job_count:  # There was no time to narrow it down.
        return "No plan can run all the jobs within the rules."
    if len(facts) == 1:
        return f"{facts[0][0].upper()}{facts[0][1:]}."
    return f"These cannot all hold: {'; '.join(facts)}."


def _group_facts(instance: Instance) -> Iterator[str]:
    for labels, words in (
        (instance.together_numbers, "stay together"),
        (instance.apart_numbers, "stay apart"),
    ):
        for label in np.flatnonzero(np.bincount(labels + 1)[1:] > 1)[:NAMES_SHOWN].tolist():
            jobs = np.flatnonzero(labels == label)
            yield f"{_jobs(instance, jobs)} {words}"
            are_too_few = len(jobs) > instance.machine_count and not instance.any_number
            if words == "stay apart" and are_too_few:
                count = instance.machine_count
                yield "there is 1 machine" if count == 1 else f"there are {count} machines"


def _job_facts(instance: Instance) -> Iterator[str]:
    facts = []
    job_sets, sets = instance.machine_sets
    for job in range(min(instance.job_count, JOBS_EXAMINED)):
        name = _jobs(instance, [job])
        runs = np.isfinite(instance.sizes[job])
        if instance.pins[job] != NO_MACHINE:
            facts.append(f"{name} is pinned to {_machines(instance, [instance.pins[job]])}")
        if not sets[job_sets[job]].all():
            machines = _machines(instance, np.flatnonzero(sets[job_sets[job]]), "or")
            facts.append(
                f"{name} may run only on {machines}"
                if machines
                else f"{name} may run on no machine"
            )
        if instance.uses("max_moves") and instance.homes[job] != NO_MACHINE:
            facts.append(f"{name} is at home on {_machines(instance, [instance.homes[job]])}")
        must_run = bool(np.isinf(instance.penalties[job]))
        if awaited := instance.after[job]:
            names = _listed((f'"{other}"' for other in awaited[:NAMES_SHOWN]), len(awaited), "and")
            facts.append(f"{name} {'must run, and ' * must_run}comes after {names}")
        if not runs.any() and not must_run and instance.uses("after"):
            facts.append(f"{name} can run on no type")
        elif not runs.any():
            facts.append(f"{name} must run, but can run on no type")
        elif not instance.offered[:, runs].any():
            facts.append(
                f"{name} runs only on {_types(instance, runs)}, which no machine can be set up as"
            )
        elif not runs[instance.offered.any(axis=0)].all():
            facts.append(f"{name} needs {_types(instance, runs)}")
            is_open = sets[job_sets[job]] & (instance.pins[job] == NO_MACHINE)
            is_open |= np.arange(instance.machine_count) == instance.pins[job]
            if is_open.any() and not instance.offered[is_open][:, runs].any():
                facts[-1] += (
                    f", which {_machines(instance, np.flatnonzero(is_open))} cannot be set up as"
                )
    yield from facts[: 2 * NAMES_SHOWN]
    if len(facts) > 2 * NAMES_SHOWN:
        yield "other jobs have needs like these"


def _limit_facts(instance: Instance) -> Iterator[str]:
    if instance.uses("capacities"):
        # A job with a penalty may be held by its group, its home or a successor.
        is_held = (instance.pins != NO_MACHINE) | (instance.together_numbers >= 0)
        is_held |= (instance.homes != NO_MACHINE) & instance.uses("max_moves")
        is_held |= instance.successors.lengths > 0
        must = np.flatnonzero(np.isinf(instance.penalties) | is_held)
        demand = _all_digits(instance.demands[must].sum())
        yield f"the demand of {_jobs(instance, must)} is {demand}"
        capped = np.flatnonzero(np.isfinite(instance.capacities))
        limits = [
            f"{_machines(instance, [i])} holds {_all_digits(instance.capacities[i])}"
            for i in capped[:NAMES_SHOWN]
        ]
        total = (
            f"{len(capped)} machines hold {_all_digits(instance.capacities[capped].sum())} in all"
        )
        if instance.any_number:
            sizes = map(_all_digits, np.unique(instance.capacities[capped]))
            yield f"a machine with a capacity holds {' or '.join(sizes)}"
        else:
            yield ", ".join(limits) if len(capped) <= NAMES_SHOWN else total
    if instance.uses("max_moves"):
        yield (
            f"at most {instance.max_moves:.0f} may move"
            if instance.max_moves
            else "no job may move"
        )
    if instance.uses("budget"):
        yield f"the types must fit the budget of {exact(instance.budget)}"
    elif (
        not np.isfinite(instance.sizes[:, instance.offered.any(axis=0)]).all()
        and instance.job_count > 1
        and (instance.type_count > 1 or not instance.uses("after"))
    ):
        yield "each machine takes one of the types that it offers"


def _all_digits(value: float, unit: str = "") -> str:
    return amount(value, unit, ALL_DIGITS)


def _jobs(instance: Instance, jobs: Ints | list[int]) -> str:
    return _listed((f'"{instance.job_names[job]}"' for job in jobs[:NAMES_SHOWN]), len(jobs), "and")


def _machines(instance: Instance, machines: Ints | list[int], word: str = "and") -> str:
    return _listed(
        (f'"{instance.machine_names[i]}"' for i in machines[:NAMES_SHOWN]), len(machines), word
    )


def _types(instance: Instance, types: Bools) -> str:
    return _listed(
        (instance.type_names[t] for t in np.flatnonzero(types)[:NAMES_SHOWN]),
        int(types.sum()),
        "or",
    )


def _listed(shown: Iterable[str], count: int, word: str) -> str:
    names = [*shown, *[f"{count - NAMES_SHOWN:,} more"] * (count > NAMES_SHOWN)]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
