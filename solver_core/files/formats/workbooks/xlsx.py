"""Excel workbooks, Transitional and Strict.

A blank cell means "cannot run", so nothing else may come back blank. calamine blanks errors and
formulas without a result, and openpyxl needs a second pass to see the latter. So the XML is read
directly.
"""

import posixpath
import zipfile
from xml.etree.ElementTree import Element

from solver_core.base.limits import MAX_CELLS, MAX_INDEX_BYTES, check_limit
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import quoted
from solver_core.files.formats.safe_xml import XmlStream, local_name, unpacked
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.workbooks.number_formats import BUILT_IN, NumberFormat, read_format
from solver_core.files.formats.workbooks.page import Page
from solver_core.files.formats.workbooks.xlsx_cells import TRUE, Book, read_cells, rich_text

_STRINGS_SHARE = 0.1  # of the progress


def read_xlsx(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """The visible worksheets, in the order of their tabs. Damage raises whatever it meets."""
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
    book = Book(
        _read_strings(archive, by_kind.get("sharedStrings"), progress.part(0, _STRINGS_SHARE)),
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
        part = progress.part(_STRINGS_SHARE, 1).part(k / len(visible), (k + 1) / len(visible))
        read_cells(XmlStream(unpacked(archive, name, part)), page, book)
        sheets.append(page.finish(is_calculated))
        check_limit(sum(len(s) * len(s.columns) for s in sheets), MAX_CELLS, "cells")
    return sheets


def _whole(archive: zipfile.ZipFile, name: str) -> Element:
    size = archive.getinfo(name).file_size
    check_limit(size, MAX_INDEX_BYTES, f"bytes in the workbook's part {quoted(name)}")
    return XmlStream(unpacked(archive, name, SILENT)).whole()


def _read_strings(archive: zipfile.ZipFile, name: str | None, progress: Progress) -> list[str]:
    if name is None:
        return []
    return list(map(rich_text, XmlStream(unpacked(archive, name, progress)).elements(depth=1)))


def _read_formats(styles: Element) -> dict[str, NumberFormat]:
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILT_IN | {entry.attrib["numFmtId"]: entry.attrib["formatCode"] for entry in own}
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(k): read_format(codes.get(xf.get("numFmtId", ""), "")) for k, xf in cell_styles}
