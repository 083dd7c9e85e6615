"""A proven gap in words."""

import math
from decimal import ROUND_CEILING, Context

from solver_core.model.tolerances import CONTRADICTION, OPTIMAL_GAP
from solver_core.model.trace import SchemeTrace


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


def guarantee_sentence(trace: SchemeTrace) -> str:
    """What the paper's theorem promised for a run of the method "paper", or why nothing."""
    assert trace.paper is not None
    constants = f"With epsilon {trace.eps:g} and gamma {trace.gamma:.8g}"
    if (ratio := trace.paper.guarantee) is not None:
        return f"{constants}, the theorem guarantees a gap of at most {format_gap(ratio - 1)}."
    if not trace.paper.is_finished:
        return "The run ended before every guess was covered, so it has no guarantee in advance."
    return f"{constants}, the theorem gives no guarantee in advance. The bound still holds."
