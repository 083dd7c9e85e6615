"""How many configurations a run would list, and a setting that would fit if they are too many."""

from bisect import bisect_right
from dataclasses import replace

import numpy as np

from solver_core.base.errors import InputError
from solver_core.model.schedule import Schedule
from solver_core.paper.configurations import SLACK, large_sizes, possible_works, speeds_of
from solver_core.paper.guesses import Guesses
from solver_core.paper.rounding import Rounded

MOST = 40_000  # Beyond this one MILP takes many seconds, and a run needs a dozen.
COMFORTABLE = 6_000  # A suggested setting should finish in about the default time.
# What a refusal suggests, as (eps, gamma) from fine to coarse. None is the paper's gamma.
SETTINGS = (
    (0.02, None), (0.05, None), (0.1, None), (0.2, None), (0.1, 1), (0.2, 1), (0.25, 1),
    (0.25, 0.5), (0.5, 1), (0.5, 0.5), (0.9, 0.5),
)  # fmt: skip
QUICK_JOBS = 10_000  # Up to here the list schedule comes at once.
CELLS = 512  # Sizes are counted on this grid. Finer is slower, and this is within a few percent.
SAMPLES = 8  # So many speeds stand for all, and so many values of w(C) for each.
COUNTED_DIGITS = 12  # Counting stops here, so that a refusal comes at once.


def refuse_hopeless(rounded: Rounded) -> None:
    """Refuse a large instance without waiting for a plan, if no plan would limit O enough."""
    instance = rounded.instance
    if instance.job_count > QUICK_JOBS and instance.machine_count:
        work = instance.sizes.min(axis=1)[np.isinf(instance.penalties)].sum()
        guesses = Guesses.all(rounded)
        reached = bisect_right(guesses.makespans, rounded.log(work / instance.speeds.sum()), 1)
        refuse_too_many(replace(guesses, makespans=guesses.makespans[:reached]), None)


def refuse_too_many(guesses: Guesses, plan: Schedule | None) -> None:
    """Raise InputError unless they can be listed. `plan` is the one that limited the guesses."""
    if (count := estimate_count(guesses)) <= MOST:
        return
    rounded = guesses.rounded
    number = f"about {float(f'{count:.2g}'):,.0f}"
    if count > 10**COUNTED_DIGITS:
        number = f"more than 10^{COUNTED_DIGITS}"
    raise InputError(
        f"With epsilon {rounded.eps:g} and gamma {rounded.gamma:.8g} there are {number} "
        f'configurations, and the method "paper" takes {MOST:,}. {_advice(rounded, plan)}'
        'The method "eptas" is its variant for real sizes'
    )


def _advice(rounded: Rounded, plan: Schedule | None) -> str:
    for eps, gamma in SETTINGS:
        coarser = Guesses.all(Rounded(rounded.real, eps, gamma), plan)
        if estimate_count(coarser, COMFORTABLE) <= COMFORTABLE:
            if gamma is None:
                return f"Epsilon {eps:g} with the paper's gamma would fit. "
            return f"Epsilon {eps:g} with gamma {gamma:g} would fit, with no guarantee. "
    return "No coarser setting would fit. "


def estimate_count(guesses: Guesses, enough: float = 10**COUNTED_DIGITS) -> float:
    """About how many there are, without listing them. It stops counting beyond `enough`."""
    total = 0.0
    limit = guesses.rounded.base**SLACK
    for type_ in guesses.rounded.types:
        for speed, speeds in _sample(speeds_of(guesses, type_)):
            all_large, with_small = possible_works(guesses, type_, speed)
            for work, works in [(all_large, 1.0), *_sample(with_small)]:
                sizes = large_sizes(guesses, type_, speed, work)
                total += speeds * works * _count_multisets(sizes, limit, enough)
                if total > enough:
                    return total
    return total


def _sample(values: list[float] | range) -> list[tuple[float, float]]:
    """Evenly spread values, each with the number that it stands for. The ends often have most."""
    count = min(len(values), SAMPLES)
    picks = np.linspace(0, len(values) - 1, count).round().astype(np.int64).tolist()
    return [(values[pick], len(values) / count) for pick in picks]


def _count_multisets(sizes: list[tuple[float, float, int]], limit: float, enough: float) -> float:
    ways = np.zeros(CELLS + 1)  # by total size
    ways[0] = 1
    for _, share, count in sizes:
        totals = np.arange(count + 1) * (share / limit * CELLS)
        choices = np.bincount(np.rint(totals[totals <= CELLS]).astype(np.int64))
        ways = np.convolve(ways, choices)[: len(ways)]
        if ways.sum() > enough:
            break
    return float(ways.sum())
