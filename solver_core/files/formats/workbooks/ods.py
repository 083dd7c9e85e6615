"""OpenDocument spreadsheets, streamed: a row or cell may be marked as repeated a million times."""

import re
import zipfile

from solver_core.base.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from solver_core.base.progress import SLICE, Progress
from solver_core.files.formats.safe_xml import parse_xml, unpacked
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.workbooks.page import Page
from solver_core.units.moments import iso_text, moment_of
from solver_core.units.notation import Form, clock_text, read_text, time_unit_of

_CELLS = ("table-cell", "covered-table-cell")
# Their text, and the tables in them, float above the cells.
_FLOATING = frozenset(
    {"annotation", "shapes", "frame", "custom-shape", "g", "rect", "ellipse", "line", "caption"}
)
_HIDDEN = ("collapse", "filter")
_MOST_SPACES = 16  # of one run, which the file gives as a count
_CHARACTERS_PER_CELL = 64  # A long text counts as several cells, since each repeat copies it.


def read_ods(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """The visible tables, in the order of their tabs."""
    reader = _Reader(progress)
    blocks = unpacked(archive, "content.xml", progress)
    parse_xml(blocks, reader.on_start, reader.on_end, reader.on_text)
    return reader.sheets


def _repeats(attributes: dict[str, str], key: str) -> int:
    return max(1, int(attributes.get(key, "1")))


def _as_typed(formula: str) -> str:
    return re.sub(r"^\w+:(?==)", "", formula)


class _Reader:
    def __init__(self, progress: Progress) -> None:
        self.sheets: list[Sheet] = []
        self._progress = progress
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._table: dict[str, str] = {}
        self._page = Page("")
        self._number = self._row_repeats = self._column = self._rows_read = self._cells_read = 0
        self._row: list[str] = []
        self._exact: list[int] = []
        self._units: list[tuple[int, str]] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._in_paragraph = self._is_hidden = False
        self._floating = 0

    def on_start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._floating or tag in _FLOATING:
            self._floating += 1
        elif tag in _CELLS:
            self._cell = attributes
            self._text = []
        elif tag == "p":
            self._in_paragraph = True
            self._text.append("\n")
        elif tag == "table-row":
            self._row = []
            self._exact = []
            self._units = []
            self._column = 0
            self._row_repeats = _repeats(attributes, "table:number-rows-repeated")
            self._is_hidden = attributes.get("table:visibility") in _HIDDEN
        elif tag in ("s", "tab", "line-break"):
            space = {"s": " ", "tab": "\t", "line-break": "\n"}[tag]
            self.on_text(space * min(_repeats(attributes, "text:c"), _MOST_SPACES))
        elif tag == "table-column":
            first = self._column
            self._column += _repeats(attributes, "table:number-columns-repeated")
            if attributes.get("table:visibility") in _HIDDEN:
                self._page.hide_columns(first, self._column)
        elif tag == "table":
            self._table = attributes
            self._page = Page(attributes.get("table:name", ""))
            self._number = self._column = 0
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def on_text(self, text: str) -> None:
        if self._in_paragraph and not self._floating:
            self._text.append(text)

    def on_end(self, tag: str) -> None:
        if self._floating:
            self._floating -= 1
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "p":
            self._in_paragraph = False
        elif tag == "table-row":
            self._end_row()
        elif tag == "table" and self._table.get("table:style-name") not in self._hidden_styles:
            self.sheets.append(self._page.finish())

    def _end_cell(self) -> None:
        cell = self._cell
        page = self._page
        first = self._column
        number = self._number + 1
        self._column += _repeats(cell, "table:number-columns-repeated")
        shown = "".join(self._text).strip()
        text, is_number = self._value(shown)
        if not text:
            return
        check_limit(self._column, MAX_COLUMNS, "columns")
        self._row += [""] * (first - len(self._row)) + [text] * (self._column - first)
        if is_number:
            self._exact += range(first, self._column)
            # A lone m is metres or millions, as often as minutes.
            word = shown.lstrip("-0123456789.,' \xa0\u202f")
            if word and word.lower() != "m" and (unit := time_unit_of(word)):
                self._units += [(column, unit) for column in range(first, self._column)]
        if formula := cell.get("table:formula"):
            page.note_formula(number, first, _as_typed(formula), text in ("0", clock_text(0)))
        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            down, across = (
                _repeats(cell, f"table:number-{k}-spanned") for k in ("rows", "columns")
            )
            for top in range(number, number + min(self._row_repeats, SLICE)):
                page.merged.append((top, first, top + down - 1, first + across - 1))

    def _value(self, shown: str) -> tuple[str, bool]:
        cell = self._cell
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return shown, False
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            is_padded = shown.isdecimal() and shown.lstrip("0") == cell["office:value"]
            return shown if is_padded else cell["office:value"], True
        if kind == "time":
            time = cell.get("office:time-value", "")
            form, seconds, _ = read_text(time)
            return (clock_text(seconds) if form == Form.DURATION else time or shown), False
        if kind is None and not shown:
            # A formula that gives an empty text has an empty paragraph.
            return ("" if self._text else _as_typed(cell.get("table:formula", ""))), False
        if kind == "date" and (moment := moment_of(cell.get("office:date-value", ""), None)):
            return iso_text(moment), False
        return shown or cell.get("office:string-value", ""), False

    def _end_row(self) -> None:
        if self._row:
            self._rows_read += self._row_repeats
            weight = len(self._row) + sum(map(len, self._row)) // _CHARACTERS_PER_CELL
            self._cells_read += self._row_repeats * weight
            check_limit(self._rows_read, MAX_ROWS, "rows")
            check_limit(self._cells_read, MAX_CELLS, "cells")
            check_limit(self._number, 2**31, "blank rows")
            for k in range(1, self._row_repeats + 1):
                if k % SLICE == 0:
                    self._progress(k / self._row_repeats)
                self._page.builder.add(self._number + k, self._row, self._exact)
            numbers = range(self._number + 1, self._number + self._row_repeats + 1)
            self._page.hidden_rows += numbers if self._is_hidden else ()
            for place in self._units:
                self._page.units[place] += numbers
        self._number += self._row_repeats
