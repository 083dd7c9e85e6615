"""Tables in HTML, which is what many programs save under the name `.xls`."""

import re
from html.parser import HTMLParser

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_COLUMNS, MAX_NESTING, check_limit
from solver_core.base.progress import Progress
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.workbooks.page import Page

_BLOCK = 2**15
_START = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*)*"
    r"<(?:!doctype html|html|head|body|meta|style|table|div|h\d|p)[\s>]",
    re.IGNORECASE,
)
_OTHER_FORMATS = {
    "urn:schemas-microsoft-com:office:spreadsheet": "an Excel 2003 XML workbook",
    "Content-Type: multipart/related": "a web archive (MHTML)",
}


def read_html(text: str, progress: Progress) -> list[Sheet] | None:
    """A sheet for each table, or None if this is no HTML."""
    head = text[:4096]
    if not _START.match(head):
        for mark, what in _OTHER_FORMATS.items():
            if mark in head:
                raise InputError(f"This is {what}: open it in a spreadsheet, and save it as XLSX")
        return None
    parser = _Tables()
    for first in range(0, len(text), _BLOCK):
        progress(first / len(text))
        parser.feed(text[first : first + _BLOCK])
    parser.close()
    if parser.open:
        raise InputError("This web page (HTML) is cut off inside a table")
    if not any(map(len, parser.sheets)):
        raise InputError("This is a web page (HTML) without a table: save the list as XLSX or CSV")
    if len(parser.sheets) == 1:
        parser.sheets[0].name = ""
    return parser.sheets


class _Table:
    def __init__(self, name: str) -> None:
        self.page = Page(name)
        self.number = 0
        self.row: list[str] = []
        self.text: list[str] | None = None  # of the open cell
        self.span = 1
        self.covered_until: dict[int, int] = {}  # by cells of the rows above

    def start_cell(self, across: int, down: int) -> None:
        self.end_cell()
        self.number = self.number or 1
        while self.covered_until.get(len(self.row), 0) >= self.number:
            self.row.append("")
        left = len(self.row)
        bottom = self.number + down - 1
        check_limit(left + across, MAX_COLUMNS, "columns")
        if across > 1 or down > 1:
            self.page.merged.append((self.number, left, bottom, left + across - 1))
            self.covered_until |= dict.fromkeys(range(left, left + across), bottom)
        self.text = []
        self.span = across

    def end_cell(self) -> None:
        if self.text is not None:
            self.row += [" ".join("".join(self.text).split()), *[""] * (self.span - 1)]
            self.text = None

    def end_row(self) -> None:
        self.end_cell()
        if self.row:
            self.page.builder.add(self.number, self.row)
        self.row = []


class _Tables(HTMLParser):
    """The end tags of cells and rows may be missing, and a table may stand inside another."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.open: list[_Table] = []
        self._count = 0
        self._in_comment = False  # on a cell, as LibreOffice writes it

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_comment |= tag == "comment"
        if tag == "table":
            self._count += 1
            self.open.append(_Table(f"Table {self._count}"))
            check_limit(len(self.open), MAX_NESTING, "tables inside each other")
        elif self.open and tag == "tr":
            self.open[-1].end_row()
            self.open[-1].number += 1
        elif self.open and tag in ("td", "th"):
            spans = (dict(attrs).get(key) or "" for key in ("colspan", "rowspan"))
            self.open[-1].start_cell(*(max(1, int(s[:9])) if s.isdecimal() else 1 for s in spans))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_comment &= tag != "comment"
        if self.open and tag in ("td", "th"):
            self.open[-1].end_cell()
        elif self.open and tag == "table":
            self.open[-1].end_row()
            self.sheets.append(self.open.pop().page.finish())

    def handle_data(self, data: str) -> None:
        is_shown = self.cdata_elem is None and not self._in_comment
        if self.open and self.open[-1].text is not None and is_shown:
            self.open[-1].text.append(data)
