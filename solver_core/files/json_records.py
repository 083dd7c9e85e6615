"""The "jobs" and "machines" of an instance file, turned into columns batch by batch."""

import json
from collections.abc import Callable, Collection, Iterable
from itertools import chain
from typing import Any

import numpy as np

from solver_core.files.json_stream import Constant
from solver_core.files.limits import MAX_CELLS, MAX_TYPES, check_limit
from solver_core.files.messages import counted, quoted, suggestion
from solver_core.model.arrays import TEXT, Floats, Ints, Texts
from solver_core.model.errors import InputError

MISSING = object()
_SCALAR = -1


def shown(value: Any) -> str:
    if isinstance(value, Constant):
        return value.text
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, float):
        return f"{value:.15g}" if np.isfinite(value) else "a number too large to hold"
    return f"the text {quoted(value)}" if isinstance(value, str) else json.dumps(value)


def unknown_key(keys: Iterable[str], known: Collection[str]) -> str | None:
    for key in keys:
        if key not in known:
            hint = suggestion(key, known) or f" (the keys are {', '.join(known)})"
            return f"unknown key {quoted(key)}{hint}"
    return None


def amounts(values: list[Any], fault: Callable[[int, str], InputError]) -> Floats:
    """Numbers, with infinity for null."""
    if set(map(type, values)) <= {float, type(None)}:
        array = np.array(values, np.float64)
        if not np.isinf(array).any():
            return np.where(np.isnan(array), np.inf, array)
    index, value = next(
        (i, v) for i, v in enumerate(values)
        if v is not None and not (isinstance(v, float) and np.isfinite(v))
    )  # fmt: skip
    raise fault(index, f"must be a number or null, not {shown(value)}")


class Records:
    """Collects records that have a name, an amount per type, one plain amount and maybe a pin."""

    def __init__(self, noun: str, defaults: dict[str, Any], limit: int) -> None:
        self._noun, self._defaults, self._limit = noun, defaults, limit
        self._per_type_key, self._plain_key = list(defaults)[:2]
        self._known = {"name": None} | defaults
        self._batch: list[Any] = []
        self._names = [np.array([], TEXT)]
        self._plain = [np.zeros(0)]
        self._flat = [np.zeros(0)]
        self._widths = [np.zeros(0, np.int64)]
        self._pins = [np.zeros(0, np.int64)]
        self._pin_codes: dict[str | None, int] = {None: 0}
        self._cells = 0
        self.count = 0

    def add(self, batch: list[Any]) -> None:
        check_limit(self.count + len(batch), self._limit, f"{self._noun.lower()}s")
        self._batch = batch
        self._check_keys()
        names = self._texts("name")
        if None in names:
            numbered = enumerate(names, self.count + 1)
            names = [f"{self._noun} {k}" if name is None else name for k, name in numbered]
        try:
            self._names.append(np.array(names, TEXT))
        except UnicodeError:
            index = next(i for i, n in enumerate(names) if n.encode(errors="ignore").decode() != n)
            raise self._fault(index, "the name is not valid Unicode text") from None
        key = self._plain_key
        self._plain.append(amounts(self._column(key), lambda i, c: self._fault(i, f'"{key}" {c}')))
        self._add_per_type()
        if "pin" in self._defaults:
            codes = self._pin_codes
            pins = [codes.setdefault(pin, len(codes)) for pin in self._texts("pin")]
            self._pins.append(np.array(pins, np.int64))
        self.count += len(batch)

    def names(self) -> Texts:
        names = np.concatenate(self._names)
        names.flags.writeable = False  # So that the instance shares it.
        return names

    def plain(self) -> Floats:
        return np.concatenate(self._plain)

    def first_width(self) -> int | None:
        """The length of the first list of amounts, if there is one."""
        widths = np.concatenate(self._widths)
        return next(iter(widths[widths != _SCALAR][:1].tolist()), None)

    def per_type(self, types: int) -> Floats:
        widths, flat = np.concatenate(self._widths), np.concatenate(self._flat)
        scalar = widths == _SCALAR
        for index in np.flatnonzero(~scalar & (widths != types))[:1].tolist():
            raise InputError(
                f'{self._label(index)}: "{self._per_type_key}" has '
                f"{counted(int(widths[index]), 'value')} for {counted(types, 'type')}"
            )
        if scalar.any():
            flat = np.repeat(flat, np.repeat(np.where(scalar, types, 1), np.abs(widths)))
        return flat.reshape(self.count, types)

    def pins(self, machines: dict[str, int]) -> Ints:
        codes, places = np.concatenate(self._pins), []
        for name, code in self._pin_codes.items():
            if name is not None and name not in machines:
                raise InputError(
                    f"{self._label(int((codes == code).argmax()))} is pinned to {quoted(name)}, "
                    f"but no machine has that name{suggestion(name, machines)}"
                )
            places.append(-1 if name is None else machines[name])
        return np.array(places, np.int64)[codes]

    def _check_keys(self) -> None:
        batch = self._batch
        if set(map(type, batch)) <= {dict} and set().union(*batch) <= self._known.keys():
            return
        for index, record in enumerate(batch):
            if not isinstance(record, dict):
                raise self._fault(index, f"expected an object in braces, not {shown(record)}")
            if cause := unknown_key(record, self._known):
                raise self._fault(index, cause)

    def _column(self, key: str) -> list[Any]:
        default = self._known[key]
        values = [record.get(key, default) for record in self._batch]
        if default is MISSING and MISSING in values:
            raise self._fault(values.index(MISSING), f'"{key}" is missing')
        return values

    def _texts(self, key: str) -> list[Any]:
        values = self._column(key)
        if not set(map(type, values)) <= {str, type(None)}:
            index = next(i for i, v in enumerate(values) if not isinstance(v, str | None))
            raise self._fault(index, f'"{key}" must be text in quotes, not {shown(values[index])}')
        return values

    def _add_per_type(self) -> None:
        key = self._per_type_key
        values = self._column(key)
        widths = np.array([len(v) if type(v) is list else _SCALAR for v in values], np.int64)
        flat = list(chain.from_iterable(v if type(v) is list else (v,) for v in values))
        self._cells += len(flat)
        check_limit(int(widths.max(initial=0)), MAX_TYPES, "types")
        check_limit(self._cells, MAX_CELLS, f"values of {quoted(key)}")

        def fault(position: int, cause: str) -> InputError:
            index = int(np.searchsorted(np.abs(widths).cumsum(), position, "right"))
            return self._fault(index, f'"{key}" {cause}')

        self._flat.append(amounts(flat, fault))
        self._widths.append(widths)

    def _label(self, index: int) -> str:
        return f"{self._noun} {index + 1} ({quoted(self.names()[index])})"

    def _fault(self, index: int, cause: str) -> InputError:
        record = self._batch[index]
        name = record.get("name") if isinstance(record, dict) else None
        called = f" ({quoted(name)})" if isinstance(name, str) else ""
        return InputError(f"{self._noun} {self.count + index + 1}{called}: {cause}")
