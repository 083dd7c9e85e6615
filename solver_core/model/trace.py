"""What the approximation scheme did on a run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SchemeTrace:
    eps: float
