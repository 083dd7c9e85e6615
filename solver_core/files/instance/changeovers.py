"""The "changeovers" of an instance file, read and written a row at a time."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_CELLS, check_limit
from solver_core.files.json.stream import JsonStream
from solver_core.files.json.values import amounts, list_keys, shown, texts
from solver_core.model.changeovers import Changeovers
from solver_core.units.numbers import exact

_IN = 'In "changeovers"'
_LEVELS = ("table", "row", "entry")


def read_changeovers(stream: JsonStream) -> dict[str, Any] | None:
    """The argument for `Instance`, which checks the table against the families and the types."""
    found: dict[str, Any] = {}
    for key in list_keys(stream, "changeovers", ("families", "times")):
        found[key] = _families(stream.value()) if key == "families" else _Times(stream).read()
    return found or None


def changeovers_text(table: Changeovers) -> Iterator[str]:
    """The JSON object, with a line for each row."""
    yield f'{{\n  "families": {json.dumps(table.families, ensure_ascii=False)},\n  "times": '
    yield from _nested(table.times)
    yield "\n  }"


def _nested(times: Floats) -> Iterator[str]:
    if times.ndim == 1:
        yield f"\n    [{', '.join(map(exact, times.tolist()))}]"
        return
    for index, part in enumerate(times):
        yield "," if index else "["
        yield from _nested(part)
    yield "\n  ]"


def _families(names: list[Any]) -> Any:
    return texts(names, "", lambda k, cause: InputError(f"{_IN}: family {k + 1} {cause}"))


class _Times:
    """A table may be far larger than the one value that a stream takes at once."""

    def __init__(self, stream: JsonStream) -> None:
        self._stream = stream
        self._cells = 0
        self._levels = _LEVELS[-max(2, min(3, stream.depth_ahead())) :]

    def read(self, place: tuple[int, ...] = ()) -> Floats:
        stream = self._stream
        if stream.peek() != "[":
            raise self._fault(place, f"must be a list in brackets, not {shown(stream.value())}")
        if len(place) == len(self._levels) - 1:
            return self._row(place)
        parts: list[Floats] = []
        for index in stream.elements():
            parts.append(self.read((*place, index)))
            if parts[-1].shape != parts[0].shape:
                own, first = (" x ".join(map(str, parts[k].shape)) for k in (-1, 0))
                raise self._fault((*place, index), f"has {own} times, but the first has {first}")
        return np.array(parts)

    def _row(self, place: tuple[int, ...]) -> Floats:
        cells: list[Any] = []
        for batch in self._stream.batches():
            self._cells += len(batch)
            check_limit(self._cells, MAX_CELLS, "changeovers")
            cells += batch
        for index, cell in enumerate(cells if set(map(type, cells)) - {float} else ()):
            if type(cell) is not float:
                raise self._fault((*place, index), f"must be a number, not {shown(cell)}")
        return amounts(cells, np.nan, lambda index, cause: self._fault((*place, index), cause))

    def _fault(self, place: tuple[int, ...], cause: str) -> InputError:
        where = ", ".join(f"{word} {k + 1}" for word, k in zip(self._levels, place, strict=False))
        return InputError(f'{_IN}: {where} of "times" {cause}')
