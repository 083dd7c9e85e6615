"""Section 5, the MILP's y: each job's type, and its time there."""

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.prices import PriceSearch
from solver_core.eptas.lp_y import solve_lp_y
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import INTEGRALITY, TINY
from solver_core.problem.problem import Problem
from solver_core.search.candidate import Candidate, price_jobs


@dataclass(frozen=True)
class JobTypes:
    """`types` is LP-y's choice, or REJECTED. `saved` is the penalty that it saved on the shares."""

    types: Ints
    saved: float

    def times(self, problem: Problem, sizes: Floats, machine_types: Ints) -> Floats:
        """What each job takes on a usual machine of its type, or if it is rejected on its best."""
        counts = np.bincount(machine_types, minlength=problem.type_count)
        speeds = np.bincount(machine_types, problem.speeds, len(counts)) / np.maximum(counts, 1)
        own = sizes[np.arange(len(sizes)), self.types] / speeds[self.types]
        return np.where(self.types == REJECTED, problem.least_sizes / speeds.max(), own)


def job_types(search: PriceSearch, candidate: Candidate, makespan: float) -> JobTypes:
    """Take y from the price relaxation of these types, and make it whole by LP-y."""
    priced = price_jobs(search, candidate, makespan)
    costs = priced.costs
    stranded = np.isinf(costs.min(axis=1))
    costs[stranded] = priced.sizes[stranded]
    least = costs.min(axis=1, keepdims=True)
    shares = np.exp((least - costs) / (candidate.relaxation.softness * least + TINY))
    shares[shares < INTEGRALITY] = 0
    shares /= shares.sum(axis=1, keepdims=True)
    columns = solve_lp_y(shares, priced.sizes)
    penalties = priced.sizes[:, -1]
    less_rejected = shares[:, -1] - (columns == len(priced.pools))
    saved = (penalties * less_rejected).sum(where=shares[:, -1] > 0)
    search.clock.charge(1e-3 + 1e-7 * costs.size)
    return JobTypes(np.append(search.pools.types[priced.pools], REJECTED)[columns], float(saved))
