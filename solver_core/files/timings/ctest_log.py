"""What `ctest` prints, and its Testing/Temporary/LastTest.log."""

import re

from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.timings.report import Report, matches

# The verdict can span lines. A repeated run has no "1/6" before it.
_PRINTED = re.compile(
    r"^ *(?:\d+/(?P<count>\d+))? +Test +#\d+: (?P<name>.{1,1000}?) \.\.+(?: +Passed|\*\*\*)"
    r"(?s:.{0,1000}?)(?<![\d.])(?P<seconds>\d+\.\d+) sec *$",
    re.MULTILINE,
)
_LOGGED = re.compile(
    r"^(?:\d+/(?P<count>\d+) Test: (?P<name>.*\S)|Test time = +(?P<seconds>\d+\.\d+) sec) *$",
    re.MULTILINE,
)


def recognises(sample: str) -> bool:
    return _is_last_test_log(sample) or bool(" #" in sample and _PRINTED.search(sample))


def _is_last_test_log(text: str) -> bool:
    return text.startswith("Start testing: ")


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    report = Report("CTest")
    name = None
    count = 0
    for found in matches(_LOGGED if _is_last_test_log(text) else _PRINTED, text, progress):
        name = found["name"] or name
        count = max(count, int((found["count"] or "0")[:18]))
        if name and found["seconds"]:
            report.add(name, float(found["seconds"]))
            name = None
    if count > len(report.times):
        report.notes.append(f"Only {len(report.times):,} of CTest's {count:,} tests have a time.")
    return report.sheet(progress)
