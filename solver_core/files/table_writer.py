"""Rows to a file that a spreadsheet opens properly, and in which text stays text."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from solver_core.files.atomic import StrPath, replacing
from solver_core.files.lists.reading import FORMULA_STARTS
from solver_core.model.errors import InputError

Row = Sequence[str | float]

SUFFIXES = (".csv", ".tsv", ".xlsx")
_XLSX_ROWS = 1_048_576
_XLSX_CHARACTERS = 32_767
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def write_table(
    path: StrPath, title: str, header: list[str], rows: Iterable[Row], count: int
) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path} cannot be saved: its name must end in {', '.join(SUFFIXES)}")
    if suffix == ".xlsx" and count >= _XLSX_ROWS:
        raise InputError(f"{path} cannot be saved: a sheet holds only {_XLSX_ROWS:,} rows; use CSV")
    with replacing(path) as file:
        if suffix == ".xlsx":
            _write_xlsx(file, title, header, rows)
        else:
            _write_text(file, "," if suffix == ".csv" else "\t", chain([header], rows))


def _write_text(file: BinaryIO, separator: str, rows: Iterable[Row]) -> None:
    def cell(value: str | float) -> str:
        if isinstance(value, str):
            return "'" + value if value and value.lstrip()[:1] in FORMULA_STARTS else value
        text = repr(value).removesuffix(".0")
        # Between tabs, 1.234 could be read back as a thousand and more.
        return text + "0" if separator == "\t" and _LIKE_THOUSANDS.fullmatch(text) else text

    # Excel takes a file for UTF-8 only by its byte-order mark.
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text, delimiter=separator).writerows([cell(value) for value in row] for row in rows)
    text.detach()


class _AllDigits(float):
    """XlsxWriter formats numbers to 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _write_xlsx(file: BinaryIO, title: str, header: list[str], rows: Iterable[Row]) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        packed = io.BytesIO()
        book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        sheet = book.add_worksheet(title)
        bold = book.add_format({"bold": True, "bottom": 1})
        widths = [len(text) + 3 for text in header]
        number = 0
        try:
            for number, row in enumerate(chain([header], rows)):
                for k, value in enumerate(row):
                    if not isinstance(value, str):
                        sheet.write_number(number, k, _AllDigits(value))
                    elif value.startswith("<r>") and value.endswith("</r>"):
                        # XlsxWriter would take this for its own markup.
                        sheet.write_rich_string(number, k, value[:1], book.add_format(), value[1:])
                    elif value:
                        text = value[:_XLSX_CHARACTERS]
                        sheet.write_string(number, k, text, None if number else bold)
                        widths[k] = max(widths[k], len(text))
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
