"""The text formats of the published benchmarks for identical and for unrelated machines."""

import re

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.progress import Progress
from solver_core.base.text import quoted
from solver_core.model.instance import Instance

_BLOCK = 2**17
_IDENTICAL = re.compile(r"\s*(?:c\b[^\r\n]*[\r\n]\s*)*p\s+p_cmax\s*(\S*)\s*(\S*)", re.IGNORECASE)
_PAIRS = re.compile(r"\s*(\d{1,12})[ \t]+(\d{1,12})[ \t]+1[ \t]*[\r\n]\s*\2[ \t]*[\r\n]")
_MATRIX = re.compile(r"\s*(\d{1,12})[ \t]+(\d{1,12})[ \t]+0[ \t]*[\r\n]\s*([^\r\n]+)")
_SPACE = re.compile(r"\s|$")


def read_benchmark(text: str, progress: Progress) -> Instance | None:
    """The instance, or None if the text is in none of these formats."""
    head = text[:_BLOCK]
    if found := _IDENTICAL.match(head):
        jobs, machines = _counts(found, typed=False)
        sizes = _numbers(text, found.end(), jobs + 1, progress)
        if len(sizes) == jobs + 1 and sizes[-1] == 0:
            sizes = sizes[:-1]
        elif len(sizes) and sizes[-1] == 0:
            _expect(sizes[:-1], jobs)
        return Instance(_expect(sizes, jobs), np.ones(machines))
    if found := _PAIRS.match(head):
        jobs, machines = _counts(found, typed=True)
        count = 2 * jobs * machines
        pairs = _expect(_numbers(text, found.end(), count, progress), count)
        places, times = pairs.reshape(jobs, machines, 2).transpose(2, 0, 1)
        order = places.argsort(axis=1)
        wrong = (np.take_along_axis(places, order, 1) != np.arange(machines)).any(axis=1)
        for job in np.flatnonzero(wrong)[:1].tolist():
            raise InputError(f"Job {job + 1} must list each machine once, counted from 0")
        return _unrelated(np.take_along_axis(times, order, 1))
    # A table of three columns may start with such a line too.
    if (found := _MATRIX.match(head)) and (len(found[3].split()) != 3 or found[2] == "3"):
        jobs, machines = _counts(found, typed=True)
        times = _expect(_numbers(text, found.start(3), jobs * machines, progress), jobs * machines)
        return _unrelated(times.reshape(jobs, machines))
    return None


def _counts(header: re.Match[str], typed: bool) -> tuple[int, int]:
    for word in header.group(1, 2):
        if not re.fullmatch(r"[0-9]{1,18}", word):
            raise InputError(f"The first line must count jobs and machines, not {quoted(word)}")
    jobs, machines = int(header[1]), int(header[2])
    if machines == 0:
        raise InputError("The first line announces no machines")
    check_counts(jobs, machines, machines if typed else 1)
    return jobs, machines


def _numbers(text: str, at: int, most: int, progress: Progress) -> Floats:
    parts = [np.zeros(0)]
    count = 0
    while at < len(text) and count <= most:
        progress(at / len(text))
        space = _SPACE.search(text, at + _BLOCK)
        end = space.start() if space else len(text)
        words = text[at:end].split()
        values = np.array([_number(word) for word in words], np.float64)
        for k in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1].tolist():
            place = at + list(re.finditer(r"\S+", text[at:end]))[k].start()
            line = text.count("\n", 0, place) + 1
            raise InputError(f"Line {line}: {quoted(words[k])} is not a number from 0 up")
        parts.append(values)
        at = end
        count += len(values)
    return np.concatenate(parts)


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return float("nan")


def _expect(numbers: Floats, count: int) -> Floats:
    if len(numbers) != count:
        found = "more" if len(numbers) > count else f"only {len(numbers):,}"
        raise InputError(f"The first line calls for {count:,} numbers, but {found} follow")
    return numbers


def _unrelated(sizes: Floats) -> Instance:
    own_type = np.eye(sizes.shape[1], dtype=np.bool_)
    return Instance(sizes, np.ones(len(own_type)), activation_costs=np.where(own_type, 0, np.inf))
