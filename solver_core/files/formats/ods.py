"""OpenDocument spreadsheets, streamed: a row or cell may be marked as repeated a million times."""

import zipfile
from collections.abc import Iterator

from solver_core.files.formats.safe_xml import parse_xml
from solver_core.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from solver_core.files.notation import Form, clock_text, read_text
from solver_core.files.progress import SLICE, Progress
from solver_core.files.sheet import Sheet, SheetBuilder

_CELLS = ("table-cell", "covered-table-cell")


def read_ods(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    size = archive.getinfo("content.xml").file_size

    def blocks() -> Iterator[bytes]:
        with archive.open("content.xml") as content:
            while block := content.read(2**16):
                progress(content.tell() / size)
                yield block

    reader = _Reader(progress)
    parse_xml(blocks(), reader.on_start, reader.on_end, reader.on_text)
    return reader.sheets


def _repeats(attributes: dict[str, str], key: str) -> int:
    return max(1, int(attributes.get(key, "1")))


class _Reader:
    def __init__(self, progress: Progress) -> None:
        self.sheets: list[Sheet] = []
        self._progress = progress
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._table: dict[str, str] = {}
        self._builder = SheetBuilder()
        self._number = self._row_repeats = self._column = self._rows_read = self._cells_read = 0
        self._row: list[str] = []
        self._exact: list[int] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._in_paragraph = self._in_comment = False

    def on_start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._text = attributes, []
        elif tag == "p" and not self._in_comment:
            self._in_paragraph = True
            self._text.append("\n")
        elif tag == "table-row":
            self._row, self._exact, self._column = [], [], 0
            self._row_repeats = _repeats(attributes, "table:number-rows-repeated")
        elif tag in ("s", "tab", "line-break"):
            space = {"s": " ", "tab": "\t", "line-break": "\n"}[tag]
            self.on_text(space * min(_repeats(attributes, "text:c"), 16))
        elif tag == "annotation":
            self._in_comment = True
        elif tag == "table":
            self._table, self._builder, self._number = attributes, SheetBuilder(), 0
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def on_text(self, text: str) -> None:
        if self._in_paragraph:
            self._text.append(text)

    def on_end(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell()
        elif tag == "p":
            self._in_paragraph = False
        elif tag == "table-row":
            self._end_row()
        elif tag == "annotation":
            self._in_comment = False
        elif tag == "table" and self._table.get("table:style-name") not in self._hidden_styles:
            self.sheets.append(self._builder.finish())
            self.sheets[-1].name = self._table.get("table:name", "")

    def _end_cell(self) -> None:
        first = self._column
        self._column += _repeats(self._cell, "table:number-columns-repeated")
        text, is_number = self._value()
        if text:
            check_limit(self._column, MAX_COLUMNS, "columns")
            self._row += [""] * (first - len(self._row)) + [text] * (self._column - first)
            if is_number:
                self._exact += range(first, self._column)

    def _value(self) -> tuple[str, bool]:
        cell, shown = self._cell, "".join(self._text).strip()
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return shown, False
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            return cell["office:value"], True
        if kind == "time":
            time = cell.get("office:time-value", "")
            form, seconds, _ = read_text(time)
            return (clock_text(seconds) if form == Form.DURATION else time or shown), False
        if kind is None and not shown:
            return cell.get("table:formula", ""), False
        return cell.get("office:date-value") or shown or cell.get("office:string-value", ""), False

    def _end_row(self) -> None:
        if self._row:
            self._rows_read += self._row_repeats
            # A long text counts as several cells, since each repeat is a copy of it.
            weight = len(self._row) + sum(map(len, self._row)) // 64
            self._cells_read += self._row_repeats * weight
            check_limit(self._rows_read, MAX_ROWS, "rows")
            check_limit(self._cells_read, MAX_CELLS, "cells")
            check_limit(self._number, 2**31, "blank rows")
            for k in range(1, self._row_repeats + 1):
                if k % SLICE == 0:
                    self._progress(k / self._row_repeats)
                self._builder.add(self._number + k, self._row, self._exact)
        self._number += self._row_repeats
