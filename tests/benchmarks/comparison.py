"""The default solver beside peers: a row for each instance, and a summary."""

import math
import statistics
from typing import NamedTuple

from solver_core.model.result import relative_gap
from solver_core.model.tolerances import OPTIMAL_GAP
from tests.benchmarks.instances import make
from tests.benchmarks.measuring import alone, describe, print_header, print_row, run_auto, title

PROVERS = ["CP-SAT", "SCIP", "PyJobShop"]
CLOSE_GAP = 0.001


class Standing(NamedTuple):
    """A peer's cost above ours, the gap that it proved, and our time to match its cost."""

    excess: float
    gap: float
    matched: float


def compare(cases, peers, limit):
    """Print both tables. Return, per case, our gap and the peers' standings."""
    print_header("Instance", "Cost", "Gap", "Seconds", *peers)
    rows = [_compare_on(case, peers, limit) for case in cases]
    _summarise(rows, peers)
    return rows


def _run_peer(peer, case, limit):
    return peer(make(*case), limit)


def _compare_on(case, peers, limit):
    ours, standings = alone(run_auto, case, 0, limit), {}
    cells = [title(case), f"{ours.cost:.8g}", describe(ours.gap), f"{ours.seconds:.1f}"]
    for name, peer in peers.items():
        if (outcome := alone(_run_peer, peer, case, limit)) is None:
            cells.append("")
            continue
        cost, bound = outcome
        assert ours.bound <= cost * (1 + 1e-9), f"{name} contradicts our bound on {case}"
        matched = next((t for t, c in ours.history if c <= cost * (1 + OPTIMAL_GAP)), math.inf)
        standing = Standing(cost / ours.cost - 1, relative_gap(cost, bound), matched)
        standings[name] = standing
        parts = [f"{standing.excess:+.3%}", describe(standing.gap)][: 1 + (name in PROVERS)]
        cells.append(", ".join([*parts, _time(matched)]) if cost < math.inf else "no plan")
    print_row(*cells)
    return ours.gap, standings


def _time(seconds):
    return f"{seconds:.2f} s" if seconds < math.inf else "**never**"


def _proofs(gaps):
    counts = [str(sum(gap <= most for gap in gaps)) for most in (OPTIMAL_GAP, CLOSE_GAP)]
    return [*counts, f"{describe(statistics.median(gaps))}, {describe(max(gaps))}"]


def _summarise(rows, peers):
    print_header(
        "", "Instances", "Proven optimal", f"Proven within {CLOSE_GAP:.1%}",
        "Proven gap: median, worst", "Dearer than `auto`", "Cheaper",
        "Time for `auto` to match its cost: median, longest",
    )  # fmt: skip
    print_row("loadbal `auto`", str(len(rows)), *_proofs([gap for gap, _ in rows]), "", "", "")
    for name in peers:
        if standings := [each[name] for _, each in rows if name in each]:
            excess, gaps, matched = zip(*standings, strict=True)
            print_row(
                name,
                str(len(standings)),
                *(_proofs(gaps) if name in PROVERS else [""] * 3),
                str(sum(e > OPTIMAL_GAP for e in excess)),
                str(sum(e < -OPTIMAL_GAP for e in excess)),
                f"{_time(statistics.median(matched))}, {_time(max(matched))}",
            )
