"""The sentences that sum up a run's rounding, guesses and MILP."""

import math

from solver_core.base.text import counted
from solver_core.model.trace import SchemeTrace
from solver_core.report.quality import format_gap, guarantee_sentence
from solver_core.units.numbers import amount

_MOST_WRITTEN_OUT = 10**12  # A larger count is given as a power of ten.


def promise_text(trace: SchemeTrace, *, is_single_pass: bool) -> str:
    """What the run's epsilon has to do with its gap."""
    if trace.paper:
        return guarantee_sentence(trace)
    eps = f"ε = {amount(trace.eps, digits=3)}"
    if is_single_pass:
        return f"One pass was asked for, with {eps}; the gap is what it proved."
    return (
        f"A gap of {format_gap(trace.target_gap)} was asked for. {eps} is another number: the "
        "step of the rounding, which is refined until that gap is proven."
    )


def rounding_text(trace: SchemeTrace) -> str:
    """The constants, and how many different values they leave."""
    refined = f", after {counted(trace.refinements, 'refinement')}" * (trace.refinements > 0)
    return (
        f"ε = {amount(trace.eps, digits=3)} and γ = {amount(trace.gamma, digits=3)}{refined}. "
        f"{counted(trace.sizes.before, 'size')} became {trace.sizes.after:,}, and "
        f"{counted(trace.speeds.before, 'speed')} became {trace.speeds.after:,}."
    )


def guesses_text(trace: SchemeTrace) -> str:
    """How much of the search was done."""
    if (paper := trace.paper) is None:
        return (
            f"The passes tried {counted(trace.makespans_tried, 'makespan')}. Nodes of the "
            f"proof: {trace.guesses_tried:,} visited, {trace.guesses_pruned:,} pruned, "
            f"{trace.guesses_open:,} open."
        )
    count = paper.guess_count
    number = f"{count:,}" if count <= _MOST_WRITTEN_OUT else f"about 10^{math.log10(count):.0f}"
    infeasible = sum(box.value is None for box in paper.tried)
    rest = f" Boxes still open: {trace.guesses_open:,}."
    return (
        f"The guesses, {number} in all, are searched in boxes: {counted(len(paper.tried), 'MILP')} "
        f"solved, {infeasible:,} with no solution."
        + (rest if trace.guesses_open else " The rest are ruled out by bounds.")
    )


def program_text(trace: SchemeTrace) -> str:
    """The size and the value of the plan's MILP, or of the LP that the variant dives on."""
    if (program := trace.program) is None:
        return "Not solved yet." if trace.cost is None else "The plan came from branching."
    whole = f" ({trace.paper.whole_variables:,} whole)" if trace.paper else ""
    guess = program.makespan_guess
    return (
        f"{counted(program.rows, 'row')} and {counted(program.columns, 'column')}{whole}, with "
        f"{counted(program.configurations, 'configuration')} "
        f"{'listed' if trace.paper else 'generated'}. Value {amount(program.value)}"
        + ("." if guess is None else f" at the makespan guess {amount(guess)}.")
    )
