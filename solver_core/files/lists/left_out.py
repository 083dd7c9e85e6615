"""Rows in the body of a table that are no entries: totals, rules, comments and the like."""

import math
import re
from collections.abc import Iterator

import numpy as np

from solver_core.files.formats.spaced import is_rule
from solver_core.files.headers import STATISTIC, TOTAL, fold
from solver_core.files.lists.table import Table
from solver_core.files.messages import quoted
from solver_core.files.notation import is_quantity
from solver_core.files.progress import Progress
from solver_core.model.arrays import Bools, Floats

RULE, TOTAL_ROW = "a rule", "a total"
_TOTAL_WORD = re.compile(rf"(?<![^\W_])(?:{'|'.join(TOTAL)})(?![^\W_])")
_GROUP_TOTAL = re.compile(r"^(?:sub ?)?total\b|^summe\b| (?:sub)?total$")
_COMMENT = re.compile(r"#|//|\*|\(\d+ (?:rows?|Zeilen?)\b")
_FOOTER = re.compile(
    r"(?:generated|exported|printed|created) (?:on|at|by|\d)"
    r"|(?:source|notes?|total): ?\S|\d+ (?:rows|jobs)\b",
    re.IGNORECASE,
)
_JOB_STEP = re.compile(r"(\d[\d_+]*)\.(?:batch|extern|interactive|\d+)\+?")
_MEANS = ("average", "avg", "mean", "mittelwert", "moyenne")
_MOST_FURNITURE = 10_000


def _rows_with(
    table: Table, column: int, needles: tuple[str, ...], progress: Progress
) -> Iterator[tuple[int, str]]:
    """The body's cells in lower case, less those stretches that hold none of the needles."""
    texts = table.sheet.columns[column][table.start :]
    for part in progress.slices(len(texts)):
        joined = "\0".join(texts[part].tolist()).lower()
        if any(needle in joined for needle in needles):
            cells = (text.lower() for text in texts[part].tolist())
            yield from enumerate(cells, table.start + part.start)


def find_furniture(table: Table, has_value: Bools) -> dict[int, str]:
    """Rules, comments, repeats of the header, and remarks under the table."""
    sheet, found = table.sheet, {}
    header = [header.text for header in table.headers]
    last_entry = int(np.flatnonzero(has_value).max(initial=table.start))
    below = False
    rows = np.flatnonzero(~has_value)
    for row in rows[rows >= table.start][:_MOST_FURNITURE].tolist():
        cells = sheet.row(row)
        filled = [cell for cell in cells if cell]
        below = below or (row > last_entry and sheet.follows_blank(row))
        is_prose = len(filled) == 1 and (len(filled[0].split()) > 2 or ":" in filled[0])
        if is_rule("".join(filled)) and all(len(cell) > 1 for cell in filled):
            found[row] = RULE
        elif row == table.start and not cells[0] and set(filled) == {"-"}:
            found[row] = "a row of dashes"
        elif [cell.lstrip("\ufeff") for cell in cells] == header:
            found[row] = "a repeat of the header"
        elif _COMMENT.match(filled[0]) and not re.match(r"#\w", filled[0]) and len(filled) == 1:
            found[row] = "a comment"
        elif (below and is_prose) or (row > last_entry and _FOOTER.match(filled[0])):
            found[row] = "a remark under the table"
    return found


def find_job_steps(table: Table, progress: Progress) -> dict[int, str]:
    """Slurm's accounting lists each step under its job, and the job's time includes theirs."""
    for column, header in enumerate(table.headers):
        named = header.phrase.replace(" ", "") in ("jobid", "jobidraw")
        if named or (column == 0 and any(t.endswith(".batch") for t in table.sample(0))):
            steps, job = {}, None
            ids = table.sheet.columns[column]
            for row, text in _rows_with(table, column, (".",), progress):
                if step := _JOB_STEP.fullmatch(text):
                    job = job if row - 1 in steps else ids[row - 1]
                    if step[1] == job:
                        steps[row] = "a step of the job above"
            return steps
    return {}


class Totals:
    """Tells totals from jobs that are merely called so, by whether they add up."""

    def __init__(self, table: Table, values: Floats, labels: list[int]) -> None:
        self._table, self._labels, self._has_names = table, labels or [0], bool(labels)
        self._values = values
        self._amounts = np.where(np.isfinite(values), values, 0)
        self._amounts[: table.start] = 0
        with np.errstate(over="ignore"):
            self._sums = np.concatenate([[0], self._amounts.cumsum()])
        self._dropped = 0.0
        self._group_start, self._end = table.start, len(table.sheet)
        self.found: dict[int, str] = {}
        self.doubts: list[str] = []

    def search(self, progress: Progress) -> None:
        table = self._table
        rows = {len(table.sheet) - 1, self._last_with_value()}
        for column in self._labels:
            cells = _rows_with(table, column, TOTAL, progress)
            rows.update(row for row, text in cells if _TOTAL_WORD.search(text))
        tail = range(max(table.start, len(table.sheet) - 8), len(table.sheet))
        for row in reversed(tail):
            if self._label(row) not in STATISTIC and math.isfinite(self._values[row]):
                break
            self._end = row
        for row in sorted(rows.union(tail)):
            if row >= table.start and (reason := self._judge(row)):
                self.found[row] = reason
                self._dropped += float(self._amounts[row])
                self._group_start = row + 1

    def _last_with_value(self) -> int:
        return int(np.flatnonzero(np.isfinite(self._values)).max(initial=-1))

    def _texts(self, row: int) -> list[str]:
        cells = (self._table.sheet.columns[column][row] for column in self._labels)
        return [cell for cell in cells if cell and not is_quantity(cell)]

    def _is_named(self, row: int) -> bool:
        return self._has_names and self._table.sheet.columns[self._labels[0]][row] != ""

    def _label(self, row: int) -> str:
        return fold(" ".join(self._texts(row)[:1]))

    def _adds_up(self, row: int, tolerance: float, unit: int = 1) -> bool:
        above, value = float(self._sums[row]), float(self._values[row]) * unit
        sums = [above - self._dropped, above - float(self._sums[self._group_start])]
        if row == self._table.start:
            sums = [float(self._sums[-1]) - value / unit]
        return value > 0 and any(math.isclose(value, s, rel_tol=tolerance) for s in sums)

    def _judge(self, row: int) -> str | None:
        table, value, label = self._table, self._values[row], self._label(row)
        is_last, is_apart = row + 1 >= self._end, table.sheet.follows_blank(row)
        several_above = row - table.start >= 2
        if table.is_exported and not (
            is_apart or (is_last and several_above and self._adds_up(row, 1e-12))
        ):
            return None  # Here every row is an entry, unless a sum was added since.
        if label in STATISTIC and is_last and (is_apart or row - 1 in self.found):
            return "a summary"
        if label in STATISTIC and is_last and several_above:
            mean = (self._sums[row] - self._dropped) / (row - table.start - len(self.found) or 1)
            if label in _MEANS and math.isclose(value, mean, rel_tol=0.005):
                return "a summary"
            self._doubt(row, "is called like a summary")
        if any(fold(text) in TOTAL for text in self._texts(row)):
            if not math.isfinite(value) or self._adds_up(row, 0.005):
                return TOTAL_ROW
            # A spreadsheet may show the sum of durations as a number of days or hours.
            if any(self._adds_up(row, 0.005, unit) for unit in (60, 3600, 86400)):
                return TOTAL_ROW
            if is_last and several_above and (is_apart or value > self._amounts[:row].max()):
                return "a total, though it is not the sum of the rows above"
            self._doubt(row, "is called a total but is not the sum of the rows above")
        elif _TOTAL_WORD.search(label) if is_last else _GROUP_TOTAL.search(label):
            if math.isnan(value) and _TOTAL_WORD.match(label) and not self._has_names:
                return TOTAL_ROW  # "Total 9" under a column of numbers
            if row > table.start and self._adds_up(
                row, 0.005 if is_last and several_above else 1e-9
            ):
                return TOTAL_ROW
            if is_last and _TOTAL_WORD.match(label):
                self._doubt(row, "is called a total but is not the sum of the rows above")
        elif is_last and several_above and self._adds_up(row, 1e-9):
            if is_apart or (self._is_named(row - 1) and not self._is_named(row)):
                return TOTAL_ROW
            self._doubt(row, "equals the sum of the rows above")
        return None

    def _doubt(self, row: int, what: str) -> None:
        if len(self.doubts) < 5:
            label = " ".join(self._texts(row)[:1])
            called = f" ({quoted(label)})" if label else ""
            self.doubts.append(f"{self._table.place(row)}{called} {what}; it was kept.")
