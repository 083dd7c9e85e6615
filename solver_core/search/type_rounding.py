"""From a fractional choice of types to a whole one within the budget."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.branching import NEARLY_WHOLE
from solver_core.model.tolerances import TINY
from solver_core.problem.problem import Problem
from solver_core.problem.symmetry import GroupedFleet

DRAWS = 400  # Random roundings compared; more find a closer fit to the budget, but take longer.
# A type that is short of speed by a share x loses about this times x ** 2 of its worth.
CURVATURE = 4
MOST_DRAWN_CELLS = 5000  # Machines x types. Beyond it the draws would take too long.
OWN_PART_WEIGHT = 0.5  # Of a machine's own fraction, beside the speed that a type lacks.


def round_types(
    fleet: GroupedFleet, counts: Floats, values: Floats, rng: np.random.Generator
) -> Ints:
    """Whole types with about the total speeds of these counts per class.

    `values` is machines x types: what each is worth.
    """
    problem = fleet.problem
    whole = (counts + NEARLY_WHOLE).astype(np.int64)
    parts = np.maximum(counts - whole, 0) * problem.allowed[fleet.class_machines]
    classes = np.arange(len(whole)).repeat(np.maximum(fleet.class_sizes - whole.sum(axis=1), 0))
    classes = classes[np.argsort(-problem.speeds[fleet.class_machines[classes]], kind="stable")]
    machines = fleet.class_machines[classes]
    parts += TINY * problem.allowed[fleet.class_machines]
    missing = problem.speeds[fleet.class_machines] @ (counts - whole)
    picks = _by_missing_speed(problem, machines, parts[classes], missing.copy())
    is_small = 0 < parts[classes].size <= MOST_DRAWN_CELLS
    if is_small and problem.costs.any() and not problem.spend.any():
        # Mending the budget afterwards undoes the balance, so look for a draw that needs none.
        limits = np.cumsum(parts[classes], axis=1)
        draws = (rng.random((DRAWS, len(classes), 1)) * limits[:, -1:] > limits).sum(axis=2)
        draws = np.vstack([picks, draws])
        speeds = problem.speeds[machines] @ (draws[:, :, None] == np.arange(len(missing)))
        totals = problem.speeds[fleet.class_machines] @ counts + problem.speeds.min()
        earned = np.abs((values[fleet.class_machines] * counts).sum(axis=0))
        losses = ((speeds - missing) / totals) ** 2 @ (CURVATURE * earned)
        losses -= values[machines, draws].sum(axis=1)
        left = problem.budget - (problem.costs[fleet.class_machines] * whole).sum()
        losses[problem.costs[machines, draws].sum(axis=1) > left] = np.inf
        picks = draws[losses.argmin()]
    np.add.at(whole, (classes, picks), 1)
    return _within_budget(problem, fleet.types_of(whole), values)


def _by_missing_speed(problem: Problem, machines: Ints, parts: Floats, missing: Floats) -> Ints:
    """Give each machine in turn, of the types in which it has a part, the one that lacks most."""
    # Where money is the cost, the fractional plan has no room to spare, so it is rounded up.
    bonus = problem.live * problem.speeds.max() * problem.is_pure_spend
    picks = np.empty(len(machines), dtype=np.int64)
    for k, (speed, own) in enumerate(zip(problem.speeds[machines], parts, strict=True)):
        wanted = missing + bonus * (missing > 0) + OWN_PART_WEIGHT * speed * own
        picks[k] = np.where(own >= min(own.max(), NEARLY_WHOLE), wanted, -np.inf).argmax()
        missing[picks[k]] -= speed
    return picks


def _within_budget(problem: Problem, types: Ints, values: Floats) -> Ints:
    """Give up the value that is cheapest for the money saved, until the budget holds."""
    for _ in range(problem.machine_count * problem.type_count):
        paid = problem.chosen(problem.costs, types)
        excess = paid.sum() - problem.budget
        saved = np.where(problem.allowed, paid[:, None] - problem.costs, 0)
        if excess <= 0 or not (saved > 0).any():
            break
        lost = problem.chosen(values, types)[:, None] - values
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(saved > 0, lost / np.minimum(saved, excess), np.inf)
        machine, type_ = np.unravel_index(ratio.argmin(), ratio.shape)
        types[machine] = type_
    return types
