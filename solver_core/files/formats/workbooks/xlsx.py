"""Excel workbooks, Transitional and Strict.

The libraries for this are either slow (openpyxl), or drop formats, errors and formulas without a
result (calamine), and here a blank cell means "cannot run". So the XML is read directly.
"""

import datetime
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from solver_core.base.arrays import TEXT, Bools, Texts
from solver_core.base.limits import MAX_CELLS, MAX_COLUMNS, MAX_INDEX_BYTES, check_limit
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import quoted
from solver_core.files.formats.safe_xml import XmlStream, local_name
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.workbooks.number_formats import (
    BUILT_IN,
    NumberFormat,
    read_format,
    time_text,
)
from solver_core.files.formats.workbooks.page import Page
from solver_core.files.formats.workbooks.xlsx_cells import TRUE, Batch, Worksheet, attributes_of
from solver_core.units.moments import moment_of
from solver_core.units.notation import Form
from solver_core.units.quantities import read_column

_BLOCK = 2**17
_PLAIN = NumberFormat()


@dataclass(frozen=True)
class _Book:
    strings: list[str]
    formats: dict[str, NumberFormat]  # by style, unless plain
    from_1904: bool


def read_xlsx(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    path = next(name for name in archive.namelist() if name.endswith("workbook.xml"))
    workbook = _whole(archive, path)
    folder = posixpath.dirname(path)
    links = _whole(archive, posixpath.join(folder, "_rels", f"{posixpath.basename(path)}.rels"))
    parts = {}
    for link in links:
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        parts[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], target
    by_kind = {kind: name for kind, name in parts.values() if name in archive.namelist()}
    settings = {local_name(child.tag): child.attrib for child in workbook}
    book = _Book(
        _read_strings(archive, by_kind.get("sharedStrings"), progress.part(0, 0.1)),
        _read_formats(_whole(archive, by_kind["styles"])) if "styles" in by_kind else {},
        settings.get("workbookPr", {}).get("date1904") in TRUE,
    )
    is_calculated = "calcPr" in settings and settings["calcPr"].get("fullCalcOnLoad") not in TRUE
    visible = []
    for entry in workbook.iterfind("{*}sheets/{*}sheet"):
        kind, name = parts[next(v for key, v in entry.items() if local_name(key) == "id")]
        if kind == "worksheet" and entry.get("state", "visible") == "visible":
            visible.append((Page(entry.attrib["name"]), name))
    sheets: list[Sheet] = []
    for k, (page, name) in enumerate(visible):
        part = progress.part(0.1, 1).part(k / len(visible), (k + 1) / len(visible))
        _read_page(Worksheet(_blocks(archive, name, part)), page, book)
        sheets.append(page.finish(is_calculated))
        check_limit(sum(len(s) * len(s.columns) for s in sheets), MAX_CELLS, "cells")
    return sheets


def _blocks(archive: zipfile.ZipFile, name: str, progress: Progress) -> Iterator[bytes]:
    size = archive.getinfo(name).file_size
    with archive.open(name) as part:
        while block := part.read(_BLOCK):
            progress(part.tell() / size)
            yield block


def _whole(archive: zipfile.ZipFile, name: str) -> Element:
    size = archive.getinfo(name).file_size
    check_limit(size, MAX_INDEX_BYTES, f"bytes in the workbook's part {quoted(name)}")
    return XmlStream(_blocks(archive, name, SILENT)).whole()


def _read_strings(archive: zipfile.ZipFile, name: str | None, progress: Progress) -> list[str]:
    if name is None:
        return []
    batches = XmlStream(_blocks(archive, name, progress)).children()
    return [_rich_text(item) for batch in batches for item in batch]


def _rich_text(item: Element) -> str:
    """Plain text, or runs of it. Phonetic hints are no part of it."""
    if len(item) == 1 and not len(first := item[0]):
        text = first.text or ""
    else:
        text = "".join(t.text or "" for t in (*item.findall("{*}t"), *item.findall("{*}r/{*}t")))
    return _unescaped(text) if "_x" in text else text


def _unescaped(text: str) -> str:
    if "_x" in text:
        return re.sub(r"_x(00[01][0-9A-F]|005F)_", lambda code: chr(int(code[1], 16)), text)
    return text


def _read_formats(styles: Element) -> dict[str, NumberFormat]:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILT_IN | {entry.attrib["numFmtId"]: entry.attrib["formatCode"] for entry in own}
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    formats = {str(k): read_format(codes.get(xf.get("numFmtId", ""), "")) for k, xf in cell_styles}
    return {style: found for style, found in formats.items() if not found.is_plain}


def _read_page(worksheet: Worksheet, page: Page, book: _Book) -> None:
    for batch in worksheet.batches():
        texts, exact = _read_values(batch, page, book)
        for k, formula in batch.formulas.items():
            typed = f"={formula or 'formula'}"
            value = batch.values[k]
            if exact[k] and not value:
                texts[k] = typed
                exact[k] = False
            elif value in ("0", "0.0"):
                place = int(batch.numbers[batch.rows[k]]), int(batch.columns[k])
                page.zero_formulas.append((*place, typed))
            else:
                page.has_results = True
        filled = texts != ""
        cells = batch.rows, batch.columns, texts, exact
        page.builder.add_cells(
            batch.numbers, *(cells if filled.all() else (a[filled] for a in cells))
        )
    page.hidden_rows = worksheet.hidden_rows
    page.merged = worksheet.merged
    for span in worksheet.hidden_columns:
        page.hidden_columns.update(range(span.start, min(span.stop, MAX_COLUMNS)))


def _read_values(batch: Batch, page: Page, book: _Book) -> tuple[Texts, Bools]:
    """Each cell's text and whether it is a true number, all those of one type and style at once."""
    numbering = {written: k for k, written in enumerate(set(batch.attributes))}
    sorts = np.fromiter(map(numbering.__getitem__, batch.attributes), np.int64)
    texts = np.array(batch.values, object)
    exact = np.zeros(len(sorts), np.bool_)
    alike = defaultdict[tuple[str, NumberFormat], list[int]](list)
    for written, sort in numbering.items():
        found = attributes_of(written)
        alike[found.get("t", "n"), book.formats.get(found.get("s", "0"), _PLAIN)].append(sort)
    for (kind, shown), members in alike.items():
        cells = np.flatnonzero(np.isin(np.arange(len(numbering)), members)[sorts])
        exact[cells] = kind == "n"
        cells = cells[texts[cells] != ""]
        values = texts[cells].tolist()
        if kind == "s":
            texts[cells] = list(map(book.strings.__getitem__, map(int, values)))
        elif kind != "n":
            texts[cells] = [_text(kind, value) for value in values]
        elif shown.is_time:
            texts[cells] = [time_text(value, shown.is_elapsed, book.from_1904) for value in values]
            exact[cells] = False
        else:
            texts[cells] = _numbers(values, shown.digits)
        if shown.unit:
            cells = cells[read_column(np.array(texts[cells].tolist(), TEXT)).forms == Form.NUMBER]
            for column in np.unique(batch.columns[cells]).tolist():
                rows = batch.rows[cells[batch.columns[cells] == column]]
                page.units[column, shown.unit] += batch.numbers[rows].tolist()
    return np.array(texts.tolist(), TEXT), exact


def _text(kind: str, value: str) -> str:
    if kind == "b":
        return str(value in TRUE)
    if kind == "d" and re.match(r"\d{4}-", value) and (moment := moment_of(value, None)):
        days = (moment - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)
        return time_text(repr(days), False, False)
    return _unescaped(value)


def _numbers(values: list[str], digits: int) -> list[str]:
    """Excel stores 1.234 as 1.2339999999999999, and some programs store 7 as 7.0."""
    texts = [repr(float(v)) if "E" in v or (len(v) > 16 and "." in v) else v for v in values]
    texts = [text.removesuffix(".0") for text in texts]
    return [text.zfill(digits) if text.isdecimal() else text for text in texts] if digits else texts
