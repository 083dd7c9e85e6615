"""What each step of a pass lost, from the proven bound to the plan, and what the paper allows."""

from solver_core.eptas.passes import Pass
from solver_core.model.trace import Step, TracedLoss, ratio
from solver_core.problem.problem import Problem

# The power of 1 + eps by which each step may raise a load: lemmas 6, 7 and 2.
ALLOWANCES = {
    Step.ROUNDING: 0, Step.LP_Y: 0, Step.LARGE_JOBS: 3, Step.SMALL_JOBS: 4,
    Step.VIRTUAL_MACHINES: 1, Step.REAL_SIZES: 2,
}  # fmt: skip


def step_costs(
    problem: Problem, made: Pass, bound: float, repacked: float | None
) -> dict[Step, float]:
    """The cost after each step that could change it. `repacked` is that after repacking, if any.

    LP-z never could: it trades types only among machines that are equal once rounded.
    """
    fluid, packed, merged = made.packing.costs
    costs = {}
    cost = bound
    if not problem.types_are_fixed:
        cost = costs[Step.TYPES] = max(min(made.candidate.estimate, made.cost), bound)
    # Estimates are on real sizes. Rounding is taken to scale them as it scales the plan.
    scale = merged / made.cost if made.cost > 0 else 1.0
    cost = costs[Step.ROUNDING] = cost * scale
    if made.guess_cost is not None:
        # O is a limit on the rounded loads, so as a cost it is rounded already.
        at_guess = made.guess_cost * (1.0 if problem.is_pure_makespan else scale)
        cost = costs[Step.GUESS] = max(min(at_guess, fluid), cost)
    if problem.may_reject:
        costs[Step.LP_Y] = cost - made.saved_penalty if 0 < made.saved_penalty < cost else cost
    costs |= {
        Step.LARGE_JOBS: fluid,
        Step.SMALL_JOBS: packed,
        Step.VIRTUAL_MACHINES: merged,
        Step.REAL_SIZES: made.cost,
    }
    return costs if repacked is None else costs | {Step.REPACKING: repacked}


def losses_of(
    problem: Problem, costs: dict[Step, float], bound: float, eps: float
) -> tuple[TracedLoss, ...]:
    """Each cost over the one before it, so that the factors multiply to the last over `bound`."""
    power = problem.phi if problem.power_weight else 1
    losses = []
    before = bound
    for step, cost in costs.items():
        allowed = (1 + eps) ** (power * ALLOWANCES[step]) if step in ALLOWANCES else None
        losses.append(TracedLoss(step, ratio(cost, before), allowed))
        before = cost
    return tuple(losses)
