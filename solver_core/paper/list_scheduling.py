"""A quick plan. It is not the paper's: its cost only limits the makespans worth guessing."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.progress import SLICE
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule


def list_schedule(instance: Instance, poll: Callable[[], None]) -> Schedule | None:
    """The best plan by longest job first, over a few choices of types; None if all fail."""
    choices = {
        _affordable(instance, (first + step * np.arange(instance.machine_count)).tolist())
        for first in range(instance.type_count)
        for step in (0, 1)  # one type for all, or the types in turn
    }
    fitting = filter(instance.exact_budget.allows, np.array(sorted(choices), dtype=np.int64))
    plans = (_longest_first(instance, types, poll) for types in fitting)
    return min(filter(None, plans), key=lambda plan: plan.cost, default=None)


def _affordable(instance: Instance, wishes: list[int]) -> tuple[int, ...]:
    """Machines get the type wished for while the budget lasts, and then their cheapest."""
    budget = instance.exact_budget
    types = instance.activation_costs.argmin(axis=1)
    spent = budget.units_spent(types)
    limit = math.inf if budget.limit is None else budget.limit
    for machine, wish in enumerate(wishes):
        wish %= instance.type_count
        extra = budget.units[machine, wish] - budget.units[machine, types[machine]]
        if instance.offered[machine, wish] and spent + extra <= limit:
            types[machine] = wish
            spent += extra
    return tuple(types.tolist())


def _longest_first(instance: Instance, types: Ints, poll: Callable[[], None]) -> Schedule | None:
    """Each job goes where it ends first, unless its penalty is below what it adds there."""
    heaps: dict[tuple[int, float], list[tuple[float, int]]] = {}
    for machine, kind in enumerate(zip(types.tolist(), instance.speeds.tolist(), strict=True)):
        heaps.setdefault(kind, []).append((0.0, machine))
    psi, phi = instance.psi, instance.phi if instance.psi < 1 else 1
    sizes, penalties = instance.sizes.tolist(), instance.penalties.tolist()
    places = np.full(instance.job_count, REJECTED)
    makespan = 0.0
    for turn, job in enumerate(np.argsort(-instance.sizes.min(axis=1), kind="stable").tolist()):
        if turn % SLICE == SLICE - 1:
            poll()
        ends = ((heap[0][0] + sizes[job][t] / s, t, s) for (t, s), heap in heaps.items())
        end, type_, speed = min(ends, default=(math.inf, 0, 0.0))
        if end < math.inf:
            load, machine = heaps[type_, speed][0]
            if psi * max(end - makespan, 0) + (1 - psi) * (end**phi - load**phi) < penalties[job]:
                heapq.heapreplace(heaps[type_, speed], (end, machine))
                places[job] = machine
                makespan = max(makespan, end)
        elif penalties[job] == math.inf:
            return None
    return Schedule(instance, types, places)
