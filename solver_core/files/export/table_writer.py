"""Rows to a file that a spreadsheet opens properly, and in which text stays text."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from solver_core.base.errors import InputError
from solver_core.base.progress import SILENT, Progress
from solver_core.files.lists.values.reading import FORMULA_STARTS
from solver_core.files.storage.atomic import StrPath, replacing
from solver_core.report.job_table import Cell, Row
from solver_core.units.dates import weekday_text
from solver_core.units.numbers import exact
from solver_core.units.time_style import hours_text

SUFFIXES = (".csv", ".tsv", ".xlsx")
_XLSX_ROWS = 1_048_576
_XLSX_CHARACTERS = 32_767
_DATE_WIDTH = len("Wed 30 Sep 00:00:00")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def write_table(
    path: StrPath,
    title: str,
    header: list[str],
    rows: Iterable[Row],
    count: int,
    *,
    seconds: bool = True,
    progress: Progress = SILENT,
) -> None:
    """`seconds` says whether dates and durations show theirs."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path} cannot be saved: its name must end in {', '.join(SUFFIXES)}")
    if suffix == ".xlsx" and count >= _XLSX_ROWS:
        raise InputError(f"{path} cannot be saved: a sheet holds only {_XLSX_ROWS:,} rows; use CSV")
    with replacing(path) as file:
        if suffix == ".xlsx":
            _write_xlsx(file, title, header, _whole_texts(path, chain([header], rows)), seconds)
        else:
            _write_text(file, "," if suffix == ".csv" else "\t", chain([header], rows), seconds)
        progress(1.0)  # Packing a workbook is slow, and Cancel may have been pressed meanwhile.


def _whole_texts(path: StrPath, rows: Iterable[Row]) -> Iterator[Row]:
    for number, row in enumerate(rows, 1):
        if any(isinstance(cell, str) and len(cell) > _XLSX_CHARACTERS for cell in row):
            raise InputError(
                f"{path} cannot be saved: row {number} has a text of more than "
                f"{_XLSX_CHARACTERS:,} characters, which no cell holds; use CSV"
            )
        yield row


def _write_text(file: BinaryIO, separator: str, rows: Iterable[Row], seconds: bool) -> None:
    def cell(value: Cell) -> str:
        if isinstance(value, str):
            return "'" + value if value and value.lstrip()[:1] in FORMULA_STARTS else value
        if isinstance(value, timedelta):
            return _clock_text(value, seconds)
        if isinstance(value, datetime):
            when = value + timedelta(seconds=0 if seconds else 30)
            digits = when.isoformat(" ", "seconds" if seconds else "minutes")
            return f"{weekday_text(when)} {digits}"
        text = exact(value)
        # Between tabs, 1.234 could be read back as a thousand and more.
        return text + "0" if separator == "\t" and _LIKE_THOUSANDS.fullmatch(text) else text

    # Excel takes a file for UTF-8 only by its byte-order mark.
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text, delimiter=separator).writerows([cell(value) for value in row] for row in rows)
    text.detach()


def _clock_text(time: timedelta, seconds: bool) -> str:
    """A due date before the start is negative."""
    return "-" * (time.days < 0) + hours_text(abs(time).total_seconds(), seconds)


class _AllDigits(float):
    """XlsxWriter formats numbers to 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return exact(self)


def _write_xlsx(
    file: BinaryIO, title: str, header: list[str], rows: Iterable[Row], seconds: bool
) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        packed = io.BytesIO()
        book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        sheet = book.add_worksheet(title)
        bold = book.add_format({"bold": True, "bottom": 1})
        tail = ":ss" if seconds else ""
        date = book.add_format({"num_format": f"ddd d mmm hh:mm{tail}"})
        duration = book.add_format({"num_format": f"[h]:mm{tail}"})
        widths = [len(text) + 3 for text in header]
        number = 0
        try:
            for number, row in enumerate(rows):
                for k, value in enumerate(row):
                    if isinstance(value, datetime):
                        sheet.write_datetime(number, k, value, date)
                        widths[k] = max(widths[k], _DATE_WIDTH)
                    elif isinstance(value, timedelta) and value.days < 0:  # Excel would show ###.
                        sheet.write_string(number, k, _clock_text(value, seconds))
                    elif isinstance(value, timedelta):
                        sheet.write_number(number, k, value / timedelta(1), duration)
                    elif not isinstance(value, str):
                        sheet.write_number(number, k, _AllDigits(value))
                    elif value.startswith("<r>") and value.endswith("</r>"):
                        # XlsxWriter would take this for its own markup.
                        sheet.write_rich_string(number, k, value[:1], book.add_format(), value[1:])
                    elif value:
                        sheet.write_string(number, k, value, None if number else bold)
                        widths[k] = max(widths[k], len(value))
            for k, width in enumerate(widths):
                sheet.set_column(k, k, min(max(width + 2, 12), 60))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, number, len(header) - 1)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            sheet.row_data_fh.close()
    file.write(packed.getbuffer())
