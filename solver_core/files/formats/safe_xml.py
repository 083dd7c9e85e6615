"""XML as a stream of events, with no entities and a limit on nesting."""

from collections.abc import Callable, Iterable
from xml.parsers import expat

from solver_core.files.limits import MAX_NESTING
from solver_core.model.errors import InputError


def refuse_entities(*_: object) -> None:
    raise InputError("The XML declares entities, which are never expanded: remove its DOCTYPE")


def parse_xml(
    blocks: Iterable[bytes | str],
    on_start: Callable[[str, dict[str, str]], None],
    on_end: Callable[[str], None] | None = None,
    on_text: Callable[[str], None] | None = None,
) -> None:
    """Call back with each tag's name, less its prefix."""
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            raise InputError(f"The XML is nested deeper than the limit of {MAX_NESTING}")
        on_start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if on_end is not None:
            on_end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = on_text
    try:
        for block in blocks:
            parser.Parse(block, False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = "the file is cut off" if error.code in (3, 5) else expat.ErrorString(error.code)
        raise InputError(
            f"Line {error.lineno}, column {error.offset + 1}: This is not valid XML: {cause}"
        ) from None
