"""A proven gap in words."""

import math
from decimal import ROUND_CEILING, Context

from solver_core.model.tolerances import CONTRADICTION, OPTIMAL_GAP


def format_gap(gap: float) -> str:
    """The gap as a percentage of two digits, rounded up so that the claim stays true."""
    if math.isinf(gap):
        return "unbounded"
    percent = Context(prec=2, rounding=ROUND_CEILING).create_decimal(f"{100 * gap:.10g}")
    return f"{percent.normalize():,f}%"


def quality_sentence(gap: float | None) -> str:
    """Say how far from the best a plan can be; None is no bound."""
    if gap is None or math.isinf(gap):
        return "No bound is proven for this plan yet."
    if gap <= CONTRADICTION:
        return "Proven optimal: no plan is better."
    if gap <= OPTIMAL_GAP:
        return "Proven optimal, to one part in a million."
    return f"At most {format_gap(gap)} above the best possible."
