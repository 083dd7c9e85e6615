"""The cells of a worksheet's XML, cut out by one regular expression.

An XML parser takes three times as long, and the archive's checksum already guards against damage.
"""

import codecs
import functools
import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.limits import MAX_INDEX_BYTES, MAX_ROWS, check_limit
from solver_core.files.formats.safe_xml import refuse_entities

TRUE = ("1", "true")
_ATTRIBUTE = re.compile(r"""(?<![\w:])([\w:]+)\s*=\s*(["'])([^<>]*?)\2""")
_ROOT = re.compile(r"<(\w+:)?worksheet[\s>]")
_ROW_NUMBER = re.compile(r"""\sr\s*=\s*["'](\d+)""")
_FORMULA = re.compile(r"<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|>([^<]*))")
_VALUE = re.compile(r"<(?:\w+:)?[vt](?:\s[^<>/]*)?>([^<]*)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_PHONETIC = re.compile(r"<(?:\w+:)?rPh[\s>].*", re.DOTALL)


@dataclass(frozen=True)
class Batch:
    """Whole rows. All but `numbers` and `formulas` have an entry for each cell."""

    numbers: Ints  # of the rows
    rows: Ints  # an index into `numbers`
    columns: Ints
    attributes: list[str]  # as written; few of them differ
    values: list[str]
    formulas: dict[int, str]


def attributes_of(text: str) -> dict[str, str]:
    return {name: value for name, _, value in _ATTRIBUTE.findall(text)}


@functools.lru_cache(2**15)
def column_index(letters: str) -> int:
    return functools.reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters, 0) - 1


def place_of(reference: str) -> tuple[int, int]:
    """The row's number and the column's index."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), column_index(letters)


class Worksheet:
    """Once `batches` has ended, the other attributes are complete."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._number = 0
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[range] = []
        self.merged: list[tuple[int, int, int, int]] = []

    def batches(self) -> Iterator[Batch]:
        first = next(self._blocks)
        is_wide = first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        decode = codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8")().decode
        text = decode(first)
        if "<!ENTITY" in text:
            refuse_entities()
        if not (root := _ROOT.search(text)):
            raise ValueError("no worksheet")
        p = root[1] or ""
        self._cell_start = f"<{p}c "
        self._row = re.compile(rf"<{p}row(\s[^<>]*)?>")
        self._span = re.compile(rf"<{p}(col|mergeCell)(\s[^<>]*)>")
        # The usual cell is tried first: a reference, and nothing in it but one value.
        self._cell = re.compile(
            rf'<{p}c(?: r="([A-Z]{{1,3}})\d+"|(?=[\s/>]))([^<>]*+)>(?:(?<=/>)'
            rf"|(?:<{p}v>|<{p}is><{p}t>)([^<]*+)(?:</{p}v>|</{p}t></{p}is>)</{p}c>"
            rf"|((?:[^<]++|<(?!/?{p}c[\s/>]))*+)</{p}c>)"
        )
        for block in self._blocks:
            text += decode(block)
            end = max(
                text.rfind(f"<{p}row "), text.rfind(f"<{p}row>"), text.rfind(f"<{p}mergeCell "), 0
            )
            check_limit(len(text) - end, MAX_INDEX_BYTES, "characters in one part of a sheet")
            yield self._read(text[:end])
            text = text[end:]
        if not text.rstrip().endswith("worksheet>"):
            raise ValueError("cut off")
        yield self._read(text)

    def _read(self, text: str) -> Batch:
        parts = self._cell.split(text)
        gaps, letters, attributes, values, contents = (parts[k::5] for k in range(5))
        starts = []
        numbers = []
        for k in np.flatnonzero(np.fromiter(map(bool, gaps), np.bool_, len(gaps))).tolist():
            if self._read_gap(gaps[k]) and k < len(letters):
                starts.append(k)
                numbers.append(self._number)
        rows = np.searchsorted(starts, np.arange(len(letters)), "right") - 1
        formulas = {}
        if any(contents):
            for k, content in enumerate(contents):
                if content:
                    values[k] = "".join(map("".join, _VALUE.findall(_PHONETIC.sub("", content))))
                    if formula := _FORMULA.search(content):
                        formulas[k] = html.unescape(formula[1] or "")
        values = [value or "" for value in values] if None in values else values
        if "&" in text:
            values = list(map(html.unescape, values))
        columns = _columns(letters, attributes, set(starts))
        return Batch(np.array(numbers, np.int64), rows, columns, attributes, values, formulas)

    def _read_gap(self, gap: str) -> bool:
        """What stands between two cells; true if a row starts there."""
        if self._cell_start in gap:
            raise ValueError("a damaged cell")
        rows = self._row.findall(gap)
        for written in rows:
            number = _ROW_NUMBER.search(written)
            self._number = int(number[1]) if number else self._number + 1
            if "hidden" in written and attributes_of(written).get("hidden") in TRUE:
                self.hidden_rows.append(self._number)
        if self._number > MAX_ROWS:
            check_limit(self._number, MAX_ROWS, "rows")
        for tag, written in self._span.findall(gap) if "col" in gap or "merge" in gap else ():
            span = attributes_of(written)
            if tag == "mergeCell":
                first, _, last = span["ref"].partition(":")
                self.merged.append((*place_of(first), *place_of(last or first)))
            elif span.get("hidden") in TRUE:
                self.hidden_columns.append(range(int(span["min"]) - 1, int(span["max"])))
        return bool(rows)


def _columns(letters: list[str], attributes: list[str], row_starts: set[int]) -> Ints:
    if None not in letters:
        return np.fromiter(map(column_index, letters), np.int64, len(letters))
    columns: list[int] = []
    for k, (written, others) in enumerate(zip(letters, attributes, strict=True)):
        if written:
            columns.append(column_index(written))
        elif reference := attributes_of(others).get("r"):
            columns.append(place_of(reference)[1])
        else:  # A cell without a reference follows the one before it.
            columns.append(0 if k in row_starts else columns[-1] + 1)
    return np.array(columns, np.int64)
