"""What a column can be for, and what its header and cells show."""

import re
from collections.abc import Sequence
from enum import Enum

from solver_core.files import headers as words
from solver_core.files.headers import squeeze
from solver_core.files.lists.table import Table
from solver_core.files.messages import listed, quoted, suggestion
from solver_core.files.notation import Form, read_text
from solver_core.files.sheet import column_letter
from solver_core.model.errors import InputError


class Role(Enum):
    IGNORED = "Ignore"
    NAME = "Name"
    SIZE = "Size"
    UNIT = "Unit"
    PENALTY = "Penalty"
    PIN = "Pin"
    COUNT = "Count"
    SPEED = "Speed"
    TYPE = "Type"
    COST = "Cost"


JOB_ROLES = (Role.IGNORED, Role.NAME, Role.SIZE, Role.UNIT, Role.PENALTY, Role.PIN, Role.COUNT)
MACHINE_ROLES = (Role.IGNORED, Role.NAME, Role.SPEED, Role.TYPE, Role.COST, Role.COUNT)


def columns_with(roles: Sequence[Role], role: Role) -> list[int]:
    return [column for column, found in enumerate(roles) if found is role]


class Columns:
    """A sample of each column, and the roles that are given out so far."""

    def __init__(self, table: Table) -> None:
        self.table, self.headers = table, table.headers
        self.roles = [Role.IGNORED] * len(self.headers)
        self.samples = [table.sample(column) for column in range(len(self.headers))]
        self._forms = [[read_text(text)[0] for text in sample] for sample in self.samples]

    def free(self) -> list[int]:
        return columns_with(self.roles, Role.IGNORED)

    def count(self, column: int, *forms: Form) -> int:
        return sum(form in forms for form in self._forms[column])

    def timed(self, column: int) -> int:
        return self.count(column, Form.DURATION, Form.SHORT_CLOCK)

    def quantities(self, column: int) -> int:
        return self.timed(column) + self.count(column, Form.NUMBER, Form.MARKED)

    def is_numeric(self, column: int) -> bool:
        return self.quantities(column) >= max(1, self.count(column, Form.UNREADABLE))

    def is_index(self, column: int) -> bool:
        header = self.headers[column]
        last_word = header.phrase.rpartition(" ")[2]
        if {last_word, header.phrase.split(" ")[0]} & set(words.IDENTIFIER):
            return not header.has(words.SIZE)
        if last_word in words.NAME or last_word in words.MACHINE:
            return not header.has(words.SIZE) or header.phrase == "work order"
        if any(map(any, self.samples[:column])):
            return False
        cells = [text.rstrip(".)") for text in self.samples[column][:50] if text[:1].isdigit()]
        counts_up = any(cells == [str(k + one) for k in range(len(cells))] for one in (0, 1))
        others = any(self.is_numeric(k) for k in range(column + 1, len(self.headers)))
        if header.text:
            return others and counts_up and len(cells) > 3 and not header.has(words.SIZE)
        return others and (counts_up or self.table.header_index is not None)

    def claim(self, role: Role, columns: Sequence[int]) -> None:
        for column in columns:
            self.roles[column] = role

    def claim_called(self, role: Role, phrases: tuple[str, ...]) -> None:
        """Give the role to the column whose header comes first among these phrases."""
        called = [k for k in self.free() if self.headers[k].phrase in phrases]
        called.sort(key=lambda k: phrases.index(self.headers[k].phrase))
        self.claim(role, called[:1])

    def claim_with_word(
        self, role: Role, vocabulary: tuple[str, ...], unless: tuple[str, ...] = ()
    ) -> None:
        fitting = [k for k in self.free() if self.headers[k].has(vocabulary)]
        fitting = [k for k in fitting if not self.headers[k].has(unless)]
        fitting = [k for k in fitting if self.is_numeric(k) or not self.count(k, Form.UNREADABLE)]
        self.claim_called(role, vocabulary)
        if role not in self.roles:
            self.claim(role, [k for k in fitting if not self.headers[k].declared_type][:1])

    def claim_name(self, vocabulary: tuple[str, ...]) -> None:
        if Role.NAME in self.roles:
            return
        self.claim_called(Role.NAME, vocabulary)
        if Role.NAME in self.roles:
            return
        texts = [k for k in self.free() if self.count(k, Form.UNREADABLE) > self.quantities(k)]
        texts = [k for k in texts if not self.headers[k].has((*words.NOT_SIZE, *words.TYPE))]
        texts.sort(
            key=lambda k: (
                not self.headers[k].has(vocabulary),
                not any(re.search(r"[^\W\d_]{2}|^\D", text) for text in self.samples[k]),
                -len(set(self.samples[k])),
            )
        )
        numbered = [k for k in self.free() if self.headers[k].text and self.is_index(k)]
        self.claim(Role.NAME, [*texts, *numbered][:1])


def find_column(table: Table, wanted: str) -> int:
    """A column by its header, its letter or its number from 1."""
    texts = [header.text for header in table.headers]
    for spell in (
        lambda k: texts[k] == wanted,
        lambda k: squeeze(wanted) in (squeeze(texts[k]), squeeze(table.headers[k].label)),
        lambda k: wanted.upper() in (column_letter(k), str(k + 1)),
    ):
        found = [k for k in range(len(texts)) if spell(k)]
        if len(found) > 1:
            letters = " and ".join(map(column_letter, found[:5]))
            raise InputError(f"Columns {letters} are all called {quoted(wanted)}: give the letter")
        if found:
            return found[0]
    names = [text or column_letter(k) for k, text in enumerate(texts)]
    hint = suggestion(wanted, names) or f" (the columns are {listed(names, 30)})"
    raise InputError(f"There is no column {quoted(wanted)}{hint}")
