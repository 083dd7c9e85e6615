"""A result in a few lines for people."""

from solver_core.base.text import aligned, counted, printable
from solver_core.model import views
from solver_core.model.result import Result
from solver_core.model.rules import REJECTED
from solver_core.model.schedule import Schedule
from solver_core.report.figures import cost_terms, figures, time_figures, verdict
from solver_core.report.fleet import shown_machines, shows_types
from solver_core.report.job_table import move_rows
from solver_core.report.wording import bound_text, cost_name, cost_text, moment, share
from solver_core.units.numbers import amount
from solver_core.units.time_style import time_style

MOST_ROWS = 24
_NAMES_WIDTH = 48


@views.headline.register
def headline(result: Result) -> str:
    """The cost and its proven quality, or why there is no plan."""
    if (plan := result.schedule) is not None:
        name = cost_name(plan.instance) if plan.instance.minimise == "lateness" else "Cost"
        cost = cost_text(plan.instance, plan.cost)
        return printable(f"{name} {cost}. {verdict(plan, result.gap)}")
    if result.status == "infeasible":
        return printable(f"No schedule exists. {result.reason}")
    return "No schedule was found, though one may exist."


@views.as_text.register
def result_text(result: Result) -> str:
    """The headline, the figures and a line for each machine."""
    return "\n".join(result_lines(result))


def result_lines(result: Result) -> list[str]:
    """The summary's lines. Its tables are cut off after `MOST_ROWS`."""
    if (schedule := result.schedule) is None:
        return [headline(result)]
    lines = [headline(result), "", *aligned(result_figures(schedule, result), "<<")]
    lines += ["", *_machine_table(schedule)]
    return [*lines, "", *_move_table(schedule)] if len(schedule.moved) else lines


def result_figures(plan: Schedule, result: Result) -> list[tuple[str, str]]:
    """The plan's figures as the window has them, then its moves, its bound and its solve."""
    instance = plan.instance
    rows = list(figures(plan).items())
    for name, term in cost_terms(plan).items():
        label = "Spend term" if name == "Spend" else name
        rows.append((label, f"{amount(term)} ({share(term, plan.cost)} of the cost)"))
    if instance.uses("homes"):
        limit = f" (at most {amount(instance.max_moves)})" if instance.uses("max_moves") else ""
        rows.append(("Moved", counted(len(plan.moved), "job") + limit))
    rows += time_figures(plan).items()
    rows.append(("Lower bound", bound_text(instance, result.lower_bound or 0)))
    rows.append(("Solved by", f"{result.method} in {result.seconds:.2f} s"))
    return rows


def _machine_table(schedule: Schedule) -> list[str]:
    instance = schedule.instance
    machines = shown_machines(schedule)
    rows = [("Machine", "Type", "Done at" if time_style(instance).calendar else "Load", "Jobs", "")]
    for i in machines[:MOST_ROWS]:
        kind = instance.type_names[schedule.machine_types[i]]
        load = moment(instance, schedule.loads[i], end=True, unit=False)
        rows.append((instance.machine_names[i], kind, load, *_jobs(schedule, i)))
    if len(schedule.jobs_on(REJECTED)):
        rows.append(("Rejected", "", "", *_jobs(schedule, REJECTED)))
    if shows_types(instance):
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
