"""Edits between the two questions, "finish soonest" and "spend least by a deadline"."""

import math

from solver_core.model.instance import Instance
from solver_core.planning.edits import matched_origins
from solver_core.planning.fleet import allow_off, price_list_of, resize_fleet
from solver_core.planning.state import Edit, State


def spend_least(instance: Instance) -> Edit:
    """Machines may then stay off. If they have no prices, the fewest are the cheapest."""
    changed = allow_off(instance).replace(minimise="spend")
    if changed.type_names == instance.type_names and price_list_of(changed) is not None:
        changed = changed.replace(budget=None)  # It stood in for the deadline, which now returns.
    return Edit("Change goal", changed, matched_origins(instance, changed))


def finish_soonest(state: State, psi: float) -> Edit:
    """A price list has endless machines, so its plan's spend, as budget, replaces the deadline."""
    instance = state.instance.replace(minimise="time", psi=psi)
    if state.plan and price_list_of(state.instance) and not instance.uses("budget"):
        instance = instance.replace(budget=state.plan.breakdown.budget_spent, deadline=None)
    return Edit("Change goal", instance)


def refitted(instance: Instance) -> Edit | None:
    """More machines, if a price list has too few for the jobs and the deadline as they now are.

    Otherwise "proven cheapest" would hold only for the machines that happen to be in the table.
    """
    tied = instance.uses("pins") or instance.uses("only_on") or instance.uses("max_moves")
    if tied or not 0 < instance.deadline < math.inf or price_list_of(instance) is None:
        return None
    resized = resize_fleet(instance)
    if instance.machine_count / 2 <= resized.machine_count <= instance.machine_count:
        return None
    return Edit("Resize fleet", resized, matched_origins(instance, resized))
