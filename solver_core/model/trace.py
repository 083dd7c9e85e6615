"""What the approximation scheme did on a run."""

from dataclasses import dataclass
from typing import NamedTuple


class TracedRounding(NamedTuple):
    """Different values before and after rounding, and (real, rounded) pairs spread over them."""

    before: int
    after: int
    sample: tuple[tuple[float, float], ...]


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
        return self.pinned + sum(self.large) + self.small


class TracedProgram(NamedTuple):
    """The size of a MILP, with the columns generated for it, and its solution's value."""

    rows: int
    columns: int
    configurations: int
    value: float
    makespan_guess: float | None  # None where the makespan costs nothing


@dataclass(frozen=True, kw_only=True)
class SchemeTrace:
    """The run so far. The rounding, the MILP and the conversion are those of the best schedule.

    A job is large for a machine from `eps ** gamma` of a typical load. `conversion` has the cost
    after each step from the MILP's solution to the schedule, `seconds` the time in each step.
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
