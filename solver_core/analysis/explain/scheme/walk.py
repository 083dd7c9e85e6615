"""A run as a series of pictures, each with a sentence."""

from solver_core.analysis.explain.scheme.paper_walk import PaperWalk
from solver_core.analysis.explain.scheme.step import SchemeStep
from solver_core.analysis.explain.scheme.variant_walk import VariantWalk
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import CONTRADICTION
from solver_core.model.trace import SchemeTrace


def scheme_steps(trace: SchemeTrace, plan: Schedule) -> list[SchemeStep]:
    """The steps that have something to show; none if the run packed no plan."""
    if trace.placement is None:
        return []
    walk = PaperWalk(trace, plan.instance) if trace.paper else VariantWalk(trace, plan)
    return list(walk.steps())


def steps_end_in(trace: SchemeTrace, plan: Schedule) -> bool:
    """False if the run kept a cheaper plan: its start, or the quick one of a run cut short."""
    return all(plan.cost >= cost * (1 - CONTRADICTION) for _, cost in trace.conversion[-1:])
