"""The rules that the scheme takes. Its packing steps cannot keep the others."""

from solver_core.base.errors import InputError
from solver_core.model.fields import FIELD, RULES
from solver_core.model.instance import Instance

_TAKEN = ("budget", "busy_until", "penalties", "pins", "together", "demands", "homes")


def check_scope(instance: Instance) -> None:
    """Refuse, by name, what the scheme would otherwise ignore."""
    refused = [
        f"{rule.phrase} ({FIELD[name].key})"
        for name, rule in RULES.items()
        if name not in _TAKEN and instance.uses(name)
    ]
    refused += ["minimising spend"] * instance.uses("minimise")
    if refused:
        raise InputError(f'The method "eptas" does not take {", or ".join(refused)}: use "auto"')
