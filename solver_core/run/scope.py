"""The rules that the scheme and its variant take. Their packing steps cannot keep the others."""

from solver_core.base.errors import InputError
from solver_core.model.fields import FIELD, RULES
from solver_core.model.instance import Instance

# Without a capacity, a set-up or the goal of lateness, the last four change no cost.
_PROBLEM_P = ("budget", "penalties", "demands", "families", "dues", "late_costs")
_TAKEN = {"paper": _PROBLEM_P, "eptas": (*_PROBLEM_P, "busy_until", "pins", "together", "homes")}


def check_scope(instance: Instance, method: str) -> None:
    """Refuse, by name, what the method would otherwise ignore."""
    if method not in _TAKEN:
        return
    refused = [
        f"{rule.phrase} ({FIELD[name].key})"
        for name, rule in RULES.items()
        if name not in _TAKEN[method] and instance.uses(name)
    ]
    refused += [f"minimising {instance.minimise}"] * instance.uses("minimise")
    if refused:
        raise InputError(f'The method "{method}" does not take {", or ".join(refused)}: use "auto"')
