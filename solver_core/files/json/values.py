"""Decoded JSON values: checking their kind, and naming them in messages."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Texts
from solver_core.base.errors import InputError
from solver_core.base.text import quoted, suggestion
from solver_core.files.json.stream import Constant, JsonStream

# Makes the error for the value at this index, from the cause.
Fault = Callable[[int, str], InputError]


def shown(value: Any) -> str:
    """A value as an error message names it."""
    if isinstance(value, Constant):
        return value.text
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, float):
        return f"{value:.15g}" if np.isfinite(value) else "a number too large to hold"
    return f"the text {quoted(value)}" if isinstance(value, str) else json.dumps(value)


def unknown_key(keys: Iterable[str], known: Collection[str]) -> str | None:
    """The cause for an error about the first key that is not known, or None."""
    for key in keys:
        if key not in known:
            hint = suggestion(key, known) or f" (the keys are {', '.join(known)})"
            return f"unknown key {quoted(key)}{hint}"
    return None


def expect_list(stream: JsonStream, key: str) -> None:
    """Refuse anything but a list as the next value, which is that of this key."""
    if stream.peek() != "[":
        raise InputError(f'"{key}" must be a list in brackets, not {shown(stream.value())}')


def list_keys(
    stream: JsonStream, name: str, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> Iterator[str]:
    """Walk an object of lists, or null; the caller reads the list after each key."""
    if stream.peek() != "{":
        if (value := stream.value()) is not None:
            raise InputError(f'"{name}" must be an object in braces, not {shown(value)}')
        return
    seen = set()
    for key in stream.keys():  # noqa: SIM118
        if cause := unknown_key([key], required + optional):
            raise InputError(f'In "{name}": {cause}')
        if key in seen:
            raise InputError(f'In "{name}": the key "{key}" appears twice')
        seen.add(key)
        if key in optional and stream.peek() == "n":
            stream.value()  # Only null begins so.
        else:
            expect_list(stream, key)
            yield key
    for key in required:
        if key not in seen:
            raise InputError(f'In "{name}": "{key}" is missing')


def expect(values: list[Any], kind: type, words: str, fault: Fault) -> None:
    """Refuse a value that is neither of this kind nor null."""
    if not set(map(type, values)) <= {kind, type(None)}:
        index = next(i for i, v in enumerate(values) if v is not None and type(v) is not kind)
        raise fault(index, f"must be {words}, not {shown(values[index])}")


def amounts(values: list[Any], null: float, fault: Fault) -> Floats:
    """The values as numbers, with `null` in place of each None."""
    expect(values, float, "a number or null", fault)
    array = np.array(values, np.float64)
    for index in np.flatnonzero(np.isinf(array))[:1].tolist():
        raise fault(index, f"must be a number or null, not {shown(values[index])}")
    return np.where(np.isnan(array), null, array)


def texts(values: list[Any], null: str, fault: Fault) -> Texts:
    """The values as texts, with `null` in place of each None."""
    expect(values, str, "text in quotes", fault)
    if None in values:
        values = [null if value is None else value for value in values]
    try:
        return np.array(values, TEXT)
    except UnicodeError:
        index = next(i for i, v in enumerate(values) if v.encode(errors="ignore").decode() != v)
        raise fault(index, "is not valid Unicode text") from None
