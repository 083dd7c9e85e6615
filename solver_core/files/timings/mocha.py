"""`mocha --reporter json`: a job for each test, under the full title that `--grep` matches."""

import re

from solver_core.base.errors import InputError
from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.json.stream import JsonStream
from solver_core.files.timings.report import PARSING_SHARE, Report

_START = re.compile(r'^\{\s*"stats":\s*\{\s*"suites"', re.MULTILINE)


def recognises(sample: str) -> bool:
    """Look for an object that opens with "stats", and for a "fullTitle"."""
    return bool(_START.search(sample)) and '"fullTitle"' in sample


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    """Take the list "tests", which the lists of passes and failures only repeat."""
    start = _START.search(text)
    stream = JsonStream(text, progress.part(0, PARSING_SHARE), start.start() if start else 0)
    report = Report("Mocha", unit="ms")
    untimed = []
    for number, test in enumerate(stream.records_under("tests", ("fullTitle", "duration")), 1):
        name, time = test.get("fullTitle"), test.get("duration", 0.0)
        if not (isinstance(name, str) and isinstance(time, float)):
            raise InputError(f'Entry {number} of "tests" lacks its title or duration')
        report.add(name, time)
        if "duration" not in test:
            untimed.append(name)
    report.note("Size 0 was given to {} with no time", untimed)
    return report.sheet(progress)
