"""JUnit XML: a job for every test case."""

from solver_core.files.formats.safe_xml import parse_xml
from solver_core.files.limits import MAX_ROWS, check_occurrences
from solver_core.files.messages import counted
from solver_core.files.progress import Progress
from solver_core.files.sheet import Sheet, SheetBuilder
from solver_core.model.errors import InputError

_BLOCK = 2**17


def read_junit(text: str, progress: Progress) -> Sheet:
    check_occurrences(text, "<testcase", MAX_ROWS, "tests")
    builder = SheetBuilder()
    builder.add(0, ["Test", "Time (s)"])
    suite, tests, untimed = "", 0, 0

    def on_start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal suite, tests, untimed
        if tag == "testsuite":
            suite = attributes.get("name", "")
        elif tag == "testcase":
            time = attributes.get("time", "").strip()
            tests, untimed = tests + 1, untimed + (not time)
            builder.add(tests, [_test_name(attributes, suite), time or "0"])

    def block(first: int) -> str:
        progress(first / len(text))
        return text[first : first + _BLOCK]

    text = text.lstrip()
    parse_xml(map(block, range(0, len(text), _BLOCK)), on_start)
    if not tests:
        raise InputError("This XML holds no <testcase> element, so it is no JUnit report")
    if untimed == tests:
        raise InputError('No <testcase> has a "time" attribute')
    sheet = builder.finish()
    sheet.is_report = True
    if untimed:
        sheet.notes.append(f"Size 0 was given to {counted(untimed, 'test')} with no time.")
    return sheet


def _test_name(case: dict[str, str], suite: str) -> str:
    """A name that the test runner takes back: pytest's node id, or else class.name."""
    name, owner, file = case.get("name", ""), case.get("classname", ""), case.get("file", "")
    module = file.removesuffix(".py").replace("\\", ".").replace("/", ".")
    parts = owner.split(".")
    if file.endswith(".py") and f"{owner}.".startswith(f"{module}."):
        return "::".join([file, *parts[module.count(".") + 1 :], name])
    if suite == "pytest" and owner:
        first_class = next((k for k, part in enumerate(parts) if part[:1].isupper()), len(parts))
        if first_class:
            return "::".join(["/".join(parts[:first_class]) + ".py", *parts[first_class:], name])
    return name if name.startswith(owner) else f"{owner}.{name}"
