"""Tells a file's format by its content, and reads it as far as that needs no choices."""

import re
from dataclasses import replace
from pathlib import PurePath

from solver_core.base.errors import InputError
from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.benchmarks import read_benchmark
from solver_core.files.formats.json.lists import is_instance, read_json_list
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.text.delimited import read_delimited
from solver_core.files.formats.workbooks.archive import read_workbook
from solver_core.files.formats.workbooks.html_tables import read_html
from solver_core.files.instance.parser import parse_instance
from solver_core.files.questions import Note, Topic
from solver_core.files.storage.encoding import decode
from solver_core.files.timings.junit import read_junit
from solver_core.files.timings.tools import read_timings
from solver_core.model.loaded import Loaded

_JSON = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{"\]]|[\d.]+\s*(?:,|\]\s*$)))')
_IN_BRACES = re.compile(r"\s*(?:\w+ ?= ?)?[{(]\s*(\d[\d.,;\s]*)[})];?\s*")
_XML = re.compile(r"\s*<(?:\?xml|!|(?:\w+:)?testsuite|html)", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)


def read_content(
    data: bytes, name: str, choices: Choices, progress: Progress
) -> Loaded | list[Sheet]:
    """A whole instance, or the sheets of a list that are not empty."""
    if data.startswith(b"PK\x03\x04"):
        sheets = read_workbook(data, progress)
    else:
        declared = _DECLARED_ENCODING.match(data[:200])
        text, guess = decode(data, choices.encoding or (declared[1].decode() if declared else None))
        del data
        content = read_html(text, progress) or _read_text(text, PurePath(name), choices, progress)
        notes: tuple[str, ...] = () if guess is None else (_guess_note(guess),)
        if isinstance(content, Loaded):
            return replace(content, notes=(*notes, *content.notes))
        sheets = content if isinstance(content, list) else [content]
        for sheet in sheets:
            sheet.notes += notes
    if not any(map(len, sheets)):
        raise InputError("The file is empty")
    return [sheet for sheet in sheets if len(sheet)]


def _guess_note(encoding: str) -> str:
    return Note(Topic.ENCODING, f"The text was read as {encoding}: check that names look right.")


def _read_text(text: str, path: PurePath, choices: Choices, progress: Progress) -> Loaded | Sheet:
    head = text[:4096]
    suffix = path.suffix.lower()
    if not text or text.isspace():
        raise InputError("The file is empty")
    is_xml = _XML.match(head)
    is_json = _JSON.match(head) or (suffix == ".json" and not is_xml)
    if is_json and is_instance(text):
        return parse_instance(text, progress)
    if is_xml or (suffix == ".xml" and not is_json):
        return read_junit(text, progress)
    # A separator that the user names makes any text a table.
    if choices.separator is None and (timings := read_timings(text, choices, progress)):
        return timings
    if numbers := _IN_BRACES.fullmatch(text):
        between = r"[;\s]+" if ";" in numbers[1] else r"[,\s]+"
        column = re.sub(between, "\n", numbers[1])
        return read_delimited(column, replace(choices, separator=""), progress)
    if is_json:
        return read_json_list(text, choices, progress)
    if instance := read_benchmark(text, progress):
        return Loaded(instance.replace(name=title_of(path.name)), imported=True)
    return read_delimited(text, choices, progress)


def title_of(name: str) -> str:
    """A file's stem as an instance's name, with ? for bytes that are not Unicode."""
    return PurePath(name).stem.encode(errors="replace").decode()
