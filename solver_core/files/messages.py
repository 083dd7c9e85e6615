"""Pieces that the messages about files share."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from solver_core.model.errors import InputError


class Question(InputError):
    """The input can be read in more than one way; the option named `option` settles it."""

    def __init__(self, cause: str, option: str, advice: str) -> None:
        super().__init__(f"{cause}. {advice}")
        self.cause, self.option = cause, option


@contextmanager
def about(source: object) -> Iterator[None]:
    """Put the name of a file before the message of any InputError."""
    try:
        yield
    except InputError as error:
        error.args = (f"{source}: {error}",)
        raise
    except MemoryError:
        raise InputError(f"{source}: There is not enough memory for this file") from None


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: object, longest: int = 60) -> str:
    text = str(text)
    return f'"{printable(text[:longest])}{"..." if len(text) > longest else ""}"'


def listed(texts: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(quoted, texts[:most]))
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A "did you mean" to append to a message, or nothing."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:100].lower(), list(by_lower)[:2000], 1)
    return f" (did you mean {quoted(by_lower[close[0]])}?)" if close else ""
