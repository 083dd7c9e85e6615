"""What each column of a table is for, as far as its header and its cells show."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from solver_core.files import headers as words
from solver_core.files.choices import Choices
from solver_core.files.headers import Header, squeeze
from solver_core.files.lists.table import Table
from solver_core.files.messages import Question, listed, quoted, suggestion
from solver_core.files.notation import Form, read_text
from solver_core.files.sheet import column_letter
from solver_core.model.errors import InputError


class Role(Enum):
    IGNORED = "Ignore"
    NAME = "Name"
    SIZE = "Size"
    PENALTY = "Penalty"
    PIN = "Pin"
    COUNT = "Count"
    SPEED = "Speed"
    TYPE = "Type"
    COST = "Cost"


JOB_ROLES = (Role.IGNORED, Role.NAME, Role.SIZE, Role.PENALTY, Role.PIN, Role.COUNT)
MACHINE_ROLES = (Role.IGNORED, Role.NAME, Role.SPEED, Role.TYPE, Role.COST, Role.COUNT)


def columns_with(roles: Sequence[Role], role: Role) -> list[int]:
    return [column for column, found in enumerate(roles) if found is role]


@dataclass(frozen=True)
class Guess:
    """With a `question`, the roles are only a proposal for the user to confirm."""

    roles: tuple[Role, ...]
    question: Question | None = None
    other_types: tuple[int, ...] = ()  # sizes on types that no machine has


class _Columns:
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

    def claim_with_word(self, role: Role, vocabulary: tuple[str, ...]) -> None:
        fitting = [k for k in self.free() if self.headers[k].has(vocabulary)]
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


def guess_job_roles(table: Table, choices: Choices, types: Sequence[str] = ()) -> Guess:
    """`types` are the names by which the machines may call for a column of sizes."""
    columns = _Columns(table)
    if choices.name_column is not None:
        columns.claim(Role.NAME, [find_column(table, choices.name_column)])
    sizes = [find_column(table, wanted) for wanted in choices.size_columns]
    sizes = sizes or [k for k in columns.free() if table.headers[k].declared_type]
    by_type = [
        k
        for k in columns.free()
        if not sizes
        and any(map(table.headers[k].names_type, types))
        and (columns.is_numeric(k) or not columns.count(k, Form.UNREADABLE) or k > 0)
    ]
    columns.claim(Role.SIZE, sizes or by_type)
    columns.claim_with_word(Role.PENALTY, words.PENALTY)
    columns.claim_called(Role.PIN, words.PIN)
    columns.claim_called(Role.COUNT, words.COUNT)
    if Role.NAME not in columns.roles:
        columns.claim_called(Role.NAME, words.NAME)
    question = None if sizes or by_type else _claim_size(columns)
    columns.claim_name(words.NAME)
    others = _size_candidates(columns) if by_type else []
    return Guess(tuple(columns.roles), question, tuple(others))


def _size_candidates(columns: _Columns) -> list[int]:
    return [
        k
        for k in columns.free()
        if columns.is_numeric(k)
        and not columns.is_index(k)
        and not columns.headers[k].has(words.NOT_SIZE)
    ]


def _claim_size(columns: _Columns) -> Question | None:
    headers, numeric = columns.headers, _size_candidates(columns)

    def says_size(header: Header) -> bool:
        sized = header.has(words.SIZE) or header.unit or header.clock
        return bool(sized) and not header.measures_other and not header.has(words.NOT_SIZE)

    called = [k for k in columns.free() if says_size(headers[k]) and not columns.is_index(k)]
    # A column that is called the size stays so even if its cells are bad: they get reported.
    called = [k for k in called if columns.quantities(k)] or [k for k in called if not numeric]
    if len(called) == 1 and headers[called[0]].phrase in words.VAGUE_SIZE:
        called = sorted({*called, *numeric})
    timed = [k for k in numeric if 2 * columns.timed(k) > columns.quantities(k)]
    found = called or timed or numeric
    if not found and len(headers) == 1 and not headers[0].text:
        found = [0]
    if len(found) == 1:
        columns.claim(Role.SIZE, found)
        return None
    if not found:
        return Question(
            "No column holds the jobs' sizes"
            + (
                f" (the columns are {listed([h.text for h in headers], 30)})"
                if headers[-1].text
                else ""
            ),
            "roles",
            "If one does, name it with --size-column",
        )
    type_names = [headers[k].type_name for k in found]
    per_type = len(set(type_names)) == len(found) <= 12 and not any(
        not name or words.read_header(name).has(words.SIZE) for name in type_names
    )
    columns.claim(Role.SIZE, found if per_type else found[:1])
    labels = ", ".join(columns.table.label(k) for k in found[:12])
    advice = "Choose one with --size-column"
    if per_type:
        example = ",".join(f"{name}=2" for name in type_names[:3])
        advice += f"; if each is a machine type, say how many there are: --machines {example}"
    return Question(f"Several columns could be the size: {labels}", "roles", advice)


def is_machine_table(table: Table) -> bool:
    def any_has(vocabulary: tuple[str, ...]) -> bool:
        return any(header.has(vocabulary) for header in table.headers)

    phrases = [header.phrase for header in table.headers]
    if any_has(words.SIZE) or any(h.unit for h in table.headers) or {"job", "task"} & set(phrases):
        return any(h.label.lower().startswith("cost:") for h in table.headers)
    return any_has(words.SPEED) or (
        phrases[0] in words.MACHINE and any_has(words.TYPE + words.COST)
    )


def guess_machine_roles(table: Table, job_types: Sequence[str] = ()) -> Guess:
    """A column is a cost if it says so, or if it is called like a column of the job table."""
    columns, headers = _Columns(table), table.headers
    columns.claim(Role.COST, [k for k, header in enumerate(headers) if header.declared_type])
    columns.claim_with_word(Role.SPEED, words.SPEED)
    columns.claim_called(Role.TYPE, words.TYPE)
    columns.claim_called(Role.COUNT, words.COUNT)
    columns.claim_name(words.MACHINE + words.NAME)
    types = ["off", "on", *job_types]
    numeric = _size_candidates(columns)
    for k in columns.free():
        fits = k in numeric or (headers[k].text and not columns.count(k, Form.UNREADABLE))
        is_type = Role.TYPE not in columns.roles and any(map(headers[k].names_type, types))
        if fits and not columns.is_index(k) and (headers[k].has(words.COST) or is_type):
            columns.claim(Role.COST, [k])
    unexplained = [k for k in numeric if columns.roles[k] is Role.IGNORED]
    question = None
    if table.header_index is None:
        columns.claim(Role.SPEED, unexplained[:1])
        texts = [k for k in columns.free() if columns.count(k, Form.UNREADABLE)]
        columns.claim(Role.TYPE, texts[:1])
    if len(unexplained) > 1 and table.header_index is None:
        question = Question("Several columns could be the speed", "roles", "Add a header row")
    elif unexplained and not {Role.SPEED, Role.TYPE, Role.COST} & set(columns.roles):
        question = Question(
            f"Column {table.label(unexplained[0])} may or may not be the machines' speed",
            "roles",
            'Call it "speed", or add a column of that name',
        )
    return Guess(tuple(columns.roles), question)
