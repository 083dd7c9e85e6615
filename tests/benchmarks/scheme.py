"""The variant for real sizes: its time against the gap and against jobs, and how far it gets.

python -m tests.benchmarks.scheme gap|jobs|depth [--kinds ...] [--limit 2] [--size 120 40]
"""

import argparse

from solver_core import Options, Status, solve
from solver_core.model.generator import KINDS
from solver_core.report.quality import format_gap
from tests.benchmarks.instances import SHAPES, make
from tests.benchmarks.measuring import print_header, print_row

FAMILIES = ["identical", "related-reject", "typed", "activation", "full", "measured", "price-list"]
# Per table, its columns: heading, jobs, machines, gap.
TABLES = {
    "gap": [(f"{gap:.1%}", None, None, gap) for gap in (0.05, 0.02, 0.005)],
    "jobs": [(f"{jobs:,} jobs", jobs, 50, 0.02) for jobs in (1000, 10_000, 100_000)],
    "depth": [("Gap proven", None, None, 0.0)],
}


def measure(instance, gap, limit):
    """The time to prove the gap, or else the gap proven when the time was up."""
    result = solve(instance, Options(method="eptas", gap=gap, time_limit=limit))
    if result.status == Status.FEASIBLE:
        return f"{format_gap(result.gap)} at {result.seconds:.1f} s"
    if result.status == Status.UNKNOWN:
        return "no schedule"
    return f"{'optimal in ' * (gap == 0)}{result.seconds:.2f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--kinds", nargs="+", choices=[*KINDS, *SHAPES], default=FAMILIES)
    parser.add_argument(
        "--size", nargs=2, type=int, default=(120, 40), metavar=("JOBS", "MACHINES")
    )
    parser.add_argument("--limit", type=float, default=2)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    columns = TABLES[args.table]
    measure(make("full", 20, 4, 0), 0.05, args.limit)  # The first solve pays for the imports.
    print_header("Kind", *(column[0] for column in columns))
    for kind in args.kinds:
        cells = []
        for _, jobs, machines, gap in columns:
            instance = make(kind, jobs or args.size[0], machines or args.size[1], args.seed)
            cells.append(measure(instance, gap, args.limit))
        print_row(kind, *cells)


if __name__ == "__main__":
    main()
