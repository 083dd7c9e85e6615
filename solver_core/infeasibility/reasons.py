"""The sentence for an instance that has been cut down to what clashes."""

from collections.abc import Iterable, Iterator

import numpy as np

from solver_core.base.arrays import Bools, Ints
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.report.wording import at_least
from solver_core.units.numbers import ALL_DIGITS, amount, exact
from solver_core.units.time_style import time_style

NAMES_SHOWN = 4  # A longer list of names ends in "and 12 more", to keep the reason readable.
JOBS_EXAMINED = 100  # Only a few facts are shown, so later jobs are not looked at.


def deadline_reason(instance: Instance, earliest: float) -> str:
    """Say that the deadline cannot be met, and how soon a plan could end at best.

    `earliest` is a proven lower bound on the makespan without the deadline.
    """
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
        if not runs.any():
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
        # A job with a penalty may be held by its group or its home, and then its demand counts.
        is_held = (instance.pins != NO_MACHINE) | (instance.together_numbers >= 0)
        is_held |= (instance.homes != NO_MACHINE) & instance.uses("max_moves")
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
