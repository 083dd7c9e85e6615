"""A result as a line of JSON, and as a summary for people."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from solver_core.files.messages import counted, printable
from solver_core.model.instance import Instance
from solver_core.model.quality import quality_sentence
from solver_core.model.result import Result, Status
from solver_core.model.schedule import REJECTED, Schedule

_KEYS = (
    "status", "cost", "lower_bound", "gap", "seconds", "jobs", "machines", "machine_types",
    "assignment", "loads", "breakdown", "reason",
)  # fmt: skip
_MOST_MACHINES = 24
_NAMES_WIDTH = 48


def as_json(instance: Instance, result: Result) -> str:
    schedule = result.schedule
    fields = dict.fromkeys(_KEYS) | {
        "status": str(result.status),
        "cost": _finite(result.cost),
        "lower_bound": _finite(result.lower_bound),
        "gap": _finite(result.gap),
        "seconds": result.seconds,
        "jobs": instance.job_names.tolist(),
        "machines": instance.machine_names,
        "reason": result.reason,
    }
    if schedule is not None:
        places = np.array([*instance.machine_names, None], dtype=object)
        fields |= {
            "machine_types": [instance.type_names[t] for t in schedule.machine_types.tolist()],
            "assignment": places[schedule.assignment].tolist(),
            "loads": schedule.loads.tolist(),
            "breakdown": asdict(schedule.breakdown),
        }
    return json.dumps(fields, allow_nan=False)


def refusal_as_json(message: str) -> str:
    """Holds the place of an unreadable file among the lines of the others."""
    return json.dumps(dict.fromkeys(_KEYS) | {"status": str(Status.UNKNOWN), "reason": message})


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def figure(value: float) -> str:
    return f"{value:,.0f}" if 1e7 <= value < 1e15 else f"{value:,.7g}"


def as_summary(title: str, instance: Instance, result: Result) -> str:
    jobs, machines = counted(instance.job_count, "job"), counted(instance.machine_count, "machine")
    lines = [f"{title}: {jobs} on {machines}"]
    if result.status is Status.INFEASIBLE:
        lines.append(f"No schedule exists. {result.reason}")
    elif result.schedule is None:
        advice = "--method auto" if result.method == "greedy" else "a longer --time-limit"
        lines.append(f"No schedule was found, though one may exist. Try {advice}.")
    else:
        lines.append(f"Cost {figure(result.schedule.cost)}. {quality_sentence(result.gap)}")
        lines += ["", *_figures(result.schedule, result), "", *_machine_table(result.schedule)]
    return "\n".join(map(printable, lines))


def _figures(schedule: Schedule, result: Result) -> list[str]:
    instance, parts = schedule.instance, schedule.breakdown
    rows = [("Makespan", f"{figure(parts.makespan)} {instance.time_unit}")]
    if parts.cost != parts.makespan_term:
        for label, term in (
            ("Makespan term", parts.makespan_term),
            ("Power term", parts.power_term),
            ("Penalties", parts.penalty_term),
        ):
            if term:
                rows.append((label, f"{figure(term)} ({term / parts.cost:.0%} of the cost)"))
    if math.isfinite(instance.budget):
        rows.append(("Budget spent", f"{figure(parts.budget_spent)} of {figure(instance.budget)}"))
    rows.append(("Lower bound", figure(result.lower_bound or 0)))
    rows.append(("Solved by", f"{result.method} in {result.seconds:.2f} s"))
    return _aligned(rows, "<<")


def _machine_table(schedule: Schedule) -> list[str]:
    instance = schedule.instance
    rows = [("Machine", "Type", "Load", "Jobs", "")]
    for i in range(min(instance.machine_count, _MOST_MACHINES)):
        kind = instance.type_names[schedule.machine_types[i]]
        load = figure(schedule.loads[i])
        rows.append((instance.machine_names[i], kind, load, *_jobs(schedule, i)))
    if len(schedule.jobs_on(REJECTED)):
        rows.append(("Rejected", "", "", *_jobs(schedule, REJECTED)))
    if instance.type_count == 1:
        lines = _aligned([(row[0], *row[2:]) for row in rows], "<>><")
    else:
        lines = _aligned(rows, "<<>><")
    if (hidden := instance.machine_count - _MOST_MACHINES) > 0:
        lines.append(f"  and {counted(hidden, 'more machine')}; -o schedule.csv saves them all")
    return lines


def _jobs(schedule: Schedule, machine: int) -> tuple[str, str]:
    jobs = schedule.jobs_on(machine)
    names = ", ".join(schedule.instance.job_names[jobs[:_NAMES_WIDTH]].tolist())
    if len(names) > _NAMES_WIDTH:
        names = names[: _NAMES_WIDTH - 3] + "..."
    return f"{len(jobs):,}", names


def _aligned(rows: Sequence[tuple[str, ...]], sides: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(f"  {c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in rows
    ]
