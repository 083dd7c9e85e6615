"""`pytest --durations`: a test's time is that of its setup, call and teardown."""

import re

from solver_core.base.errors import InputError
from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.timings.report import Report, matches

_PHASE = re.compile(r"^ *(\d+\.\d+)s (?:setup|call|teardown) +(\S.*::.*\S)[ \t]*$", re.MULTILINE)
_SESSION = re.compile(r"^=+ test session starts =+$", re.MULTILINE)
_SLOWEST = re.compile(r"= slowest (\d+) (?:test )?durations =")
_HIDDEN = re.compile(r"\((?:\d+|0\.00) durations (?:< [\d.]+s )?hidden")


def recognises(sample: str) -> bool:
    """Look for a duration, or for the banner, so that a run without any gets advice."""
    return bool(_PHASE.search(sample) or _SESSION.search(sample))


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    """Add up each test's lines, and note if pytest left the quick ones out."""
    report = Report("pytest --durations")
    phases = 0
    for found in matches(_PHASE, text, progress):
        before = report.time_of(found[2]) if found[2] in report.times else 0.0
        report.put(found[2], before + float(found[1]))
        phases += 1
    if not phases:
        raise InputError("This output of pytest has no durations: run it with --durations=0 -vv")
    slowest = _SLOWEST.search(text)
    if _HIDDEN.search(text) or (slowest and phases >= int(slowest[1])):
        report.notes.append(
            "pytest listed only its slowest durations, so quick tests may be missing. "
            "With --durations=0 -vv it lists all."
        )
    return report.sheet(progress)
