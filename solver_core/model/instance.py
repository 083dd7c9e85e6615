"""Problem P of Kones and Levin, as frozen columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver_core.model import validation
from solver_core.model.arrays import TEXT, Bools, Floats, Ints, Texts, frozen
from solver_core.model.budget import Budget
from solver_core.model.errors import InputError

NO_PIN = -1

_FIELDS = (
    "sizes", "speeds", "activation_costs", "budget", "penalties", "pins", "psi", "phi",
    "job_names", "machine_names", "type_names", "name", "time_unit",
)  # fmt: skip


class Instance:
    """Jobs, machines and an objective, checked once and never changed.

    Infinity stands for "cannot run" in `sizes`, "not offered" in `activation_costs`, "must run"
    in `penalties` and "no limit" in `budget`. A flat `sizes` or `activation_costs` gives the same
    value on every type. `pins` holds a machine's index for each job, or -1.

    The cost is `psi * max(load) + (1 - psi) * sum(load ** phi) + penalties of rejected jobs`.
    """

    sizes: Floats  # jobs x types
    speeds: Floats
    activation_costs: Floats  # machines x types
    budget: float
    penalties: Floats
    pins: Ints
    psi: float
    phi: float
    job_names: Texts
    machine_names: tuple[str, ...]
    type_names: tuple[str, ...]
    name: str
    time_unit: str

    def __init__(
        self,
        sizes: ArrayLike,
        speeds: ArrayLike,
        *,
        activation_costs: ArrayLike | None = None,
        budget: float | None = None,
        penalties: ArrayLike | None = None,
        pins: ArrayLike | None = None,
        psi: float = 1.0,
        phi: float = 2.0,
        job_names: Sequence[str] | Texts | None = None,
        machine_names: Sequence[str] | None = None,
        type_names: Sequence[str] | None = None,
        name: str = "",
        time_unit: str = "",
    ) -> None:
        sizes, speeds = _numbers(sizes, "sizes"), _numbers(speeds, "speeds")
        jobs, machines = len(sizes), len(speeds)
        costs = _numbers(
            np.zeros(machines) if activation_costs is None else activation_costs, "activation costs"
        )
        if type_names is None:
            count = next((table.shape[1] for table in (sizes, costs) if table.ndim == 2), 1)
            type_names = ["Standard"] if count == 1 else _numbered("Type", count).tolist()
        if machine_names is None:
            machine_names = _numbered("Machine", machines).tolist()
        vars(self).update(
            sizes=_per_type(sizes, len(type_names)),
            speeds=speeds,
            activation_costs=_per_type(costs, len(type_names)),
            budget=math.inf if budget is None else _number(budget, "The budget"),
            penalties=_numbers(
                np.full(jobs, np.inf) if penalties is None else penalties, "penalties"
            ),
            pins=validation.indices(np.full(jobs, NO_PIN) if pins is None else pins, "pins"),
            psi=_number(psi, "psi"),
            phi=_number(phi, "phi"),
            job_names=_texts(_numbered("Job", jobs) if job_names is None else job_names),
            machine_names=tuple(_texts(machine_names).tolist()),
            type_names=tuple(_texts(type_names).tolist()),
            name=_texts([name])[0],
            time_unit=_texts([time_unit])[0],
        )
        validation.check(self)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("An Instance is frozen: use replace()")

    def __repr__(self) -> str:
        shape = f"{self.job_count} jobs, {self.machine_count} machines, {self.type_count} types"
        return f"<Instance {self.name!r}: {shape}>"

    def replace(self, **changes: Any) -> Instance:
        """Return a checked copy with some arguments changed. Untouched columns are shared."""
        return Instance(**{field: getattr(self, field) for field in _FIELDS} | changes)

    def same_data(self, other: Instance) -> bool:
        """Tell whether every column, name and setting is equal."""
        return all(np.array_equal(getattr(self, f), getattr(other, f)) for f in _FIELDS)

    @property
    def job_count(self) -> int:
        return len(self.sizes)

    @property
    def machine_count(self) -> int:
        return len(self.speeds)

    @property
    def type_count(self) -> int:
        return len(self.type_names)

    @cached_property
    def exact_budget(self) -> Budget:
        """The budget and the activation costs as the decimals that were typed."""
        return Budget(self.activation_costs, self.budget)

    @cached_property
    def offered(self) -> Bools:
        """Machines x types: which types each machine can take."""
        return frozen(np.isfinite(self.activation_costs), np.bool_)


def _number(value: float, what: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number, not {value!r}") from None


def _numbers(values: ArrayLike, what: str) -> Floats:
    try:
        array = frozen(values, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} must be numbers, in rows of equal length") from None
    if array.ndim == 0:
        raise InputError(f"The {what} must be a list, not a single value")
    return array


def _per_type(table: Floats, types: int) -> Floats:
    return frozen(np.repeat(table[:, None], types, 1), np.float64) if table.ndim == 1 else table


def _texts(values: Sequence[str] | Texts) -> Texts:
    try:
        return frozen(values, TEXT)
    except (UnicodeError, TypeError, ValueError):
        raise InputError("A name is not valid Unicode text") from None


def _numbered(word: str, count: int) -> Texts:
    return np.strings.add(f"{word} ", np.arange(1, count + 1).astype(TEXT))
