"""Columns that only white space parts: typed lists and the aligned output of programs."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import takewhile

from solver_core.units.notation import Form, is_quantity, read_text, time_unit_of

Splitter = Callable[[str], list[str]]
HEAD_LINES = 20  # in which a header, or the rule under it, is looked for
MOST_CELLS = 50  # of a line that are looked at to guess the layout
_LINES_PER_TITLE = 5  # In aligned text, one line in this many may lack a wide gap.

_WIDE_GAP = re.compile(r"\s{2,}|\t")
_BULLET = re.compile(
    r"^ *(?:[-*+–] +|[•◦▪‣·●○☐][ \t]*|\(?\d{1,6}[.)][ \t]+|[a-z][.)] +(?=\D))"
    r"(?:\[[ xX]\] +)?(?=[^\s,;|-])",
    re.MULTILINE,
)
_SIZE_IN_BRACKETS = re.compile(r" [(\[](\d[^()\[\]\n]{0,30})[)\]] *$", re.MULTILINE)
_SIMPLE_LINE = re.compile(r"\s*[^\W\d][\w./-]*\s+[\d.,]+\s*")
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+(?: [(\[][^()\[\]]*[)\]](?!\S))?)')


def is_rule(text: str) -> bool:
    """Tell whether this is a line drawn under a header."""
    return re.fullmatch(r"[-=+:|_─━┼ ]+|```\w*", text) is not None and len(text.strip("|: ")) > 2


def is_caption(line: str) -> bool:
    """Tell a line such as "# Source: the order book", which is no header whatever its words."""
    return re.match(r"# [^\W\d][\w ]*: ", line) is not None


def without_bullets(text: str, sample: list[str]) -> str:
    """Strip the marks of a typed list, as in "- cut 35" and "2) weld (90 min)"."""
    marked = [line for line in sample if _BULLET.match(line)]
    is_table = sample[:1] != marked[:1] and re.search(r"[,;\t|]\S", sample[0])  # under a header
    if is_table or len(marked) < 2 or 2 * len(marked) <= len(sample):
        return text
    return _SIZE_IN_BRACKETS.sub(r" \1", _BULLET.sub("", text))


def splitter_for(lines: list[str]) -> Splitter:
    """Choose how to cut lines like these: by a rule's dashes, at wide gaps, or into words."""
    for line in lines[:HEAD_LINES]:
        starts = [dashes.start() for dashes in re.finditer(r"[-=]+", line)]
        if is_rule(line) and len(starts) > 1:
            cuts = list(zip([0, *starts[1:]], [*starts[1:], None], strict=True))
            return lambda line: [line[start:end].strip() for start, end in cuts]
    counts = Counter(len(_WIDE_GAP.split(line.strip())) for line in lines)
    if counts and counts[1] <= len(lines) // _LINES_PER_TITLE:
        return lambda line: _WIDE_GAP.split(line.strip())
    rows = [words for line in lines if any(map(is_quantity, words := _words(line)[:MOST_CELLS]))]
    widths = set(map(len, rows))
    above = [len(_words(line)) for line in takewhile(_is_all_text, lines[:HEAD_LINES])]
    if len(widths) == 1 and above[-1:] == list(widths):
        return _words
    # Names of several words: count the quantities from the end of the line that they keep to.
    if trailing := _usual_run([row[::-1] for row in rows]):
        if trailing == 2 and _are_numbered(rows):
            trailing = 1
        stems = {_stem(row[:-trailing]) for row in rows} - {None}
        return lambda line: _name_first(_words(line), trailing, stems)
    if leading := _usual_run(rows):
        return lambda line: _name_last(_words(line), leading)
    return _words


def _words(line: str) -> list[str]:
    """Split at spaces, but keep "1h 30m", "90 min" and "Time (min)" whole."""
    if _SIMPLE_LINE.fullmatch(line):
        return line.split()
    words: list[str] = []
    for in_quotes, word in _WORD.findall(line):
        continues = words and words[-1][:1].isdigit() and _continues_duration(words, word)
        if continues:
            words[-1] += " " + word
        elif word not in ("=", ":", "->"):
            words.append(in_quotes or word.removesuffix(":"))
    return words


def _continues_duration(words: list[str], word: str) -> bool:
    if time_unit_of(word) and is_quantity(f"{words[-1]} {word}"):
        if len(words) > 1 and read_text(f"{words[-2]} {words[-1]} {word}")[0] == Form.DURATION:
            words[-2:] = [" ".join(words[-2:])]  # The "30 min" of "1 h 30 min"
        return True
    return word[-1:].isalpha() and read_text(f"{words[-1]} {word}")[0] == Form.DURATION


def _is_all_text(line: str) -> bool:
    return not any(map(is_quantity, _words(line)[:MOST_CELLS]))


def _are_numbered(rows: list[list[str]]) -> bool:
    """Tell whether the rows start like "Job 1" and "Job 2"."""
    stems = {tuple(row[:-2]) for row in rows}
    numbers = {row[-2] for row in rows if len(row) > 2 and row[-2].isdigit()}
    return len(stems) == 1 and len(numbers) == len(rows) > 1


def _usual_run(rows: list[list[str]]) -> int:
    """How many quantities nearly every row starts with."""
    runs = sorted(
        next((k for k, word in enumerate(row) if not is_quantity(word)), len(row)) for row in rows
    )
    runs = [run for run in runs if run]
    return runs[0] if 2 * len(runs) > len(rows) else 0


def _stem(name: list[str]) -> str | None:
    return " ".join(name[:-1]) if len(name) > 1 and name[-1].isdigit() else None


def _name_first(words: list[str], quantities: int, stems: set[str | None]) -> list[str]:
    """Among "Task 1 40" and "Task 2 35", a bare "Task 3" is a name without a size."""
    cut = len(words) if stems and _stem(words) in stems else max(1, len(words) - quantities)
    return [" ".join(words[:cut]).removesuffix(" -").removesuffix(" –"), *words[cut:]]


def _name_last(words: list[str], quantities: int) -> list[str]:
    return [*words[:quantities], " ".join(words[quantities:])]
