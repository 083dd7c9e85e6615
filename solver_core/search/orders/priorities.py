"""Dispatch policies: the usual rule for each goal, and random variations of it."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import TINY
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import TimedProblem, longest_paths
from solver_core.search.orders.dispatch import Policy


def mean_durations(timed: TimedProblem, types: Ints) -> tuple[Floats, int]:
    """Each job's time at the mean speed on its best of these types, and the machines at work."""
    works = timed.live[types]
    sizes = np.nan_to_num(row_minimum(timed.sizes[:, np.unique(types)]), posinf=0)
    return sizes / (timed.speeds[works].mean() if works.any() else 1), max(int(works.sum()), 1)


def policy_for(
    timed: TimedProblem,
    types: Ints,
    rng: np.random.Generator | None = None,
    starts: Floats | None = None,
) -> Policy:
    """The usual policy, or with a generator one near it. Wished-for `starts` replace its keys."""

    def around(usual: float, factor: float) -> float:
        return usual if rng is None else usual * factor ** rng.uniform(-1, 1)

    durations, machines = mean_durations(timed, types)
    usual, setup = float(durations.mean()), float(timed.longest_setups.mean())
    load = durations.sum() / machines
    if starts is not None:
        return Policy(starts, around(2, 4) * setup, np.inf, around(1, 3), around(0.05, 10) * usual)
    if timed.lateness_weight:
        keys = _lateness_keys(timed, durations, machines, around(1, 2))
        return Policy(keys, around(0.1, 10) * load, np.inf, around(1, 3), around(0.05, 10) * usual)
    keys = -durations - longest_paths(
        timed.successors, timed.topological[::-1], 0 * durations, durations
    )
    if rng is not None:
        keys += rng.normal(0, around(0.1, 10) * usual, len(keys))
    if timed.has_precedence:
        haste = around(0.03, 3), around(0.4, 2.5) / (usual + TINY)
        return Policy(
            keys, around(2, 4) * setup, np.inf, around(1, 3), around(0.03, 5) * usual, *haste
        )
    if not timed.has_setups:
        return Policy(keys)
    families = np.where(timed.families < 0, timed.job_count + np.arange(len(keys)), timed.families)
    totals = np.bincount(families, durations)
    turns = np.argsort(np.argsort(-totals, kind="stable"))  # The largest family first, whole.
    keys = (turns[families] + (keys - keys.min()) / (np.ptp(keys) + usual + TINY)) * usual
    runs = min(len(np.unique(families)) + machines, timed.job_count)
    limit = (load + runs * timed.setups.mean() / machines) * around(1, 1.03)
    return Policy(keys, np.inf, limit + timed.busy.mean(), around(1, 3))


def _lateness_keys(timed: TimedProblem, durations: Floats, machines: int, stretch: float) -> Floats:
    """Each job would start just in time, but no sooner than its turn by cost per unit of work."""
    weights = timed.late_costs.copy()
    latest = np.minimum(timed.dues, timed.horizon)
    if timed.has_precedence:
        backwards = timed.topological[::-1]
        latest = -longest_paths(timed.successors, backwards, -latest, durations)
    order = np.lexsort((latest, durations / weights))
    turns = np.empty_like(durations)
    turns[order] = np.cumsum(durations[order]) / machines
    return np.maximum(latest - durations, turns * stretch)
