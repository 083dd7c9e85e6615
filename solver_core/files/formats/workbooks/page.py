"""What a workbook's sheet holds beside its values: units in formats, merged and hidden cells."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from solver_core.base.arrays import TEXT
from solver_core.base.limits import MAX_CELLS, MAX_COLUMNS, check_limit
from solver_core.base.text import counted, quoted
from solver_core.files.formats.sheet import Sheet, SheetBuilder
from solver_core.units.notation import is_quantity

_Range = tuple[int, int, int, int]  # top, left, bottom, right


@dataclass
class Page:
    """A sheet while it is read. Rows are numbered from 1, and columns from 0."""

    name: str
    builder: SheetBuilder = field(default_factory=SheetBuilder)
    # Per column and unit, the rows whose format shows it, as in 0.0" h".
    units: defaultdict[tuple[int, str], list[int]] = field(
        default_factory=lambda: defaultdict(list)
    )
    merged: list[_Range] = field(default_factory=list)
    zero_formulas: list[tuple[int, int, str]] = field(default_factory=list)
    has_results: bool = False  # Some formula has a result other than 0.
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)

    def hide_columns(self, first: int, end: int) -> None:
        """Mark those before `end`, which may lie far beyond the last column in use."""
        self.hidden_columns.update(range(max(first, 0), min(end, MAX_COLUMNS)))

    def note_formula(self, number: int, column: int, formula: str, is_zero: bool) -> None:
        """Keep track of results of 0, which a program that cannot calculate stores for all."""
        if is_zero:
            self.zero_formulas.append((number, column, formula))
        else:
            self.has_results = True

    def finish(self, is_calculated: bool = True) -> Sheet:
        """Apply units and merges. If nothing was calculated, formulas replace their zeros."""
        sheet = self.builder.finish()
        sheet.name = self.name
        if not self.has_results:
            sheet.zero_formulas = frozenset(column for _, column, _ in self.zero_formulas)
        if not (is_calculated or self.has_results):
            for number, column, formula in self.zero_formulas:
                row = np.searchsorted(sheet.numbers, number)
                sheet.columns[column][row] = formula
                sheet.exact[column][row] = False
        self._apply_units(sheet)
        self._fill_merged(sheet)
        sheet.hidden_columns = frozenset(k for k in self.hidden_columns if k < len(sheet.columns))
        where = f" of sheet {quoted(self.name)}"
        if hidden := int(np.isin(self.hidden_rows, sheet.numbers).sum()):
            sheet.notes.append(f"{counted(hidden, 'hidden row')}{where}: read like the others.")
        return sheet

    def _apply_units(self, sheet: Sheet) -> None:
        """One unit throughout is as good as one in the header. Several make durations."""
        units_in = Counter(column for column, _ in self.units)
        for (column, unit), numbers in self.units.items():
            if units_in[column] == 1:
                sheet.units[column] = unit
            else:
                rows = np.searchsorted(sheet.numbers, numbers)
                texts = sheet.columns[column]
                texts[rows] = np.strings.add(texts[rows], np.array(f" {unit}", TEXT))

    def _fill_merged(self, sheet: Sheet) -> None:
        """A merged value holds for each cell that it covers, but a title or a label stands once."""
        covered = 0
        fills = []
        continued = np.zeros(len(sheet), np.bool_)  # Only merged cells name such a row.
        for top, left, bottom, right in self.merged:
            first, end = np.searchsorted(sheet.numbers, [top, bottom + 1]).tolist()
            if first == end or sheet.numbers[first] != top or left >= len(sheet.columns):
                continue
            is_value = is_quantity(sheet.columns[left][first])
            columns = range(left, min(right + 1, len(sheet.columns)) if is_value else left + 1)
            covered += (end - first) * len(columns)
            check_limit(covered, MAX_CELLS, "merged cells")
            fills.append((first, end, columns, is_value))
            if not any(texts[first] for texts in sheet.columns[:left]):
                continued[first + 1 : end] = True
        for first, end, columns, is_value in fills:
            # A job that takes up two rows must not become two jobs.
            end = first + 1 if is_value and continued[first + 1 : end].any() else end
            for k in columns:
                sheet.columns[k][first:end] = sheet.columns[columns[0]][first]
                sheet.exact[k][first:end] = sheet.exact[columns[0]][first]
