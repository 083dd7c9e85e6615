"""Sorting and searching names in bulk."""

from collections.abc import Sequence

import numpy as np

from solver_core.model.arrays import Bools, Ints


def name_ranks(names: Sequence[str]) -> Ints:
    """Each name's place in the order that people expect: case aside, "job 9" before "job 10"."""
    if not names:
        return np.zeros(0, np.int64)
    text = np.frombuffer(_folded(names).encode(), np.uint8)
    digits = (text >= ord("0")) & (text <= ord("9"))
    edges = np.flatnonzero(np.diff(digits, prepend=False, append=False))
    # With its length written before each run of digits, byte order is numeric order.
    lengths = np.minimum(edges[1::2] - edges[::2], ord(" ") - 1)
    keys = np.insert(text, edges[::2], lengths).tobytes().split(b"\0")
    ranks = np.empty(len(names), np.int64)
    ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
    return ranks


def containing(names: Sequence[str], part: str) -> Bools:
    part = part.casefold()
    return np.fromiter((part in name.casefold() for name in names), bool, len(names))


def _folded(names: Sequence[str]) -> str:
    joined = "\0".join(names)
    if joined.count("\0") >= len(names):
        joined = "\0".join(name.replace("\0", " ") for name in names)
    return joined.casefold()
