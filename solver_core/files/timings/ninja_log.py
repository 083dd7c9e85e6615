""".ninja_log: for each output its command's start and end in milliseconds, and a hash of it."""

import re

from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.timings.report import Report, bad_line, lines

_ENTRY = re.compile(r"(\d{1,18})\t(\d{1,18})\t-?\d+\t([^\t]+)\t(.+)")


def recognises(sample: str) -> bool:
    """Look for the version line that ninja writes first."""
    return sample.startswith("# ninja log v")


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    """A job for each command as it last ran, under the first of its outputs."""
    # Each build appends to the log, so an output's last entry is its current one.
    commands: dict[str, tuple[int, int, str]] = {}
    rebuilt: dict[str, None] = {}
    for number, line in lines(text, progress):
        if line.startswith("# "):
            continue
        if not (found := _ENTRY.fullmatch(line)):
            raise bad_line(number, line, "an entry of a ninja log")
        if found[3] in commands:
            rebuilt[found[3]] = None
        commands[found[3]] = int(found[1]), int(found[2]), found[4]
    report = Report("ninja", "output", "ms")
    seen = set()
    further = []
    for output, command in commands.items():
        if command in seen:
            further.append(output)
        else:
            seen.add(command)
            report.put(output, float(command[1] - command[0]))
    report.note("The last build was taken for {} built more than once", list(rebuilt))
    report.note("A command is one job under its first output, which leaves out {}", further)
    return report.sheet(progress)
