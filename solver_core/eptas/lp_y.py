"""Section 6: LP-y sends each job to one type, or rejects it, at the least penalty."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.eptas.flows import cheapest_arcs
from solver_core.model.tolerances import INTEGRALITY

# A flow cannot be stopped, so it is kept short; each may round up once per type.
JOBS_PER_FLOW = 2000
TIE_WEIGHT = 1e-7  # Of the largest penalty: small, so that the shares only break ties.


def solve_lp_y(shares: Floats, sizes: Floats) -> Ints:
    """Return a column for each job, among those in which it has a share.

    The last column is rejection, with the penalty as its size. The paper rounds up the count of
    each size; rounding by type gives a type one job too many at most, not one of every size.
    """
    columns = shares.argmax(axis=1)
    divided = np.flatnonzero(shares.max(axis=1, initial=0) < 1 - INTEGRALITY)
    for first in range(0, len(divided), JOBS_PER_FLOW):
        jobs = divided[first : first + JOBS_PER_FLOW]
        sources, choices, bins, capacities = _network(shares[jobs], sizes[jobs])
        penalties = np.where(choices == shares.shape[1] - 1, sizes[jobs[sources], -1], 0.0)
        # Among equal penalties, stay close to the shares.
        weight = TIE_WEIGHT * penalties.max() or 1.0
        costs = penalties + (1 - shares[jobs[sources], choices]) * weight
        arcs = cheapest_arcs(sources, bins, costs, np.ones_like(jobs), capacities)
        if arcs is not None:
            columns[jobs[sources[arcs]]] = choices[arcs]
    return columns


def _network(shares: Floats, sizes: Floats) -> tuple[Ints, Ints, Ints, Ints]:
    """Arcs as (job, column, bin), and the bins' capacities. Bin 0 is rejection."""
    rejected = np.flatnonzero(shares[:, -1] > 0)
    arcs = [(rejected, shares.shape[1] - 1, np.zeros_like(rejected))]
    capacities = [len(shares)]
    for column in np.flatnonzero(shares[:, :-1].any(axis=0)).tolist():
        # Shares fill bins of one job each, from large jobs to small. So no job in a bin is larger
        # than any in the bin before.
        jobs = np.flatnonzero(shares[:, column] > 0)
        jobs = jobs[np.argsort(-sizes[jobs, column], kind="stable")]
        ends = np.cumsum(shares[jobs, column])
        first = (ends - shares[jobs, column]).astype(np.int64)
        last = np.ceil(ends).astype(np.int64) - 1
        arcs.append((jobs, column, len(capacities) + first))
        arcs.append((jobs[last > first], column, len(capacities) + last[last > first]))
        capacities += [1] * (int(np.maximum(first, last).max()) + 1)
    return (
        np.concatenate([jobs for jobs, _, _ in arcs]),
        np.concatenate([np.full(len(jobs), column) for jobs, column, _ in arcs]),
        np.concatenate([bins for _, _, bins in arcs]),
        np.array(capacities),
    )
