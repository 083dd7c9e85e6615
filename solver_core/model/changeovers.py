"""The table of set-ups from one family to another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import InputError
from solver_core.base.text import counted, quoted


@dataclass(frozen=True, eq=False)
class Changeovers(Mapping[str, object]):
    """`times[from, to]` between these families, or `times[type, from, to]`.

    It reads as the dict that it was made from.
    """

    families: tuple[str, ...]
    times: Floats

    def __getitem__(self, key: str) -> object:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("families", "times"))

    def __len__(self) -> int:
        return 2

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Changeovers)
            and self.families == other.families
            and np.array_equal(self.times, other.times)
        )

    @property
    def is_per_type(self) -> bool:
        """Whether each type has a table of its own."""
        return self.times.ndim == 3

    def by_type(self, types: int) -> Floats:
        """Types x from x to, as a view."""
        return np.broadcast_to(self.times, (types, *self.times.shape[-2:]))

    def on_types(self, sources: Ints | Sequence[int]) -> Changeovers:
        """For other types, each of which takes the table of the type with this index."""
        return Changeovers(self.families, self.times[list(sources)]) if self.is_per_type else self

    def check(self, type_names: tuple[str, ...]) -> None:
        """Raise InputError for the first fault."""
        count, types = len(self.families), len(type_names)
        for family, repeats in Counter(self.families).items():
            if repeats > 1 or not family:
                fault = (
                    f"list the family {quoted(family)} twice" if family else "have a blank family"
                )
                raise InputError(f"The changeovers {fault}")
        if self.times.shape not in ((count, count), (types, count, count)):
            raise InputError(
                f"The changeovers' times have shape {self.times.shape}, but their families call "
                f"for {count} rows of {count}, once or for each of {counted(types, 'type')}"
            )
        faults = np.argwhere(~(np.isfinite(self.times) & (self.times >= 0)))
        for *kind, source, target in faults[:1].tolist():
            raise InputError(
                f"The changeover from {quoted(self.families[source])} to "
                f"{quoted(self.families[target])}"
                + "".join(f" on type {quoted(type_names[t])}" for t in kind)
                + f" must be a number from 0 up, not {self.times[*kind, source, target]:g}"
            )
