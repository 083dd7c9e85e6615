"""Choosing the machines' types within the budget, from a value for each choice."""

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.run.problem import Problem

SAMPLE = 5000


def first_types(problem: Problem) -> Ints | None:
    """Types on which every job that must run can, favouring fast types; None if none is found."""
    if problem.types_are_fixed:
        types = problem.allowed.argmax(axis=1)
        return types if can_run_all(problem, types) else None
    sizes = problem.sizes[:: 1 + problem.job_count // SAMPLE]
    least = sizes.min(axis=1, keepdims=True)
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
    return problem.instance.exact_budget.allows(types) and not stranded(problem, types).any()


def stranded(problem: Problem, types: Ints) -> Bools:
    """The jobs that must run, but can on none of these types."""
    left = np.isinf(problem.penalties)
    for t in np.unique(types).tolist():
        left &= np.isinf(problem.sizes[:, t])
    return left


def buy_types(problem: Problem, values: Floats, allowed: Bools) -> Ints:
    """Seek the greatest total value in the budget: set a price on money, then spend the rest."""
    machines = np.arange(problem.machine_count)
    values = np.where(allowed, values, -np.inf)
    types = np.where(allowed, problem.costs, np.inf).argmin(axis=1)
    if problem.costs.any():
        dearest, cheapest = (
            float(problem.costs.max()),
            float(problem.costs[problem.costs > 0].min()),
        )
        low, high = 0.0, min(float(np.ptp(values[allowed])) / cheapest, 1e300 / max(dearest, 1))
        for _ in range(40):
            price = (low + high) / 2
            chosen = (values - price * problem.costs).argmax(axis=1)
            if problem.costs[machines, chosen].sum() <= problem.budget:
                types, high = chosen, price
            else:
                low = price
        return spend_rest(problem, values, types)
    return values.argmax(axis=1)


def spend_rest(problem: Problem, values: Floats, types: Ints, most: int = 200) -> Ints:
    """Buy the upgrades with the best value for money while any fits."""
    machines, types = np.arange(problem.machine_count), types.copy()
    for _ in range(most):
        paid = problem.costs[machines, types]
        extra, gain = problem.costs - paid[:, None], values - values[machines, types][:, None]
        open_ = problem.allowed & (gain > 0) & (extra <= problem.budget - paid.sum())
        if not open_.any():
            break
        worth = np.where(open_, gain / np.maximum(extra, 1e-9), -1)
        machine, kind = np.unravel_index(worth.argmax(), worth.shape)
        types[machine] = kind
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
        kind = int(covered.argmax())
        machine = np.lexsort((-problem.speeds, extra[:, kind]))[0]
        allowed[machine] = np.arange(problem.type_count) == kind
        extra[machine] = np.inf
        runs = runs[~runs[:, kind]]
    return allowed


def round_types(problem: Problem, shares: Floats, values: Floats) -> Ints:
    """Give each machine the type of which it has the largest share, then mend the budget."""
    machines, types = np.arange(problem.machine_count), shares.argmax(axis=1)
    if not problem.costs.any():
        return types
    # Money is worth about what the fractional plan gets for it.
    worth = (shares * values).sum() / max((shares * problem.costs).sum(), 1e-300)
    for _ in range(problem.machine_count * problem.type_count):
        paid = problem.costs[machines, types]
        excess = paid.sum() - problem.budget
        saved = np.where(problem.allowed, paid[:, None] - problem.costs, 0)
        if excess <= 0 or not (saved > 0).any():
            break
        lost = values[machines, types][:, None] - values + 1e-3 * worth * saved * (1 - shares)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(saved > 0, lost / np.minimum(saved, excess), np.inf)
        machine, kind = np.unravel_index(ratio.argmin(), ratio.shape)
        types[machine] = kind
    return spend_rest(problem, values, types)


def neighbouring_types(problem: Problem, types: Ints, rng: np.random.Generator) -> Ints:
    """Change one machine's type at random, and others as far as the budget then demands."""
    machines, types = np.arange(problem.machine_count), types.copy()
    options = problem.allowed.copy()
    options[machines, types] = False
    for change in range(6):
        paid = problem.costs[machines, types]
        left = problem.budget - paid.sum()
        extra = problem.costs - paid[:, None]
        if change and left >= 0 and rng.random() < 0.5:
            break
        wanted = extra < 0 if left < 0 else (extra <= left) & (extra >= 0) if change else True
        choices = np.argwhere(options & wanted)
        if not len(choices):
            break
        machine, kind = choices[rng.integers(len(choices))]
        types[machine], options[machine] = kind, False
    return types
