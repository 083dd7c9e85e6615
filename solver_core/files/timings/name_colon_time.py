"""Lines such as `spec/a_spec.rb:12.5`, which parallel_tests keeps as its runtime log."""

import re

from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet, SheetBuilder
from solver_core.files.timings.report import Report, bad_line, lines

_TIME = re.compile(r"\d+(?:\.\d+)?(?:e[+-]?\d+)?")
# In "wash 1:30", "a:1:30" and "a  7  0:0" the colon is within the last cell of a table.
_OTHER_COLON = re.compile(r"(?:^|[\s,;|=])[\d:T-]+:[\d.]+$|:\d+:\d\d$|\s\s")
_FILE = re.compile(r"/|\\|::|\.[a-z]+$")
_SAMPLE_LINES = 200
_LEAST_SHARE = 0.8  # of the lines, so that a title or a bad line does not hide the format


def _split(line: str) -> tuple[str, str] | None:
    name, _, time = line.rpartition(":")
    return (name, time) if name and _TIME.fullmatch(time) else None


def recognises(sample: str) -> bool:
    """Look for a colon and a number at the end of most lines, in text that is no table."""
    rows = sample.strip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    body = [line.strip()[-500:] for line in rows[len(rows) > 2 :] if line.strip()]
    is_table = all(re.search(r"[,;|\t]", line) for line in body)
    pairs = sum(bool(_split(line)) and not _OTHER_COLON.search(line) for line in body)
    return not is_table and pairs > _LEAST_SHARE * len(body)


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    """Take each file's last time. If the names are no paths, read an ordinary table."""
    first = _split(text.lstrip()[:2000].partition("\n")[0].strip())
    if not (first and _FILE.search(first[0])):
        return _as_table(text, progress)
    report = Report("a runtime log")
    repeated = dict[str, None]()
    for number, line in lines(text, progress):
        if not (pair := _split(line)):
            raise bad_line(number, line, "a name, a colon and the seconds")
        if pair[0] in report.times:
            repeated[pair[0]] = None
        report.put(pair[0], float(pair[1]))  # As parallel_tests does, take the last.
    report.note("The last time was taken for {} listed more than once", list(repeated))
    return report.sheet(progress)


def _as_table(text: str, progress: Progress) -> Sheet:
    """A list typed by hand may have a header or a total, and its unit is not known."""
    builder = SheetBuilder()
    for number, line in lines(text, progress):
        builder.add(number, line.rsplit(":", 1))
    return builder.finish()
