"""What a user can say about a list, where the file leaves it open."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver_core.base.limits import MAX_JOBS


@dataclass(frozen=True, kw_only=True)
class Choices:
    """None, or nothing, leaves each matter to the file."""

    encoding: str | None = None
    separator: str | None = None  # " " for any white space, "" for a single column
    sheet: str | None = None
    header_row: int | None = None  # as a spreadsheet numbers it; 0 for no header
    name_column: str | None = None
    size_columns: tuple[str, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict)  # a role's name for a column
    decimal: str | None = None
    clock: str | None = None  # "h:mm" or "m:ss"
    totals: bool | None = None  # whether rows that may be totals are left out
    skip_unreadable: bool = False
    most_entries: int = MAX_JOBS  # A text with more rows of them is refused at a glance.
