"""The tools whose output is known, and the one way to read it."""

import re
from typing import Protocol

from solver_core.base.limits import MAX_ROWS, check_occurrences
from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.text.delimited import plain_text
from solver_core.files.timings import (
    ctest_costs,
    ctest_log,
    go_events,
    go_log,
    jest,
    mocha,
    name_colon_time,
    ninja_log,
    pytest_durations,
    swf,
)

_SAMPLE = 2**16
# CI services put the time before each line of a log.
_LOG_TIME = re.compile(r"^\d{4}-\d\d-\d\dT[\d:.]+Z ", re.MULTILINE)


class Tool(Protocol):
    """What each module offers. Lines end in a bare line feed."""

    def recognises(self, sample: str) -> bool:
        """Tell from the first and last lines whether this tool wrote the text."""

    def read(self, text: str, choices: Choices, progress: Progress) -> Sheet:
        """A header and a row for each job, with notes on what was added up or left out."""


_TOOLS: tuple[Tool, ...] = (
    go_events, jest, mocha, ninja_log, swf, ctest_costs, ctest_log, pytest_durations, go_log,
    name_colon_time,
)  # fmt: skip


def read_timings(text: str, choices: Choices, progress: Progress) -> Sheet | None:
    """The jobs in a tool's output, or None if no known tool wrote it."""
    sample = _plain(_ends(text))
    for tool in _TOOLS:
        if tool.recognises(sample):
            check_occurrences(text, "\n", MAX_ROWS, "rows")
            return tool.read(_plain(text), choices, progress)
    return None


def _ends(text: str) -> str:
    if len(text) <= 2 * _SAMPLE:
        return text
    head, tail = text[:_SAMPLE], text[-_SAMPLE:]
    return head[: head.rfind("\n")] + "\n" + tail[tail.find("\n") + 1 :]


def _plain(text: str) -> str:
    text = plain_text(text)
    return _LOG_TIME.sub("", text) if _LOG_TIME.match(text) else text
