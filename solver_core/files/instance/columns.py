"""One field of the jobs or machines of an instance file, collected batch by batch."""

import math
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from solver_core.base.arrays import TEXT, Texts
from solver_core.base.errors import InputError
from solver_core.base.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_DOWNTIMES,
    MAX_LINKS,
    MAX_TYPES,
    check_limit,
)
from solver_core.base.text import counted, quoted, suggestion
from solver_core.files.json.values import Fault, amounts, expect, shown, texts
from solver_core.model.fields import NO_MACHINE, Content, Field

_SCALAR = -1


class FileShape(NamedTuple):
    """What a column can be checked against only once the whole file is read."""

    rows: int
    types: int
    machines: dict[str, int]
    row_fault: Fault  # the cause follows the row's label directly


def null_value(field: Field) -> Any:
    """Null is infinite in the fields of version 1, and "no such rule" in later ones."""
    return math.inf if field.version == 1 else field.default


class ColumnReader:
    """Takes the batches in which its key occurs. The rows of other batches hold the default."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._parts: dict[int, Any] = {}

    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        """Take a batch of values, of which the first is that of row `first`."""
        raise NotImplementedError

    def column(self, shape: FileShape) -> Any:
        """The argument for `Instance`, once every row and all types and machines are known."""
        raise NotImplementedError

    def absent(self) -> Any:
        """The decoded value that a record without the key stands for."""
        return None


def _joined(parts: dict[int, Any], rows: int, default: Any, dtype: Any) -> Any:
    column = np.full(rows, default, dtype)
    for first, part in parts.items():
        column[first : first + len(part)] = part
    column.flags.writeable = False  # So that the instance shares it.
    return column


class _Numbers(ColumnReader):
    def absent(self) -> Any:
        return None if self.field.default == math.inf else float(self.field.default)

    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        self._parts[first] = amounts(values, null_value(self.field), fault)

    def column(self, shape: FileShape) -> Any:
        return _joined(self._parts, shape.rows, self.field.default, np.float64)


class _Texts(ColumnReader):
    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        self._parts[first] = texts(values, self.field.default or "", fault)

    def column(self, shape: FileShape) -> Texts:
        return _joined(self._parts, shape.rows, self.field.default or "", TEXT)


class PerTypeReader(ColumnReader):
    """A list with an amount per type, or one amount for all. It takes every batch."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._flat = [np.zeros(0)]
        self._cells = 0
        self.first_width = 0

    def absent(self) -> Any:
        return None if self.field.default == math.inf else self.field.default

    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        widths = np.array([len(v) if type(v) is list else _SCALAR for v in values], np.int64)
        flat = list(chain.from_iterable(v if type(v) is list else (v,) for v in values))
        self._cells += len(flat)
        check_limit(int(widths.max(initial=0)), MAX_TYPES, "types")
        check_limit(self._cells, MAX_CELLS, f"values of {quoted(self.field.key)}")

        def cell_fault(position: int, cause: str) -> InputError:
            return fault(int(np.searchsorted(np.abs(widths).cumsum(), position, "right")), cause)

        self._flat.append(amounts(flat, null_value(self.field), cell_fault))
        self._parts[first] = widths
        self.first_width = self.first_width or int(widths[widths > 0][:1].sum())

    def column(self, shape: FileShape) -> Any:
        widths = _joined(self._parts, shape.rows, _SCALAR, np.int64)
        flat = np.concatenate(self._flat)
        scalar = widths == _SCALAR
        for row in np.flatnonzero(~scalar & (widths != shape.types))[:1].tolist():
            found = f"{counted(int(widths[row]), 'value')} for {counted(shape.types, 'type')}"
            raise shape.row_fault(row, f': "{self.field.key}" has {found}')
        if scalar.any():
            flat = np.repeat(flat, np.repeat(np.where(scalar, shape.types, 1), np.abs(widths)))
        return flat.reshape(shape.rows, shape.types)


class _Machines(ColumnReader):
    """A machine's name. The machines may come later in the file, so names wait as codes."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._codes: dict[Any, int] = {None: 0}

    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        expect(values, str, "text in quotes", fault)
        self._encode(first, values)

    def column(self, shape: FileShape) -> Any:
        places = [NO_MACHINE if n is None else self._index(n, n, shape) for n in self._codes]
        return np.array(places, np.int64)[self._row_codes(shape)]

    def _encode(self, first: int, keys: list[Any]) -> None:
        codes = self._codes
        self._parts[first] = np.array([codes.setdefault(k, len(codes)) for k in keys], np.int64)

    def _row_codes(self, shape: FileShape) -> Any:
        return _joined(self._parts, shape.rows, 0, np.int64)

    def _index(self, name: str, key: Any, shape: FileShape) -> int:
        if name in shape.machines:
            return shape.machines[name]
        link = " is pinned to" if self.field.name == "pins" else f': "{self.field.key}" names'
        raise shape.row_fault(
            int((self._row_codes(shape) == self._codes[key]).argmax()),
            f"{link} {quoted(name)}, but no machine has that name"
            + suggestion(name, shape.machines),
        )


def _expect_names(values: list[Any], noun: str, fault: Fault) -> None:
    expect(values, list, f"a list of {noun} names", fault)
    if not set(map(type, chain.from_iterable(filter(None, values)))) <= {str}:
        row, stray = next(
            (row, name) for row, names in enumerate(values) for name in names or ()
            if type(name) is not str
        )  # fmt: skip
        raise fault(row, f"must hold {noun} names in quotes, not {shown(stray)}")


class _MachineSets(_Machines):
    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        _expect_names(values, "machine", fault)
        self._encode(first, [None if names is None else tuple(names) for names in values])

    def column(self, shape: FileShape) -> Any:
        sets = np.empty(len(self._codes), object)
        shared: dict[frozenset[int], frozenset[int]] = {}
        for names, code in self._codes.items():
            if names is not None:
                machines = frozenset(self._index(name, names, shape) for name in names)
                sets[code] = shared.setdefault(machines, machines)
        column = sets[self._row_codes(shape)]
        column.flags.writeable = False
        return column


class _Tuples(ColumnReader):
    """A list per row, kept as a tuple, or None if it is empty."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._entries = 0

    def column(self, shape: FileShape) -> Any:
        return _joined(self._parts, shape.rows, None, object)

    def _keep(self, first: int, rows: list[tuple[Any, ...]], limit: int) -> None:
        self._entries += sum(map(len, rows))
        check_limit(self._entries, limit, f"entries in {quoted(self.field.key)}")
        self._parts[first] = np.fromiter((row or None for row in rows), object, len(rows))


class _JobNames(_Tuples):
    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        _expect_names(values, "job", fault)
        self._keep(first, [tuple(dict.fromkeys(names or ())) for names in values], MAX_LINKS)


class _Intervals(_Tuples):
    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        expect(values, list, "a list of [from, to]", fault)
        for row, pairs in enumerate(values):
            for number, pair in enumerate(pairs or (), 1):
                if type(pair) is not list or list(map(type, pair)) != [float, float]:
                    cause = f"must be a list of [from, to], but entry {number} is not two numbers"
                    raise fault(row, f"{cause} in brackets")
        self._keep(first, [tuple(map(tuple, pairs or ())) for pairs in values], MAX_DOWNTIMES)


class _OwnColumns(ColumnReader):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._by_header: dict[str, dict[int, Texts]] = {}

    def add(self, first: int, values: list[Any], fault: Fault) -> None:
        expect(values, dict, "an object in braces", fault)
        rows = [cells or {} for cells in values]
        headers = dict.fromkeys(chain.from_iterable(rows))
        width = len(headers.keys() | self._by_header.keys())
        check_limit(width, MAX_COLUMNS, "columns")
        check_limit(width * (first + len(rows)), MAX_CELLS, "cells")
        for header in headers:
            texts([header], "", lambda _, cause: fault(0, f"has a header that {cause}"))
            cells = texts([row.get(header) for row in rows], "", fault)
            self._by_header.setdefault(header, {})[first] = cells

    def column(self, shape: FileShape) -> Any:
        check_limit(len(self._by_header) * shape.rows, MAX_CELLS, "cells")
        return {h: _joined(parts, shape.rows, "", TEXT) for h, parts in self._by_header.items()}


READERS: dict[Content, type[ColumnReader]] = {
    Content.NUMBER: _Numbers,
    Content.PER_TYPE: PerTypeReader,
    Content.TEXT: _Texts,
    Content.MACHINE: _Machines,
    Content.MACHINE_SET: _MachineSets,
    Content.JOB_NAMES: _JobNames,
    Content.INTERVALS: _Intervals,
    Content.COLUMNS: _OwnColumns,
}
