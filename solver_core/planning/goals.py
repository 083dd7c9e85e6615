"""Edits between the two questions, "finish soonest" and "spend least by a deadline"."""

from solver_core.model.instance import Instance
from solver_core.planning.edits import matched_origins
from solver_core.planning.fleet import allow_off
from solver_core.planning.refitting import refit
from solver_core.planning.state import Edit, Origins, State


def spend_least(instance: Instance) -> Edit:
    """Machines may then stay off. If they have no prices, the fewest are the cheapest."""
    changed = allow_off(instance).replace(minimise="spend")
    if changed.any_number:
        changed = changed.replace(budget=None)  # It stood in for the deadline, which now returns.
    return Edit("Change goal", changed, matched_origins(instance, changed))


def finish_soonest(state: State, psi: float) -> Edit:
    """A price list has endless machines, so its plan's spend, as budget, replaces the deadline."""
    instance = state.instance
    if state.plan and instance.any_number and not instance.uses("budget"):
        instance = instance.replace(budget=state.plan.breakdown.budget_spent, deadline=None)
    return Edit("Change goal", instance.replace(minimise="time", psi=psi))


def refitted(instance: Instance) -> Edit | None:
    """`refit` as a step that can be undone, if it changes anything."""
    fleet, machines = refit(instance)
    return None if machines is None else Edit("Resize fleet", fleet, Origins(machines=machines))
