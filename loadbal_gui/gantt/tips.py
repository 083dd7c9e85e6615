"""Tooltips. They are HTML, so every name is escaped."""

import math
from html import escape

from loadbal_gui.gantt.layout import Hit
from solver_core.analysis.machines import sets_makespan
from solver_core.analysis.wording import amount
from solver_core.files.messages import counted
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule


def tip(plan: Schedule, hit: Hit, remark: str = "") -> str:
    if hit.place is None:
        return ""
    if hit.job is not None:
        title, lines = _job(plan, hit.job)
    elif not hit.in_header:
        return ""
    elif hit.place == REJECTED:
        title = counted(len(plan.jobs_on(REJECTED)), "rejected job")
        lines = [f"Penalties {amount(plan.breakdown.penalty_term)}"]
    else:
        title, lines = _machine(plan, hit.place)
    body = "<br>".join(escape(line[:300]) for line in [*lines, remark] if line)
    return f"<p style='white-space:pre'><b>{escape(title[:300])}</b><br>{body}</p>"


def _job(plan: Schedule, job: int) -> tuple[str, list[str]]:
    instance, machine = plan.instance, plan.assignment[job]
    name, penalty, unit = instance.job_names[job], instance.penalties[job], instance.time_unit
    if machine == REJECTED:
        return name, [f"Rejected, for a penalty of {amount(penalty)}"]
    start, duration = plan.starts[job], plan.durations[job]
    where = "Pinned to" if instance.pins[job] != NO_PIN else "On"
    lines = [
        f"{where} {instance.machine_names[machine]}",
        f"Takes {amount(duration, unit)}, from {amount(start)} to {amount(start + duration)}",
    ]
    if math.isfinite(penalty):
        lines.append(f"Penalty if rejected: {amount(penalty)}")
    return name, lines


def _machine(plan: Schedule, machine: int) -> tuple[str, list[str]]:
    instance = plan.instance
    kind = instance.type_names[plan.machine_types[machine]]
    load = amount(plan.loads[machine], instance.time_unit)
    lines = [
        f"{kind}, speed {amount(instance.speeds[machine])}",
        f"{counted(len(plan.jobs_on(machine)), 'job')}, load {load}",
    ]
    if sets_makespan(plan)[machine]:
        lines.append("Sets the makespan")
    return instance.machine_names[machine], lines


def key_html(*entries: tuple[str, str, str]) -> str:
    """A legend from triples of symbol, colour and plain text."""
    parts = (
        f"<span style='color:{ink}'>{mark}</span>&nbsp;{escape(text)}"
        for mark, ink, text in entries
    )
    return " &nbsp; ".join(parts)
