"""The approximation scheme's time against jobs and against the gap, and how far it gets.

python -m tests.benchmarks.scheme jobs|gap|depth [--kinds ...] [--limit 60] [--workers 1]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

from solver_core import Options, Status, solve
from solver_core.model.generator import KINDS, generate
from solver_core.model.quality import format_gap

FAMILIES = [kind for kind in KINDS if kind != "unrelated"]
# Per table, its columns: heading, jobs, machines, gap.
TABLES = {
    "jobs": [(f"{jobs:,} jobs", jobs, 50, 0.02) for jobs in (1000, 3000, 10_000, 30_000, 100_000)],
    "gap": [(f"{gap:.1%}", None, None, gap) for gap in (0.1, 0.05, 0.02, 0.01, 0.005)],
    "depth": [("Gap proven", None, None, 0.0)],
}


def warm_up():
    solve(generate("full", 20, 4), Options(method="eptas"))


def measure(case):
    """The time to prove the gap, or else the gap proven when the time was up."""
    kind, jobs, machines, gap, limit, seed = case
    options = Options(method="eptas", gap=gap, time_limit=limit)
    result = solve(generate(kind, jobs, machines, seed), options)
    if result.status == Status.FEASIBLE:
        return f"{format_gap(result.gap)} at {limit:g} s"
    if result.status == Status.UNKNOWN:
        return "no schedule"
    return f"{'optimal in ' * (gap == 0)}{result.seconds:.2f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=FAMILIES)
    parser.add_argument(
        "--size", nargs=2, type=int, default=(120, 40), metavar=("JOBS", "MACHINES")
    )
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1, help="solves at a time, a core each")
    args = parser.parse_args()

    columns = TABLES[args.table]
    cases = [
        (kind, jobs or args.size[0], machines or args.size[1], gap, args.limit, args.seed)
        for kind in args.kinds
        for _, jobs, machines, gap in columns
    ]
    print("| Kind |", " | ".join(column[0] for column in columns), "|")
    print("|---" * (len(columns) + 1) + "|")
    warm_up()
    with ProcessPoolExecutor(args.workers, initializer=warm_up) as pool:
        cells = pool.map(measure, cases)
        for kind in args.kinds:
            print(f"| {kind} |", " | ".join(next(cells) for _ in columns), "|", flush=True)


if __name__ == "__main__":
    main()
