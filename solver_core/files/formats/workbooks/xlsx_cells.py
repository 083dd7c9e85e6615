"""The cells of one Excel worksheet, as text."""

import datetime
import functools
import re
import string
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from solver_core.base.limits import MAX_COLUMNS, MAX_ROWS, check_limit
from solver_core.files.formats.safe_xml import XmlStream, local_name
from solver_core.files.formats.workbooks.number_formats import EPOCH, NumberFormat, time_text
from solver_core.files.formats.workbooks.page import Page
from solver_core.units.moments import moment_of
from solver_core.units.notation import Form, read_text

TRUE = ("1", "true")
_GENERAL = NumberFormat()
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
_LONGEST_TYPED = 16  # characters: the 15 digits that Excel shows, and a point


@dataclass(frozen=True)
class Book:
    """What the cells of all sheets refer to."""

    strings: list[str]
    formats: dict[str, NumberFormat]  # by the index of the style
    from_1904: bool


def read_cells(worksheet: XmlStream, page: Page, book: Book) -> None:
    """Fill the page with the rows, and with what is hidden or merged."""
    number = 0
    for element in worksheet.elements(depth=2):
        tag = local_name(element.tag)
        if tag == "row":
            number = int(element.get("r", number + 1))
            check_limit(number, MAX_ROWS, "rows")
            _read_row(element, number, page, book)
            if element.get("hidden") in TRUE:
                page.hidden_rows.append(number)
        elif tag == "col" and element.get("hidden") in TRUE:
            page.hide_columns(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
        elif tag == "mergeCell":
            first, _, last = element.attrib["ref"].partition(":")
            page.merged.append((*_place(first), *_place(last or first)))
    if local_name(worksheet.root.tag) != "worksheet":
        raise ValueError("no worksheet")


def rich_text(item: Element) -> str:
    """The plain text or the joined runs of a string, without its phonetic hints."""
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "")
    runs = (*item.findall("{*}t"), *item.findall("{*}r/{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _read_row(row: Element, number: int, page: Page, book: Book) -> None:
    texts: list[str] = []
    exact = []
    column = -1
    for cell in row:
        if local_name(cell.tag) != "c":
            continue
        reference = cell.get("r")  # Without one, a cell follows the one before it.
        column = _column_index(reference.rstrip(string.digits)) if reference else column + 1
        value, formula = _content(cell)
        kind = cell.get("t", "n")
        shown = book.formats.get(cell.get("s", "0"), _GENERAL)
        text = value and _text(value, kind, shown, book)
        is_number = kind == "n" and value != "" and not shown.is_time
        if formula and kind == "n" and not value:
            text = formula  # It was never calculated, and must not pass for a blank.
        elif formula:
            page.note_formula(number, column, formula, is_zero=value in ("0", "0.0"))
        if not text:
            continue
        if column >= len(texts):
            check_limit(column + 1, MAX_COLUMNS, "columns")
            texts += [""] * (column + 1 - len(texts))
        texts[column] = text
        if is_number:
            exact.append(column)
        if shown.unit and (is_number or read_text(text)[0] == Form.NUMBER):
            page.units[column, shown.unit].append(number)
    page.builder.add(number, texts, exact)


def _content(cell: Element) -> tuple[str, str]:
    """The stored value, and the formula as it was typed. Either may be empty."""
    value = formula = ""
    for part in cell:
        tag = local_name(part.tag)
        if tag == "v":
            value = _unescaped(part.text or value)
        elif tag == "is":
            value = rich_text(part)
        elif tag == "f":
            formula = f"={part.text or 'formula'}"  # A shared one has its text elsewhere.
    return value, formula


def _text(value: str, kind: str, shown: NumberFormat, book: Book) -> str:
    if kind == "s":
        if int(value) < 0:
            raise ValueError("no such string")
        return book.strings[int(value)]
    if kind == "n" and shown.is_time:
        return time_text(value, shown.is_elapsed, book.from_1904)
    if kind == "n":
        # Excel stores 1.234 as 1.2339999999999999, and some programs store 7 as 7.0.
        is_noisy = "E" in value or (len(value) > _LONGEST_TYPED and "." in value)
        text = (repr(float(value)) if is_noisy else value).removesuffix(".0")
        return text.zfill(shown.digits) if text.isdecimal() else text
    if kind == "b":
        return str(value in TRUE)
    if kind == "d" and re.match(r"\d{4}-", value) and (moment := moment_of(value, None)):
        days = (moment - EPOCH) / datetime.timedelta(days=1)
        return time_text(repr(days), is_elapsed=False, from_1904=False)
    return value


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@functools.cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("no column")
    return functools.reduce(lambda total, c: total * 26 + ord(c) - ord("A") + 1, letters, 0) - 1


def _place(reference: str) -> tuple[int, int]:
    """The row's number and the column's index."""
    letters = reference.rstrip(string.digits)
    return int(reference[len(letters) :]), _column_index(letters)
