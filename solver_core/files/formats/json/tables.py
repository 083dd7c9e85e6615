"""Decoded JSON entries as the rows of a sheet."""

import json
import math
from collections.abc import Iterable
from typing import Any

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_COLUMNS, check_limit
from solver_core.files.formats.sheet import Sheet, SheetBuilder
from solver_core.files.json.stream import JsonStream
from solver_core.files.json.values import shown, texts
from solver_core.units.numbers import exact


def table_of(entries: Iterable[Any], stream: JsonStream) -> Sheet:
    """A row for each number, list or object. The objects' keys make the header."""
    builder = SheetBuilder()
    keys = dict[str, None]()
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, dict):
            if number == 1:
                builder.add(0, ["?"])  # The header is known only at the end.
            elif not keys:
                raise InputError(f"Entry {number} is an object, but the first is not")
            entry = _flattened(entry, stream)
            keys.update(dict.fromkeys(entry))
            entry = [entry.get(key, "") for key in keys]
        elif isinstance(entry, list) and not {list, dict}.isdisjoint(map(type, entry)):
            stream.check_nesting(entry)
        add_row(builder, number, entry if isinstance(entry, list) else [entry])
    sheet = builder.finish()
    if keys:
        sheet.widths[:] = len(sheet.columns)
        headers = texts([key.strip() for key in keys], "", lambda _, c: InputError(f"A key {c}"))
        for column, header in zip(sheet.columns, headers, strict=False):
            column[0] = header
    return sheet


def _flattened(record: dict[str, Any], stream: JsonStream) -> dict[str, Any]:
    """The values of an inner object get columns of their own, as in "call duration"."""
    if {list, dict}.isdisjoint(map(type, record.values())):
        return record
    stream.check_nesting(record)
    flat: dict[str, Any] = {}
    for key, value in record.items():
        inner = value if isinstance(value, dict) else {"": value}
        flat |= {f"{key} {name}".strip(): cell for name, cell in inner.items()}
    return flat


def add_row(builder: SheetBuilder, number: int, values: list[Any]) -> None:
    """Append decoded values as text, with the numbers marked as exact."""
    check_limit(len(values), MAX_COLUMNS, "columns")
    numeric = [k for k, value in enumerate(values) if isinstance(value, float)]
    builder.add(number, [_cell(value) for value in values], numeric)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return exact(value) if abs(value) < math.inf else shown(value)
    if isinstance(value, str | None):
        return "null" if value is None else value
    return json.dumps(value) if isinstance(value, bool) else shown(value)
