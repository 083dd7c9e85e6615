"""The few figures that sum a plan up. Time and money stand apart; what is unused is left out."""

from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import CONTRADICTION
from solver_core.report.fleet import fleet_text
from solver_core.report.quality import quality_sentence
from solver_core.report.wording import cost_name, duration, moment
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
        parts = ["spend" if spending else "time" if instance.psi == 1 else "loads"]
        parts += ["penalties"] * instance.uses("penalties")
        shown[f"Cost ({' + '.join(parts)})"] = amount(plan.cost)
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


def cost_terms(plan: Schedule) -> dict[str, float]:
    """The terms of the cost that are in play, or none if there is only one."""
    instance = plan.instance
    terms = plan.breakdown
    timed = plan.instance.minimise == "time"
    used = (
        ("Spend", terms.spend_term, not timed),
        ("Makespan term", terms.makespan_term, timed and instance.psi > 0),
        ("Power term", terms.power_term, timed and instance.psi < 1),
        ("Penalties", terms.penalty_term, instance.uses("penalties")),
    )
    parts = {name: value for name, value, is_used in used if is_used}
    return parts if len(parts) > 1 else {}


def verdict(plan: Schedule, gap: float | None) -> str:
    """What is proven of the plan, and for a fleet of which machines."""
    if gap is not None and gap <= CONTRADICTION and cost_name(plan.instance) == "Spend":
        fleet = "fleet" if plan.instance.any_number else "choice among these machines"
        deadline = "meets the deadline" if plan.instance.uses("deadline") else "runs these jobs"
        return f"Proven cheapest: no {fleet} that {deadline} costs less."
    return quality_sentence(gap)
