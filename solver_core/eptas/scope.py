"""The rules that the scheme takes. Its packing steps cannot keep the others."""

from solver_core.base.errors import InputError
from solver_core.model.instance import Instance

_REFUSED = {
    "only_on": "a list of machines for a job (only_on)",
    "capacities": "a machine's capacity",
    "apart": "keeping jobs apart",
    "max_moves": "a limit on moves (max_moves)",
    "deadline": "a deadline",
    "minimise": "minimising spend",
}


def check_scope(instance: Instance) -> None:
    if refused := [words for field, words in _REFUSED.items() if instance.uses(field)]:
        raise InputError(f'The method "eptas" does not take {", or ".join(refused)}: use "auto"')
