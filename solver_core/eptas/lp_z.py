"""Lemma 8: LP-z gives each machine a type, at the least activation cost."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.eptas.flows import cheapest_arcs
from solver_core.problem.problem import Problem
from solver_core.problem.tables import first_of_each, row_classes


def solve_lp_z(problem: Problem, speeds: Floats, types: Ints) -> Ints:
    """The cheapest types with as many machines of each rounded speed and type as `types` has.

    A machine with pinned jobs has a speed of its own.
    """
    machines = np.arange(problem.machine_count)
    groups = row_classes(speeds, problem.busy, np.where(problem.pinned, machines, -1))
    wanted = row_classes(groups, types)
    first = first_of_each(wanted)
    sources, takers = np.nonzero((groups[first, None] == groups) & problem.allowed.T[types[first]])
    offers = types[first[sources]]
    costs = problem.costs[takers, offers]
    if len(first) == groups.max() + 1 or not costs.any():
        return types
    # Among equal costs, a machine keeps its type.
    costs = costs + 0.5 / len(machines) * (offers != types[takers])
    arcs = cheapest_arcs(sources, takers, costs, np.bincount(wanted), np.ones_like(machines))
    cheapest = types.copy()
    if arcs is not None:
        cheapest[takers[arcs]] = offers[arcs]
    return cheapest if problem.instance.exact_budget.allows(cheapest) else types
