"""How quickly the real window answers: `python -m tests.benchmarks.window [PART...]`.

Needs a display. Each part starts the application in a process of its own, on a generated file.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from solver_core import Instance, Options, Schedule, solve
from solver_core.files.instance.file import write_instance
from solver_core.model.generator import generate

# Kind, jobs, machines, whether the file holds a plan, and the probe that works the window.
PARTS = {
    "first-run": ("full", 2_000, 50, False, "solving"),
    "solving": ("full", 2_000, 50, False, "solving"),
    "solving-unrelated": ("unrelated", 2_000, 20, False, "solving"),
    "solving-crowded": ("typed", 2_000, 600, False, "solving"),
    "solving-large": ("full", 100_000, 1_000, False, "solving"),
    "tables": ("full", 100_000, 1_000, True, "tables"),
    "workshop": ("workshop", 100_000, 1_000, True, "tables"),
    "million": ("full", 1_000_000, 1_000, True, "tables"),
}


def planned_workshop(jobs, machines):
    """Clock times, a rule, an order and two own columns, in which no due date repeats."""
    random = np.random.default_rng(0)
    places = random.integers(machines, size=jobs)
    due = np.datetime64("2026-03-02T08:00") + random.permutation(jobs)
    instance = Instance(
        900 * random.integers(1, 24, jobs),
        np.ones(machines),
        only_on=[range(place // 5 * 5, place // 5 * 5 + 5) for place in places.tolist()],
        ranks=random.permutation(jobs),
        job_columns={"Customer": (places % 97).astype(str), "Due": due.astype(str)},
        time_unit="s",
        time_format="h:mm",
        start_date="2026-03-02 08:00",
        working_hours="Mon-Fri 08:00-16:00",
        due_column="Due",
    )
    return Schedule(instance, [0] * machines, places)


def run(part, folder):
    kind, jobs, machines, planned, probe = PARTS[part]
    path = folder / f"{part}.json"
    if kind == "workshop":
        plan = planned_workshop(jobs, machines)
        instance = plan.instance
    else:
        instance = generate(kind, jobs, machines)
        plan = solve(instance, Options(method="greedy")).schedule if planned else None
    write_instance(path, instance, plan)
    environment = os.environ | {"LOADBAL_HOME": str(folder / part)}
    if part == "first-run":
        environment["NUMBA_CACHE_DIR"] = str(folder / "empty-cache")
    print(f"{part}: {jobs:,} jobs, {machines:,} machines, {instance.type_count} types", flush=True)
    command = [sys.executable, "-m", "tests.benchmarks.window_probes", probe, str(path)]
    subprocess.run([*command, repr(time.time())], env=environment, check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    with tempfile.TemporaryDirectory() as name:
        for part in parser.parse_args().parts or PARTS:
            run(part, Path(name))
