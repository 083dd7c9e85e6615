"""JSON read a batch at a time, so that a million records need neither the memory nor the GIL."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from solver_core.files.limits import MAX_NESTING, MAX_RECORD_CHARACTERS
from solver_core.files.messages import quoted
from solver_core.files.progress import Progress
from solver_core.model.errors import InputError

_BATCH_CHARACTERS = 2**16
_SPACE = re.compile(r"[ \t\r\n]*")


class Constant(NamedTuple):
    """NaN or Infinity, which JSON does not have. Kept so that the error can name its place."""

    text: str


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"The key {quoted(key)} appears twice in one object")
            seen.add(key)
    return record


class JsonStream:
    """A cursor in a JSON text. Every number comes as a float."""

    def __init__(self, text: str, progress: Progress) -> None:
        self._text, self._at, self._progress = text, 0, progress
        self._next_report = 0
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_unique, parse_int=float, parse_constant=Constant
        )

    def peek(self) -> str:
        space = _SPACE.match(self._text, self._at)
        assert space is not None
        self._at = space.end()
        return self._text[self._at : self._at + 1]

    def value(self) -> Any:
        """The next value, which must be of modest size."""
        self.peek()
        for width in (2**9, 2**14, MAX_RECORD_CHARACTERS):
            window = self._text[self._at : self._at + width]
            is_last = self._at + width >= len(self._text)
            try:
                value, end = self._decoder.raw_decode(window)
            except json.JSONDecodeError as error:
                open_string = error.msg.startswith("Unterminated")
                if is_last or not (open_string or error.pos > width - 16):
                    self._at = len(self._text) if open_string else self._at + error.pos
                    raise self._broken(error.msg.removesuffix(" at").lower()) from None
            except RecursionError:
                raise self._fault(f"Nested deeper than the limit of {MAX_NESTING}") from None
            except InputError as error:
                raise self._fault(str(error)) from None
            else:
                if is_last or end < width - 2:
                    self._at += end
                    return value
        raise self._fault(f"A value is longer than the limit of {width:,} characters")

    def keys(self) -> Iterator[str]:
        """Walk an object; the caller reads the value after each key."""
        self._expect("{")
        more = not self._skip("}")
        while more:
            if self.peek() != '"':
                raise self._broken("expecting a key in double quotes")
            key = self.value()
            self._expect(":")
            self._report()
            yield key
            more = self._expect(",}") == ","

    def batches(self) -> Iterator[list[Any]]:
        """Walk an array."""
        self._expect("[")
        more = not self._skip("]")
        while more:
            self._report()
            end = self._at + _BATCH_CHARACTERS
            batch = self._quick_batch(end)
            if batch:
                more = self._expect(",]") == ","
            else:
                while more and self._at < end:
                    batch.append(self.value())
                    more = self._expect(",]") == ","
            yield batch

    def finish(self) -> None:
        if self.peek():
            raise self._broken("there is more text after the end")

    def _report(self) -> None:
        if self._at >= self._next_report:
            self._next_report = self._at + _BATCH_CHARACTERS // 2
            self._progress(self._at / len(self._text))

    def _quick_batch(self, end: int) -> list[Any]:
        # Guess where an element ends. The text up to there parses only if the guess is right.
        closer = {"{": "}", "[": "]"}.get(self.peek(), "")
        cut = self._text.rfind(closer + ",", self._at, end) + len(closer)
        if cut <= self._at:
            return []
        try:
            batch = self._decoder.decode(f"[{self._text[self._at : cut]}]")
        except (ValueError, RecursionError):
            return []
        self._at = cut
        return list(batch)

    def _skip(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def _expect(self, marks: str) -> str:
        for mark in marks:
            if self._skip(mark):
                return mark
        raise self._broken("expecting " + " or ".join(f"'{mark}'" for mark in marks))

    def _broken(self, cause: str) -> InputError:
        if not self.peek():
            cause = "the file is cut off"
        return self._fault(f"This is not valid JSON: {cause}")

    def _fault(self, message: str) -> InputError:
        line = self._text.count("\n", 0, self._at) + 1
        column = self._at - self._text.rfind("\n", 0, self._at)
        return InputError(f"Line {line}, column {column}: {message}")
