"""A field's values as they are stored: frozen, of one dtype, with defaults filled in."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import TEXT, Floats, Ints, Texts, frozen
from solver_core.base.errors import InputError
from solver_core.model.fields import Content, Field

_DTYPES: dict[Content, Any] = {
    Content.NUMBER: np.float64,
    Content.PER_TYPE: np.float64,
    Content.TEXT: TEXT,
    Content.MACHINE: np.int64,
    Content.MACHINE_SET: object,
}


def stored_setting(field: Field, value: Any) -> Any:
    """The value of a field that the whole instance has one of."""
    value = field.default if value is None else value
    if field.content is Content.TEXT:
        return texts([value])[0]
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{subject(field)} must be a number, not {value!r}") from None


def stored_column(field: Field, values: Any, rows: int, types: int) -> Any:
    """A column of jobs or machines; None gives `rows` defaults."""
    if field.content is Content.COLUMNS:
        own = {str(header): texts(column) for header, column in (values or {}).items()}
        return MappingProxyType(own)
    if values is None:
        return default_column(field, rows, types)
    if field.content is Content.TEXT:
        return texts(values)
    if field.content is Content.MACHINE:
        return indices(values, plural(field))
    if field.content is Content.MACHINE_SET:
        return _machine_sets(values)
    table = numbers(values, plural(field))
    if field.content is Content.PER_TYPE and table.ndim == 1:
        return frozen(np.repeat(table[:, None], types, 1), np.float64)
    return table


def default_column(field: Field, rows: int, types: int) -> Any:
    """One value seen `rows` times, which takes no memory for a rule that is not used."""
    shape = (rows, types) if field.content is Content.PER_TYPE else (rows,)
    value = np.array([field.default], dtype=_DTYPES[field.content])
    if field.version == 1:
        return frozen(np.broadcast_to(value, shape), value.dtype)
    return np.broadcast_to(value, shape)


def is_default(field: Field, value: Any) -> bool:
    if field.content is Content.COLUMNS:
        return not value
    if not isinstance(value, np.ndarray):
        return bool(value == field.default)
    return bool(((value[:1] if _is_constant(value) else value) == field.default).all())


def equal(one: Any, other: Any) -> bool:
    """Tell whether two values of one field are the same."""
    if one is other:
        return True
    if isinstance(one, Mapping):
        return list(one) == list(other) and all(equal(one[key], other[key]) for key in one)
    if _is_constant(one) and _is_constant(other):
        return len(one) == len(other) and np.array_equal(one[:1], other[:1])
    return np.array_equal(one, other)


def plural(field: Field) -> str:
    return field.name.replace("_", " ")


def subject(field: Field) -> str:
    """A setting's name at the start of a sentence."""
    return field.label if field.label in ("psi", "phi") else f"The {field.label}"


def numbers(values: ArrayLike, what: str) -> Floats:
    try:
        array = _frozen(values, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} must be numbers, in rows of equal length") from None
    if array.ndim == 0:
        raise InputError(f"The {what} must be a list, not a single value")
    return array


def indices(values: ArrayLike, what: str) -> Ints:
    """Return a frozen integer column; fractions are refused, not cut off."""
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"The {what} must be whole numbers")
    return _frozen(array, np.int64)


def texts(values: Any) -> Texts:
    """None is the empty text, as an empty cell is."""
    try:
        if np.iterable(values) and getattr(values, "dtype", np.dtype(object)).kind == "O":
            values = values if isinstance(values, str) else ["" if v is None else v for v in values]
        return _frozen(values, TEXT)
    except (UnicodeError, TypeError, ValueError):
        raise InputError("A name is not valid Unicode text") from None


def numbered(word: str, count: int) -> Texts:
    return np.strings.add(f"{word} ", np.arange(1, count + 1).astype(TEXT))


def _machine_sets(values: Any) -> Any:
    """Equal sets become one object, so that the column holds no object per job."""
    if isinstance(values, np.ndarray) and values.dtype == object and not values.flags.writeable:
        return values
    shared: dict[Any, frozenset[int] | None] = {None: None}
    column = np.empty(len(values), dtype=object)
    for row, machines in enumerate(values):
        try:
            key = machines if machines is None else frozenset(machines)
        except TypeError:
            raise InputError("only_on must hold a list of machines, or None, per job") from None
        if key not in shared:
            shared[key] = frozenset(indices(list(key or ()), "machines in only_on").tolist())
        column[row] = shared[key]
    column.flags.writeable = False
    return column


def _is_constant(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.ndim == 1 and values.strides == (0,)


def _frozen(values: Any, dtype: Any) -> Any:
    if _is_constant(values) and values.dtype == dtype and not values.flags.writeable:
        # Only its one value is copied, which the caller could otherwise still change.
        return np.broadcast_to(values[:1].copy(), values.shape)
    return frozen(values, dtype)
