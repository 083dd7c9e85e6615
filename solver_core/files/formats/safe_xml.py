"""XML as a stream, with no entities and a limit on how much is held at once."""

import functools
import zipfile
from collections.abc import Callable, Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from xml.parsers import expat

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_INDEX_BYTES, MAX_NESTING, check_limit
from solver_core.base.progress import Progress

_BLOCK = 2**16
_CUT_OFF = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


def _refuse_entities(*_: object) -> None:
    raise InputError("The XML declares entities, which are never expanded: remove its DOCTYPE")


@functools.lru_cache
def local_name(tag: str) -> str:
    """A tag without its namespace, which differs between Transitional and Strict workbooks."""
    return tag.rpartition("}")[2]


def unpacked(archive: zipfile.ZipFile, name: str, progress: Progress) -> Iterator[bytes]:
    """A part of an archive in blocks, with a report and a chance to cancel before each."""
    size = archive.getinfo(name).file_size
    with archive.open(name) as part:
        while block := part.read(_BLOCK):
            progress(part.tell() / size)
            yield block


class XmlStream:
    """A document that is parsed block by block. C builds its elements, which beats callbacks."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = blocks
        builder = TreeBuilder()
        self._holder = builder.start("", {})  # So that the tree can be seen while it grows.
        self._parser = XMLParser(target=builder)

    @property
    def root(self) -> Element:
        """The outermost element, once parsing has reached it."""
        return self._holder[0]

    def whole(self) -> Element:
        """Parse to the end and keep the whole tree, so the caller must limit its size."""
        for _ in self._feed():
            pass
        return self.root

    def elements(self, depth: int) -> Iterator[Element]:
        """Those at this depth below the root, each once it is complete. They leave the tree."""
        held = 0
        for size in self._feed():
            done = _detach(self.root, depth, is_open=size > 0) if len(self._holder) else []
            held = 0 if done else held + size
            check_limit(held, MAX_INDEX_BYTES, "bytes in one row or text")
            yield from done

    def _feed(self) -> Iterator[int]:
        """The size of each block once it is parsed, and then 0."""
        prolog = expat.ParserCreate()
        prolog.EntityDeclHandler = _refuse_entities
        for block in self._blocks:
            if not len(self._holder):
                prolog.Parse(block, False)
            self._parser.feed(block)
            yield len(block)
        self._parser.close()
        yield 0


def _detach(parent: Element, depth: int, is_open: bool) -> list[Element]:
    """Take out the complete descendants at this depth. An open parent's last child may be open."""
    done = parent[: -1 if is_open else None]
    del parent[: len(done)]
    for _ in range(depth - 1):
        done = [child for element in done for child in element]
    if depth > 1 and len(parent):
        done += _detach(parent[0], depth - 1, is_open)
    return done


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
    parser.EntityDeclHandler = _refuse_entities
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = on_text
    try:
        for block in blocks:
            parser.Parse(block, False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        cause = "the file is cut off" if cause in _CUT_OFF else cause
        raise InputError(
            f"Line {error.lineno}, column {error.offset + 1}: This is not valid XML: {cause}"
        ) from None
