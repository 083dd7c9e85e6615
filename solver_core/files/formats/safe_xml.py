"""XML as a stream, with no entities and a limit on how much is held at once."""

from collections.abc import Callable, Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from xml.parsers import expat

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_INDEX_BYTES, MAX_NESTING, check_limit


def refuse_entities(*_: object) -> None:
    raise InputError("The XML declares entities, which are never expanded: remove its DOCTYPE")


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


class XmlStream:
    """Elements in batches, several times as fast as events since C builds them."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = blocks
        builder = TreeBuilder()
        self._holder = builder.start("", {})  # So that the tree can be seen while it grows.
        self._parser = XMLParser(target=builder)

    @property
    def root(self) -> Element:
        return self._holder[0]

    def whole(self) -> Element:
        for _ in self._feed():
            pass
        return self.root

    def children(self) -> Iterator[list[Element]]:
        """Those of the root, which then leave the tree."""
        held = 0
        for size in self._feed():
            # The last child may still be open, unless the document has ended.
            done = self.root[: -1 if size else None] if len(self._holder) else []
            held = 0 if done else held + size
            check_limit(held, MAX_INDEX_BYTES, "bytes in one text")
            if done:
                del self.root[: len(done)]
                yield done

    def _feed(self) -> Iterator[int]:
        """The size of each block once it is parsed, and then 0."""
        prolog = expat.ParserCreate()
        prolog.EntityDeclHandler = refuse_entities
        for block in self._blocks:
            if not len(self._holder):
                prolog.Parse(block, False)
            self._parser.feed(block)
            yield len(block)
        self._parser.close()
        yield 0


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
    parser.StartElementHandler = start
    parser.EndElementHandler = end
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
