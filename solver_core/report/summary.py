"""A result in a few lines for people."""

import math

import numpy as np

from solver_core.base.text import aligned, counted, figure, printable
from solver_core.model import views
from solver_core.model.result import Result
from solver_core.model.rules import REJECTED
from solver_core.model.schedule import Schedule
from solver_core.report.quality import quality_sentence
from solver_core.report.records import fleet_rows, in_fleet, move_rows

MOST_ROWS = 24
_NAMES_WIDTH = 48


@views.headline.register
def headline(result: Result) -> str:
    """The cost and its proven quality, or why there is no plan."""
    if result.schedule is not None:
        return f"Cost {figure(result.schedule.cost)}. {quality_sentence(result.gap)}"
    if result.status == "infeasible":
        return printable(f"No schedule exists. {result.reason}")
    return "No schedule was found, though one may exist."


@views.as_text.register
def result_text(result: Result) -> str:
    """The headline, the figures and a line for each machine."""
    return "\n".join(result_lines(result))


def result_lines(result: Result) -> list[str]:
    if (schedule := result.schedule) is None:
        return [headline(result)]
    lines = [headline(result), "", *aligned(figures(schedule, result), "<<")]
    lines += ["", *_machine_table(schedule)]
    return [*lines, "", *_move_table(schedule)] if len(schedule.moved) else lines


def figures(schedule: Schedule, result: Result) -> list[tuple[str, str]]:
    """The labelled figures that matter for this instance."""
    instance, parts = schedule.instance, schedule.breakdown
    rows = [("Fleet", _fleet(schedule))] if instance.minimise == "spend" else []
    rows.append(("Makespan", f"{figure(parts.makespan)} {instance.time_unit}"))
    if math.isfinite(instance.deadline):
        rows.append(("Deadline", f"{figure(instance.deadline)} {instance.time_unit}"))
    if parts.cost not in (parts.makespan_term, parts.spend_term):
        terms = {
            "Makespan term": parts.makespan_term,
            "Power term": parts.power_term,
            "Spend": parts.spend_term,
            "Penalties": parts.penalty_term,
        }
        rows += [
            (label, f"{figure(term)} ({term / parts.cost:.0%} of the cost)")
            for label, term in terms.items()
            if term
        ]
    if math.isfinite(instance.budget):
        rows.append(("Budget spent", f"{figure(parts.budget_spent)} of {figure(instance.budget)}"))
    if instance.uses("homes"):
        limit = f" (at most {instance.max_moves:,.0f})" if instance.uses("max_moves") else ""
        rows.append(("Moved", counted(len(schedule.moved), "job") + limit))
    rows.append(("Lower bound", figure(result.lower_bound or 0)))
    rows.append(("Solved by", f"{result.method} in {result.seconds:.2f} s"))
    return rows


def shown_machines(schedule: Schedule) -> list[int]:
    """All machines, but for those that stay off where the spend is minimised."""
    if schedule.instance.minimise == "spend":
        return list(np.flatnonzero(in_fleet(schedule)).tolist())
    return list(range(schedule.instance.machine_count))


def has_choice_of_types(schedule: Schedule) -> bool:
    instance = schedule.instance
    if instance.minimise == "spend":
        return bool(np.isfinite(instance.sizes).any(axis=0).sum() > 1)
    return instance.type_count > 1


def _fleet(schedule: Schedule) -> str:
    fleet = fleet_rows(schedule)
    if fleet and has_choice_of_types(schedule):
        return " + ".join(f"{row['count']:,} x {row['type']}" for row in fleet)
    return counted(sum(row["count"] for row in fleet), "machine")


def _machine_table(schedule: Schedule) -> list[str]:
    instance = schedule.instance
    machines = shown_machines(schedule)
    rows = [("Machine", "Type", "Load", "Jobs", "")]
    for i in machines[:MOST_ROWS]:
        kind = instance.type_names[schedule.machine_types[i]]
        load = figure(schedule.loads[i])
        rows.append((instance.machine_names[i], kind, load, *_jobs(schedule, i)))
    if len(schedule.jobs_on(REJECTED)):
        rows.append(("Rejected", "", "", *_jobs(schedule, REJECTED)))
    if has_choice_of_types(schedule):
        lines = aligned(rows, "<<>><")
    else:
        lines = aligned([(row[0], *row[2:]) for row in rows], "<>><")
    return lines + _more(len(machines), "machine")


def _jobs(schedule: Schedule, machine: int) -> tuple[str, str]:
    jobs = schedule.jobs_on(machine)
    names = ", ".join(schedule.instance.job_names[jobs[:_NAMES_WIDTH]].tolist())
    if len(names) > _NAMES_WIDTH:
        names = names[: _NAMES_WIDTH - 3] + "..."
    return f"{len(jobs):,}", names


def _move_table(schedule: Schedule) -> list[str]:
    moves = [
        tuple(cell or "Rejected" for cell in m.values()) for m in move_rows(schedule, MOST_ROWS)
    ]
    return aligned([("Moved", "From", "To"), *moves], "<<<") + _more(len(schedule.moved), "move")


def _more(count: int, noun: str) -> list[str]:
    return [f"  and {counted(count - MOST_ROWS, f'more {noun}')}"] if count > MOST_ROWS else []
