"""The few figures that sum a plan up. Time and money stand apart; what is unused is left out."""

from solver_core.base.text import counted
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import CONTRADICTION
from solver_core.planning.due_dates import late_jobs
from solver_core.report.fleet import fleet_text
from solver_core.report.quality import quality_sentence
from solver_core.report.wording import cost_name, duration, lateness_name, lateness_text, moment
from solver_core.units.numbers import MONEY_DIGITS, amount
from solver_core.units.time_style import time_style


def figures(plan: Schedule) -> dict[str, str]:
    """Captions and their values, what is minimised first."""
    instance = plan.instance
    terms = plan.breakdown
    spending = plan.instance.minimise == "spend"
    spent = amount(terms.budget_spent, digits=MONEY_DIGITS)
    if instance.uses("budget"):
        spent += f" of {amount(instance.budget, digits=MONEY_DIGITS)}"
    shown = {}
    if cost_name(instance) == "Cost":
        parts = ["loads" if instance.minimise == "time" and instance.psi < 1 else instance.minimise]
        parts += ["penalties"] * instance.uses("penalties")
        shown[f"Cost ({' + '.join(parts)})"] = amount(plan.cost)
    if instance.minimise == "lateness":
        shown[lateness_name(instance)] = lateness_text(instance, terms.lateness)
    if spending:
        shown |= {"Spend": spent, "Fleet": fleet_text(plan)}
    else:
        shown["Makespan"] = duration(instance, terms.makespan)
    if spending or time_style(instance).calendar:
        shown["Finishes"] = moment(instance, terms.makespan, end=True)
    if instance.uses("deadline"):
        shown["Deadline"] = moment(instance, instance.deadline, end=True)
    if instance.uses("budget") or terms.budget_spent:
        shown["Spend"] = spent
    return shown


def time_figures(plan: Schedule) -> dict[str, str]:
    """The late jobs, and the machines' time in set-ups and waiting, where these apply."""
    instance, terms = plan.instance, plan.breakdown
    shown = {}
    if (late := int(late_jobs(plan).sum())) or instance.uses("dues"):
        shown["Late"] = counted(late, "job")
    if terms.late_jobs and instance.minimise != "lateness":
        shown[lateness_name(instance)] = lateness_text(instance, terms.lateness)
    if instance.uses("setups") or instance.uses("changeovers"):
        shown["Set-ups"] = duration(instance, terms.setup_time)
    if instance.uses("releases") or instance.uses("after"):
        shown["Waiting"] = duration(instance, terms.waiting_time)
    return shown


def cost_terms(plan: Schedule) -> dict[str, float]:
    """The terms of the cost that are in play, or none if there is only one."""
    instance = plan.instance
    terms = plan.breakdown
    timed = plan.instance.minimise == "time"
    used = (
        ("Spend", terms.spend_term, instance.minimise == "spend"),
        ("Lateness term", terms.lateness_term, instance.minimise == "lateness"),
        ("Makespan term", terms.makespan_term, timed and instance.psi > 0),
        ("Power term", terms.power_term, timed and instance.psi < 1),
        ("Penalties", terms.penalty_term, instance.uses("penalties")),
    )
    parts = {name: value for name, value, is_used in used if is_used}
    return parts if len(parts) > 1 else {}


def verdict(plan: Schedule, gap: float | None) -> str:
    """What is proven of the plan, and for a fleet of which machines.

    A proof says nothing about late jobs unless lateness is the goal, and the verdict admits that.
    """
    instance = plan.instance
    name = cost_name(instance).lower()
    late = 0 if instance.minimise == "lateness" else int(late_jobs(plan).sum())
    jobs = "1 job is" if late == 1 else f"{late:,} jobs are"
    caveat = f" Lateness was not the goal, and {jobs} late." if late else ""
    if gap is None or gap > CONTRADICTION:
        return quality_sentence(gap) + caveat
    if name == "spend":
        fleet = "fleet" if instance.any_number else "choice among these machines"
        deadline = "meets the deadline" if instance.uses("deadline") else "runs these jobs"
        return f"Proven cheapest: no {fleet} that {deadline} costs less.{caveat}"
    if late:
        return f"Proven optimal for the {name}.{caveat}"
    if instance.minimise != "lateness":
        return quality_sentence(gap)
    if not (plan.breakdown.late_jobs or plan.offsets[0]):
        return "Proven optimal: every job is on time."
    return f"Proven optimal: no plan has a lower {name}."
