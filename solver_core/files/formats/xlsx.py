"""Excel workbooks."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import repeat
from typing import Any

from solver_core.files.formats.safe_xml import refuse_entities
from solver_core.files.limits import MAX_CELLS, MAX_INDEX_BYTES, MAX_ROWS, check_limit
from solver_core.files.messages import quoted
from solver_core.files.notation import clock_text
from solver_core.files.progress import Progress
from solver_core.files.sheet import Sheet, SheetBuilder

_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>\s*(?:<v ?/>|<v></v>)?\s*</c>")
# openpyxl streams cells and text, but builds a tree of these parts.
_HELD_WHOLE = re.compile(r"(?:styles|workbook|Types\]|core|custom)\.xml$|\.rels$")
_LAST_DURATION_YEAR = 1904


def read_xlsx(data: bytes, archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    lacks_values = _scan(archive, progress.part(0, 0.05))
    with closing(_open(data, values=True)) as book:
        # A program that wrote formulas may have stored no results. They must not read as blanks.
        formulas = _open(data, values=False) if lacks_values else None
        pages = [page for page in book.worksheets if page.sheet_state == "visible"]
        sheets: list[Sheet] = []
        for k, page in enumerate(pages):
            part = progress.part(0.05, 1).part(k / len(pages), (k + 1) / len(pages))
            sheets.append(_read_sheet(page, formulas and formulas[page.title], part))
            check_limit(sum(len(s) * len(s.columns) for s in sheets), MAX_CELLS, "cells")
        return sheets


def _open(data: bytes, values: bool) -> Any:
    import openpyxl

    # About features, such as data validation, that would matter only to saving the workbook.
    warnings.filterwarnings("ignore", module="openpyxl")
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=values, keep_links=False
    )


def _scan(archive: zipfile.ZipFile, progress: Progress) -> bool:
    """Refuse entities, and tell whether some formula has no stored result."""
    found = False
    for name in archive.namelist():
        if _HELD_WHOLE.search(name):
            size = archive.getinfo(name).file_size
            check_limit(size, MAX_INDEX_BYTES, f"bytes in the workbook's part {quoted(name)}")
        if name.endswith(".xml"):
            with archive.open(name) as part:
                tail = b""
                while block := part.read(2**18):
                    progress(0)
                    if b"<!ENTITY" in (text := tail + block):
                        refuse_entities()
                    found = found or _FORMULA_WITHOUT_VALUE.search(text) is not None
                    tail = block[-32:]
    return found


def _read_sheet(page: Any, formulas: Any, progress: Progress) -> Sheet:
    expected_rows = page.max_row or 10_000
    builder, seen = SheetBuilder(), 0
    written = _rows(formulas) if formulas else repeat(())
    for number, (row, as_written) in enumerate(zip(_rows(page), written, strict=False), 1):
        seen += len(row)
        if number % 256 == 0 or len(row) > 256:
            progress(number / expected_rows)
            check_limit(number, MAX_ROWS, "rows")
            check_limit(seen, MAX_CELLS, "cells")
        if row:
            cells = [_text(cell, page.parent.epoch) for cell in row]
            for k, cell in enumerate(as_written):
                if cell.data_type == "f" and row[k].value is None and row[k].data_type == "n":
                    cells[k] = cell.value if isinstance(cell.value, str) else "=formula"
            exact = [k for k, cell in enumerate(row) if type(cell.value) in (int, float)]
            builder.add(number, cells, exact)
    sheet = builder.finish()
    sheet.name = page.title
    return sheet


def _rows(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # Some programs declare too small a range.
    return iter(page.iter_rows())


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return _unescaped(value) if "_x" in value else value
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(epoch, value) - epoch
    elif isinstance(value, datetime.datetime) and value.year <= _LAST_DURATION_YEAR:
        from openpyxl.utils.datetime import to_excel

        # A time of a day or more, in a format without [h], comes as a date in 1900.
        value = datetime.timedelta(seconds=round(to_excel(value, epoch) * 86400, 3))
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    return str(value)


def _unescaped(text: str) -> str:
    return re.sub(r"_x(00[01][0-9A-F]|005F)_", lambda code: chr(int(code[1], 16)), text)
