"""Tooltips. They are HTML, so every name is escaped."""

import math
from html import escape

from loadbal_gui.gantt.scene.layout import Hit
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import LONGEST_NAME
from solver_core.analysis.explain.descriptions import job_facts, machine_facts, own_columns
from solver_core.base.text import counted
from solver_core.model.schedule import REJECTED
from solver_core.units.numbers import amount

_MOST_COLUMNS = 12


def tip(scene: Scene, hit: Hit, remark: str = "") -> str:
    plan = scene.plan
    instance = plan.instance
    if hit.place is None:
        return ""
    if hit.job is not None:
        title = instance.job_names[hit.job]
        lines = list(job_facts(plan, hit.job, scene.homes))
        if hit.place != REJECTED and math.isfinite(penalty := instance.penalties[hit.job]):
            lines.append(f"Penalty if rejected: {amount(penalty)}")
        lines += own_columns(instance.job_columns, hit.job)[:_MOST_COLUMNS]
    elif not hit.in_header:
        return ""
    elif hit.place == REJECTED:
        title = counted(len(plan.jobs_on(REJECTED)), "rejected job")
        lines = [f"Penalties {amount(plan.breakdown.penalty_term)}"]
    else:
        title = instance.machine_names[hit.place]
        lines = list(machine_facts(plan, hit.place))
        lines += own_columns(instance.machine_columns, hit.place)[:_MOST_COLUMNS]
    body = "<br>".join(escape(line[:LONGEST_NAME]) for line in [*lines, remark] if line)
    return f"<p style='white-space:pre'><b>{escape(title[:LONGEST_NAME])}</b><br>{body}</p>"
