"""Taking a rule away, so that no plan gets worse."""

from solver_core.model.instance import Instance


def lifting(instance: Instance, rule: str) -> dict[str, None]:
    """The arguments of `replace` that lift a rule; none if it is not used.

    Changeovers go with the set-ups: without the table alone, longer set-ups might take its place.
    """
    fields = [rule, "changeovers"] if rule == "setups" else [rule]
    return dict.fromkeys(filter(instance.uses, fields))
