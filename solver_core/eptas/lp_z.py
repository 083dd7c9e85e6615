"""Step 5 (lemma 8): LP-z gives each machine a type, at the least activation cost."""

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.eptas.flows import cheapest_arcs
from solver_core.eptas.guesses import WHOLE
from solver_core.model.arrays import Bools, Floats, Ints


def solve_lp_z(layout: Layout, offered: Bools, wanted: Ints) -> Ints | None:
    """The cheapest types with at least `wanted` machines of each kind; None if over the budget."""
    instance = layout.instance
    offered = offered & (layout.kind_of >= 0)
    costs = np.where(offered, instance.activation_costs, np.inf)
    types = costs.argmin(axis=1)
    machines, choices = np.nonzero(offered & (wanted[layout.kind_of] > 0))
    if wanted.any():
        # Each wanted place picks a machine, and pays what that type costs it beyond its cheapest.
        kinds = layout.kind_of[machines, choices]
        extras = costs[machines, choices] - costs[machines, types[machines]]
        if (np.bincount(kinds, minlength=len(wanted)) < wanted).any():
            return None
        arcs = cheapest_arcs(kinds, machines, extras, wanted, np.ones(len(types), np.int64))
        if arcs is None:
            return None
        types[machines[arcs]] = choices[arcs]
    return types if instance.exact_budget.allows(types) else None


def whole_types(layout: Layout, offered: Bools, counts: Floats) -> Ints | None:
    """Round m(s, t) down, and then up, largest fraction first, as far as the budget goes."""
    has_pins = np.isin(np.arange(len(offered)), layout.pins)
    is_needed = [layout.is_usable[kind.type] or has_pins[kind.machines[0]] for kind in layout.kinds]
    counts = np.where(is_needed, counts, 0)
    wanted = (counts + WHOLE).astype(np.int64)
    types = solve_lp_z(layout, offered, wanted)
    fractions = counts - wanted
    for k in np.argsort(-fractions, kind="stable")[: np.count_nonzero(fractions > WHOLE)].tolist():
        wanted[k] += 1
        more = solve_lp_z(layout, offered, wanted)
        if more is None:
            wanted[k] -= 1
        else:
            types = more
    return types
