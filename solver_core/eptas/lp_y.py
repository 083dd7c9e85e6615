"""Step 5 (section 6): LP-y sends each job to one type, or rejects it, at the least penalty."""

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.linear_program import Tick
from solver_core.eptas.flows import cheapest_arcs
from solver_core.eptas.guesses import WHOLE
from solver_core.model.arrays import Floats, Ints

_JOBS_PER_FLOW = 500


def solve_lp_y(layout: Layout, shares: Floats, tick: Tick) -> Ints:
    """Return an option for each free job, among those on which the solution's y is positive.

    A large size gets at most its count rounded up, as in the paper. Small jobs are rounded by
    type, not by size: a type then gets one small job too many at most, not one of every size.
    """
    options = shares.argmax(axis=1)
    divided = np.flatnonzero(shares.max(axis=1, initial=0) < 1 - WHOLE)
    for first in range(0, len(divided), _JOBS_PER_FLOW):
        jobs = divided[first : first + _JOBS_PER_FLOW]
        sources, choices, bins, capacities = _network(layout, jobs, shares[jobs])
        is_rejection = choices == layout.instance.type_count
        penalties = np.where(is_rejection, layout.penalties[jobs[sources]], 0.0)
        # Among equal penalties, stay close to the solution.
        doubt = 1 - shares[jobs[sources], choices]
        costs = penalties + doubt * (1e-7 * penalties.max() or 1.0)
        arcs = cheapest_arcs(sources, bins, costs, np.ones(len(jobs), np.int64), capacities)
        if arcs is not None:
            options[jobs[sources[arcs]]] = choices[arcs]
        tick(2e-4 + 4e-6 * len(sources))
    return options


def _network(layout: Layout, jobs: Ints, shares: Floats) -> tuple[Ints, Ints, Ints, Ints]:
    """Arcs as (position in `jobs`, option, bin), and the bins' capacities. Bin 0 is rejection."""
    rejected = np.flatnonzero(shares[:, -1] > 0)
    arcs = [(rejected, layout.instance.type_count, np.zeros_like(rejected))]
    capacities = [len(jobs)]
    for t in np.flatnonzero(shares[:, :-1].any(axis=0)).tolist():
        members = np.flatnonzero(shares[:, t] > 0)
        rows = layout.job_row[jobs[members], t]
        is_large = layout.is_size[rows]
        large, position = members[is_large], np.unique(rows[is_large], return_inverse=True)[1]
        arcs.append((large, t, len(capacities) + position))
        capacities += np.ceil(np.bincount(position, shares[large, t]) - 1e-7).astype(int).tolist()
        # Poured from large to small into places for one job, each is no larger than those before.
        small = members[~is_large]
        small = small[np.argsort(-layout.sizes[jobs[small], t], kind="stable")]
        ends = np.cumsum(shares[small, t])
        first = (ends - shares[small, t] + 1e-7).astype(np.int64)
        last = (ends - 1e-7).astype(np.int64)
        arcs.append((small, t, len(capacities) + first))
        arcs.append((small[last > first], t, len(capacities) + last[last > first]))
        capacities += [1] * (int(np.maximum(first, last).max(initial=-1)) + 1)
    return (
        np.concatenate([sources for sources, _, _ in arcs]),
        np.concatenate([np.full(len(sources), option) for sources, option, _ in arcs]),
        np.concatenate([bins for _, _, bins in arcs]),
        np.array(capacities),
    )
