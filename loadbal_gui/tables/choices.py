"""The columns whose cells name machines or types, or hold a list."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from loadbal_gui.tables.cell_text import distinct_texts
from loadbal_gui.tables.columns import Column, on_present_rows, shown_instance
from solver_core.base.arrays import Bools, Ints
from solver_core.files.export.tables import machine_list
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.planning.order import name_ranks, text_keys
from solver_core.planning.rule_texts import intervals_text, names_text, read_intervals, read_names
from solver_core.planning.state import State
from solver_core.units.cells import CellError
from solver_core.units.time_style import time_style

_MOST_SPANS_SHOWN = 3  # More would not fit a cell, and writing dates would slow every repaint.


@dataclass(frozen=True)
class Choices(Column):
    """Indices into the names of machines or types; -1 is `none`, and -2 a row new to the plan."""

    names: str = "machine_names"
    none: str = ""

    def labels(self, state: State) -> tuple[str, ...]:
        return (*getattr(shown_instance(self, state), self.names), "", self.none)

    def values(self, state: State) -> np.ndarray:
        if not self.planned:
            return getattr(state.instance, self.field)
        kind = "jobs" if self.field == "assignment" else "machines"
        return on_present_rows(state, kind, getattr(state.plan, self.field, None), -2)

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        return list(map(self.labels(state).__getitem__, self.values(state)[rows].tolist()))

    def sort_keys(self, state: State) -> np.ndarray:
        ranks = name_ranks(self.labels(state))
        ranks[-2:] = len(ranks)
        return ranks[self.values(state)]

    def matches(self, state: State, text: str) -> Bools:
        hits = np.array([label.casefold() == text for label in self.labels(state)])
        return hits[self.values(state)]

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        find = _machine_finder(instance)
        read = _each_distinct(texts, lambda text: find(text) if text.strip() else NO_MACHINE)
        return read.astype(np.int64)


class Listings(Column):
    """Several values in a cell, with commas between them."""

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        cells = self.values(state)[rows].tolist()
        known = {cell: self._text(state.instance, cell, short) for cell in set(cells)}
        return [known[cell] for cell in cells]

    def sort_keys(self, state: State) -> np.ndarray:
        return text_keys(self.texts(state, np.arange(len(self.values(state)))))

    def _text(self, instance: Instance, cell: Any, short: bool) -> str:
        raise NotImplementedError


class JobNames(Listings):
    """The instance checks the names, since a paste may bring the jobs along with them."""

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        return _each_distinct(texts, partial(read_names, known=set(instance.job_names.tolist())))

    def _text(self, instance: Instance, cell: Any, short: bool) -> str:
        return names_text(cell)


class Intervals(Listings):
    """Spans of time, such as "10-20, 30-40"."""

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        return _each_distinct(texts, partial(read_intervals, time_style(instance)))

    def _text(self, instance: Instance, cell: Any, short: bool) -> str:
        if short and len(cell or ()) > _MOST_SPANS_SHOWN:
            return f"{intervals_text(time_style(instance), cell[:1])} and {len(cell) - 1:,} more"
        return intervals_text(time_style(instance), cell)


class MachineSets(Listings):
    """Machines' names. A blank allows every machine."""

    def _text(self, instance: Instance, cell: Any, short: bool) -> str:
        return machine_list(instance.machine_names, cell)

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        find = _machine_finder(instance)
        whole = set(instance.machine_names)

        def read_one(text: str) -> frozenset[int] | None:
            text = text.strip()
            if text not in whole and text.casefold() in ("", "any", "all", "none"):
                return frozenset() if text.casefold() == "none" else None
            parts = [text] if text in whole else re.split(";" if ";" in text else ",", text)
            return frozenset(find(part) for part in parts if part.strip())

        return _each_distinct(texts, read_one)


def _machine_finder(instance: Instance) -> Callable[[str], int]:
    """Case counts only where it tells two machines apart."""
    known = {name: index for index, name in enumerate(instance.machine_names)}
    loose = {name.casefold(): index for name, index in known.items()}

    def find(text: str) -> int:
        index = known.get(text, known.get(text.strip(), loose.get(text.strip().casefold())))
        if index is None:
            raise CellError(0, f'There is no machine named "{text.strip()}"')
        return index

    return find


def _each_distinct(texts: Sequence[str], read: Callable[[str], Any]) -> np.ndarray:
    distinct, places = distinct_texts(texts)
    values = np.empty(len(distinct), object)
    for index, text in enumerate(distinct):
        try:
            values[index] = read(text)
        except CellError as error:
            raise CellError(texts.index(text), str(error)) from None
    return values[places]
