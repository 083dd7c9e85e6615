"""The rules that the scheme and its variant take. Their packing steps cannot keep the others."""

from solver_core.base.errors import InputError
from solver_core.model.fields import FIELD, RULES
from solver_core.model.instance import Instance

_PROBLEM_P = ("budget", "penalties", "demands")  # Without a capacity, a demand means nothing.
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
    refused += ["minimising spend"] * instance.uses("minimise")
    if refused:
        raise InputError(f'The method "{method}" does not take {", or ".join(refused)}: use "auto"')
