"""What a solve is asked for, and what it gives back."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from solver_core.base.errors import InputError
from solver_core.model import views
from solver_core.model.arguments import checked, is_missing, number, whole_number
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace

METHODS = ("auto", "eptas", "exact", "greedy", "paper")
PAPER_EPSILON = 0.01  # The largest that the paper allows.
_DEFAULT_GAPS = {"auto": 1e-4, "eptas": 0.05, "exact": 0.0, "greedy": 1e-4, "paper": 0.0}


@checked(
    method=str, gap=number, epsilon=number, gamma=number, workers=whole_number,
    time_limit=lambda limit, _: number(limit, "The time limit", "s"),
    seed=lambda seed, name: 0 if is_missing(seed) else whole_number(seed, name),
    reproducible=int | np.bool_ | None,
)  # fmt: skip
@dataclass(frozen=True, kw_only=True)
class Options:
    """How to solve.

    Attributes:
        method: "auto", "exact", "greedy", "paper" for the approximation scheme as printed, or
            "eptas" for its variant for real sizes.
        gap: Stop once `cost / lower_bound - 1` is at most this. By default 0.0001, but 0 for
            "exact" and 0.05 for "eptas". "paper" runs to its end, whatever the gap.
        time_limit: In seconds, or a timedelta. `math.inf` is no limit.
        seed: For the search's random choices.
        reproducible: Count work instead of seconds, so that the same input gives the same plan.
        workers: The number of threads; by default one per core.
        epsilon: For "paper", by default 0.01. Without that method it asks for one pass of "eptas".
        gamma: Likewise; for "paper", by default the paper's.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> Options(method="eptas", time_limit=2).target_gap
        0.05
    """

    method: str = "auto"
    gap: float | None = None
    time_limit: float = 10.0
    seed: int = 0
    reproducible: bool = False
    workers: int | None = None
    epsilon: float | None = None
    gamma: float | None = None

    def __post_init__(self) -> None:
        if self.epsilon is not None or self.gamma is not None:
            if self.method == "auto":
                object.__setattr__(self, "method", "eptas")
            elif self.method not in ("eptas", "paper"):
                raise InputError(
                    f'Epsilon and gamma belong to "paper" and "eptas", not to "{self.method}"'
                )
        if self.epsilon is not None and not 1e-6 <= self.epsilon < 1:
            raise InputError(f"Epsilon must be from 0.000001 to below 1, not {self.epsilon:g}")
        if self.gamma is not None and not 0 < self.gamma < math.inf:
            raise InputError(f"Gamma must be a number above 0, not {self.gamma:g}")
        if self.workers is not None and self.workers < 1:
            raise InputError(f"The workers must be a whole number from 1 up, not {self.workers}")
        if self.method not in METHODS:
            raise InputError(f'There is no method "{self.method}": use {", ".join(METHODS)}')
        if self.gap is not None and not 0 <= self.gap < math.inf:
            raise InputError(f"The gap must be a number from 0 up, not {self.gap:g}")
        if not self.time_limit >= 0:
            raise InputError(f"The time limit must be 0 or more, not {self.time_limit:g}")
        if not 0 <= self.seed < 2**63:
            raise InputError(f"The seed must be from 0 to 2**63 - 1, not {self.seed}")

    @property
    def target_gap(self) -> float:
        """The gap that was given, or else the method's default."""
        return _DEFAULT_GAPS[self.method] if self.gap is None else self.gap


class Status(StrEnum):
    """How a solve ended. Each member equals its name in lower case.

    Attributes:
        OPTIMAL: The gap is at most one part in a million.
        WITHIN_TARGET: The gap is at most the one asked for.
        FEASIBLE: There is a plan, with a larger gap.
        INFEASIBLE: It is proven that there is no plan.
        UNKNOWN: There is neither a plan nor such a proof.

    Examples:
        >>> solve(Instance([6, 3], [1, 1])).status is Status.OPTIMAL
        True
    """

    OPTIMAL = "optimal"
    WITHIN_TARGET = "within_target"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Activity(StrEnum):
    """What a running solve is doing, where that is worth telling. Compare members, not text."""

    SOLVING = ""
    COMPILING = "Compiling the solver"
    SEEKING_FEASIBLE = "Looking for a plan that keeps every rule"


def relative_gap(cost: float, lower_bound: float) -> float:
    """`cost / lower_bound - 1`; infinite when a bound of 0 says nothing about a positive cost."""
    if cost <= lower_bound:
        return 0.0
    return cost / lower_bound - 1 if lower_bound > 0 else math.inf


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best schedule and the proven bound, at the end of a solve or on the way there.

    It prints as a summary, and in a notebook shows its Gantt chart.

    Attributes:
        status: How far the solve has come.
        schedule: The best plan found, if any.
        lower_bound: No plan costs less.
        seconds: The time spent on solving.
        method: The method that ran.
        reason: Why the instance is infeasible, in its own names.
        activity: What a running solve is doing.
        trace: What the method "paper" or "eptas" did.

    Examples:
        >>> result = solve(Instance([6, 3, 2], [1, 1]))
        >>> result.cost, result.lower_bound, result.gap
        (6.0, 6.0, 0.0)
    """

    status: Status
    schedule: Schedule | None
    lower_bound: float | None
    seconds: float
    method: str
    reason: str | None = None
    activity: Activity = Activity.SOLVING
    trace: SchemeTrace | None = None

    def __repr__(self) -> str:
        return f"<Result, {self.status}: {views.headline(self)}>"

    def __str__(self) -> str:
        return views.as_text(self)

    def _repr_html_(self) -> str:
        return views.as_markup(self)

    def rows(self) -> list[dict[str, Any]]:
        """The schedule's `rows()`, or none if there is no schedule."""
        return [] if self.schedule is None else self.schedule.rows()

    @property
    def cost(self) -> float | None:
        """That of the schedule, or None if there is none."""
        return None if self.schedule is None else self.schedule.cost

    @property
    def guarantee(self) -> float | None:
        """The ratio to the optimum that the paper's theorem promised before the run.

        None unless the method "paper" ran to its end, with a gamma of at least the paper's.
        """
        return self.trace.paper.guarantee if self.trace and self.trace.paper else None

    @property
    def gap(self) -> float | None:
        """`cost / lower_bound - 1`, or None without both."""
        if self.schedule is None or self.lower_bound is None:
            return None
        return relative_gap(self.schedule.cost, self.lower_bound)
