"""A title and a few sentences on some jobs or machines of a plan."""

import numpy as np

from solver_core.analysis.machines import contributions, sets_makespan
from solver_core.analysis.wording import amount, share
from solver_core.files.messages import counted
from solver_core.model.arrays import Floats, Ints
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule

Description = tuple[str, list[str]]


def describe_jobs(schedule: Schedule, jobs: Ints, costs: Floats) -> Description:
    """`costs` are the jobs' `move_costs`."""
    instance = schedule.instance
    if len(jobs) > 1:
        return counted(len(jobs), "job"), _several_jobs(schedule, jobs, costs)
    job = int(jobs[0])
    machine = schedule.assignment[job]
    if machine == REJECTED:
        return instance.job_names[job], _rejected_job(schedule, job, costs)
    start, duration = schedule.starts[job], schedule.durations[job]
    pinned = instance.pins[job] != NO_PIN
    facts = [
        f"{'Pinned to' if pinned else 'Runs on'} {instance.machine_names[machine]} for "
        f"{amount(duration, instance.time_unit)}, "
        f"from {amount(start)} to {amount(start + duration)}."
    ]
    if unable := np.count_nonzero(np.isinf(costs[:-1])):
        facts.append(f"{counted(int(unable), 'machine')} cannot run it.")
    if pinned:
        facts.append("Unpin it to move it.")
    return instance.job_names[job], facts


def describe_machines(schedule: Schedule, machines: Ints) -> Description:
    """With no machines, what their shares of the cost mean."""
    instance, last = schedule.instance, sets_makespan(schedule)
    if not len(machines):
        return "Machines", [
            "Each adds its power term to the cost; those that finish last share the makespan term."
        ]
    part = contributions(schedule)[machines].sum()
    jobs = counted(int(np.diff(schedule.offsets)[machines].sum()), "job")
    cost = f"{amount(part)} to the cost ({share(part, schedule.cost)})."
    if len(machines) > 1:
        return counted(len(machines), "machine"), [f"They run {jobs} and add {cost}"]
    machine = int(machines[0])
    kind, load = schedule.machine_types[machine], schedule.loads[machine]
    price = instance.activation_costs[machine, kind]
    role = "Sets the makespan."
    if not last[machine]:
        slack = amount(schedule.breakdown.makespan - load, instance.time_unit)
        role = f"Does not set the makespan: {slack} to spare."
    elif (others := int(last.sum()) - 1) > 0:
        role = f"Sets the makespan, with {counted(others, 'other')}."
    return instance.machine_names[machine], [
        f"Type: {instance.type_names[kind]}, speed {amount(instance.speeds[machine])}"
        + (f", activation cost {amount(price)}." if price else "."),
        f"Load {amount(load, instance.time_unit)} from {jobs}.",
        f"Adds {cost}",
        role,
    ]


def _rejected_job(schedule: Schedule, job: int, costs: Floats) -> list[str]:
    instance = schedule.instance
    penalty = instance.penalties[job]
    opening = f"Rejected, for a penalty of {amount(penalty)}."
    if np.isinf(costs[:-1]).all():
        able = np.flatnonzero(np.isfinite(instance.sizes[job])).tolist()
        types = " or ".join(instance.type_names[kind] for kind in able)
        cause = f"It needs {types}, which no machine has in this plan."
        return [opening, cause if able else "It can run on no type."]
    machine = int(costs[:-1].argmin())
    added = max(0.0, costs[machine] - schedule.cost + penalty)
    verdict = "the same as the penalty"
    if not np.isclose(costs[machine], schedule.cost, rtol=1e-12, atol=0):
        side = "more than the penalty" if added > penalty else "less, so it is better placed"
        verdict = f"{amount(abs(added - penalty))} {side}"
    return [
        opening,
        f"With the other jobs where they are, its cheapest place is "
        f"{instance.machine_names[machine]}. That adds {amount(added)}: {verdict}.",
    ]


def _several_jobs(schedule: Schedule, jobs: Ints, costs: Floats) -> list[str]:
    instance, places = schedule.instance, schedule.assignment[jobs]
    rejected = jobs[places == REJECTED]
    facts = []
    if len(rejected) < len(jobs):
        machines = counted(int(np.count_nonzero(np.bincount(places + 1)[1:])), "machine")
        time = amount(schedule.durations[jobs].sum(), instance.time_unit)
        facts.append(f"{time} in all, on {machines}.")
    if len(rejected):
        penalty = amount(instance.penalties[rejected].sum())
        facts.append(f"{len(rejected):,} rejected, for a penalty of {penalty}.")
    together = np.isfinite(costs).any()
    return [
        *facts,
        "With all of them in one place:" if together else "No one place takes them all.",
    ]
