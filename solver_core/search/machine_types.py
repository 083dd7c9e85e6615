"""Choosing the machines' types within the budget, from a value for each choice."""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.tolerances import TINY
from solver_core.problem.problem import Problem

SAMPLE = 5000  # Jobs from which a type's efficiency is estimated; more is steadier but slower.
BISECTIONS = 40  # Each halves the range for the price of money.
MOST_UPGRADES = 200  # Each takes a pass over machines x types; with fewer, budget may be left over.
LEAST_EXTRA = 1e-9  # Of the budget: keeps the value for money of a nearly free upgrade finite.
HUGE = 1e300  # A price times a cost stays below this, so that it cannot overflow.


def first_types(problem: Problem) -> Ints | None:
    """Types on which every job that must run can, favouring fast types; None if none is found."""
    if problem.types_are_fixed:
        types = problem.allowed.argmax(axis=1)
        return types if can_run_all(problem, types) else None
    sizes = problem.sizes[:: 1 + problem.job_count // SAMPLE]
    least = sizes.min(axis=1, keepdims=True, initial=np.inf)
    with np.errstate(invalid="ignore", divide="ignore"):
        efficiency = np.where(sizes == 0, 1, np.nan_to_num(least / sizes)).sum(axis=0)
    values = problem.speeds[:, None] * efficiency
    for allowed in (problem.allowed, _reserve_cover(problem)):
        if allowed is not None:
            types = buy_types(problem, values, allowed)
            if can_run_all(problem, types):
                return types
    return None


def can_run_all(problem: Problem, types: Ints) -> bool:
    """Whether these types fit the budget, and each job that must run has a machine that can."""
    left = np.isinf(problem.penalties)
    for t in np.unique(types).tolist():
        has_type = problem.sets[:, types == t].sum(axis=1) > 0
        left &= np.isinf(problem.sizes[:, t]) | ~has_type[problem.job_sets]
    return not left.any() and problem.instance.exact_budget.allows(types)


def buy_types(problem: Problem, values: Floats, allowed: Bools) -> Ints:
    """Seek the greatest total value in the budget: set a price on money, then spend the rest."""
    machines = np.arange(problem.machine_count)
    values = np.where(allowed, values, -np.inf)
    types = np.where(allowed, problem.costs, np.inf).argmin(axis=1)
    if problem.costs.any():
        dearest = float(problem.costs.max())
        cheapest = float(problem.costs[problem.costs > 0].min())
        low, high = 0.0, min(float(np.ptp(values[allowed])) / cheapest, HUGE / max(dearest, 1))
        for _ in range(BISECTIONS):
            price = (low + high) / 2
            chosen = (values - price * problem.costs).argmax(axis=1)
            if problem.costs[machines, chosen].sum() <= problem.budget:
                types = chosen
                high = price
            else:
                low = price
        return spend_rest(problem, values, types)
    return values.argmax(axis=1)


def spend_rest(problem: Problem, values: Floats, types: Ints, most: int = MOST_UPGRADES) -> Ints:
    """Buy the upgrades with the best value for money while any fits."""
    machines = np.arange(problem.machine_count)
    types = types.copy()
    for _ in range(most):
        paid = problem.costs[machines, types]
        extra = problem.costs - paid[:, None]
        gain = values - values[machines, types][:, None]
        open_ = problem.allowed & (gain > 0) & (extra > 0) & (extra <= problem.budget - paid.sum())
        if not open_.any():
            break
        worth = np.where(open_, gain / np.maximum(extra, LEAST_EXTRA * problem.budget + TINY), -1)
        machine, type_ = np.unravel_index(worth.argmax(), worth.shape)
        types[machine] = type_
    return types


def _reserve_cover(problem: Problem) -> Bools | None:
    """Tie a few machines, at little cost, to types that between them run every job."""
    allowed = problem.allowed.copy()
    costs = np.where(allowed, problem.costs, np.inf)
    extra = costs - costs.min(axis=1, keepdims=True)
    runs = np.isfinite(problem.sizes[np.isinf(problem.penalties)])
    while len(runs):
        covered = np.where(np.isfinite(extra).any(axis=0), runs.sum(axis=0), 0)
        if not covered.any():
            return None
        type_ = int(covered.argmax())
        machine = np.lexsort((-problem.speeds, extra[:, type_]))[0]
        allowed[machine] = np.arange(problem.type_count) == type_
        extra[machine] = np.inf
        runs = runs[~runs[:, type_]]
    return allowed
