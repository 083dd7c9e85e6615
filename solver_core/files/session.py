"""A list on its way in: what the user has said about it so far, and what follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solver_core.base.errors import InputError
from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.detect import read_content, title_of
from solver_core.files.formats.sheet import Sheet
from solver_core.files.lists.assemble import assemble, headers_of, with_machines, without_jobs
from solver_core.files.lists.layout.machine_table import find_machine_table
from solver_core.files.lists.layout.table import Table, find_table
from solver_core.files.lists.roles.fleet import Fleet
from solver_core.files.lists.roles.job_roles import guess_job_roles
from solver_core.files.lists.roles.machine_roles import guess_machine_roles, is_machine_table
from solver_core.files.lists.roles.role import SHARED_ROLES, Role
from solver_core.files.lists.roles.sheets import (
    job_sheet,
    machine_sheet,
    unused_sheets_note,
    without_side_tables,
)
from solver_core.files.lists.values.jobs import JobReading
from solver_core.files.lists.values.machines import MachineReading, machine_reading
from solver_core.files.lists.values.reading import Reading
from solver_core.files.overrides import deadline_in, with_deadline
from solver_core.files.questions import Question, Topic
from solver_core.files.vocabulary.headers import Header
from solver_core.model.instance import Instance
from solver_core.model.loaded import Loaded


@dataclass(frozen=True)
class MachineSource:
    """Where the machines come from. Without a `fleet`, from the session's machine table."""

    fleet: Fleet | InputError | None = None
    is_counted: bool = False  # Then they follow from the size columns, and tell nothing about them.
    deadline: str | None = None  # as typed, if it decides how many there are
    keeps_jobs: bool = False  # of the open plan, when a machine table comes alone


@dataclass(frozen=True)
class ListDraft:
    """The tables as they now read. `doubts` call for a second look, but stand in no way."""

    jobs: JobReading | None
    machines: MachineReading | None
    fleet: Fleet | InputError
    doubts: tuple[Question, ...]

    @property
    def main(self) -> Reading:
        """The table that was opened: the jobs, or else the machines."""
        reading = self.jobs or self.machines
        assert reading is not None
        return reading


@dataclass(frozen=True)
class Session:
    """A list that is being imported, with the user's choices about it so far.

    Frozen, so that a step that fails or is cancelled leaves the one before it in force.
    """

    data: bytes
    name: str
    current: Instance | None
    choices: Choices
    sheets: list[Sheet]
    sheet_names: tuple[str, ...]
    sheet: Sheet
    table: Table
    holds_machines: bool = False
    machine_table: Table | None = None  # beside the jobs: another sheet, or a chosen file
    roles: Mapping[int, Role] = field(default_factory=dict)  # that the user has settled
    machine_roles: Mapping[int, Role] = field(default_factory=dict)
    doubt: Question | None = None  # about the layout

    def with_choices(self, progress: Progress, **changes: Any) -> "Session":
        """The session under other choices, read again from the first stage that they change."""
        choices = replace(self.choices, **changes)
        if not changes.keys() & {"encoding", "separator", "sheet", "header_row"}:
            return replace(self, choices=choices)
        if changes.keys() & {"separator", "sheet"}:
            choices = replace(choices, header_row=None)
        if changes.keys() & {"encoding", "separator"} or len(self.sheets) < len(self.sheet_names):
            session = begin(self.data, self.name, self.current, progress, choices)
            if isinstance(session, Loaded):
                raise InputError("Read this way, the file is no list")
            session = replace(session, sheet_names=self.sheet_names)
        else:
            session = _lay_out(self.data, self.name, self.current, choices, self.sheets)
        if self.machine_table and self.machine_table.sheet not in self.sheets:
            session = session.with_machine_table(self.machine_table)
        return session if "sheet" in changes else session.holding(self.holds_machines)

    def holding(self, machines: bool) -> "Session":
        """Take the opened table for one of machines, or of jobs. Settled roles are forgotten."""
        if machines:
            table = find_machine_table(self.sheet, title_of(self.name), self.choices.header_row)
        else:
            table = find_table(without_side_tables(self.sheet), self.choices.header_row)
        return replace(self, holds_machines=machines, table=table, roles={})

    def with_machine_table(self, table: Table) -> "Session":
        """Take the machines from this table, with its roles guessed afresh."""
        return replace(self, machine_table=table, machine_roles={})

    def with_role(self, reading: Reading, column: int, role: Role) -> "Session":
        """The other columns stay as they are shown; a role for one column moves to this one."""
        is_main = reading.sheet is self.table.sheet
        settled = self.roles if is_main else self.machine_roles
        roles = {k: r for k, r in enumerate(reading.roles) if r is not Role.KEPT or k in settled}
        if role not in SHARED_ROLES:
            roles = {k: Role.KEPT if r is role else r for k, r in roles.items()}
        roles[column] = role
        return replace(self, roles=roles) if is_main else replace(self, machine_roles=roles)

    def read(self, source: MachineSource, progress: Progress) -> ListDraft:
        """Guess the roles that are not settled, and read the values under them."""
        questions = [self.doubt]
        machines = None
        fleet = source.fleet
        if self.holds_machines:
            headers = self._open_headers()
            guess = guess_machine_roles(self.table, self.roles, headers)
            machines = MachineReading(guess, self.choices, headers, progress)
            return ListDraft(
                None, machines, _fleet_of(machines), _doubts(self.doubt, guess.question)
            )
        if fleet is None and self.machine_table is not None:
            guess = guess_machine_roles(self.machine_table, self.machine_roles, self.table.headers)
            machines = machine_reading(guess, self.table.headers, self.choices.decimal)
            fleet = _fleet_of(machines)
            questions.append(guess.question)
        usable = fleet if isinstance(fleet, Fleet) else None
        guess = guess_job_roles(self.table, self.roles, None if source.is_counted else usable)
        jobs = JobReading(guess, self.choices, usable, progress)
        fleet = fleet or InputError("Choose a table of machines")
        return ListDraft(jobs, machines, fleet, _doubts(*questions, guess.question))

    def _open_headers(self) -> tuple[Header, ...]:
        return () if self.current is None else headers_of(self.current)

    def problem(self, draft: ListDraft, source: MachineSource) -> InputError | None:
        """What stands in the way, found without the work of building a large instance."""
        try:
            if problem := draft.main.problem():
                return problem
            if draft.jobs is not None:
                outline = draft.jobs.outline()
            if isinstance(draft.fleet, InputError):
                return draft.fleet
            if draft.jobs is None:
                loaded = self._for_machines(draft.fleet, source)
            else:
                loaded = assemble(outline, draft.fleet)
            if source.deadline is not None and not self._deadline(loaded, source.deadline) > 0:
                return InputError("The deadline must be above 0")
        except InputError as error:
            return error
        return None

    def finish(self, draft: ListDraft, source: MachineSource) -> Loaded:
        """Build the instance, and with a deadline its fleet."""
        if isinstance(draft.fleet, InputError):
            raise draft.fleet
        if draft.jobs is None:
            loaded = self._for_machines(draft.fleet, source)
        else:
            loaded = assemble(draft.jobs.job_list(), draft.fleet, title_of(self.name))
            unused = unused_sheets_note(
                self.sheets, self.sheet, draft.machines.sheet if draft.machines else None
            )
            loaded = replace(loaded, notes=(*loaded.notes, *unused), timings=self.sheet.is_report)
        if source.deadline is None:
            return loaded
        return with_deadline(loaded, self._deadline(loaded, source.deadline), any_number=True)

    def _for_machines(self, fleet: Fleet, source: MachineSource) -> Loaded:
        if source.keeps_jobs and self.current is not None:
            return with_machines(self.current, fleet)
        return without_jobs(fleet, title_of(self.name))

    def _deadline(self, loaded: Loaded, typed: str) -> float:
        if not typed.strip():
            raise Question(Topic.DEADLINE, "The deadline decides how many machines are needed")
        return deadline_in(loaded.instance, typed, self.choices.clock or "h:mm")


def _doubts(*questions: Question | None) -> tuple[Question, ...]:
    return tuple(filter(None, questions))


def _fleet_of(reading: MachineReading) -> Fleet | InputError:
    try:
        return reading.fleet()
    except InputError as error:
        return error


def begin(
    data: bytes,
    name: str,
    current: Instance | None,
    progress: Progress,
    choices: Choices | None = None,
) -> Loaded | Session:
    """Read a file as far as that takes no decision by the user."""
    choices = choices or Choices()
    doubt = None
    try:
        content = read_content(data, name, choices, progress)
    except Question as question:
        # Show it read in one of the ways, and say that there are others.
        if question.topic is Topic.SEPARATOR:
            choices = replace(choices, separator=",")
        elif question.topic is Topic.SHEET:
            choices = replace(choices, sheet=question.candidates[0])
        else:
            raise
        content = read_content(data, name, choices, progress)
        doubt = question
    if isinstance(content, Loaded):
        return content
    session = _lay_out(data, name, current, choices, content)
    if doubt is not None:
        session = replace(session, doubt=doubt, sheet_names=doubt.candidates)
    return session


def _lay_out(
    data: bytes, name: str, current: Instance | None, choices: Choices, sheets: list[Sheet]
) -> Session:
    try:
        sheet = job_sheet(sheets, choices.sheet)
        doubt = None
    except Question as question:
        sheet = job_sheet(sheets, question.candidates[0])
        doubt = question
    table = find_table(without_side_tables(sheet), choices.header_row)
    names = tuple(each.name for each in sheets)
    session = Session(data, name, current, choices, sheets, names, sheet, table, doubt=doubt)
    if machines := machine_sheet([other for other in sheets if other is not sheet]):
        session = session.with_machine_table(find_machine_table(machines, ""))
    return session.holding(machines=True) if is_machine_table(table) else session
