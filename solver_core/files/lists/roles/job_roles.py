"""The roles of the columns of a job table."""

import re
from collections.abc import Mapping
from functools import partial

import numpy as np

from solver_core.base.limits import MAX_TYPES
from solver_core.base.text import fold, squeeze
from solver_core.files.lists.layout.table import Table
from solver_core.files.lists.roles.evidence import Column, Columns, mostly
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.lists.roles.machine_names import MachineNames
from solver_core.files.lists.roles.role import Guess, Role, role_of, rule_roles
from solver_core.files.lists.roles.size_choice import (
    Claim,
    ask_about_rival,
    choose_size,
    claim_of,
    holds_units,
)
from solver_core.files.questions import Note, Question, Topic
from solver_core.files.vocabulary import words
from solver_core.model.fields import Owner

_MOST_ROWS_TO_MULTIPLY = 10_000
_LAST_ROWS = 8
_LEAST_ROWS_PER_JOB = 1.5  # in the long form


def guess_job_roles(table: Table, given: Mapping[int, Role], fleet: Fleet | None = None) -> Guess:
    """`given` are the user's own choices. The machines' names help to tell the other columns."""
    columns = Columns(table, given)
    columns.claim(Role.SIZE, [] if _has_size(columns) else columns.free(_declares_type))
    by_type = [] if _has_size(columns) or fleet is None else _named_for_types(columns, fleet)
    columns.claim(Role.SIZE, by_type)
    _claim_by_header(columns, fleet)
    question = None
    if by_type:
        question = ask_about_rival(columns)
    elif not _has_size(columns):
        question = choose_size(columns)
    _claim_unit(columns)
    if Role.COUNT not in given.values():
        doubt = _settle_count(columns)
        question = question or doubt
    names = MachineNames(fleet) if fleet else None
    machine_columns = columns.free(lambda c: names and _names_machines(c, names))
    columns.claim(Role.KEPT, machine_columns)  # Whatever they are, they name no job.
    columns.claim_name(words.NAME)
    for column in machine_columns:
        column.role = None
    question = _claim_long_form(columns, fleet) or question
    for column in columns.free(machine_columns.__contains__):
        assert names is not None
        _claim_by_machine_names(columns, column, names)
    others = columns.free(lambda c: by_type and claim_of(columns, c))
    return columns.guess(question, others)


def _has_size(columns: Columns) -> bool:
    return bool(columns.holding(Role.SIZE) or columns.holding(Role.START))


def _declares_type(column: Column) -> bool:
    return column.header.declared_type is not None


def _named_for_types(columns: Columns, fleet: Fleet) -> list[Column]:
    types = fleet.types or fleet.names[:MAX_TYPES]
    return columns.free(
        lambda c: any(map(c.header.names_type, types)) and (c.is_numeric_or_empty or c.index > 0)
    )


def _claim_by_header(columns: Columns, fleet: Fleet | None) -> None:
    def is_label(column: Column) -> bool:
        """As "Separate machines" is, and "Separate invoice" is not."""
        rule = words.APART + words.TOGETHER + words.NEGATION + words.MACHINE + words.AROUND_A_RULE
        is_measure = column.is_numeric and not column.is_whole
        return not is_measure and (
            "keep" in column.header.phrase or not rule.strip_from(column.header.phrase)
        )

    def says_allowed(column: Column) -> bool:
        is_worded = column.says(words.ALLOWED) and column.says(words.MACHINE) and column.is_text
        # A few cells under "Runs on" are limits, even if each of them is mistyped.
        is_named = fleet is not None and fleet.names[:1] != ("Machine 1",)
        is_sparse = column.is_text and not mostly(column.cells)
        is_hinted = is_named and is_sparse and column.header.phrase in words.RUNS_ON
        is_limit = column.says(words.ONLY_ON) or is_worded or is_hinted
        return is_limit and not column.says(words.NEGATION + words.CURRENT + words.FIXED)

    def says_apart(column: Column) -> bool:
        return column.says(words.APART) or (
            column.says(words.TOGETHER) and column.says(words.NEGATION)
        )

    claim = columns.claim_first
    claim(role_of("penalties"), lambda c: c.header.phrase in words.PENALTY)
    claim(
        role_of("penalties"),
        lambda c: c.says(words.PENALTY) and not c.says(words.NOT_PENALTY) and c.is_numeric_or_empty,
    )
    claim(role_of("pins"), lambda c: c.header.phrase in words.PIN)
    claim(role_of("only_on"), says_allowed)
    claim(
        Role.NOT_ON, lambda c: re.fullmatch(r"(?:can ?not|can t|must not) run on", c.header.phrase)
    )
    claim(
        role_of("homes"), lambda c: c.header.phrase in words.HOME and fleet and _fits_home(c, fleet)
    )
    claim(role_of("apart"), lambda c: says_apart(c) and is_label(c))
    claim(role_of("together"), lambda c: c.says(words.TOGETHER) and is_label(c))
    claim(role_of("demands"), lambda c: fleet and c.header.text == fleet.demand_header)
    if columns.table.is_exported:
        for role in rule_roles(Owner.JOB).keys() - {role_of("homes")}:
            claim(role, partial(_has_title, role))
    claim(
        Role.COUNT, lambda c: c.header.phrase in words.PIECES + words.HOW_MANY and not c.header.unit
    )
    if sum(column.is_numeric for column in columns.all) > 1:
        claim(Role.COUNT, lambda c: columns.is_count(c, words.COUNTABLE))


def _has_title(role: Role, column: Column) -> bool:
    return column.header.label == role.value


def _fits_home(column: Column, fleet: Fleet) -> bool:
    """A home is only a preference, so one among other machines than these is merely kept."""
    names = MachineNames(fleet)
    return any(names.one(text) is not None for text in column.filled)


def _claim_unit(columns: Columns) -> None:
    beside = {size.index + side for size in columns.holding(Role.SIZE) for side in (-1, 1)}
    columns.claim_first(
        Role.UNIT, lambda c: holds_units(c) and (c.says(words.UNIT) or c.index in beside)
    )


def _settle_count(columns: Columns) -> Question | None:
    """The size's header and the sums tell whether a size is that of one piece."""
    sizes = columns.holding(Role.SIZE)
    if not sizes or any(size.says(words.TOTAL) for size in sizes):
        # A total time covers all of a row's pieces: repeating the row would count it again.
        columns.claim(Role.KEPT, columns.holding(Role.COUNT) if _has_size(columns) else [])
        return None
    size = sizes[0]
    phrase = fold(sizes[0].header.label.replace("/", " per "))
    wholes = columns.free(lambda c: c.is_whole and not c.says(words.NOT_SIZE + words.NOT_COUNT))
    columns.claim_first(Role.COUNT, lambda c: c in wholes and _multiplies(columns, c, size))
    if columns.holding(Role.COUNT) or not words.EACH.occur_in(phrase):
        return columns.ask_about_count(words.AMOUNT_OR_MONEY)
    piece = re.search(r"\b(?:per|pro|je|par|por) (\w{3,})", phrase)
    for column in wholes:
        is_piece = piece and piece[1] in column.header.phrase and not column.is_called_id
        is_amount = column.header.phrase in words.MAYBE_COUNT and not column.is_serial
        if column.index > 0 and (is_amount or is_piece):
            column.role = Role.COUNT
            return None
    for column in wholes:
        if claim_of(columns, column) is Claim.OPEN and not column.says(words.PRICE):
            cause = (
                f"{size.label} is the size of one piece, and {column.label} may count the pieces"
            )
            return Question(Topic.ROLE, cause, [column.header.text])
    return None


def _multiplies(columns: Columns, count: Column, size: Column) -> bool:
    """Tell whether a total below is the sum of count times size."""
    table = columns.table
    if len(table.sheet) > _MOST_ROWS_TO_MULTIPLY or (count.numbers == 1).all():
        return False
    cells = [table.sheet.quantities(column.index)[table.start :] for column in (count, size)]
    counts, sizes = (c.values(c.evident_mark()) for c in cells)
    with np.errstate(over="ignore", invalid="ignore"):
        products = np.nan_to_num(counts * sizes, posinf=0)
        matches = np.isclose(sizes[3:], products.cumsum()[2:-1], rtol=1e-9) & (sizes[3:] > 0)
    return bool(matches[-_LAST_ROWS:].any()) and not columns.is_index(count)


def _names_machines(column: Column, names: MachineNames) -> bool:
    cells = [text for text in column.filled if not names.is_anywhere(text)]
    is_first_text = column.index == 0 or column.header.phrase in words.NAME
    return not is_first_text and mostly(names.are_named_in(text) for text in cells)


def _claim_by_machine_names(columns: Columns, column: Column, names: MachineNames) -> None:
    """A choice or a blank shows a limit; one machine for every job shows where it is now."""
    is_single = all(names.one(text) is not None for text in column.filled)
    has_choice = any(len(names.several(text) or ()) > 1 for text in column.filled)
    has_gaps = not mostly(column.cells) or any(map(names.is_anywhere, column.filled))
    if column.says(words.NEGATION):
        role = Role.NOT_ON
    elif column.says(words.FIXED) and not has_choice:
        role = role_of("pins")
    elif column.says(words.CURRENT) or not (has_choice or has_gaps or column.says(words.ALLOWED)):
        role = role_of("homes") if is_single else Role.KEPT
    else:
        role = role_of("only_on")
    if role is not Role.KEPT and not columns.holding(role):
        column.role = role
        text = f'Column {column.label} names machines, and was read as "{role.value}".'
        columns.notes.append(Note(Topic.ROLE, text))


def _claim_long_form(columns: Columns, fleet: Fleet | None) -> Question | None:
    """In `Job,Machine,Time`, a job has a row for each machine or type that it can run on."""
    names, sizes = columns.holding(Role.NAME), columns.holding(Role.SIZE)
    if len(sizes) != 1 or not names or columns.holding(Role.MACHINE):
        return None
    known = set(map(squeeze, (*fleet.types, *fleet.names))) if fleet else set()
    sheet = columns.table.sheet
    body = slice(columns.table.start, None)
    for column in columns.free(lambda c: c.is_text and c.distinct_share < 1):
        is_known = not known.isdisjoint(map(squeeze, column.filled))
        if not (is_known or column.header.phrase in words.MACHINE):
            continue
        head = (sheet.columns[c.index][body][:_MOST_ROWS_TO_MULTIPLY] for c in (names[0], column))
        pairs = [
            pair for pair in zip(*(texts.tolist() for texts in head), strict=True) if all(pair)
        ]
        jobs, machines = ({pair[side] for pair in pairs} for side in (0, 1))
        if len(machines) > 1 and len(set(pairs)) == len(pairs) >= _LEAST_ROWS_PER_JOB * len(jobs):
            column.role = Role.MACHINE
            if fleet and not is_known:
                cause = f"Each job has a size for several values of {column.label}"
                return Question(Topic.MACHINES_PER_TYPE, cause, sorted(machines))
    return None
