"""The default solver beside its peers, and its time and memory from 10,000 to 1,000,000 jobs.

python -m tests.benchmarks.solver [--limit 5] [--kinds ...] [--plot docs/images/benchmark.png]

Needs the `benchmark` extra. Every run has a process of its own.
"""

import argparse

from solver_core.model.tolerances import OPTIMAL_GAP
from tests.benchmarks.comparison import PROVERS, compare
from tests.benchmarks.measuring import alone, describe, print_header, print_row, run_auto
from tests.benchmarks.peers import PEERS

CASES = [
    ("identical", 90, 30),
    ("related-reject", 90, 30),
    ("typed", 24, 5),
    ("typed-power", 1000, 25),
    ("activation", 90, 30),
    ("full", 24, 5),
    ("full", 90, 30),
    ("unrelated", 1000, 25),
    ("measured", 200, 24),
    ("measured-typed", 200, 18),
    ("price-list", 40, 6),
    ("price-list", 200, 12),
    ("many-types", 40, 5),
    ("many-types", 150, 10),
]
GROWTH_KINDS = ["identical", "typed", "full"]
GROWTH_JOBS = [10_000, 100_000, 1_000_000]


def growth():
    print_header("Kind", *(f"{jobs:,} jobs" for jobs in GROWTH_JOBS))
    times = {}
    for kind in GROWTH_KINDS:
        runs = [alone(run_auto, (kind, jobs, 1000, 1), 0.001, 30) for jobs in GROWTH_JOBS]
        times[kind] = [run.seconds for run in runs]
        cells = [f"{r.seconds:.2f} s, {r.peak_mib:.0f} MiB, {describe(r.gap)}" for r in runs]
        print_row(kind, *cells)
    return times


def plot(rows, times, limit, path):
    from matplotlib import pyplot

    figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
    series = {"loadbal auto": [gap for gap, _ in rows]}
    series |= {name: [peers[name].gap for _, peers in rows] for name in PROVERS}
    for name, gaps in series.items():
        shown = sorted(100 * max(gap, OPTIMAL_GAP) for gap in gaps if gap < 1)
        left.step(
            [1e-4, *shown, 100],
            [0, *range(1, len(shown) + 1), len(shown)],
            where="post",
            label=name,
        )
    left.set(xscale="log", xlabel=f"Gap proven after {limit:g} s (%)", ylim=(0, len(rows) + 1))
    left.set(ylabel=f"Instances within it, of {len(rows)}")
    for (kind, seconds), marker in zip(times.items(), "os^", strict=True):
        right.loglog(GROWTH_JOBS, seconds, marker=marker, color="C0", alpha=0.8, label=kind)
    right.set(xlabel="Jobs, on 1,000 machines", ylabel="Seconds to prove 0.1%")
    for axes in left, right:
        axes.legend(frameon=False)
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=100)


def main():
    kinds = list(dict.fromkeys(kind for kind, _, _ in CASES))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=5)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    last = parser.add_mutually_exclusive_group()
    last.add_argument("--plot")
    last.add_argument("--no-growth", action="store_true")
    args = parser.parse_args()
    cases = [(*case, args.seed) for case in CASES if case[0] in args.kinds]
    rows = compare(cases, PEERS, args.limit)
    if not args.no_growth:
        times = growth()
        if args.plot:
            plot(rows, times, args.limit, args.plot)


if __name__ == "__main__":
    main()
