"""Dispatch policies: the usual rule for each goal, and random variations of it."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.tolerances import TINY
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import TimedProblem, longest_paths
from solver_core.search.orders.dispatch import Policy

# Each setting's usual value, and the factor by which a variation may differ from it.
SETUP_WEIGHT = 1, 3
BATCHING = 2, 4  # In set-ups.
LATENESS_BATCHING = 0.1, 10  # In loads.
LIMIT = 1, 1.03  # In loads with their likely set-ups.
PATIENCE = 0.04, 8  # In usual jobs, as is the next.
NOISE = 0.1, 10
HASTE = 0.03, 3  # Under precedence. More fills the fast machines with jobs that could have waited.
SHARPNESS = 0.4, 2.5  # Per usual job.
STRETCH = 1, 2  # Of the time by which cheap and long jobs are put off.


def mean_durations(timed: TimedProblem, types: Ints) -> tuple[Floats, int]:
    """Each job's time at the mean speed on its best of these types, and the machines at work."""
    works = timed.live[types]
    sizes = np.nan_to_num(row_minimum(timed.sizes[:, np.unique(types)]), posinf=0)
    return sizes / (timed.speeds[works].mean() if works.any() else 1), max(int(works.sum()), 1)


def policy_for(
    timed: TimedProblem, types: Ints, rng: np.random.Generator | None = None,
    starts: Floats | None = None,
) -> Policy:  # fmt: skip
    """The usual policy, or with a generator one near it. Wished-for `starts` replace its keys."""

    def drawn(usual: float, factor: float) -> float:
        return usual if rng is None else usual * factor ** rng.uniform(-1, 1)

    durations, machines = mean_durations(timed, types)
    usual, load = float(durations.mean()) + TINY, float(durations.sum()) / machines
    batching = drawn(*BATCHING) * float(timed.longest_setups.mean())
    policy = Policy(durations, batching, np.inf, drawn(*SETUP_WEIGHT), drawn(*PATIENCE) * usual)
    if starts is not None:
        return policy._replace(keys=starts)
    if timed.lateness_weight:
        keys = _lateness_keys(timed, durations, machines, drawn(*STRETCH))
        return policy._replace(keys=keys, batching=drawn(*LATENESS_BATCHING) * load)
    # The longest chain of work first, which without precedence is the longest job.
    backwards = timed.topological[::-1]
    keys = -durations - longest_paths(timed.successors, backwards, 0 * durations, durations)
    if rng is not None:
        keys += rng.normal(0, drawn(*NOISE) * usual, len(keys))
    families = np.where(timed.families < 0, timed.job_count + np.arange(len(keys)), timed.families)
    runs = min(len(np.unique(families)) + machines, timed.job_count)
    limit = (load + runs * timed.setups.mean() / machines) * drawn(*LIMIT) + timed.busy.mean()
    is_fitting = not (timed.makespan_weight or timed.power_weight)  # Only the deadline counts.
    policy = policy._replace(keys=keys, limit=np.inf if is_fitting else limit)
    if timed.has_precedence:
        return policy._replace(haste=drawn(*HASTE), sharpness=drawn(*SHARPNESS) / usual)
    policy = policy._replace(best_fit=is_fitting and rng is not None and rng.random() < 0.5)
    if timed.has_setups:  # The largest family first, and as much of it in one run as fits.
        turns = np.argsort(np.argsort(-np.bincount(families, durations), kind="stable"))
        keys = (turns[families] + (keys - keys.min()) / (np.ptp(keys) + usual)) * usual
        return policy._replace(keys=keys, batching=np.inf)
    return policy


def _lateness_keys(timed: TimedProblem, durations: Floats, machines: int, stretch: float) -> Floats:
    """Each job would start just in time, but no sooner than its turn by cost per unit of work."""
    latest = np.minimum(timed.dues, timed.horizon)
    latest = -longest_paths(timed.successors, timed.topological[::-1], -latest, durations)
    order = np.lexsort((latest, durations / timed.late_costs))
    turns = np.empty_like(durations)
    turns[order] = np.cumsum(durations[order]) / machines
    return np.maximum(latest - durations, turns * stretch)
