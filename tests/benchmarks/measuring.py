"""A solve in a process of its own, and Markdown tables. The memory figures need a Unix."""

import math
import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from solver_core import Options, solve
from solver_core.model.result import relative_gap
from solver_core.model.tolerances import OPTIMAL_GAP
from solver_core.report.quality import format_gap
from tests.benchmarks.instances import make


@dataclass
class Run:
    cost: float
    bound: float
    seconds: float
    history: list  # (seconds, cost) at each report
    peak_mib: float

    @property
    def gap(self):
        return relative_gap(self.cost, self.bound)


def alone(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def run_auto(case, gap, limit):
    """`case` is the kind, the jobs, the machines and the seed."""
    history = []

    def record(result):
        history.append((result.seconds, math.inf if result.cost is None else result.cost))

    result = solve(make(*case), Options(gap=gap, time_limit=limit), record)
    record(result)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak /= 2**20 if sys.platform == "darwin" else 2**10
    return Run(history[-1][1], result.lower_bound or 0.0, result.seconds, history, peak)


def title(case):
    return f"{case[0]} {case[1]:,} x {case[2]:,}"


def describe(gap):
    return "optimal" if gap <= OPTIMAL_GAP else "none" if math.isinf(gap) else format_gap(gap)


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_header(*titles):
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")
