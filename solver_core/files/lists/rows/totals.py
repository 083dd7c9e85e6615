"""Totals, and the figures below them, told from jobs by their labels and by arithmetic."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.progress import Progress
from solver_core.base.text import fold, quoted
from solver_core.files.lists.layout.table import Table
from solver_core.files.lists.roles.role import Role, columns_with
from solver_core.files.lists.rows.left_out import find_parents
from solver_core.files.lists.rows.sums import MOST_FIGURES_BELOW, SHOWN_ROUNDING, Sums, find_sums
from solver_core.files.vocabulary import words
from solver_core.model.tolerances import RULE_SLACK
from solver_core.units.notation import is_quantity

TOTAL, STALE_TOTAL = "a total", "a total, though it is not the sum of the rows above"
SUMMARY, FIGURE = "a summary", "a figure below the list"
_GROUP_TOTAL = re.compile(r"^(?:sub ?)?total\b|^summe\b| (?:sub)?total$")
_NEEDLES = ("total", "sum", "gesamt", "somme", "totaal", *words.TOTAL.phrases[-8:])
_SETTING = words.MACHINE + words.Words("deadline budget makespan target capacity")
# On the scale of `Sums.surprise`: from here up a row is a total, or is asked about.
_SURE, _DOUBTFUL = 3.0, 2.3
_MOST_REMARKS = 5


def find_totals(
    table: Table, roles: Sequence[Role], values: Floats, counts: list[Floats], progress: Progress
) -> "Totals":
    """A total may add up the values as they stand, or each times its row's count."""
    names = columns_with(roles, Role.NAME)
    parents = find_parents(table, table.sheet.columns[names[0]], values) if names else {}
    values[list(parents)] = np.nan
    others = columns_with(roles, Role.IGNORE, Role.KEPT, Role.TYPE)
    others = [k for k in others if any(table.sample(k)) or table.sheet.columns[k][-1]]
    # One machine may well be as fast as the others together.
    needs_label = not columns_with(roles, Role.SIZE, Role.START)
    weights = [np.ones(1), *(np.nan_to_num(column, nan=1, posinf=1) for column in counts)]
    tries = [Totals(table, values, each, [*names, *others[:2]]) for each in weights]
    for totals in tries:
        totals.search(needs_label, progress)
        totals.found |= parents
    return max(tries, key=lambda totals: totals.confirmed)


class Totals:
    """`values` has NaN where a row has none. `labels` are the columns that may name a total."""

    def __init__(self, table: Table, values: Floats, counts: Floats, labels: list[int]) -> None:
        self._table = table
        self._labels = labels or [0]
        self._has_names = bool(labels)
        self._values = values
        with np.errstate(over="ignore", invalid="ignore"):
            self._terms = np.nan_to_num(values * counts, posinf=0, neginf=0)
            self._terms[: table.start] = 0
            self._before = np.concatenate([[0], self._terms.cumsum()])
        self._dropped = 0.0
        self._group_start = table.start
        self._end = len(table.sheet)
        self.found: dict[int, str] = {}
        self.doubtful: dict[int, str] = {}  # to be asked about, each with what speaks against it
        self.remarks: list[str] = []  # on rows that were kept
        self.confirmed = 0  # how many of those found add up

    def search(self, needs_label: bool, progress: Progress) -> None:
        table = self._table
        rows_in_all = len(self._table.sheet)
        best = max(find_sums(self._values, self._terms), key=self._weigh, default=None)
        weight = self._weigh(best) if best and not (table.is_exported or needs_label) else 0
        sure = set(best.rows) if best and weight >= _SURE else set()
        rows = {rows_in_all - 1, *np.flatnonzero(np.isfinite(self._values))[-1:].tolist(), *sure}
        for column in self._labels:
            rows.update(self._rows_called_total(column, progress))
        tail = range(max(table.start, rows_in_all - 8), rows_in_all)
        for row in reversed(tail):
            if self._label(row) not in words.STATISTIC and math.isfinite(self._values[row]):
                break
            self._end = row
        self.confirmed = len(sure)
        for row in sorted(rows.union(tail)):
            if row >= table.start and (reason := TOTAL if row in sure else self._judge(row)):
                self.found[row] = reason
                self._dropped += float(self._terms[row])
                self._group_start = row + 1
        if best and _DOUBTFUL <= weight < _SURE:
            unsettled = (row for row in best.rows if row not in self.found)
            self.doubtful |= dict.fromkeys(unsettled, "equals the sum of other rows")
        if not (best and sure and best.end > max(self.found)):  # Else totals head their groups.
            self._look_below()
        if not needs_label:
            self._look_at_the_end()

    def describe(self, row: int, what: str) -> str:
        label = " ".join(self._texts(row)[:1])
        return f"{self._table.place(row)}{f' ({quoted(label)})' if label else ''} {what}"

    def _rows_called_total(self, column: int, progress: Progress) -> Iterator[int]:
        start = self._table.start
        texts = self._table.sheet.columns[column][start:]
        for part in progress.slices(len(texts)):
            cells = texts[part].tolist()
            joined = "\0".join(cells).lower()
            if needles := [needle for needle in _NEEDLES if needle in joined]:
                for row, text in enumerate(map(str.lower, cells), start + part.start):
                    if any(n in text for n in needles) and words.TOTAL.occur_in(fold(text)):
                        yield row

    def _weigh(self, sums: Sums) -> float:
        """The surprise of the arithmetic, with what the rows' looks say for and against."""
        below = self._valued_rows(sums.end + 1)
        is_cut_short = below and not self._are_figures(below, sums.end)
        looks = [self._looks_like_total(row, sums) for row in sums.rows[:100]]
        weight = sums.surprise + sum(looks)
        if is_cut_short:  # Jobs follow, so a label has to settle it, or else the user.
            return min(weight - 1.5, _DOUBTFUL) * (not words.TOTAL.occur_in(self._label(sums.end)))
        return weight

    def _looks_like_total(self, row: int, sums: Sums) -> float:
        sheet = self._table.sheet
        first = max(self._table.start, row - 8)
        near = [k for k in range(first, min(row + 8, sums.end + 1)) if k not in sums.rows[:110]]
        weight = 3.0 * words.TOTAL.occur_in(self._label(row)) + 2 * sheet.follows_blank(row)
        for texts in sheet.columns[:50]:
            if not texts[row] and all(texts[k] for k in near):
                return weight + 3
        if not self._has_names:
            return weight - 1.5 / len(sums.rows)
        name, *others = (sheet.columns[self._labels[0]][k] for k in (row, *near))
        if any(_stem(name) == _stem(other) for other in others):
            return weight - 4
        return weight + all(_shape(name) != _shape(other) for other in others)

    def _texts(self, row: int) -> list[str]:
        cells = (self._table.sheet.columns[column][row] for column in self._labels)
        return [cell for cell in cells if cell and not is_quantity(cell)]

    def _is_named(self, row: int) -> bool:
        return self._has_names and self._table.sheet.columns[self._labels[0]][row] != ""

    def _label(self, row: int) -> str:
        return fold(" ".join(self._texts(row)[:1]))

    def _valued_rows(self, first: int) -> list[int]:
        rows = np.flatnonzero(np.isfinite(self._values[first:]))[: 2 * MOST_FIGURES_BELOW] + first
        return [row for row in rows.tolist() if row not in self.found]

    def _adds_up(self, row: int, tolerance: float, unit: int = 1) -> bool:
        above = float(self._before[row])
        value = float(self._values[row]) * unit
        sums = [above - self._dropped, above - float(self._before[self._group_start])]
        if row == self._table.start:
            sums = [float(self._before[-1] - self._terms[row])]
        return value > 0 and any(math.isclose(value, s, rel_tol=tolerance) for s in sums)

    def _judge(self, row: int) -> str | None:
        """By its label and its place, as far as the sum bears them out."""
        table = self._table
        value = self._values[row]
        label = self._label(row)
        is_last = row + 1 >= self._end
        is_apart = table.sheet.follows_blank(row)
        closes = is_last and row - table.start >= 2
        if table.is_exported and not (is_apart or (closes and self._adds_up(row, RULE_SLACK))):
            return None  # Here every row is an entry, unless a sum was added since.
        if label in words.STATISTIC and is_last:
            jobs = row - table.start - len(self.found)
            mean = (self._before[row] - self._dropped) / (jobs or 1)
            is_mean = label in words.MEAN and math.isclose(value, mean, rel_tol=SHOWN_ROUNDING)
            if is_apart or row - 1 in self.found or (closes and is_mean):
                return SUMMARY
            if closes:
                self._remark(row, "is called like a summary")
        group = self._terms[self._group_start : row]
        tops_group = len(group) > 1 and value > group.max()
        if any(fold(text) in words.TOTAL for text in self._texts(row)):
            if not math.isfinite(value):
                return TOTAL
            # A spreadsheet may show the sum of durations as a number of days or hours.
            if any(self._adds_up(row, SHOWN_ROUNDING, unit) for unit in (1, 60, 3600, 86400)):
                return self._confirm()
            if closes and (is_apart or value > self._terms[:row].max()):
                return STALE_TOTAL
            self._mistrust(row, ask=tops_group)
        elif words.TOTAL.occur_in(label):
            leads = label.split()[0] in words.TOTAL
            if math.isnan(value) and leads and is_last and not self._has_names:
                return TOTAL  # "Total 9" under a column of numbers
            is_likely = is_last or _GROUP_TOTAL.search(label) or len(group) > 1
            tolerance = SHOWN_ROUNDING if closes else RULE_SLACK
            if is_likely and row > table.start and self._adds_up(row, tolerance):
                return self._confirm()
            if (is_last and leads) or (tops_group and label.endswith("total")):
                self._mistrust(row, ask=not leads)
        elif closes and self._adds_up(row, RULE_SLACK):
            if is_apart or (self._is_named(row - 1) and not self._is_named(row)):
                return self._confirm()
            self._remark(row, "equals the sum of the rows above")
        return None

    def _confirm(self) -> str:
        self.confirmed += 1
        return TOTAL

    def _mistrust(self, row: int, ask: bool) -> None:
        what = "is called a total but is not the sum of the rows above"
        if ask:
            self.doubtful[row] = what
        else:
            self._remark(row, what)

    def _remark(self, row: int, what: str) -> None:
        if len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(f"{self.describe(row, what)}; it was kept.")

    def _look_below(self) -> None:
        """Under the grand total stand settings and derived figures."""
        table = self._table
        end = len(self._table.sheet)
        total = max((row for row, why in self.found.items() if why == TOTAL), default=table.start)
        label = self._label(total) if total < end else ""
        is_of_group = words.TOTAL.occur_in(label) and not re.match(r"total|grand|gesamt", label)
        is_of_group &= label not in words.TOTAL or bool(re.match("sub|zwischen", label))
        job_above = total - table.start > 1 and self._terms[table.start : total].max() > 0
        if job_above and not is_of_group and self._terms[total] > 0 and self._is_grand(total):
            below = self._valued_rows(total + 1)
            is_apart = total + 1 < end and table.sheet.follows_blank(total + 1)
            rows = [row for row in range(total + 1, end) if row not in self.found]
            if self._are_figures(below, total) if below else is_apart:
                self.found |= dict.fromkeys(rows, FIGURE)
            elif below:
                self.doubtful |= dict.fromkeys(rows, "stands below the total")

    def _look_at_the_end(self) -> None:
        """Such as "Machines, 3", set apart from the jobs."""
        table = self._table
        end = len(self._table.sheet)
        for row in range(end - 1, max(table.start + 1, end - 5), -1):
            label = self._label(row)
            is_counted = words.HOW_MANY.occur_in(label) or label in (
                "machines",
                "maschinen",
                "deadline",
            )
            if (
                not (is_counted and words.HOW_MANY.strip_from(label) in _SETTING)
                or table.is_exported
            ):
                break
            if table.sheet.follows_blank(row):
                self.found = dict.fromkeys(range(row, end), FIGURE) | self.found

    def _is_grand(self, total: int) -> bool:
        subtotals = sum(self._terms[row] for row in self.found if row < total)
        return math.isclose(self._values[total], self._before[total] - subtotals, rel_tol=0.01)

    def _are_figures(self, rows: list[int], total: int) -> bool:
        """Set apart, one sure figure speaks for the rest; else each must be one."""
        value, jobs = self._values[total], self._terms[self._table.start : total]
        divisors = [*self._values[rows].tolist(), np.count_nonzero(jobs), 60, 3600]
        derived = [value / k for k in divisors if k > 1]

        def is_figure(row: int) -> bool:
            if any(math.isclose(self._values[row], x, rel_tol=SHOWN_ROUNDING / 5) for x in derived):
                return True
            label = self._label(row)
            vocabulary = words.STATISTIC + words.TOTAL + words.HOW_MANY + words.PRICE
            is_caption = any(text.endswith(":") for text in self._texts(row))
            return is_caption or vocabulary.occur_in(label) or label.rpartition(" ")[2] in _SETTING

        signs = sum(map(is_figure, rows))
        is_apart = self._table.sheet.follows_blank(total + 1)
        return len(rows) <= MOST_FIGURES_BELOW and (
            signs > 0 if is_apart else 2 * signs >= len(rows)
        )


def _stem(name: str) -> str:
    """What "Job 7" and "Job 8" share, as do "a" and "b"."""
    return re.sub(r"\d+|\b\w\b", "", name)


def _shape(name: str) -> tuple[bool, ...]:
    return name[:1].isupper(), name.isupper(), bool(re.search(r"\d", name)), name.endswith(":")
