"""The machines that a cell names."""

import functools
import re
from collections.abc import Iterable

from solver_core.base.text import fold, squeeze
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.vocabulary import words

_NOTHING = ("", "-", "–", "*", "n/a", "none", "no")
# Tried in turn, since a name may itself hold a comma, a slash, an "and" or a space.
_LIST_MARKS = r"[,;|\n]"
_SEPARATORS = (";", _LIST_MARKS, r"[,;|\n/+&]| (?:or|and|oder|und|ou|et|o|y) ", r"[,;|/\s]")


class MachineNames:
    """Finds the machines that a cell names: exactly, in another spelling, or by their group."""

    def __init__(self, fleet: Fleet) -> None:
        self._exact = {name: i for i, name in enumerate(fleet.names)}
        self._fleet = fleet

    @functools.cached_property
    def _loose(self) -> dict[str, int]:
        return {squeeze(name): i for name, i in self._exact.items()}

    def is_anywhere(self, text: str) -> bool:
        """Tell whether a cell allows every machine, unless a machine has that very name."""
        return _is_anywhere(text) and text not in self._exact

    def one(self, text: str) -> int | None:
        """By its name, or by its number if the machines are only numbered."""
        found = self._exact.get(text, self._loose.get(squeeze(text)))
        if found is None and self._fleet.names[:1] == ("Machine 1",):
            return self._exact.get(f"Machine {text}")
        return found

    def several(self, text: str) -> frozenset[int] | None:
        """A list of machines, of types or of counted rows; None if some part names nothing."""
        for separator in (None, *_SEPARATORS):
            groups = [self._group(part) for part in _parts(text, separator)]
            if groups and all(groups):
                return frozenset().union(*groups)
        return None

    def stray(self, text: str) -> str:
        """The part of a list that names nothing."""
        return next((part for part in _parts(text, _LIST_MARKS) if not self.several(part)), text)

    def are_named_in(self, text: str) -> bool:
        """Tell whether some machine is named outright: a number or a type may mean anything."""
        parts = (part for separator in (None, *_SEPARATORS) for part in _parts(text, separator))
        return any(squeeze(part) in self._loose and not part.isdigit() for part in parts)

    def _group(self, name: str) -> frozenset[int]:
        if (machine := self.one(name)) is not None:
            return frozenset([machine])
        return self._fleet.groups.get(squeeze(name), frozenset())


def names_in(texts: Iterable[str]) -> list[str]:
    """Each name once, in its first spelling."""
    names: dict[str, str] = {}
    for text in texts:
        for name in [] if _is_anywhere(text) else _parts(text, ";" if ";" in text else _LIST_MARKS):
            names.setdefault(squeeze(name), name)
    return list(names.values())


def _is_anywhere(text: str) -> bool:
    return text.lower() in _NOTHING or fold(text) in words.ANY_MACHINE


def _parts(text: str, separator: str | None) -> list[str]:
    parts = [text] if separator is None else re.split(separator, text.strip("[]{}"))
    return [name for part in parts if (name := part.strip(" '\""))]
