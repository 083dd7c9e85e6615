"""What a user can say about a list, where the file leaves it open."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Choices:
    """None, or nothing, leaves each matter to the file."""

    encoding: str | None = None
    separator: str | None = None  # " " for any white space, "" for a single column
    sheet: str | None = None
    header_row: int | None = None  # as a spreadsheet numbers it; 0 for no header
    name_column: str | None = None
    size_columns: tuple[str, ...] = ()
    decimal: str | None = None
    clock: str | None = None  # "h:mm" or "m:ss"
    keep_totals: bool = False
    skip_unreadable: bool = False
