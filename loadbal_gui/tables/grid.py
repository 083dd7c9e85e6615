"""Ranges of cells as spreadsheets put them on the clipboard: tabs, line ends and quotes."""

import csv
import io
import re
from collections.abc import Sequence

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_CELLS, check_limit

Grid = list[list[str]]  # Column by column.

_NEEDS_QUOTES = re.compile(r'[\t\r\n"]')
# A spreadsheet would run a pasted name that starts like a formula. An apostrophe keeps it text.
_FORMULA = re.compile(r"'*[=+\-@]")
_FORMULA_LINE = re.compile(f"\n{_FORMULA.pattern}")


def to_text(grid: Grid) -> str:
    columns = map(_quoted, grid)
    return "\n".join(map("\t".join, zip(*columns, strict=True))) + "\n"


def from_text(text: str) -> Grid:
    if '"' in text:
        try:
            rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
        except csv.Error as error:
            raise InputError(f"The clipboard does not hold a range of cells: {error}") from None
        return _padded(rows)
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    # Line ends stay in the list as cells of their own, which shows whether all rows are as wide.
    cells = text.replace("\n", "\t\n\t").split("\t")
    height = text.count("\n") + 1
    step = text.partition("\n")[0].count("\t") + 2
    if len(cells) + 1 == height * step and cells[step - 1 :: step].count("\n") == height - 1:
        return [cells[first::step] for first in range(step - 1)]
    return _padded([line.split("\t") for line in text.split("\n")])


def guard_names(names: Sequence[str]) -> list[str]:
    if not _FORMULA_LINE.search("\n".join(["", *names])):
        return list(names)
    return [f"'{name}" if _FORMULA.match(name) else name for name in names]


def unguard_names(names: Sequence[str]) -> list[str]:
    if "'" not in "".join(names):
        return list(names)
    return [name.removeprefix("'") if _FORMULA.match(name) else name for name in names]


def _quoted(column: list[str]) -> list[str]:
    if not _NEEDS_QUOTES.search("".join(column)):
        return column
    return ['"' + c.replace('"', '""') + '"' if _NEEDS_QUOTES.search(c) else c for c in column]


def _padded(rows: list[list[str]]) -> Grid:
    width = max(1, *map(len, rows))
    check_limit(width * len(rows), MAX_CELLS, "cells")
    return [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]
