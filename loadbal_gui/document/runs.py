"""The record of a solve."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result


class Point(NamedTuple):
    """One report of a solve, as the Progress panel plots it."""

    seconds: float
    cost: float | None
    lower_bound: float | None


@dataclass(eq=False)
class Run:
    """One solve: what was asked, and what it has reported.

    `result` is the latest report while the run is live, and its outcome afterwards.
    """

    number: int
    instance: Instance
    options: Options
    continued: bool = False
    incidental: bool = False  # Not asked for, so neither an undo step nor unsaved work.
    stopped: bool = False
    result: Result | None = None
    curve: list[Point] = field(default_factory=list)

    def note(self, result: Result) -> None:
        self.result = result
        self.curve.append(Point(result.seconds, result.cost, result.lower_bound))
