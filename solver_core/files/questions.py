"""What a file leaves open, as a question or a note that each front end words its own way."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import Self

from solver_core.base.errors import InputError


class Topic(Enum):
    """What a question or a note is about. Each front end has its own way to settle it."""

    MACHINES = auto()
    MACHINES_PER_TYPE = auto()  # The candidates are the types.
    MACHINE_TABLE = auto()  # It was given in place of the jobs.
    SIZE = auto()  # The candidates are columns.
    SIZE_OR_TYPES = auto()  # The candidates are the types that the columns may stand for.
    ROLE = auto()  # of a column of jobs
    SPEED = auto()
    DECIMAL = auto()
    SEPARATOR = auto()
    CLOCK = auto()
    SHEET = auto()
    ENCODING = auto()
    BUDGET = auto()
    DEADLINE = auto()
    TOTALS = auto()
    ANY_NUMBER = auto()  # of machines; only ever a note


# For callers of `read`, in its keywords.
_ADVICE = {
    Topic.MACHINES: 'Pass machines=4, machines={"k80": 4, "v100": 2} or a machine table\'s path',
    Topic.MACHINES_PER_TYPE: "Pass machines as a mapping from each type to its number",
    Topic.MACHINE_TABLE: "Pass its path as machines, beside a job list",
    Topic.SIZE: "Pass size_column, which may be a list",
    Topic.SIZE_OR_TYPES: "Pass size_column or, if each is a machine type, machines as a mapping",
    Topic.ROLE: 'Pass each column\'s role, as in columns={"C": "ignore"}',
    Topic.SPEED: 'Call the column of speeds "speed", or add one',
    Topic.DECIMAL: 'Pass decimal="." or decimal=","',
    Topic.SEPARATOR: 'Pass decimal="," for a decimal mark, or decimal="." for two columns',
    Topic.CLOCK: 'Pass clock="h:mm" or clock="m:ss"',
    Topic.SHEET: "Pass sheet",
    Topic.ENCODING: "Mend it, or pass encoding",
    Topic.BUDGET: "Pass budget",
    Topic.DEADLINE: 'Pass deadline=18.5 or deadline="90 min"',
    Topic.TOTALS: "Pass totals=True to leave such rows out, or totals=False to keep them",
}


class Question(InputError):
    """The input leaves something open. `cause` says what, without advice on how to settle it."""

    def __init__(self, topic: Topic, cause: str, candidates: Sequence[str] = ()) -> None:
        super().__init__(f"{cause}. {_ADVICE[topic]}")
        self.topic = topic
        self.cause = cause
        self.candidates = tuple(candidates)

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (self.topic, self.cause, self.candidates)


class Note(str):
    """A remark on something that was assumed, and that the user can decide otherwise."""

    topic: Topic

    def __new__(cls, topic: Topic, text: str) -> Self:
        note = super().__new__(cls, text)
        note.topic = topic
        return note

    def __reduce__(self) -> tuple[object, ...]:
        return Note, (self.topic, str(self))


@contextmanager
def about(source: object) -> Iterator[None]:
    """Put the name of a file before the message of any InputError."""
    try:
        yield
    except InputError as error:
        if isinstance(error, Question):
            error.cause = f"{source}: {error.cause}"
        error.args = (f"{source}: {error}",)
        raise
    except MemoryError:
        raise InputError(f"{source}: There is not enough memory for this file") from None
