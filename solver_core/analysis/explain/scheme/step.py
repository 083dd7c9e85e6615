"""One step of a walk through a run, and the factors that stand beside it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from solver_core.analysis.explain.scheme.pictures import Picture
from solver_core.model.tolerances import ROUNDING
from solver_core.model.trace import TracedLemma, TracedLoss
from solver_core.units.numbers import amount

FACTOR_DIGITS = 4


class Check(NamedTuple):
    """A factor of this run, beside the most that the paper allows if it says anything."""

    factor: str
    allowed: str
    holds: bool
    sentence: str


@dataclass(frozen=True)
class SchemeStep:
    """`section` is of the paper by Kones and Levin, or "" for a step that is not in it.

    `draw` makes the picture. `cost_name` says what `cost` is the cost of, since the early steps
    have no plan.
    """

    title: str
    section: str
    sentence: str
    draw: Callable[[], Picture]
    cost_name: str
    cost: str
    checks: tuple[Check, ...]


def factor_text(factor: float) -> str:
    """With digits enough to tell the powers of 1.01 apart."""
    return amount(factor, digits=FACTOR_DIGITS)


def lemma_check(lemma: TracedLemma) -> Check:
    """The inequality with the run's value."""
    value, allowed = factor_text(lemma.value), factor_text(lemma.allowed)
    sentence = f"{lemma.source}: {lemma.quantity} = {value}"
    if lemma.holds:
        return Check(value, allowed, True, f"{sentence} ≤ {allowed}.")
    failure = "It fails here: the paper proves it only for its own, finer constants."
    return Check(value, allowed, False, f"{sentence} > {allowed}. {failure}")


def loss_check(loss: TracedLoss) -> Check:
    """What a step of the variant did to the cost."""
    factor = factor_text(loss.factor)
    sentence = f"The step multiplies the cost by {factor}"
    if loss.allowed is None:
        return Check(factor, "", True, f"{sentence}.")
    allowed = factor_text(loss.allowed)
    holds = loss.factor <= loss.allowed * (1 + ROUNDING)
    caveat = "" if holds else ", but only from an optimal MILP solution at its own constants"
    return Check(factor, allowed, holds, f"{sentence}; the paper allows {allowed}{caveat}.")
