"""What callers pass, checked where it enters. pandas' objects are known without importing it."""

import inspect
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from functools import wraps
from typing import Any, TypeVar, get_args

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import quoted, suggestion
from solver_core.units.conversion import can_convert, convert

Value = TypeVar("Value")
Public = TypeVar("Public", bound=Callable[..., Any])


def checked(passes_to: type | None = None, /, **kinds: Any) -> Callable[[Public], Public]:
    """Make a function or class refuse unknown keywords, and take NaN for a default of None.

    Args:
        passes_to: The class that gets its `**keywords`.
        **kinds: For an argument, its type; or a function of its value and name that converts it.
    """

    def decorate(public: Any) -> Any:
        is_class = isinstance(public, type)
        function = public.__init__ if is_class else public
        signatures = map(inspect.signature, filter(None, [function, passes_to]))
        defaults = {
            name: p.default
            for signature in signatures
            for name, p in signature.parameters.items()
            if p.kind is not p.VAR_KEYWORD
        }

        def taken(name: str, value: Any) -> Any:
            if look_up(defaults, name, "argument", context) is None and is_missing(value):
                return None
            return _as_kind(value, name, kinds[name]) if name in kinds else value

        @wraps(function)
        def call(*values: Any, **keywords: Any) -> Any:
            placed = *map(taken, defaults, values), *values[len(defaults) :]
            return function(*placed, **{name: taken(name, v) for name, v in keywords.items()})

        context = f"{public.__name__} is given"
        if is_class:
            public.__init__ = call
        return public if is_class else call

    return decorate


def look_up(known: Mapping[Any, Value], name: Any, noun: str, context: str) -> Value:
    """The entry, or a "did you mean" after `context`, which is like 'Job "cut" is pinned to'."""
    try:
        return known[name]
    except (KeyError, TypeError):
        hint = suggestion(str(name), map(str, known))
        raise InputError(f"{context} {quoted(name)}, but no {noun} has that name{hint}") from None


def is_missing(value: Any) -> bool:
    """Tell whether this marks an empty cell: None, NaN, NA or NaT, but never a text."""
    if isinstance(value, (float, str, np.generic, Decimal)):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def is_timedelta(value: Any) -> bool:
    """Tell whether this is a timedelta of Python, numpy or pandas, or a typed array of them."""
    return isinstance(value, timedelta) or _kind(value) == "m"


def label(value: Any) -> str:
    """The text by which a value is matched. A column with gaps holds 1 as 1.0, so both are "1"."""
    if isinstance(value, (float, np.floating, Decimal)) and float(value).is_integer():
        value = int(value) if value == int(value) else value
    return "" if is_missing(value) else str(value)


def number(value: Any, name: str, unit: str | None = None) -> float:
    """Any real number or its text as a float; with a `unit`, also a timedelta."""
    with suppress(TypeError, ValueError, OverflowError):
        if _kind(value) not in ("m", "M", "c"):  # `float` would drop the unit.
            return float(value)
    if unit is not None and is_timedelta(value) and not np.ndim(value):
        return float(in_unit(value, name, unit))
    raise InputError(f"{name} must be a number, not {value!r:.60}")


def whole_number(value: Any, name: str) -> int:
    """2, 2.0 or "2" as an int, with every digit."""
    if number(value, name) % 1 != 0:
        raise InputError(f"{name} must be a whole number, not {value!r:.60}")
    return int(float(value) if isinstance(value, str) else value)


def in_unit(times: Any, name: str, unit: str) -> Any:
    """A timedelta, or an array of them, as floats. NaT becomes NaN."""
    if not can_convert("s", unit):
        cause = f"{quoted(unit)} is no unit of time" if unit else "plain sizes have no time_unit"
        raise InputError(f"{name} cannot be given as a timedelta: {cause}")
    if isinstance(times, timedelta):
        return convert(times / timedelta(seconds=1), "s", unit)
    if np.datetime_data(times.dtype)[0] in ("Y", "M", "generic"):
        raise InputError(f"{name} cannot be given as {times.dtype}, which has no fixed length")
    return convert(times / np.timedelta64(1, "s"), "s", unit)


def one_or_many(values: Any) -> list[Any]:
    """A list, in which a text or any other single value stands alone."""
    return list(values) if np.iterable(values) and not isinstance(values, str) else [values]


def as_list(values: Any, name: str) -> list[Any]:
    """What any iterable but a text yields."""
    if isinstance(values, str | bytes) or not np.iterable(values):
        raise InputError(f"{name} must be a dict or a list, not {values!r:.60}")
    return list(values)


def in_order(values: Any, name: str) -> Any:
    """A column: an array or Series as it is, or else a list. A dict or a set has no rows."""
    if isinstance(values, str | bytes | Mapping | set | frozenset) or not np.iterable(values):
        raise InputError(f"{name} must be a list, not {values!r:.60}")
    return values if isinstance(values, list) or hasattr(values, "__array__") else list(values)


def by_name(values: Any, name: str, each: Callable[[Any, str], Any] = number) -> dict[str, Any]:
    """A dict, Series or DataFrame as a dict with texts for keys, and values converted by `each`."""
    if not hasattr(values, "items"):
        raise InputError(f"{name} must be a dict, not {values!r:.60}")
    named = {str(key): each(value, f"{name}[{quoted(key)}]") for key, value in values.items()}
    if len(named) < len(list(values.keys())):
        raise InputError(f"A name comes twice in {name}")
    return named


def limits(values: Any, name: str) -> Any:
    """One limit, or a dict of them. An empty cell is no limit."""
    if hasattr(values, "items"):
        return by_name(values, name, _limit)
    return _limit(values, name)


def _limit(value: Any, name: str) -> float:
    return math.inf if is_missing(value) else number(value, name)


def _as_kind(value: Any, name: str, kind: Any) -> Any:
    if inspect.isfunction(kind):
        return kind(value, name)
    if not isinstance(value, kind):
        wanted = " or ".join(dict.fromkeys(k.__name__ for k in get_args(kind) or [kind]))
        raise InputError(f"{name} must be of type {wanted}, not {type(value).__name__}")
    return value


def _kind(value: Any) -> str:
    return getattr(getattr(value, "dtype", None), "kind", "")
