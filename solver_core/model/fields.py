"""Every field of an instance, declared once.

The instance's checks, its edits, the file's reader and writer and the window's state all loop over
`FIELDS`, so a new field is one entry here and one argument of `Instance`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from solver_core.units.calendar import read_start, read_working_hours

NO_MACHINE = -1


class Owner(Enum):
    """What a field has one value for. The value is the object that holds it in the file."""

    JOB = "jobs"
    MACHINE = "machines"
    OBJECTIVE = "objective"
    PLAN = ""


class Content(Enum):
    """What the values are, which settles how they are stored, checked and written."""

    NUMBER = auto()
    PER_TYPE = auto()  # a number for each type
    TEXT = auto()
    FLAG = auto()
    MACHINE = auto()  # a machine's index, or NO_MACHINE
    MACHINE_SET = auto()  # a frozenset of machines' indices, or None for all
    COLUMNS = auto()  # the user's own columns: a header, and a text for each row


@dataclass(frozen=True)
class Range:
    """The numbers that a field takes, and how an error says so."""

    words: str
    low: float = 0.0
    high: float = math.inf
    above_low: bool = False
    whole: bool = False


LARGEST = 1.7e308
MAX_PHI = 16
AMOUNT = Range("0 or more")
FINITE = Range("a number from 0 up", high=LARGEST)
POSITIVE = Range("a number above 0", high=LARGEST, above_low=True)
COUNT = Range("a whole number from 0 up", whole=True)
ANY = Range("a number", -LARGEST, LARGEST)


@dataclass(frozen=True)
class Field:
    """`name` is the attribute of `Instance`, `key` the key in the file, `label` its name in errors.

    A `default` of None means that the field is required, or derived by `Instance`.
    """

    name: str
    key: str
    label: str
    owner: Owner
    content: Content
    default: Any = None
    range: Range = AMOUNT
    choices: tuple[str, ...] = ()
    read: Callable[[str], object] | None = None  # raises InputError for a text of the wrong form
    version: int = 1  # the first format version that holds it
    is_time: bool = False  # measured in the instance's time unit
    for_display: bool = False  # no cost and no rule depends on it

    @property
    def is_column(self) -> bool:
        return self.owner in (Owner.JOB, Owner.MACHINE)


_JOB, _MACHINE, _OBJECTIVE, _PLAN = Owner
_NUMBER, _PER_TYPE, _TEXT = Content.NUMBER, Content.PER_TYPE, Content.TEXT

# fmt: off
FIELDS = (
    Field("name", "name", "name", _PLAN, _TEXT, "", for_display=True),
    Field("time_unit", "time_unit", "time unit", _PLAN, _TEXT, "", for_display=True),
    Field("time_format", "time_format", "time format", _PLAN, _TEXT, "",
          choices=("", "h:mm", "h:mm:ss"), version=2, for_display=True),
    Field("start_date", "start_date", "start date", _PLAN, _TEXT, "", read=read_start, version=2,
          for_display=True),
    Field("working_hours", "working_hours", "working hours", _PLAN, _TEXT, "",
          read=read_working_hours, version=2, for_display=True),
    Field("due_column", "due_column", "due-date column", _PLAN, _TEXT, "", version=2,
          for_display=True),
    Field("psi", "psi", "psi", _OBJECTIVE, _NUMBER, 1.0, Range("from 0 to 1", high=1)),
    Field("phi", "phi", "phi", _OBJECTIVE, _NUMBER, 2.0,
          Range(f"above 1 and at most {MAX_PHI}", 1, MAX_PHI, above_low=True)),
    Field("minimise", "minimise", "goal", _OBJECTIVE, _TEXT, "time", choices=("time", "spend"),
          version=2),
    Field("budget", "budget", "budget", _PLAN, _NUMBER, math.inf),
    Field("deadline", "deadline", "deadline", _PLAN, _NUMBER, math.inf, version=2, is_time=True),
    Field("max_moves", "max_moves", "limit on moves", _PLAN, _NUMBER, math.inf, COUNT, version=2),
    Field("any_number", "any_number", "any number of machines", _PLAN, Content.FLAG, False,
          version=3),
    Field("type_names", "types", "type name", _PLAN, _TEXT, for_display=True),

    Field("machine_names", "name", "name", _MACHINE, _TEXT, for_display=True),
    Field("speeds", "speed", "speed", _MACHINE, _NUMBER, 1.0, POSITIVE),
    Field("activation_costs", "activation_cost", "activation cost", _MACHINE, _PER_TYPE, 0.0),
    Field("busy_until", "busy_until", "busy time", _MACHINE, _NUMBER, 0.0, FINITE, version=2,
          is_time=True),
    Field("capacities", "capacity", "capacity", _MACHINE, _NUMBER, math.inf, version=2),
    Field("machine_columns", "columns", "column", _MACHINE, Content.COLUMNS, version=2,
          for_display=True),

    Field("job_names", "name", "name", _JOB, _TEXT, for_display=True),
    Field("sizes", "size", "size", _JOB, _PER_TYPE, is_time=True),
    Field("penalties", "penalty", "penalty", _JOB, _NUMBER, math.inf),
    Field("pins", "pin", "pin", _JOB, Content.MACHINE, NO_MACHINE),
    Field("demands", "demand", "demand", _JOB, _NUMBER, 1.0, FINITE, version=2),
    Field("only_on", "only_on", "list of machines", _JOB, Content.MACHINE_SET, version=2),
    Field("together", "together", "keep-together label", _JOB, _TEXT, "", version=2),
    Field("apart", "apart", "keep-apart label", _JOB, _TEXT, "", version=2),
    Field("homes", "home", "home", _JOB, Content.MACHINE, NO_MACHINE, version=2),
    Field("ranks", "rank", "rank", _JOB, _NUMBER, 0.0, ANY, version=2, for_display=True),
    Field("job_columns", "columns", "column", _JOB, Content.COLUMNS, version=2, for_display=True),
)
# fmt: on
FIELD = {field.name: field for field in FIELDS}


def fields_of(owner: Owner) -> tuple[Field, ...]:
    return tuple(field for field in FIELDS if field.owner is owner)
