"""What the approximation scheme, or its variant for real sizes, did on a run."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints

SAMPLE = 200  # About this many values are shown before and after rounding.
LEMMA_SLACK = 1e-6  # The MILP's solver keeps its rows only so closely.


class TracedRounding(NamedTuple):
    """Different values before and after rounding, and (real, rounded) pairs spread over them."""

    before: int
    after: int
    sample: tuple[tuple[float, float], ...]


def compare_rounding(real: Floats, rounded: Floats) -> TracedRounding:
    """Values are counted column by column, as they are rounded."""
    before, after = (
        sum(int(np.isfinite(np.unique(column)).sum()) for column in table.T)
        for table in (real, rounded)
    )
    finite = np.isfinite(real)
    stride = max(1, int(finite.sum()) // SAMPLE)
    pairs = zip(real[finite][::stride].tolist(), rounded[finite][::stride].tolist(), strict=True)
    return TracedRounding(before, after, tuple(sorted(pairs)))


class TracedConfiguration(NamedTuple):
    """A configuration and how many machines follow it. Its parts are times on such a machine."""

    type_name: str
    speed: float
    machines: float
    pinned: float
    large: tuple[float, ...]
    small: float
    heavy: bool

    @property
    def load(self) -> float:
        """The pinned, the large and the small jobs' work together."""
        return self.pinned + sum(self.large) + self.small


class TracedProgram(NamedTuple):
    """The size of a MILP, with the columns generated for it, and its solution's value."""

    rows: int
    columns: int
    configurations: int
    value: float
    makespan_guess: float | None  # None where the makespan costs nothing


class Step(StrEnum):
    """The steps from the MILP's solution to a schedule, in order."""

    TYPES = "Types"  # not the paper's: the machines' types are chosen before the MILP
    ROUNDING = "Rounding"
    NICE_SOLUTION = "Nice solution"
    GUESS = "Guess"
    LP_Z = "LP-z"
    CONFIGURATIONS = "Configurations"
    LP_Y = "LP-y"
    LARGE_JOBS = "Large jobs"
    SMALL_JOBS = "Small jobs"
    VIRTUAL_MACHINES = "Virtual machines"
    REAL_SIZES = "Real sizes"
    REPACKING = "Repacking"  # not the paper's: the small jobs are placed again, by local search
    FEWER_MOVES = "Fewer moves"  # not the paper's: jobs go back to their homes, at no higher cost


class TracedLoss(NamedTuple):
    """The factor by which a step raised the cost, and the most that the paper's lemma allows.

    `allowed` is None for a step that is not the paper's. It holds for the paper's constants.
    """

    step: Step
    factor: float
    allowed: float | None


def ratio(above: float, below: float) -> float:
    """The factor from one figure to another: 1 from 0 to 0, and infinite from 0 to more."""
    if below > 0:
        return float(above / below)
    return np.inf if above > 0 else 1.0


class TracedLemma(NamedTuple):
    """An inequality of the paper on this run: `quantity` came to `value`, and may be `allowed`."""

    step: Step
    source: str
    quantity: str
    value: float
    allowed: float

    @property
    def holds(self) -> bool:
        """Lemmas 6 and 7, and so the theorem, can fail with a gamma below the paper's."""
        return self.value <= self.allowed * (1 + LEMMA_SLACK)


class TracedGuess(NamedTuple):
    """A box of guesses, with its least and largest O, and its MILP's value if it has a solution.

    A single guess has mu(t) for each type, as a machine's index or -1 for none, and L_t.
    """

    makespans: tuple[float, float]
    guess_count: int
    value: float | None
    fastest: tuple[int, ...] = ()
    loads: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PaperTrace:
    """What only the method "paper" has. From `guess` on, it is empty until there is a plan.

    Attributes:
        guess_count: All the guesses of O, mu(t) and L_t.
        tried: The boxes of them whose MILP was solved, in turn.
        is_finished: Whether those cover every guess.
        guess: The one that the plan came from.
        whole_variables: Those of its MILP.
        nominal_loads: w(C) / s(C), for each of the trace's `configurations`.
        virtual_speeds: The speed of each of the placement's virtual machines.
        lemmas: The inequalities behind the bound, then those from the MILP's value to the cost.
        guarantee: See `Result.guarantee`.
    """

    guess_count: int
    tried: tuple[TracedGuess, ...]
    is_finished: bool = False
    guess: TracedGuess | None = None
    whole_variables: int = 0
    nominal_loads: tuple[float, ...] = ()
    virtual_speeds: tuple[float, ...] = ()
    lemmas: tuple[TracedLemma, ...] = ()
    guarantee: float | None = None


@dataclass(frozen=True, eq=False)
class TracedPlacement:
    """Where the steps put each job, for a walk through them on the chart. A column per job.

    `types` is LP-y's choice, -1 for a rejected job; `rounded_sizes` and `large` are for that type.
    `machines` is the place after the large and small jobs are packed: an index from the number of
    machines up is a virtual machine, whose type is in `virtual_types`. `merged` is the place once
    those have gone to the fastest machine of their type, which is the paper's schedule.
    """

    machine_types: Ints
    rounded_speeds: Floats
    types: Ints
    rounded_sizes: Floats
    large: Bools
    machines: Ints
    virtual_types: Ints
    merged: Ints


@dataclass(frozen=True, kw_only=True)
class SchemeTrace:
    """The run so far. The rounding, the MILP and the conversion are those of the best schedule.

    A job is large for a machine from `eps ** gamma` of a typical load. `conversion` has the cost
    after each step from the MILP's solution to the schedule, `seconds` the time in each step.

    `placement` has each job's place after each step. For "eptas", `losses` has the factor by which
    each step raised the cost, beside the most that the paper's lemma allows. For "paper", the
    guesses and the lemmas' inequalities are in `paper`.

    Examples:
        >>> trace = solve(Instance([6, 5, 4, 3], [1, 2]), Options(epsilon=0.25, gamma=2)).trace
        >>> trace.eps, trace.lower_bound <= trace.cost
        (0.25, True)
    """

    eps: float
    gamma: float
    refinements: int
    sizes: TracedRounding
    speeds: TracedRounding
    guesses_tried: int  # these three count boxes of guesses
    guesses_pruned: int
    guesses_open: int
    makespans_tried: int
    program: TracedProgram | None
    configurations: tuple[TracedConfiguration, ...]
    conversion: tuple[tuple[str, float], ...]
    seconds: tuple[tuple[str, float], ...]
    target_gap: float
    cost: float | None
    lower_bound: float
    losses: tuple[TracedLoss, ...] = ()
    placement: TracedPlacement | None = None
    large_from: float = 0.0  # the time on a machine from which a job counted as large
    paper: PaperTrace | None = None
