"""The planning rules as the user gave them, checked on a whole assignment.

This shares nothing with the solver's lowered problem, so a fault there cannot pass a bad plan.
"""

from collections.abc import Iterator

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.errors import ScheduleError
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import RULE_SLACK
from solver_core.units.numbers import ALL_DIGITS, amount

REJECTED = -1


def moved_jobs(instance: Instance, places: Ints) -> Ints:
    """The jobs that have a home and are elsewhere, or rejected."""
    return np.flatnonzero((instance.homes != NO_MACHINE) & (instance.homes != places))


def broken_rules(instance: Instance, places: Ints, makespan: float) -> Iterator[ScheduleError]:
    """Yield an error for each kind of rule that these places break, naming one offender."""
    for rule, offence in _OFFENCES.items():
        if instance.uses(rule) and (message := offence(instance, places)):
            yield ScheduleError(message, rule)
    if makespan > instance.deadline * (1 + RULE_SLACK):
        end, deadline = (amount(time, digits=ALL_DIGITS) for time in (makespan, instance.deadline))
        message = f"The last job ends at {end}, after the deadline of {deadline}"
        yield ScheduleError(message, "deadline")


def _pins(instance: Instance, places: Ints) -> str | None:
    for j in np.flatnonzero((instance.pins != NO_MACHINE) & (instance.pins != places))[:1]:
        return f'{instance.job_label(j)} is pinned to "{instance.machine_names[instance.pins[j]]}"'
    return None


def _only_on(instance: Instance, places: Ints) -> str | None:
    index, table = instance.machine_sets
    placed = np.flatnonzero(places != REJECTED)
    for j in placed[~table[index[placed], places[placed]]][:1]:
        return f'{instance.job_label(j)} may not run on "{instance.machine_names[places[j]]}"'
    return None


def _together(instance: Instance, places: Ints) -> str | None:
    labels = instance.together_numbers
    member = np.zeros(labels.max() + 1, dtype=np.int64)
    labelled = np.flatnonzero(labels != NO_LABEL)
    member[labels[labelled]] = labelled
    for j in labelled[places[labelled] != places[member[labels[labelled]]]][:1]:
        one, other = instance.job_label(j), instance.job_label(member[labels[j]])
        return f'{one} and {other} must stay together ("{instance.together[j]}")'
    return None


def _apart(instance: Instance, places: Ints) -> str | None:
    jobs = np.flatnonzero((instance.apart_numbers != NO_LABEL) & (places != REJECTED))
    keys = instance.apart_numbers[jobs] * instance.machine_count + places[jobs]
    order = np.argsort(keys, kind="stable")
    for k in np.flatnonzero(np.diff(keys[order]) == 0)[:1]:
        one, other = jobs[order[k]], jobs[order[k + 1]]
        return (
            f"{instance.job_label(one)} and {instance.job_label(other)} must stay apart "
            f'("{instance.apart[one]}"), but share "{instance.machine_names[places[one]]}"'
        )
    return None


def _capacities(instance: Instance, places: Ints) -> str | None:
    used = np.bincount(places + 1, instance.demands, instance.machine_count + 1)[1:]
    for i in np.flatnonzero(used > instance.capacities * (1 + RULE_SLACK))[:1]:
        held, most = (amount(x[i], digits=ALL_DIGITS) for x in (used, instance.capacities))
        return f"{instance.machine_label(i)} holds {held}, over its capacity of {most}"
    return None


def _max_moves(instance: Instance, places: Ints) -> str | None:
    moves = len(moved_jobs(instance, places))
    if moves <= instance.max_moves:
        return None
    count = "1 job moves" if moves == 1 else f"{moves} jobs move"
    return f"{count}, over the limit of {instance.max_moves:.0f}"


def check_rejections(instance: Instance, places: Ints) -> None:
    """No job runs after one that is rejected."""
    links = instance.predecessors
    if not len(links.values):
        return
    waiting = links.rows
    for k in np.flatnonzero((places[waiting] != REJECTED) & (places[links.values] == REJECTED))[:1]:
        one, other = instance.job_label(waiting[k]), instance.job_label(links.values[k])
        raise ScheduleError(f"{one} comes after {other}, which is rejected", "after")


_OFFENCES = {
    "pins": _pins,
    "only_on": _only_on,
    "together": _together,
    "apart": _apart,
    "capacities": _capacities,
    "max_moves": _max_moves,
}
