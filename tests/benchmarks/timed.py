"""Set-ups, due dates, precedence and downtime, beside PyJobShop.

python -m tests.benchmarks.timed [--limit 10] [--kinds ...]
python -m tests.benchmarks.timed --large

The second is loadbal alone, on 100,000 jobs.
"""

import argparse
import math

import numpy as np

from solver_core.model.schedule import Schedule
from solver_core.model.timing import setup_times
from tests.benchmarks.comparison import compare
from tests.benchmarks.instances import TIMED
from tests.benchmarks.measuring import alone, describe, print_header, print_row, run_auto, title

SIZES = (24, 3), (150, 9)
LARGE, LARGE_GAP = (100_000, 1000), 0.001
WORKERS = 8  # With fewer, CP-SAT leaves out some of its searches.


def pyjobshop(instance, limit):
    """Its cost and bound. It knows no first set-up and no set-up that pauses, so its bound is that
    of a relaxation, and its order is timed again by our rules."""
    from pyjobshop import Model

    model, jobs = Model(), np.arange(instance.job_count)
    pauses = [instance.downtimes.get(i) for i in range(instance.machine_count)]
    machines = [
        model.add_machine(
            [(int(a), int(b)) for a, b in zip(d.begins, d.ends, strict=True)] if d else None
        )
        for d in pauses
    ]
    tasks = []
    for j in jobs:
        due = int(instance.dues[j]) if instance.uses("dues") else None
        job = model.add_job(int(instance.late_costs[j]), int(instance.releases[j]), due_date=due)
        tasks.append(model.add_task(job, allow_breaks=instance.uses("downtime")))
        for machine, speed in zip(machines, instance.speeds, strict=True):
            model.add_mode(tasks[j], machine, int(instance.sizes[j, 0] / speed))
    for j, k in zip(instance.predecessors.rows, instance.predecessors.values, strict=True):
        model.add_end_before_start(tasks[k], tasks[j])
    for j in jobs if instance.uses("setups") else ():
        times = setup_times(instance, 0 * jobs, 0 * jobs + j, jobs)
        for k in np.flatnonzero(times * (jobs != j)):
            for machine in machines:
                model.add_setup_time(machine, tasks[j], tasks[k], int(times[k]))
    is_lateness = instance.minimise == "lateness"
    model.set_objective(
        weight_makespan=int(not is_lateness), weight_total_tardiness=int(is_lateness)
    )
    result = model.solve(time_limit=limit, display=False, num_workers=WORKERS)
    if not result.best.tasks:
        return math.inf, 0.0
    places = [task.resources[0] for task in result.best.tasks]
    order = np.argsort([task.start for task in result.best.tasks])
    return Schedule(instance, [0] * len(machines), places, order).cost, result.lower_bound


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--limit", type=float, default=10, help="seconds")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kinds", nargs="+", choices=TIMED, default=list(TIMED))
    args = parser.parse_args()
    if not args.large:
        cases = [(kind, *size, args.seed) for kind in args.kinds for size in SIZES]
        compare(cases, {"PyJobShop": pyjobshop}, args.limit)
        return
    print_header(
        "Instance", "First plan", f"Gap (asked: {LARGE_GAP:.1%})", "Seconds", "Peak memory"
    )
    for case in ((kind, *LARGE, args.seed) for kind in args.kinds):
        run = alone(run_auto, case, LARGE_GAP, args.limit)
        first = next(seconds for seconds, cost in run.history if cost < math.inf)
        figures = (
            f"{first:.1f} s",
            describe(run.gap),
            f"{run.seconds:.1f}",
            f"{run.peak_mib:.0f} MiB",
        )
        print_row(title(case), *figures)


if __name__ == "__main__":
    main()
