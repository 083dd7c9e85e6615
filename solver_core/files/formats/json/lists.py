"""JSON that is no instance file: an object from name to seconds, or a list, also under a key."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_JOBS, MAX_ROWS, check_limit, check_occurrences
from solver_core.base.progress import Progress
from solver_core.base.text import listed, quoted
from solver_core.files.choices import Choices
from solver_core.files.formats.json.tables import add_row, table_of
from solver_core.files.formats.sheet import Sheet, SheetBuilder
from solver_core.files.instance.parser import FORMAT
from solver_core.files.json.stream import JsonStream
from solver_core.files.json.values import shown
from solver_core.files.questions import Question, Topic
from solver_core.model.tolerances import ROUNDING
from solver_core.units.notation import is_quantity, time_unit_of

_MACHINE_LIST = re.compile(r'"machines"\s*:\s*\[')
_INSTANCE_KEY = re.compile(r'"(?:objective|types)"\s*:\s*[\[{]|"(?:activation_cost|speed)"\s*:')
_EMPTY = re.compile(r"\s*\{\s*\}?\s*")
_HOLDS_NUMBER = re.compile(r'[:,\[]\s*"?\d')
_BETWEEN = re.compile(r'\},\s*[{"]|\],\s*\[')
_NEXT_IS_OBJECT = re.compile(r"\s*\{[^\n]*\}[ \t\r]*\n\s*\{")
# Keys that describe the file. A test may well be called "__tests__/a.js" or "_base.py".
_ABOUT_FILE = re.compile(
    r"[_$#/]+(?:\w+|\s.*)?|(?:schema|format)?_?version|meta(?:data)?|timestamp"
    r"|(?:generated|updated|created)(?:_?(?:at|on|by))?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"comments?|notes?|remarks?|description|source|about|info", re.IGNORECASE)
_OVERVIEW = re.compile(r"summary|stats|statistics|totals?|config|settings", re.IGNORECASE)
_HEAD = 2**16  # characters, by which the shape is told
_MOST_LISTS = 50  # An object with more keys is itself a list of jobs.
_USUAL_MARK = 10  # times in the head; a rarer mark does not part the entries
_EARLIEST_TIMESTAMP = 1e9  # 2001 in Unix time, and 31 years as a duration


def is_instance(text: str) -> bool:
    """Tell an instance file, even a faulty one, from a list that happens to be JSON."""
    head = text[:_HEAD]
    if not head.lstrip().startswith("{"):
        return False
    if f'"{FORMAT}"' in head or _MACHINE_LIST.search(text) or _EMPTY.fullmatch(head):
        return True
    return '"jobs"' in head and '"size"' in head and bool(_INSTANCE_KEY.search(head))


def read_json_list(text: str, choices: Choices, progress: Progress) -> Sheet:
    """Find the jobs in JSON or JSON Lines, and ask if several keys could hold them."""
    stream = JsonStream(text, progress, long_as_text=True)
    if _NEXT_IS_OBJECT.match(text[:_HEAD]):  # JSON Lines
        check_occurrences(text, "\n", MAX_ROWS, "rows")
        return table_of(_each_value(stream), stream)
    _refuse_too_many(text)
    sheet = _read(stream, choices, "")
    stream.finish()
    return sheet


def _refuse_too_many(text: str) -> None:
    """Count the entries at a glance, by the mark that most often stands between two of them."""
    if len(text) > 2 * MAX_JOBS:
        [(mark, count)] = Counter(_BETWEEN.findall(text, 0, _HEAD)).most_common(1) or [("", 0)]
        check_limit(text.count(mark if count >= _USUAL_MARK else ",") + 1, MAX_JOBS, "jobs")


def _each_value(stream: JsonStream) -> Iterator[Any]:
    while stream.peek():
        yield stream.value()


def _read(stream: JsonStream, choices: Choices, key: str) -> Sheet:
    if stream.peek() == "{":
        return _read_object(stream, choices, key)
    return table_of(chain.from_iterable(stream.batches()), stream)


def _read_object(stream: JsonStream, choices: Choices, own_key: str) -> Sheet:
    """Either its entries are the jobs, or one of them holds the jobs."""
    if _holds_records(stream.branch()):
        records = ((key, stream.value()) for key in stream.keys())  # noqa: SIM118
        return table_of(({"Name": key} | _as_record(key, value) for key, value in records), stream)
    if _holds_columns(stream.branch()):
        columns = {key: list(chain.from_iterable(stream.batches())) for key in stream.keys()}  # noqa: SIM118
        rows = zip(*columns.values(), strict=True)
        return table_of((dict(zip(columns, row, strict=True)) for row in rows), stream)
    unit = next(filter(None, map(time_unit_of, re.findall(r"[A-Z]?[a-z]+", own_key))), "s")
    builder = SheetBuilder()
    count = 0
    total = 0.0
    builder.add(0, ["Test", "Time"])
    lists: dict[str, JsonStream] = {}
    remarks = []
    names = []
    for key, number in stream.members():
        if number is None and stream.peek() in ("[", "{"):
            start = stream.branch()
            is_data = _HOLDS_NUMBER.search(stream.skip()) and not _ABOUT_FILE.fullmatch(key)
            if is_data and not (start.peek() == "{" and _OVERVIEW.fullmatch(key)):
                lists[key] = start
                check_limit(len(lists), _MOST_LISTS, "lists in one object")
            else:
                remarks.append(key)
            continue
        value = stream.value() if number is None else number
        is_number = isinstance(value, float)
        if key.lower() in ("unit", "units", "time_unit") and (named := time_unit_of(str(value))):
            unit = named
        elif _is_remark(key, value) or (is_number and count > 1 and _is_total(key, value, total)):
            remarks.append(key)
        else:
            count += 1
            total += value if is_number else 0
            add_row(builder, count, [key, value])
            names += [key] * (count <= _MOST_LISTS)
    if lists:
        key = _chosen_list(list(lists), choices.sheet)
        sheet = _read(lists.pop(key), choices, key)
        has_header = sheet.numbers[:1].tolist() == [0] and not sheet.is_report
        outnumbered = count > (_MOST_LISTS if has_header else max(1, len(sheet) - 2))
        if outnumbered and choices.sheet is None:
            cause = f"The jobs could be the entries such as {quoted(names[0])}, or in {quoted(key)}"
            raise Question(Topic.SHEET, cause, [key])
        remarks += [*names, *lists]
    else:
        sheet = builder.finish()
        sheet.is_report = True
        sheet.source = "JSON timings"
    if sheet.is_report and (unit != "s" or sheet.columns[1][0] == "Time"):
        sheet.columns[1][0] = f"Time ({unit})"
    if remarks:
        sheet.notes.append(f"Keys that hold no job were left out: {listed(remarks)}.")
    return sheet


def _holds_records(stream: JsonStream) -> bool:
    """Tell whether the first two values are objects with the same keys, and no lists of jobs."""
    shapes = []
    for _ in stream.keys():  # noqa: SIM118
        if stream.peek() != "{":
            return False
        keys = []
        for key in stream.keys():  # noqa: SIM118
            keys.append(key)
            stream.skip()
            if len(keys) > _MOST_LISTS:
                return False
        shapes.append(set(keys))
        if len(shapes) == 2:
            return shapes[0] == shapes[1] and not re.search(r"[/.:]", "".join(keys))
    return False


def _holds_columns(stream: JsonStream) -> bool:
    """Tell whether all values are plain lists of one length, and one of them holds names."""
    lengths = set()
    kinds = set[type]()
    for _ in stream.keys():  # noqa: SIM118
        if stream.peek() != "[":
            return False
        length = 0
        for batch in stream.batches():
            length += len(batch)
            kinds.update(map(type, batch))
            if kinds & {list, dict}:
                return False
        lengths.add(length)
    return len(lengths) == 1 and kinds >= {str, float}


def _as_record(key: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{quoted(key)} holds {shown(value)}, where the others hold an object")
    return value


def _is_remark(key: str, value: Any) -> bool:
    if isinstance(value, float):
        is_version = "version" in key.lower() and value.is_integer()
        return (is_version or value > _EARLIEST_TIMESTAMP) and bool(_ABOUT_FILE.fullmatch(key))
    if _ABOUT_FILE.fullmatch(key) or isinstance(value, bool):
        return True
    if value is None or is_quantity(value := str(value)) or re.search(r"[/.:]", key):
        return False
    is_prose = len(value.split()) > 2 or re.match(r"\d{4}-\d\d-\d\d|https?:", value)
    return bool(is_prose or _REMARK.fullmatch(key))


def _is_total(key: str, value: float, above: float) -> bool:
    return "total" in key.lower() and math.isclose(value, above, rel_tol=ROUNDING)


def _chosen_list(keys: list[str], wanted: str | None) -> str:
    for key in keys:
        if len(keys) == 1 or key.lower() == (wanted or "").lower():
            return key
    raise Question(Topic.SHEET, f"The jobs could be in any of {listed(keys)}", keys)
