"""The transportation problem behind LP-y and LP-z, whose optimal vertices are whole."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from solver_core.model.arrays import Floats, Ints

_COST_STEPS = 2**40


def cheapest_arcs(
    sources: Ints, bins: Ints, costs: Floats, supplies: Ints, capacities: Ints
) -> Ints | None:
    """Send every source's supply to the bins, one unit at most along each arc (source, bin).

    Returns the indices of the arcs used, or None if the bins cannot take it all.
    """
    first_bin, sink = len(supplies), len(supplies) + len(capacities)
    # Steps of a power of two keep whole costs exact.
    step = 2.0 ** np.ceil(np.log2(max(float(costs.max()), 1e-290) / _COST_STEPS))
    prices = (costs / step).round().astype(np.int64)
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        sources, first_bin + bins, np.ones_like(prices), prices
    )
    flow.add_arcs_with_capacity_and_unit_cost(
        np.arange(first_bin, sink),
        np.full(len(capacities), sink),
        capacities,
        np.zeros_like(capacities),
    )
    flow.set_nodes_supplies(np.arange(first_bin), supplies)
    flow.set_node_supply(sink, -int(supplies.sum()))
    return np.flatnonzero(flow.flows(arcs)) if flow.solve() == flow.OPTIMAL else None
