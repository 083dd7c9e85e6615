"""The values of a machine table or a price list."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_TYPES, check_counts
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import listed, squeeze
from solver_core.files.choices import Choices
from solver_core.files.lists.roles.fleet import Fleet, check_machine_count, fixed_types, grouped
from solver_core.files.lists.roles.machine_roles import demand_for, says_price
from solver_core.files.lists.roles.role import Guess, Role, columns_with, role_of
from solver_core.files.lists.values.account import notes_on, summary_of
from solver_core.files.lists.values.reading import Reading
from solver_core.files.vocabulary import words
from solver_core.files.vocabulary.headers import Header
from solver_core.units.conversion import convert
from solver_core.units.notation import Form, share_in

_LEAST_PERCENT = 10  # Under "Speed (%)", smaller numbers are a spreadsheet's fractions.


def machine_reading(
    guess: Guess, job_headers: Sequence[Header], decimal: str | None
) -> "MachineReading":
    """The machines may come from another hand than the jobs: their own cells speak first."""
    reading = MachineReading(guess, Choices(), job_headers, SILENT)
    if reading.problem() is not None and decimal is not None:
        reading = MachineReading(guess, Choices(decimal=decimal), job_headers, SILENT)
    return reading


class MachineReading(Reading):
    """A machine table or a price list read under its roles."""

    def __init__(
        self, guess: Guess, choices: Choices, job_headers: Sequence[Header], progress: Progress
    ) -> None:
        check_counts(0, len(guess.table.sheet) // 2)  # Far past the limit, stop at once.
        super().__init__(guess, choices, progress)
        self._job_headers = job_headers
        self._speeds = np.ones(len(self.sheet))
        for column in columns_with(self.roles, Role.SPEED, Role.SLOWDOWN):
            factors = self._factors(column)
            with np.errstate(all="ignore"):
                self._speeds *= factors if self.roles[column] is Role.SPEED else 1 / factors
        self._costs = {k: self.amounts(k) for k in columns_with(self.roles, Role.COST)}
        self._fields: dict[str, Floats] = {}
        self._traits: dict[str, Any] = {}
        for column in columns_with(self.roles, role_of("busy_until")):
            self._read_busy_times(column)
        for column in columns_with(self.roles, Role.MAX_JOBS, role_of("capacities"))[:1]:
            self._read_capacities(column)
        for column in columns_with(self.roles, Role.TYPE):
            self.fault(column, self.sheet.columns[column] == "", "names no type")
        for column in columns_with(self.roles, Role.NAME):
            names = self.sheet.columns[column]
            rows = np.flatnonzero(self.kept & (names != ""))
            check_counts(0, len(rows))
            repeated = np.zeros(len(self.sheet), np.bool_)
            repeated[np.delete(rows, np.unique(names[rows], return_index=True)[1])] = True
            self.fault(column, repeated, "is the name of another machine too")

    def _factors(self, column: int) -> Floats:
        marked = self.scaled(column, share_in)
        factors = self.amounts(column)
        in_percent = marked.any() or "%" in self.table.headers[column].text
        if in_percent and (factors[self.kept & ~marked] >= _LEAST_PERCENT).any():
            factors[~marked] /= 100
        cause = "is no speed: every machine needs one above 0"
        self.fault(column, (factors == 0) | np.isinf(factors), cause)
        return factors

    def _read_busy_times(self, column: int) -> None:
        header, cells = self.table.headers[column], self.cells[column]
        times = self.amounts(column, durations=True)
        times[np.isinf(times)] = 0
        timed = cells.timed & self.kept
        is_in_minutes = (header.clock or self.choices.clock) == "m:ss" or header.unit == "s"
        times[cells.forms == Form.SHORT_CLOCK] *= 1 if is_in_minutes else 60
        unit = header.unit or ("s" if timed.any() else "")
        if timed.any():
            times[timed] = convert(times[timed], "s", unit)
            if not header.unit:
                self.fault(column, ~timed & (times > 0), "has no unit, while others are durations")
            if any(":" in text for text in self.sheet.columns[column][timed].tolist()):
                label = self.table.label(column)
                self.remarks.append(f"The times in {label} count from the start of the plan.")
        self._fields["busy_until"] = times
        self._traits["busy_unit"] = unit

    def _read_capacities(self, column: int) -> None:
        capacities, unit = self.resource(column)
        self._fields["capacities"] = capacities
        if self.roles[column] is Role.MAX_JOBS:
            self.fault(column, capacities > np.floor(capacities), "is not a whole number")
            self._traits["counts_jobs"] = True
        else:
            demand = demand_for(self.table.headers[column], self._job_headers)
            self._traits |= {"demand_header": demand and demand.text, "capacity_bytes": unit}

    def fleet(self) -> Fleet:
        """The machines, with counted rows repeated. The first unreadable cell raises."""
        rows = self.rows()
        check_machine_count(self.entries)
        if {Role.MAX_JOBS, role_of("capacities")} <= set(self.roles):
            raise InputError("A machine has either a capacity or a number of jobs, not both")
        rows = np.repeat(rows, self.counts[rows].astype(np.int64))
        given, kinds = self.texts(Role.NAME)[rows].tolist(), self.texts(Role.TYPE)[rows].tolist()
        is_price_list = self._is_price_list(given, kinds)
        if is_price_list and Role.TYPE not in self.roles:
            kinds = given
        types, costs = self._types_and_costs(rows, kinds, is_price_list)
        names = []
        copies = Counter[str]()
        for i, (name, kind, count) in enumerate(zip(given, kinds, self.counts[rows], strict=True)):
            if stem := name or kind:
                copies[stem] += 1
                names.append(name if name and count == 1 else f"{stem}-{copies[stem]}")
            else:
                names.append(f"Machine {i + 1}")
        fields: dict[str, Any] = {name: values[rows] for name, values in self._fields.items()}
        summary = summary_of(self, "priced type" if is_price_list else "machine")
        return Fleet(
            tuple(names),
            self._speeds[rows],
            types,
            costs,
            fields=fields | {"machine_columns": self.own_columns(rows)},
            is_price_list=is_price_list,
            groups=grouped(given, kinds),
            headers=self.table.headers,
            notes=tuple(notes_on(self)),
            summary=summary + f" ({listed(names, 3)})" * (self.table.header_index is None),
            **self._traits,
        )

    def _is_price_list(self, names: list[str], kinds: list[str]) -> bool:
        """One price for each of several types, and nothing that tells of single machines."""
        headers = self.table.headers
        roles = set(self.roles)
        prices = [headers[k] for k in self._costs]
        if (
            len(prices) != 1
            or prices[0].declared_type
            or roles & {Role.COUNT, role_of("busy_until")}
        ):
            return False
        if Role.TYPE in roles:
            return Role.NAME not in roles and len(set(map(squeeze, kinds))) == len(kinds)
        if Role.NAME not in roles or not says_price(prices[0]) or not all(names):
            return False
        of_machines = headers[self.roles.index(Role.NAME)].has(words.MACHINE)
        are_types = any(h.names_type(name) for h in self._job_headers for name in names[:MAX_TYPES])
        return are_types and not (of_machines and prices[0].phrase.startswith(("cost", "kosten")))

    def _types_and_costs(
        self, rows: Ints, kinds: list[str], is_price_list: bool
    ) -> tuple[tuple[str, ...], Floats]:
        costs = np.column_stack([c[rows] for c in self._costs.values()] or [np.zeros(len(rows))])
        headers = [self.table.headers[k] for k in self._costs]
        if not any(kinds):
            is_plain = [not h.declared_type and self._is_plain_price(h) for h in headers]
            if is_plain in ([], [True]):
                return (), np.where(np.isinf(costs), 0, costs)
            return tuple(header.type_name for header in headers), costs
        if len(headers) > 1:
            raise InputError("A machine table has either a type or a cost per type, not both")
        spellings = {squeeze(name): name for name in reversed(kinds)}
        places = {key: t for t, key in enumerate(dict.fromkeys(map(squeeze, kinds)))}
        check_counts(0, len(rows), len(places))
        numbers = np.array([places[squeeze(name)] for name in kinds], np.int64)
        own_costs = costs[:, 0]
        if np.isinf(own_costs).any() and is_price_list:
            raise InputError(f"The type {listed([kinds[own_costs.argmax()]])} has no price")
        own_costs[np.isinf(own_costs)] = 0
        return tuple(spellings[key] for key in places), fixed_types(numbers, len(places), own_costs)

    def _is_plain_price(self, header: Header) -> bool:
        """Tell "Price per hour" from "Cost GPU", which names a type."""
        is_type = any(h.text and header.names_type(h.type_name) for h in self._job_headers)
        is_off_or_on = header.type_name.lower() in ("off", "on")
        return header.phrase in words.PRICE or (
            says_price(header) and not (is_type or is_off_or_on)
        )
