"""Which character parts the columns of a text file."""

import csv
import re
from itertools import pairwise

from solver_core.base.text import fold, quoted
from solver_core.files.formats.text.spaced import HEAD_LINES, MOST_CELLS, is_rule, splitter_for
from solver_core.files.questions import Question, Topic
from solver_core.files.vocabulary.headers import is_known_header
from solver_core.files.vocabulary.words import MACHINE
from solver_core.units.notation import is_quantity

SPACES = " "
ONE_COLUMN = ""
_COMMA_NUMBER = re.compile(r"(?:([^,]*\S) +)?(\d+),(\d+)")


def find_separator(lines: list[str], decimal: str | None, notes: list[str]) -> str:
    """Take the separator under which most of these lines have a cell with a quantity."""
    lines = [line.strip(" ") for line in lines]
    if lines[0] == ",0" and len(lines) > 1:  # How pandas heads an unnamed series
        return ","
    if (separator := _comma_in_numbers(lines, decimal, notes)) is not None:
        return separator
    scores = {mark: _score(_split(lines, mark)) for mark in "\t;|,"}
    best = max(scores, key=lambda mark: scores[mark])
    if _is_one_column(lines, best if scores[best] else None):
        return ONE_COLUMN
    if not scores[best] and fold(lines[0]) in MACHINE:  # above "Lathe 1" and "Lathe 2"
        return ONE_COLUMN
    split = splitter_for(lines)
    # Names hold spaces far more often than they hold a separator, so spaces must win clearly.
    spaced = _score([split(line) for line in lines])
    is_aligned = any(is_rule(line) and " " in line and "|" not in line for line in lines)
    headed = any(sum(map(is_known_header, row)) > 1 for row in _split(lines[:HEAD_LINES], best))
    is_grid = len(set(map(len, rows := _split(lines, best)))) == 1 and len(rows[0]) > 1
    headed = headed or (is_grid and not re.search(r"\d", lines[0]))
    if spaced > scores[best] * (1 if is_aligned or best == "," else 2) and not headed:
        return SPACES
    return best if scores[best] else ONE_COLUMN


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[cell.strip() for cell in row[:MOST_CELLS]] for row in rows]
    except csv.Error:
        return []


def _score(rows: list[list[str]]) -> int:
    return sum(
        1 + any(map(is_quantity, row)) + (sum(map(is_known_header, row)) > 1)
        for row in (cells[:MOST_CELLS] for cells in rows)
        if len(row) > 1
    )


def _is_one_column(lines: list[str], rival: str | None) -> bool:
    whole = [is_quantity(line.strip().strip('"')) for line in lines]
    if not any(whole):
        return False
    first = whole.index(True)
    if 2 * sum(whole) <= len(lines) - first or first > max(3, sum(whole)):
        return False
    # "1,200" under the header "id,size" is two cells, and so is "1 200" in a numbered list.
    if first and rival and rival in lines[first - 1] and all(rival in x for x in lines[first:]):
        return False
    starts = [line.split()[0] for line in lines[first:] if " " in line]
    return len(starts) < 2 or starts != [str(k + 1) for k in range(len(lines) - first)]


def _comma_in_numbers(lines: list[str], decimal: str | None, notes: list[str]) -> str | None:
    """Settle a list with no header in which every line ends like "12,5"."""
    found = [match for line in lines if (match := _COMMA_NUMBER.fullmatch(line))]
    if not found or len(found) < len(lines) or any(re.search(r"[\t;|]", x) for x in lines):
        return None
    names = [match[1] for match in found]
    as_decimals = SPACES if any(names) else ONE_COLUMN
    if any(names) and (len(set(names)) < len(names) or len(names) == 1) and decimal != ",":
        return ","  # "Job 1,40" and "Job 2,35"
    if not any(names) and all(len(match[3]) == 3 for match in found):
        return ONE_COLUMN  # The column itself asks what 1,200 means.
    if decimal is not None:
        return as_decimals if decimal == "," else ","
    if any(len(match[3]) > 1 and match[3][0] == "0" for match in found):
        return as_decimals
    wholes = [float(match[2]) for match in found]
    if any(names) or all(a < b for a, b in pairwise(wholes)):
        raise Question(
            Topic.SEPARATOR,
            f"In {quoted(lines[0])}, the comma could part two columns or be a decimal mark",
        )
    notes.append(f"The comma in {quoted(lines[0])} was taken as a decimal mark.")
    return ONE_COLUMN
