"""JSON read a batch at a time, so that a million records need neither the memory nor the GIL."""

import copy
import json
import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_JOBS, MAX_NESTING, MAX_RECORD_CHARACTERS, check_limit
from solver_core.base.progress import Progress
from solver_core.base.text import quoted

_BATCH_CHARACTERS = 2**16
_SPACE = re.compile(r"[ \t\r\n]*")
# The matcher keeps a record for each repeat of a group, so every group has a bound. What these
# patterns leave is read one string or one member at a time.
_NEXT_MARK = re.compile(r'[^"\[\]{}]*(?:"[^"\\]*"[^"\[\]{}]*){0,1000}(["\[\]{}])')
_NUMBER_MEMBERS = re.compile(r'(?:\s*"[^"\\]*(?:\\.[^"\\]*){0,50}"\s*:\s*\d[\d.eE+-]*\s*,){1,2000}')
_TOO_DEEP = f"Nested deeper than the limit of {MAX_NESTING}"
_EXACT_DIGITS = 15
_MOST_KEYS = 64  # in a record that is read key by key; far more than a job has
_WINDOWS = (2**9, 2**14, MAX_RECORD_CHARACTERS)  # Most values are short, and a window is a copy.
_LONGEST_TOKEN = 16  # A fault this near a window's end may be a word or an escape cut in two.


class Constant(NamedTuple):
    """NaN or Infinity, which JSON does not have. Kept so that the error can name its place."""

    text: str


class _TooLong(InputError):
    pass


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"The key {quoted(key)} appears twice in one object")
            seen.add(key)
    return record


def _float_or_digits(digits: str) -> float | str:
    return float(digits) if len(digits) <= _EXACT_DIGITS else digits


def _is_open_string(error: json.JSONDecodeError) -> bool:
    return error.msg.startswith("Unterminated")


class JsonStream:
    """A cursor in a JSON text. Every number comes as a float.

    With `long_as_text`, a whole number that a float would round, such as an ID, comes as text.
    """

    def __init__(
        self, text: str, progress: Progress, start: int = 0, *, long_as_text: bool = False
    ) -> None:
        self._text = text
        self._at = start
        self._progress = progress
        self._next_report = self._depth = 0
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_unique,
            parse_int=_float_or_digits if long_as_text else float,
            parse_constant=Constant,
        )

    def branch(self) -> "JsonStream":
        """A second cursor at this place, for coming back to it."""
        return copy.copy(self)

    def peek(self) -> str:
        """Pass over white space, and give the next character, or "" at the end."""
        space = _SPACE.match(self._text, self._at)
        assert space is not None
        self._at = space.end()
        return self._text[self._at : self._at + 1]

    def value(self) -> Any:
        """The next value, which must be of modest size."""
        self.peek()
        for width in _WINDOWS:
            window = self._text[self._at : self._at + width]
            is_last = self._at + width >= len(self._text)
            try:
                value, end = self._decoder.raw_decode(window)
            except json.JSONDecodeError as error:
                if is_last or not (_is_open_string(error) or error.pos > width - _LONGEST_TOKEN):
                    raise self._invalid(error, self._at) from None
            except RecursionError:
                raise self._fault(_TOO_DEEP) from None
            except InputError as error:
                raise self._fault(str(error)) from None
            else:
                if is_last or end < width - 2:
                    if isinstance(value, list | dict):
                        self._end_of_container()
                    self._at += end
                    return value
        raise _TooLong(
            str(self._fault(f"A value is longer than the limit of {width:,} characters"))
        )

    def skip(self) -> str:
        """Pass over the next value, of any size, and return its first characters."""
        is_container = self.peek() in ("[", "{")
        first = self._at
        if is_container:
            self._at = self._end_of_container()
        else:
            self.value()
        return self._text[first : min(self._at, first + _BATCH_CHARACTERS)]

    def keys(self) -> Iterator[str]:
        """Walk an object; the caller reads the value after each key."""
        return (key for key, _ in self.members(with_numbers=False))

    def members(self, with_numbers: bool = True) -> Iterator[tuple[str, float | None]]:
        """Like `keys`, but a run of numbers is read at once. After None the caller reads on."""
        more = self._enter("{", "}")
        while more:
            while with_numbers and (run := _NUMBER_MEMBERS.match(self._text, self._at)):
                try:
                    pairs = json.loads(
                        f"{{{run[0][:-1]}}}", object_pairs_hook=list, parse_int=float
                    )
                except ValueError:
                    with_numbers = False  # Going key by key finds the fault's place.
                else:
                    self._at = run.end()
                    self._report(self._at)
                    yield from pairs
            if self.peek() != '"':
                raise self._broken("expecting a key in double quotes")
            key = self.value()
            self._expect(":")
            self._report(self._at)
            yield key, None
            more = self._expect(",}") == ","
        self._depth -= 1

    def elements(self) -> Iterator[int]:
        """Walk an array; the caller reads the value after each index."""
        more, index = self._enter("[", "]"), 0
        while more:
            yield index
            more, index = self._expect(",]") == ",", index + 1
        self._depth -= 1

    def depth_ahead(self) -> int:
        """How many arrays open before the next value that is none."""
        ahead, depth = self.branch(), 0
        while depth <= MAX_NESTING and ahead._take("["):
            depth += 1
        return depth

    def batches(self, long_key: str | None = None) -> Iterator[list[Any]]:
        """Walk an array. In its objects, the list under `long_key` may pass a value's limit."""
        more = self._enter("[", "]")
        while more:
            self._report(self._at)
            end = self._at + _BATCH_CHARACTERS
            batch = self._quick_batch(end)
            if batch:
                more = self._expect(",]") == ","
            else:
                while more and self._at < end:
                    batch.append(self._record(long_key) if long_key else self.value())
                    more = self._expect(",]") == ","
            yield batch
        self._depth -= 1

    def records_under(self, key: str, wanted: Collection[str]) -> Iterator[dict[str, Any]]:
        """Walk an object, and give the wanted keys of each object in its list of this name."""
        for name in self.keys():
            if name != key:
                self.skip()
                continue
            for _ in self.elements():
                values = {k: self.value() if k in wanted else self.skip() for k in self.keys()}
                yield {k: value for k, value in values.items() if k in wanted}

    def check_nesting(self, entry: Any, depth: int = 1) -> None:
        """Refuse an entry of a batch that is nested too deeply, which `batches` does not check."""
        if isinstance(entry, list | dict):
            if self._depth + depth > MAX_NESTING:
                raise InputError(_TOO_DEEP)
            for inner in entry.values() if isinstance(entry, dict) else entry:
                self.check_nesting(inner, depth + 1)

    def finish(self) -> None:
        """Refuse anything but white space after the cursor."""
        if self.peek():
            raise self._broken("there is more text after the end")

    def _record(self, long_key: str) -> Any:
        try:
            return self.value()
        except _TooLong:
            if self.peek() != "{":
                raise
        pairs: list[tuple[str, Any]] = []
        for key in self.keys():
            check_limit(len(pairs), _MOST_KEYS, "keys in one object")
            if key != long_key or self.peek() != "[":
                pairs.append((key, self.value()))
                continue
            pairs.append((key, entries := []))
            for batch in self.batches():
                entries += batch
                check_limit(len(entries), MAX_JOBS, f"entries in {quoted(key)}")
        return _unique(pairs)

    def _enter(self, opener: str, closer: str) -> bool:
        self._expect(opener)
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self._fault(_TOO_DEEP)
        return not self._take(closer)

    def _end_of_container(self) -> int:
        at = self._at
        depth = 0
        while found := _NEXT_MARK.match(self._text, at):
            at = found.end()
            if found[1] == '"':
                try:
                    _, at = self._decoder.raw_decode(self._text, at - 1)
                except json.JSONDecodeError as error:
                    raise self._invalid(error, 0) from None
            else:
                depth += 1 if found[1] in "[{" else -1
            if self._depth + depth > MAX_NESTING:
                raise self._fault(_TOO_DEEP)
            if not depth:
                return at
            self._report(at)
        self._at = len(self._text)
        raise self._broken("")

    def _report(self, at: int) -> None:
        if at >= self._next_report:
            self._next_report = at + _BATCH_CHARACTERS // 2
            self._progress(at / len(self._text))

    def _quick_batch(self, end: int) -> list[Any]:
        # Guess where an element ends. The text up to there parses only if the guess is right.
        closer = {"{": "}", "[": "]"}.get(self.peek(), "")
        cut = self._text.find("]", self._at, end) if self.peek().isdigit() else -1
        if cut < 0:
            cut = self._text.rfind(closer + ",", self._at, end) + len(closer)
        if cut <= self._at:
            return []
        try:
            batch = self._decoder.decode(f"[{self._text[self._at : cut]}]")
        except (ValueError, RecursionError):
            return []
        self._at = cut
        return list(batch)

    def _take(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def _expect(self, marks: str) -> str:
        for mark in marks:
            if self._take(mark):
                return mark
        raise self._broken("expecting " + " or ".join(f"'{mark}'" for mark in marks))

    def _invalid(self, error: json.JSONDecodeError, offset: int) -> InputError:
        self._at = len(self._text) if _is_open_string(error) else offset + error.pos
        return self._broken(error.msg.removesuffix(" at").lower())

    def _broken(self, cause: str) -> InputError:
        if not self.peek():
            cause = "the file is cut off"
        elif self._text.startswith(("//", "/*"), self._at):
            cause = "remove the comment"
        elif self._text.startswith("```", self._at):
            cause = "remove the code fence"
        return self._fault(f"This is not valid JSON: {cause}")

    def _fault(self, message: str) -> InputError:
        line = self._text.count("\n", 0, self._at) + 1
        column = self._at - self._text.rfind("\n", 0, self._at)
        return InputError(f"Line {line}, column {column}: {message}")
