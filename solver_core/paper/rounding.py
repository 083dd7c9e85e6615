"""Section 2: sizes go up and speeds down, to powers of 1 + eps.

A power is kept as its exponent, since eps ** gamma is far below the smallest float.
"""

import math
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.units.numbers import denoised

ZERO = -math.inf  # The exponent of 0.


def paper_gamma(eps: float, type_count: int) -> float:
    """The value that lemma 7 chooses."""
    return denoised(20 * type_count / eps**2)


class EqualJobs(NamedTuple):
    """Jobs with the same rounded sizes, from the lowest penalty up; `penalties` counts each one."""

    sizes: list[float]
    penalties: dict[float, int]
    members: Ints


class Rounded:
    """The instance I', with its machines from fast to slow, and the constants eps and gamma."""

    def __init__(self, real: Instance, eps: float, gamma: float | None = None) -> None:
        self.real = real
        self.eps = eps
        self.gamma = gamma = gamma or paper_gamma(eps, real.type_count)
        self.base = 1 + eps
        self.order = np.argsort(-real.speeds, kind="stable")
        self.sizes = self._exponents(real.sizes, up=True)
        self.speeds: list[float] = self._exponents(real.speeds[self.order], up=False).tolist()
        try:
            self.instance = Instance(
                self.base**self.sizes,
                self.base ** np.array(self.speeds),
                activation_costs=real.activation_costs[self.order],
                budget=real.budget,
                penalties=real.penalties,
                psi=real.psi,
                phi=real.phi,
                job_names=real.job_names,
                machine_names=[real.machine_names[i] for i in self.order.tolist()],
            )
        except InputError as error:
            raise InputError(f"Once it is rounded with epsilon {eps:g}: {error}") from None
        self.types = range(real.type_count)
        self.large_from = gamma * self.log(eps)  # the exponent of eps ** gamma

    def log(self, value: float) -> float:
        """The exponent of a value, which need not be whole."""
        return math.log(value, self.base) if value > 0 else ZERO

    def _exponents(self, values: Floats, *, up: bool) -> Floats:
        with np.errstate(divide="ignore"):
            nearest = np.rint(np.log(values) / math.log(self.base))
        powers = self.base**nearest  # Compared as floats, so that none goes the wrong way.
        return nearest + (powers < values) if up else nearest - (powers > values)

    @cached_property
    def size_counts(self) -> list[dict[float, int]]:
        """For each type, the number of jobs of each size above 0, from small to large."""
        tables = (np.unique_counts(sizes[np.isfinite(sizes)]) for sizes in self.sizes.T)
        return [dict(sorted(zip(z.tolist(), n.tolist(), strict=True))) for z, n in tables]

    @cached_property
    def equal_jobs(self) -> list[EqualJobs]:
        """The programs need only count how many of these go to each type."""
        penalties = self.real.penalties
        order = np.lexsort((penalties, *self.sizes.T))
        differs = (self.sizes[order[1:]] != self.sizes[order[:-1]]).any(axis=1)
        classes = np.split(order, np.flatnonzero(differs) + 1) if len(order) else []
        return [
            EqualJobs(self.sizes[jobs[0]].tolist(), Counter(penalties[jobs].tolist()), jobs)
            for jobs in classes
        ]

    def as_real(self, plan: Schedule) -> Schedule:
        """Lemma 2: a solution of I' is one of I, and costs no more there."""
        places = np.append(self.order, REJECTED)[plan.assignment]
        return Schedule(self.real, plan.machine_types[np.argsort(self.order)], places)
