"""The one reader for every format."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_MACHINES
from solver_core.base.progress import SILENT, OnProgress, Progress, Stop
from solver_core.base.text import counted, quoted
from solver_core.files.choices import Choices
from solver_core.files.detect import read_content, title_of
from solver_core.files.formats.sheet import Sheet
from solver_core.files.lists.assemble import assemble
from solver_core.files.lists.layout.machine_table import find_machine_table
from solver_core.files.lists.layout.table import Table, find_table
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.lists.roles.job_roles import guess_job_roles
from solver_core.files.lists.roles.machine_roles import guess_machine_roles, is_machine_table
from solver_core.files.lists.roles.role import Role, chosen_for_jobs, chosen_for_machines
from solver_core.files.lists.roles.sheets import (
    job_sheet,
    machine_sheet,
    unused_sheets_note,
    without_side_tables,
)
from solver_core.files.lists.values.job_rules import machines_named_in
from solver_core.files.lists.values.jobs import JobReading
from solver_core.files.lists.values.machines import machine_reading
from solver_core.files.overrides import deadline_in, fitted, with_deadline, with_max_jobs
from solver_core.files.questions import Note, Question, Topic, about
from solver_core.files.storage.atomic import StrPath
from solver_core.files.storage.source import read_bytes
from solver_core.files.vocabulary.headers import Header
from solver_core.model.arguments import by_name, checked, label, number, one_or_many, whole_number
from solver_core.model.loaded import Loaded

Machines = int | Mapping[str, int] | StrPath


@checked(
    path=str | os.PathLike, budget=number, max_jobs=whole_number, totals=int | np.bool_,
    machines=lambda m, name: by_name(m, name, whole_number) if hasattr(m, "items") else m,
    name_column=lambda column, _: label(column),
    size_column=lambda columns, _: list(map(label, one_or_many(columns))),
    columns=lambda roles, name: by_name(roles, name, lambda role, _: label(role)),
    decimal=str, clock=str, sheet=str, encoding=str, on_progress=Callable, stop=Stop,
)  # fmt: skip
def read(
    path: StrPath,
    *,
    machines: Machines | None = None,
    budget: float | None = None,
    deadline: float | timedelta | str | None = None,
    max_jobs: int | None = None,
    name_column: str | None = None,
    size_column: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    totals: bool | None = None,
    decimal: str | None = None,
    clock: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Loaded:
    """Read an instance file, a job list, a tool's timings or a benchmark file.

    Args:
        path: Its format is told by its content.
        machines: For a list: a number, a number per type, or the path of a machine table or a
            price list. Without it, a `deadline` asks for the fewest machines.
        budget: The limit on the activation costs of a machine table.
        deadline: A number in the list's unit, a timedelta, or a duration such as "90 min".
        max_jobs: The most jobs on one machine.
        name_column: A column by its header, its letter or its number from 1.
        size_column: The same, or a list of them for a size per type.
        columns: The roles of columns, as in `{"Group": "together", "C": "ignore"}`.
        totals: Whether rows that may be totals are left out.
        decimal: The decimal mark, "." or ",".
        clock: What 1:30 means, "h:mm" or "m:ss".
        sheet: The sheet of a workbook, or the key in JSON, that holds the jobs.
        encoding: The code page of text that is not Unicode.
        on_progress: Gets the fraction done.
        stop: A `threading.Event` that cancels the reading.

    Raises:
        InputError: The file is unreadable, or ambiguous in a way that a keyword settles.
        Cancelled: `stop` was set.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("jobs.csv").write_text("job,time\\ncut,1h\\nweld,45 min")
        >>> instance = read("jobs.csv", machines=2).instance
        >>> instance.sizes.tolist(), instance.time_unit
        ([[3600.0], [2700.0]], 's')
    """
    if decimal not in (None, ".", ",") or clock not in (None, "h:mm", "m:ss"):
        raise InputError('decimal must be "." or ",", and clock "h:mm" or "m:ss"')
    choices = Choices(
        encoding=encoding,
        sheet=sheet,
        name_column=name_column,
        size_columns=tuple(size_column or ()),
        roles=dict(columns or {}),
        totals=totals,
        decimal=decimal,
        clock=clock,
    )
    progress = Progress(on_progress, stop)
    with about(path):
        content = read_content(read_bytes(path), os.fspath(path), choices, progress.part(0, 0.7))
        if isinstance(content, Loaded):
            loaded = _with_flags(content, machines, budget)
            lacks_machines = False
        else:
            title = title_of(os.fspath(path))
            part = progress.part(0.7, 1)
            loaded, lacks_machines = _read_list(
                content, title, choices, machines, budget, deadline is not None, part
            )
        if max_jobs is not None:
            loaded = with_max_jobs(loaded, max_jobs)
        if deadline is not None:
            limit = deadline_in(loaded.instance, deadline, clock)
            loaded = with_deadline(loaded, limit, lacks_machines)
        loaded = fitted(loaded)  # The file may have been edited by hand.
    progress(1.0)
    return loaded


def _with_flags(loaded: Loaded, machines: Machines | None, budget: float | None) -> Loaded:
    if machines is None and budget is None:
        return loaded
    note = Note(Topic.MACHINES, "The file has its own machines and budget, which were kept.")
    return replace(loaded, notes=(*loaded.notes, note))


def _read_list(
    sheets: list[Sheet],
    title: str,
    choices: Choices,
    machines: Machines | None,
    budget: float | None,
    any_number: bool,
    progress: Progress,
) -> tuple[Loaded, bool]:
    """With `any_number`, a list that names no machines gets one to multiply, and True is added."""
    sheet = job_sheet(sheets, choices.sheet)
    table = find_table(without_side_tables(sheet), choices.header_row)
    if is_machine_table(table) and not choices.size_columns:
        raise Question(Topic.MACHINE_TABLE, "This is a table of machines")
    fleet = own_machines = None
    if machines is not None:
        fleet = _fleet(machines, table.headers, choices)
    elif own_machines := machine_sheet([other for other in sheets if other is not sheet]):
        fleet = _table_fleet(find_machine_table(own_machines, ""), table.headers, choices)
    guess = guess_job_roles(
        table, chosen_for_jobs(table, choices, fleet.headers if fleet else ()), fleet
    )
    if guess.question is not None:
        raise guess.question
    reading = JobReading(guess, choices, fleet, progress)
    is_open = fleet is None and any_number and Role.MACHINE not in guess.roles
    if fleet is None:
        reading.rows()  # A fault in the list comes before the question for machines.
        if Role.MACHINE in guess.roles:
            fleet = Fleet.named([header.type_name for header in reading.size_headers])
        elif is_open and not machines_named_in(reading):
            fleet = Fleet.identical(1)
        else:
            raise Question(Topic.MACHINES, "The list does not say which machines there are")
    unused = unused_sheets_note(sheets, sheet, own_machines)
    budget = fleet.budget if budget is None else budget
    fleet = replace(fleet, budget=budget, notes=(*fleet.notes, *unused))
    loaded = assemble(reading.job_list(), fleet, title)
    return replace(loaded, timings=sheet.is_report), is_open


def _fleet(machines: Machines, job_headers: Sequence[Header], choices: Choices) -> Fleet:
    if isinstance(machines, Mapping):
        return Fleet.per_type(machines)
    if not isinstance(machines, os.PathLike):
        machines = str(machines)
        is_file = os.path.exists(machines)  # noqa: PTH110  (Path.exists raises on a long text)
        if (machines.isdigit() or not is_file) and (fleet := Fleet.parse(machines)):
            return fleet
        if not is_file:
            raise Question(
                Topic.MACHINES, f"{quoted(machines, 200)} is no number, no list and no file"
            )
    with about(machines):
        content = open_machines(machines, choices)
        if isinstance(content, Fleet):
            return content
        fleet = _table_fleet(content, job_headers, choices)
    return replace(fleet, notes=tuple(f"{Path(machines).name}: {note}" for note in fleet.notes))


def open_machines(path: StrPath, choices: Choices, progress: Progress = SILENT) -> Fleet | Table:
    """The machines of an instance file, or the table that lists them."""
    shared = Choices(encoding=choices.encoding, most_entries=MAX_MACHINES)
    content = read_content(read_bytes(path), os.fspath(path), shared, progress)
    if isinstance(content, Loaded):
        machines = counted(content.instance.machine_count, "machine")
        note = f"The saved fleet's {machines} were taken as all that there are, not as prices."
        return replace(Fleet.of(content.instance), notes=(note,) * content.instance.any_number)
    return find_machine_table(machine_sheet(content) or content[0], Path(path).stem)


def _table_fleet(table: Table, job_headers: Sequence[Header], choices: Choices) -> Fleet:
    guess = guess_machine_roles(
        table, chosen_for_machines(table, choices, job_headers), job_headers
    )
    if guess.question is not None:
        raise guess.question
    return machine_reading(guess, job_headers, choices.decimal).fleet()
