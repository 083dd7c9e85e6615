"""CSV, TSV and plain text."""

import contextlib
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from solver_core.base.errors import InputError
from solver_core.base.limits import (
    MAX_CELLS,
    MAX_RECORD_CHARACTERS,
    MAX_ROWS,
    check_limit,
    check_occurrences,
)
from solver_core.base.progress import Progress
from solver_core.base.text import fold
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet, SheetBuilder
from solver_core.files.formats.text.separator import SPACES, find_separator
from solver_core.files.formats.text.spaced import is_caption, splitter_for, without_bullets
from solver_core.files.vocabulary.words import TOTAL
from solver_core.units.notation import is_quantity

_BLOCK = 2**16
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 2**18
_ROWS_AT_ONCE = 32  # Few, since one row may be very long.


def read_delimited(text: str, choices: Choices, progress: Progress) -> Sheet:
    """Cut text into cells, at the separator that was chosen, declared or guessed."""
    text = plain_text(text)
    check_occurrences(text, "\n", MAX_ROWS, "rows")
    text = without_bullets(text, _sample(text))
    separator = choices.separator
    notes = list[str]()
    if hint := re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE):  # Excel's hint
        text = text[hint.end() :]
        separator = hint[1] if separator is None else separator
    sample = _sample(text)
    if not sample:
        raise InputError("The file is empty")
    if separator is None:
        if numbers := _row_of_numbers(text, sample, choices.decimal):
            return numbers
        separator = find_separator(sample, choices.decimal, notes)
    _refuse_at_a_glance(text, sample, separator, choices.most_entries)
    if separator == SPACES:
        builder = SheetBuilder()
        split = splitter_for(sample)
        for number, line in enumerate(_lines(text, progress), 1):
            builder.add(number, split(line))
    else:
        builder = _read_quoted(text, separator or "\x1f", progress)
    sheet = builder.finish(progress.part(1, 1))
    sheet.separator = separator
    sheet.notes = notes
    return sheet


def plain_text(text: str) -> str:
    """The text with bare line feeds, and without a terminal's colours."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return re.sub(r"\x1b\[[\d;]*[mK]", "", text) if "\x1b" in text else text


def _sample(text: str) -> list[str]:
    start = re.search(r"\S|$", text)
    assert start is not None
    first = text.rfind("\n", 0, start.start()) + 1
    lines = text[first : first + _SAMPLE_CHARACTERS].split("\n")
    if first + _SAMPLE_CHARACTERS < len(text) and len(lines) > 1:
        lines.pop()
    lines = [line for line in lines if line.strip(' \t,;|"')][:_SAMPLE_LINES]
    return [line for line in lines if not is_caption(line)] or lines


def _refuse_at_a_glance(text: str, sample: list[str], separator: str, most_rows: int) -> None:
    """Count the lines, so that a list just past a limit is not read to its end first."""
    if len(text) < 2 * most_rows:
        return
    lines = sum(text.count("\n", at, at + _BLOCK) for at in range(0, len(text), _BLOCK)) + 1
    split = splitter_for(sample) if separator == SPACES else lambda x: x.split(separator or "\n")
    bare = (re.sub(r'"[^"]*"', "x", line).rstrip(separator) for line in sample[len(sample) // 2 :])
    width = min(len(split(line)) for line in bare)
    if lines <= most_rows and lines * width <= MAX_CELLS:
        return
    ends = min(_SAMPLE_LINES, lines // 2)
    glance = text[:_BLOCK].split("\n")[:ends] + text[-_BLOCK:].split("\n")[-ends:]
    lines -= sum(not re.search(r"\d", line) or TOTAL.occur_in(fold(line[:200])) for line in glance)
    # With blank lines, job steps or cells of several lines throughout, lines are no entries.
    middle = text[len(text) // 2 : len(text) // 2 + _BLOCK].split("\n")[1:-1]
    if all(
        line.strip(" \t,;|") and not line.count('"') % 2 and "batch" not in line for line in middle
    ):
        check_limit(lines, most_rows, "rows")
        check_limit(lines * width, MAX_CELLS, "cells")


def _row_of_numbers(text: str, sample: list[str], decimal: str | None) -> Sheet | None:
    """A single line such as "4, 7, 9", which is a column laid on its side."""
    if len(sample) != 1 or len(text) > _SAMPLE_CHARACTERS or is_quantity(line := sample[0].strip()):
        return None
    for pattern in (r"[\t;|]", r", ", r" +", r"," if decimal != "," else r";"):
        cells = [cell.strip() for cell in re.split(pattern, line.rstrip(",;|"))]
        if len(cells) > 2 and all(map(is_quantity, cells)):
            builder = SheetBuilder()
            for cell in cells:
                builder.add(1, [cell])
            return builder.finish()
    return None


def _lines(text: str, progress: Progress) -> Iterator[str]:
    def blocks() -> Iterator[io.StringIO]:
        at = 0
        while at < len(text):
            progress(at / len(text))
            end = text.find("\n", at + _BLOCK) + 1 or len(text)
            check_limit(end - at - _BLOCK, MAX_RECORD_CHARACTERS, "characters in one row")
            yield io.StringIO(text[at:end], newline="\n")
            at = end

    return chain.from_iterable(blocks())


def _read_quoted(text: str, separator: str, progress: Progress) -> SheetBuilder:
    builder = SheetBuilder()
    number = 1
    lines = _lines(text, progress)
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            builder.add_many(number, batch)
            number += len(batch)
    except csv.Error:
        return _read_leniently(text, separator, progress)
    return builder


def _read_leniently(text: str, separator: str, progress: Progress) -> SheetBuilder:
    """Stray quotes, as in `"Big" job`, are let pass only where they swallow no line."""
    builder = SheetBuilder()
    number = 1
    rows = csv.reader(_lines(text, progress), delimiter=separator, skipinitialspace=True)
    with contextlib.suppress(csv.Error):
        for row in rows:
            if any("\n" in cell for cell in row):
                break
            builder.add(number, row)
            number += 1
        else:
            return builder
    raise InputError(
        f"Row {number}: a quotation mark is never closed, or a cell is longer than the limit "
        f"of {csv.field_size_limit():,} characters"
    )
