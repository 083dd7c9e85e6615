"""A list of names, such as the tests that there are today."""

import re

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_JOBS, check_occurrences
from solver_core.base.text import quoted
from solver_core.files.questions import about
from solver_core.files.storage.atomic import StrPath
from solver_core.files.storage.encoding import decode
from solver_core.files.storage.source import read_bytes

_PYTEST_FOOTER = re.compile(r"(?:no|[\d/]+) tests? collected\b.* in [\d.]+s.*")


def read_names(path: StrPath) -> list[str]:
    """A name on each line, or what `pytest --collect-only -q` prints."""
    with about(path):
        text, _ = decode(read_bytes(path))
        check_occurrences(text, "\n", MAX_JOBS, "names")
        lines = [line.strip() for line in re.split(r"\r*\n|\r", text.rstrip())]
        if _PYTEST_FOOTER.fullmatch(footer := lines[-1].strip("= ")):
            if "error" in footer:
                raise InputError(f"pytest could not collect every test: {quoted(footer)}")
            if "test session starts" in text:
                raise InputError("pytest lists one test on each line only with -q")
            lines = lines[: lines.index("") if "" in lines else -1]
        if not any(lines):
            raise InputError("The list holds no name")
    return list(dict.fromkeys(filter(None, lines)))
