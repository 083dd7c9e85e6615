"""Go's subtests, which run inside their test and so are no jobs."""

import re
from collections import defaultdict

from solver_core.files.timings.report import Report

_SUBTEST = re.compile(r"((?:Test|Fuzz|Example|Benchmark)\w*)/")


class Subtests:
    """Takes the names as a report gets them: `package.TestName/subtest`."""

    def __init__(self) -> None:
        self._of_test: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def notice(self, name: str, without_package: str) -> None:
        """Remember a name under its top-level test, if it is a subtest's."""
        if found := _SUBTEST.match(without_package):
            self._of_test[name.removesuffix(without_package) + found[1]][name] = None

    def fold_into_tests(self, report: Report) -> None:
        """Remove the subtests. Go counts them in their test's time, unless they are parallel."""
        folded = []
        parallel = []
        for test, subtests in self._of_test.items():
            if test not in report.times:
                continue
            # From the innermost outwards, since each level may hide the time of the next.
            inner: defaultdict[str, list[float]] = defaultdict(list)
            for name in [*sorted(subtests, key=len, reverse=True), test]:
                time = report.time_of(name)
                if max(inner[name], default=0) > time:
                    time += sum(inner[name])
                inner[_parent(name, subtests, test)].append(time)
            if time > report.time_of(test):
                parallel.append(test)
                report.put(test, time)
            for name in subtests:
                report.remove(name)
            folded.append(test)
        report.note("Subtests were counted within their tests, for {}", folded)
        report.note("The times of parallel subtests were added to {}", parallel)


def _parent(name: str, subtests: dict[str, None], test: str) -> str:
    """A subtest's own name may hold a slash, so go up until a name is known."""
    while len(name := name.rpartition("/")[0]) > len(test):
        if name in subtests:
            return name
    return test
