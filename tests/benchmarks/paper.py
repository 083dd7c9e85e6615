"""The paper's algorithm: how far it reaches, its real ratio, and its time against the jobs.

python -m tests.benchmarks.paper reach|ratio|growth [--kinds ...] [--limit 10]
"""

import argparse
import math

from solver_core import InputError, Options, solve
from solver_core.model.generator import KINDS
from tests.benchmarks.instances import make
from tests.benchmarks.measuring import print_header, print_row

FAMILIES = ["identical", "related", "related-reject", "typed", "activation", "full"]
JOBS_PER_MACHINE = 3
REACH_JOBS = (6, 9, 12, 15, 18, 24, 30, 60, 300, 3000)
REACH_SETTINGS = ((0.01, None), (0.1, None), (0.25, 0.5))
RATIO_SEEDS = range(1, 6)
GROWTH_JOBS = (1000, 10_000, 100_000)
GROWTH_MACHINES = 20
GROWTH_SETTING = 0.5, 0.5


def run(instance, limit, eps=None, gamma=None):
    """The result of a finished run; None if it was refused or ran out of time."""
    try:
        result = solve(
            instance, Options(method="paper", epsilon=eps, gamma=gamma, time_limit=limit)
        )
    except InputError:
        return None
    return result if result.trace and result.trace.paper.is_finished else None


def reach(kind, limit):
    for setting in REACH_SETTINGS:
        reached = 0
        for jobs in REACH_JOBS:
            if not run(make(kind, jobs, jobs // JOBS_PER_MACHINE, 1), limit, *setting):
                break
            reached = jobs
        yield f"{reached:,}"


def ratio(kind, limit):
    instances = [make(kind, 10, 3, seed) for seed in RATIO_SEEDS]
    optima = [solve(each, Options(method="exact", time_limit=math.inf)).cost for each in instances]
    results = [run(each, limit) for each in instances]
    if None in results:
        return ["unfinished"] * 4
    return [
        f"{max(r.cost / best for r, best in zip(results, optima, strict=True)):.4f}",
        f"{max(r.cost / r.trace.lower_bound for r in results):.3f}",
        f"{max(r.guarantee for r in results):.3f}",
        f"{max(r.seconds for r in results):.1f} s",
    ]


def growth(kind, limit):
    for jobs in GROWTH_JOBS:
        result = run(make(kind, jobs, GROWTH_MACHINES, 1), limit, *GROWTH_SETTING)
        yield f"{result.seconds:.2f} s" if result else "unfinished"


TABLES = {
    "reach": (reach, [f"ε = {eps}, γ {gamma or 'as printed'}" for eps, gamma in REACH_SETTINGS]),
    "ratio": (ratio, ["Real ratio", "Proven afterwards", "Guaranteed", "Time"]),
    "growth": (growth, [f"{jobs:,} jobs" for jobs in GROWTH_JOBS]),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=FAMILIES)
    parser.add_argument("--limit", type=float, default=10)
    args = parser.parse_args()
    cells, titles = TABLES[args.table]
    print_header("Kind", *titles)
    for kind in args.kinds:
        print_row(kind, *cells(kind, args.limit))


if __name__ == "__main__":
    main()
