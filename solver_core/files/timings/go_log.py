"""`go test` as text: a job for each package, or with `-v` for each test."""

import re

from solver_core.base.progress import Progress
from solver_core.files.choices import Choices
from solver_core.files.formats.sheet import Sheet
from solver_core.files.timings.go_subtests import Subtests
from solver_core.files.timings.report import Report, matches

_RESULT = re.compile(
    r"^(?: *--- (?:PASS|FAIL|SKIP): (?P<test>\S+) \((?P<seconds>\d+\.\d+)s\)"
    r"|(?:ok|FAIL)[ \t]+(?P<package>\S+)[ \t]+(?:(?P<total>\d+\.\d+)s|\(cached\)|\[\w+ failed\]))",
    re.MULTILINE,
)
_PASSED_PACKAGE = re.compile(r"^ok  ", re.MULTILINE)


def recognises(sample: str) -> bool:
    """Look for a test's `--- PASS` or `--- FAIL` line, or a package's `ok` line."""
    is_go = "--- " in sample or _PASSED_PACKAGE.search(sample)
    return bool(is_go and _RESULT.search(sample))


def read(text: str, choices: Choices, progress: Progress) -> Sheet:
    """A job for each top-level test if the run was verbose, and else for each package."""
    tests = Report("go test -v")
    packages = Report("go test", "package")
    subtests = Subtests()
    waiting: list[tuple[str, str]] = []  # A package is named after its tests.
    untimed = []

    def take(prefix: str) -> None:
        for test, seconds in waiting:
            tests.add(prefix + test, float(seconds))
            subtests.notice(prefix + test, test)
        waiting.clear()

    for found in matches(_RESULT, text, progress):
        if found["test"]:
            waiting.append((found["test"], found["seconds"]))
            continue
        take(found["package"] + ".")
        packages.add(found["package"], float(found["total"] or 0))
        if not found["total"]:
            untimed.append(found["package"])
    take("")
    # Without -v only the tests that fail are listed.
    if packages.times and "=== RUN" not in text and "--- PASS" not in text:
        packages.note("Size 0 was given to {} that came from the cache or did not build", untimed)
        return packages.sheet(progress)
    subtests.fold_into_tests(tests)
    return tests.sheet(progress)
