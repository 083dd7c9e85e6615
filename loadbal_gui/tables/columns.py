"""The kinds of column: how each shows its values, and how it reads what is typed into it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from loadbal_gui.tables.cell_text import read_numbers
from solver_core.base.arrays import TEXT, Bools, Ints
from solver_core.model.fields import FIELD, RULES
from solver_core.model.instance import Instance
from solver_core.planning.order import name_ranks, text_keys
from solver_core.planning.refitting import alike_machines
from solver_core.planning.rows import editable, row_count
from solver_core.planning.rule_texts import moment_text, read_signed_moments
from solver_core.planning.state import State
from solver_core.report.job_table import job_times
from solver_core.units.cells import CellError
from solver_core.units.numbers import amount, exact
from solver_core.units.time_style import time_style

REJECTED_WORD = "rejected"
Changes = dict[str, Any]  # Arguments for `Instance.replace`.


@dataclass(frozen=True)
class Column:
    """Shows `field` of the instance or, with `planned`, of the plan, which is read-only."""

    title: str
    tip: str
    field: str
    planned: bool = False

    @property
    def name(self) -> str:
        """The title on one line."""
        return " ".join(self.title.split())

    def values(self, state: State) -> np.ndarray:
        return getattr(state.instance, self.field)

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        """Every digit, unless `short`."""
        raise NotImplementedError

    def sort_keys(self, state: State) -> np.ndarray:
        return self.values(state)

    def matches(self, state: State, text: str) -> Bools | bool:
        """The rows that Find keeps for a casefolded text."""
        return False

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        """The values of these texts; a bad one raises CellError."""
        raise NotImplementedError

    def write(self, instance: Instance, changes: Changes, rows: Ints, values: np.ndarray) -> None:
        self._copy(instance, changes)[rows] = values

    def _copy(self, instance: Instance, changes: Changes) -> np.ndarray:
        if self.field not in changes:
            changes[self.field] = editable(instance, self.field)
        return changes[self.field]


class Names(Column):
    """Free text that identifies a row. It sorts naturally, so "Job 2" precedes "Job 10"."""

    def values(self, state: State) -> np.ndarray:
        return np.asarray(getattr(state.instance, self.field), dtype=TEXT)

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        names = getattr(state.instance, self.field)
        return [names[row] for row in rows] if isinstance(names, tuple) else names[rows].tolist()

    def sort_keys(self, state: State) -> np.ndarray:
        return name_ranks(self.values(state).tolist())

    def matches(self, state: State, text: str) -> Bools:
        names = self.values(state).tolist()
        return np.fromiter((text in name.casefold() for name in names), bool, len(names))

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        if self.field == "machine_names" and "" in (stripped := [text.strip() for text in texts]):
            raise CellError(stripped.index(""), "A machine needs a name")
        return np.array(texts, dtype=TEXT)


class Labels(Names):
    """Texts that many rows share, and that may be blank."""

    def sort_keys(self, state: State) -> np.ndarray:
        return text_keys(self.values(state).tolist())

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        return np.array([text.strip() for text in texts], dtype=TEXT)


class Own(Labels):
    """One of the user's own columns; `title` is its header."""

    def values(self, state: State) -> np.ndarray:
        return getattr(state.instance, self.field)[self.title]

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        return self.values(state)[rows].tolist()

    def write(self, instance: Instance, changes: Changes, rows: Ints, values: np.ndarray) -> None:
        columns = changes.setdefault(self.field, dict(getattr(instance, self.field)))
        columns[self.title] = columns[self.title].copy()
        columns[self.title][rows] = values


@dataclass(frozen=True)
class Numbers(Column):
    """Floats, shown rounded but edited with every digit. `type_index` picks one type's values."""

    infinite: str = ""  # The word for infinity, where that is allowed.
    type_index: int | None = None

    def values(self, state: State) -> np.ndarray:
        if self.planned:
            return _plan_numbers(state, self.field)
        values = getattr(state.instance, self.field)
        return values if self.type_index is None else values[:, self.type_index]

    def texts(self, state: State, rows: Ints, *, short: bool = False) -> list[str]:
        show = self._formatter(shown_instance(self, state), short)
        distinct, places = np.unique(self.values(state)[rows], return_inverse=True)
        words = {math.inf: self.infinite}
        texts = [show(v) if math.isfinite(v) else words.get(v, "") for v in distinct.tolist()]
        return np.array(texts, dtype=object)[places].tolist()

    def read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        if self.field in RULES and not self.infinite:  # A blank is the default, not infinity.
            texts = [text.strip() or exact(FIELD[self.field].default) for text in texts]
        values = self._read(instance, texts)
        if self.field == "sizes" and instance.type_count == 1:
            for index in np.flatnonzero(np.isinf(values)).tolist():
                if not texts[index].strip():
                    raise CellError(index, "A job needs a size")
        if self.field == "speeds" and not values.all():
            raise CellError(int(values.argmin()), "The speed must be above 0")
        return values

    def write(self, instance: Instance, changes: Changes, rows: Ints, values: np.ndarray) -> None:
        if self.field in ("activation_costs", "capacities") and len(values) == 1:
            rows = alike_machines(instance, rows)
        column = self._copy(instance, changes)
        cells = column if self.type_index is None else column[:, self.type_index]
        cells[rows] = values

    def _formatter(self, instance: Instance, short: bool) -> Callable[[float], str]:
        return amount if short else exact

    def _read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        return read_numbers(texts, self.infinite)


class Durations(Numbers):
    """Lengths of time, shown and typed in the instance's unit or as h:mm."""

    def _formatter(self, instance: Instance, short: bool) -> Callable[[float], str]:
        style = time_style(instance)
        if not short:
            return style.exact_duration
        return partial(style.duration, unit=False) if style.clock else amount

    def _read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        return read_numbers(texts, self.infinite, time_style(instance).read_durations)


class Moments(Durations):
    """Clock times, once the plan has a start date."""

    def _formatter(self, instance: Instance, short: bool) -> Callable[[float], str]:
        style = time_style(instance)
        show = partial(style.moment, end=self.field != "starts")
        if style.calendar is None:
            show = partial(super()._formatter(instance, short))
        return show if self.planned else lambda value: show(value) if value else ""

    def _read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        read = partial(time_style(instance).read_moments, end=True)
        return np.maximum(read_numbers(texts, self.infinite, read), 0)


class JobMoments(Moments):
    """Releases and due dates. A day is the beginning of a release, and the end of a due date."""

    def _formatter(self, instance: Instance, short: bool) -> Callable[[float], str]:
        style = time_style(instance)
        show = partial(style.moment, unit=False) if short else partial(moment_text, style)
        default = FIELD[self.field].default
        return lambda value: "" if value == default else show(value, end=self.field == "dues")

    def _read(self, instance: Instance, texts: Sequence[str]) -> np.ndarray:
        style = time_style(instance)
        if self.field == "dues":
            return read_numbers(texts, self.infinite, partial(read_signed_moments, style, end=True))
        return np.maximum(read_numbers(texts, self.infinite, style.read_moments), 0)


def on_present_rows(state: State, kind: str, values: np.ndarray | None, missing: Any) -> np.ndarray:
    """A column of the plan, laid out on the rows that there are now."""
    if values is None:
        return np.broadcast_to(missing, row_count(state.instance, kind))
    origin = getattr(state.origins, kind)
    return values if origin is None else np.append(values, missing)[origin]


def _plan_numbers(state: State, field: str) -> np.ndarray:
    plan = state.plan
    kind = "machines" if field == "loads" else "jobs"
    if plan is None or field == "loads":
        return on_present_rows(state, kind, plan.loads if plan else None, np.nan)
    return on_present_rows(state, kind, job_times(plan, field), np.nan)


def shown_instance(column: Column, state: State) -> Instance:
    return state.plan.instance if column.planned and state.plan else state.instance
