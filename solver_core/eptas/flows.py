"""The transportation problem behind LP-y and LP-z, whose optimal vertices are whole."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import TINY

MOST_STEPS = 2.0**40  # Whole steps to the largest cost: ample to tell costs apart.
MOST_TOTAL = 2.0**58  # Leaves a margin below 2 ** 63.


def cheapest_arcs(
    sources: Ints, bins: Ints, costs: Floats, supplies: Ints, capacities: Ints
) -> Ints | None:
    """Send every source's supply to the bins, one unit at most along each arc (source, bin).

    Returns the indices of the arcs used, or None if the bins cannot take it all.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # Slow, and seldom needed.

    first_bin, sink = len(supplies), len(supplies) + len(capacities)
    # The solver multiplies costs by the number of nodes, and sums those along paths, in 64 bits.
    steps = min(MOST_STEPS, MOST_TOTAL / (sink + 2) ** 2)
    # Steps of a power of two keep whole costs exact.
    prices = (costs / 2.0 ** np.ceil(np.log2(max(float(costs.max()), TINY) / steps))).round()
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        sources, first_bin + bins, np.ones_like(bins), prices.astype(np.int64)
    )
    flow.add_arcs_with_capacity_and_unit_cost(
        np.arange(first_bin, sink), np.full(len(capacities), sink), capacities, 0 * capacities
    )
    flow.set_nodes_supplies(np.arange(first_bin), supplies)
    flow.set_node_supply(sink, -int(supplies.sum()))
    status = flow.solve()
    if status not in (flow.OPTIMAL, flow.INFEASIBLE):
        raise RuntimeError(f"The min-cost flow failed: {status}")
    return np.flatnonzero(flow.flows(arcs)) if status == flow.OPTIMAL else None
