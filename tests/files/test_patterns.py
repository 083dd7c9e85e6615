"""Python 3.11.2, which Debian 12 ships, matches possessive and atomic groups wrongly.

After a repeat that fails halfway, it goes on from where that repeat stopped.
"""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def is_possessive(pattern):
    bare = re.sub(r"\\.|\[\^?\]?(?:\\.|[^\\\]])*\]", "x", pattern)
    return bool(re.search(r"[*+?}]\+|\(\?>", bare))


@pytest.mark.parametrize("pattern", ["a*+", r"\d++", "[ab]?+", "(?:ab){1,9}+", "(?>a)"])
def test_the_search_finds_each_kind(pattern):
    assert is_possessive(pattern)


def test_no_pattern_is_possessive_or_atomic():
    paths = [*ROOT.glob("solver_core/**/*.py"), *ROOT.glob("loadbal_gui/**/*.py")]
    sources = {path: path.read_text("utf-8") for path in paths}
    texts = [
        (path.name, node.value)
        for path, source in sources.items()
        if "\nimport re\n" in source
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    assert texts and not [(name, text) for name, text in texts if is_possessive(text)]
