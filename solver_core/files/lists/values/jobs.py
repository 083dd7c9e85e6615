"""The values of a job table."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver_core.base.arrays import TEXT, Floats, Ints, Texts
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import counted
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import column_letter
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.lists.roles.role import Guess, Role, rule_roles
from solver_core.files.lists.values.account import notes_on, summary_of
from solver_core.files.lists.values.job_rules import read_rules
from solver_core.files.lists.values.long_form import LongForm
from solver_core.files.lists.values.reading import LARGEST_COUNT, Reading, taken
from solver_core.files.lists.values.sizes import (
    check_some_size,
    find_unit,
    read_times,
    size_cells,
    size_columns,
    span_cells,
)
from solver_core.files.lists.values.unit_column import apply_units, seconds_in
from solver_core.files.questions import Note, Topic
from solver_core.files.vocabulary.headers import Header
from solver_core.model.fields import Content, Field, Owner
from solver_core.units.quantities import Quantities

_PLAINLY_PENALTY = ("penalty", "penalties", "rejection penalty", "rejection cost")


@dataclass(frozen=True)
class JobList:
    """Jobs that are read but have no machines yet. `headers` are those of the size columns."""

    sizes: Floats  # jobs x columns
    headers: tuple[Header, ...]
    fields: dict[str, Any] = field(default_factory=dict)  # further arguments of `Instance`
    time_unit: str = ""
    plain_unit: str = ""  # of a number without one; durations may have made `time_unit` seconds
    demand_bytes: float | None = None  # the unit of the demands, if it is one of memory
    notes: tuple[str, ...] = ()
    summary: str = ""


def header_for_type(name: str) -> Header:
    """The header under which an export writes the sizes on this type."""
    return Header(f"Size: {name}", f"Size: {name}")


class JobReading(Reading):
    """A job table read under its roles: sizes in one unit, and the columns of rules."""

    def __init__(
        self, guess: Guess, choices: Choices, fleet: Fleet | None, progress: Progress
    ) -> None:
        self._size_columns = size_columns(guess.roles)
        self._in_bytes = False
        super().__init__(guess, choices, progress)
        if (column := self.column(Role.UNIT)) is not None:
            apply_units(self, column, self._size_columns)
        self.time_unit = "bytes" if self._in_bytes else find_unit(self, self._size_columns)
        self._sizes = {k: read_times(self, k, self.time_unit) for k in self._size_columns}
        self._long_form = LongForm(self, self._sizes) if Role.MACHINE in self.roles else None
        if self._long_form is None:
            check_some_size(self, self._sizes, guess.other_types)
        self._fields = read_rules(self, fleet, progress.part(1, 1))
        self._demand_bytes: float | None = None
        for role, rule in rule_roles(Owner.JOB, Content.NUMBER).items():
            if (column := self.column(role)) is not None:
                self._fields[rule.name] = self._rule_numbers(rule, column)

    def _rule_numbers(self, rule: Field, column: int) -> Floats:
        phrase = self.table.headers[column].phrase
        if rule.name == "demands":
            demands, self._demand_bytes = self.resource(column)
            # A blank "Demand" is that of the instance file; blank memory is none.
            return np.where(np.isinf(demands), phrase == "demand", demands)
        if rule.name == "penalties" and phrase not in _PLAINLY_PENALTY:
            text = f"Column {self.table.label(column)} was read as the price of leaving a job out."
            self.remarks.append(Note(Topic.ROLE, text))
        has_durations = (self.cells[column].timed & self.kept).any()
        if self.time_unit and (rule.is_time or has_durations):
            values = read_times(self, column, self.time_unit)
        else:
            values = self.amounts(column)
        return np.where(np.isinf(values), rule.default, values)

    def _read_cells(self, column: int, progress: Progress) -> Quantities:
        if column not in self._size_columns:
            return self.sheet.quantities(column, progress)
        if self.roles[column] is Role.START:
            return span_cells(self.sheet, column, self.roles.index(Role.STOP), progress)
        cells, in_bytes = size_cells(self.table, column, progress)
        self._in_bytes |= in_bytes
        return cells

    def _in_one_unit(self, values: Floats) -> Floats:
        if Role.UNIT not in self.roles:
            return values
        seconds = seconds_in(self.texts(Role.UNIT))
        is_mixed = len(np.unique(seconds[seconds > 0])) > 1
        with np.errstate(over="ignore"):
            return values * np.where((seconds > 0) & is_mixed, seconds, 1)

    @property
    def size_headers(self) -> tuple[Header, ...]:
        """With the letter for a column that has none."""
        if self._long_form is not None:
            return tuple(map(header_for_type, self._long_form.type_names))
        headers = self.table.headers
        return tuple(
            headers[k] if headers[k].text else Header(column_letter(k), column_letter(k))
            for k in self._size_columns
        )

    @property
    def entries(self) -> int:
        """How many jobs there are; in the long form, several rows make one."""
        if self._long_form is None:
            return super().entries
        rows = self._long_form.first_rows(np.flatnonzero(self.kept & ~self.unreadable))
        return int(self.counts[rows].clip(max=LARGEST_COUNT).sum())

    def outline(self) -> JobList:
        """The list without its rows, to see whether it fits some machines."""
        headers = self.size_headers
        units = (self.table.headers[k].unit for k in self._size_columns)
        if not (headers and self._sizes):
            raise InputError("No column is marked as the size")
        if self._long_form is not None and len(self._sizes) > 1:
            raise InputError("With a column that says what a size is on, mark only one as the size")
        if len({header.type_name for header in headers}) < len(headers):
            raise InputError("Several size columns stand for the same type: mark only one")
        return JobList(
            np.zeros((0, len(headers))),
            headers,
            {name: values[:0] for name, values in self._fields.items()},
            self.time_unit,
            next(filter(None, units), "" if self.time_unit == "s" else self.time_unit),
            self._demand_bytes,
        )

    def job_list(self) -> JobList:
        """The jobs, with counted rows repeated. The first unreadable cell raises."""
        rows = self.rows()
        outline = self.outline()
        check_counts(self.entries, 0, len(outline.headers))
        notes = [*notes_on(self), *self._remark_on_unnamed(rows)]
        if not len(rows):
            notes.append("The list holds no jobs.")
        sizes = np.column_stack([sizes[rows] for sizes in self._sizes.values()])
        if self._long_form is not None:
            rows, sizes = (
                self._long_form.first_rows(rows),
                self._long_form.matrix(rows, sizes[:, 0]),
            )
        if (column := self.column(Role.COUNT)) is not None and self.entries > len(rows):
            text = (
                f"{counted(len(rows), 'row')} became {self.entries:,} jobs, each of its row's size"
            )
            notes.append(
                Note(Topic.ROLE, f"Column {self.table.label(column)} repeats the rows: {text}.")
            )
            counts = self.counts[rows].astype(np.int64)
            rows, sizes = np.repeat(rows, counts), np.repeat(sizes, counts, axis=0)
        fields = {name: values[rows] for name, values in self._fields.items()}
        fields |= {"job_names": self._names(rows), "job_columns": self.own_columns(rows)}
        unit = f"in {self.time_unit}" if self.time_unit else ""
        if any(self.cells[k].timed[rows].any() for k in self._size_columns):
            unit = f"as durations, counted {unit}"
        summary = summary_of(self, "job", unit)
        return replace(outline, sizes=sizes, fields=fields, notes=tuple(notes), summary=summary)

    def _remark_on_unnamed(self, rows: Ints) -> list[str]:
        """Among named rows, one without a name is often the sum of a group."""
        if (column := self.column(Role.NAME)) is None or self.table.is_exported:
            return []
        unnamed = rows[(self.sheet.columns[column] == "")[rows]]
        if not 0 < len(unnamed) < len(rows):
            return []
        more = f" and {counted(len(unnamed) - 1, 'more row')}" * (len(unnamed) > 1)
        return [f"{self.table.place(int(unnamed[0]))}{more}: kept as a job, though it has no name."]

    def _names(self, rows: Ints) -> Texts:
        names = taken(self.texts(Role.NAME), rows)
        for part in SILENT.slices(len(rows)):
            unnamed = np.flatnonzero(names[part] == "") + part.start
            names[unnamed] = np.strings.add("Job ", (unnamed + 1).astype(TEXT))
        names.flags.writeable = False  # So that the instance shares it.
        return names
