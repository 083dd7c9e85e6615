"""A grid of trimmed text, which is what every kind of list is read into first."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from solver_core.base.arrays import TEXT, Bools, Ints, Texts
from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from solver_core.base.progress import SILENT, SLICE, Progress
from solver_core.units.quantities import Quantities, read_column

_CELLS_PER_BLOCK = 4 * SLICE


@dataclass(eq=False)
class Sheet:
    """Columns of text without the blank rows. `numbers` has the rows' numbers in the file."""

    columns: list[Texts]
    numbers: Ints
    widths: Ints  # how many cells each row was written with
    exact: list[Bools]  # a workbook's true numbers
    name: str = ""
    separator: str | None = None  # of a text file
    is_report: bool = False  # written by a program: a header, then nothing but jobs
    source: str = ""  # the program or format that a report is from
    notes: list[str] = field(default_factory=list)
    hidden_columns: frozenset[int] = frozenset()
    zero_formulas: frozenset[int] = frozenset()  # columns with formulas, if all of those give 0
    units: dict[int, str] = field(default_factory=dict)  # that a column's cell format shows
    _quantities: dict[int, Quantities] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        """The cells at this index, which is not the row's number."""
        return [column[index] for column in self.columns]

    def quantities(self, column: int, progress: Progress = SILENT) -> Quantities:
        """The column read as numbers and durations, which is done only once."""
        if column not in self._quantities:
            texts, exact = self.columns[column], self.exact[column]
            self._quantities[column] = read_column(texts, exact, progress)
        return self._quantities[column]

    def without(self, columns: Collection[int], note: str) -> "Sheet":
        """A copy with these columns blanked rather than removed, so the rest keep their letters."""
        others = [texts for k, texts in enumerate(self.columns) if k not in columns]
        rows = np.logical_or.reduce([texts != "" for texts in others])
        blank = np.zeros(int(rows.sum()), TEXT)
        width = max(k for k in range(len(self.columns)) if k not in columns) + 1
        return replace(
            self,
            columns=[blank if k in columns else self.columns[k][rows] for k in range(width)],
            numbers=self.numbers[rows],
            widths=self.widths[rows].clip(max=width),
            exact=[marks[rows] for marks in self.exact[:width]],
            notes=[*self.notes, note],
            _quantities={},
        )

    def follows_blank(self, index: int) -> bool:
        """Tell whether more blank rows stand above this row than above one of the two before."""
        gaps = np.diff(self.numbers[max(0, index - 3) : index + 1])
        return len(gaps) > 0 and bool(gaps[-1] > (gaps[:-1].min() if len(gaps) > 1 else 1))


def column_letter(column: int) -> str:
    """The name that a spreadsheet gives this index: A for 0, AA for 26."""
    rest, last = divmod(column, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


class SheetBuilder:
    """Packs rows into arrays as they come, so that no Python object per cell stays alive."""

    def __init__(self) -> None:
        self._rows: list[list[str]] = []
        self._numbers: list[int] = []
        self._exact: list[tuple[int, int]] = []
        self._blocks: list[tuple[Texts, Bools, Ints, Ints]] = []
        self._pending = self._count = self._width = 0

    def add(self, number: int, cells: list[str], exact: Collection[int] = ()) -> None:
        """Append a row. `exact` lists the columns whose decimal mark is known to be a point."""
        if exact:
            self._exact += [(len(self._rows), column) for column in exact]
        self._rows.append(cells)
        self._numbers.append(number)
        self._pending += len(cells) + 1
        if self._pending > _CELLS_PER_BLOCK:
            self._pack()

    def add_many(self, first_number: int, rows: list[list[str]]) -> None:
        """Append rows of plain text that are numbered consecutively."""
        self._rows += rows
        self._numbers += range(first_number, first_number + len(rows))
        self._pending += sum(map(len, rows)) + len(rows)
        if self._pending > _CELLS_PER_BLOCK:
            self._pack()

    def finish(self, progress: Progress = SILENT) -> Sheet:
        """Join the blocks into columns, padding short rows with blanks."""
        self._pack()
        columns = []
        exact = []
        for column in range(self._width):
            progress(column / self._width)
            texts, marks = np.zeros(self._count, TEXT), np.zeros(self._count, np.bool_)
            first = 0
            for block, block_marks, *_ in self._blocks:
                rows = slice(first, first + len(block))
                first += len(block)
                if column < block.shape[1]:
                    texts[rows], marks[rows] = block[:, column], block_marks[:, column]
            columns.append(texts)
            exact.append(marks)
        none = np.zeros(0, np.int64)
        numbers = np.concatenate([none, *(block[2] for block in self._blocks)])
        widths = np.concatenate([none, *(block[3] for block in self._blocks)])
        return Sheet(columns, numbers, widths, exact)

    def _pack(self) -> None:
        rows = self._rows
        widths = np.fromiter(map(len, rows), np.int64)
        width = int(widths.max(initial=0))
        if width > MAX_COLUMNS:
            check_limit(any(any(row[MAX_COLUMNS:]) for row in rows) * width, MAX_COLUMNS, "columns")
            rows = [row[:MAX_COLUMNS] for row in rows]
            width = MAX_COLUMNS
        if (widths != width).any():
            rows = [row + [""] * (width - len(row)) for row in rows]
        try:
            block = np.strings.strip(np.array(rows, TEXT).reshape(len(rows), width))
        except UnicodeError:
            raise InputError("A name is not valid Unicode text") from None
        marks = np.zeros(block.shape, np.bool_)
        if self._exact:
            marks[tuple(np.array(self._exact).T)] = True
        self._keep(block, marks, np.array(self._numbers, np.int64), widths)
        self._rows = []
        self._numbers = []
        self._exact = []
        self._pending = 0

    def _keep(self, block: Texts, marks: Bools, numbers: Ints, widths: Ints) -> None:
        filled = block != ""
        kept = filled.any(axis=1)
        if kept.any():
            used = int(np.flatnonzero(filled.any(axis=0))[-1]) + 1
            numbers = numbers[kept]
            self._blocks.append((block[kept, :used], marks[kept, :used], numbers, widths[kept]))
            self._count += len(numbers)
            self._width = max(self._width, used)
        check_limit(self._count, MAX_ROWS, "rows")
        check_limit(self._count * self._width, MAX_CELLS, "cells")
