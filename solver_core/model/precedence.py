"""`after` as a graph. A name stands for all jobs that bear it."""

import heapq
from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver_core.base.arrays import Ints, Texts
from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_LINKS, check_limit
from solver_core.base.lists import Lists
from solver_core.base.text import quoted, suggestion

_LONGEST_CIRCLE = 6  # Names in the message.


def predecessors(names: Texts, after: Sequence[tuple[str, ...] | None]) -> Lists:
    """Per job, the jobs that it waits for. Raises InputError for a stray name or a circle."""
    numbers: dict[str, int] = {}
    named = np.array([numbers.setdefault(name, len(numbers)) for name in names.tolist()], np.int64)
    waiting = np.arange(len(names)).repeat([len(own or ()) for own in after])
    wanted = list(chain.from_iterable(filter(None, after)))
    rows = np.array([numbers.get(name, -1) for name in wanted], np.int64)
    for k in np.flatnonzero(rows < 0)[:1].tolist():
        raise InputError(
            f"{_label(names, waiting[k])} comes after {quoted(wanted[k])}, but no job has that name"
            + suggestion(wanted[k], numbers)
        )
    bearers = Lists.gathered(named, np.arange(len(names)), len(numbers))
    check_limit(bearers.lengths[rows].sum(), MAX_LINKS, "links between jobs")
    found = bearers.take(rows)
    links = Lists.gathered(waiting.repeat(found.lengths), found.values, len(names))
    if len(order := topological_order(links)) < len(names):
        raise _circle(names, links, order)
    return links


def successors(links: Lists) -> Lists:
    """Per job, the jobs that wait for it."""
    return Lists.gathered(links.values, links.rows, len(links.lengths))


def topological_order(links: Lists, wanted: Ints | None = None) -> Ints:
    """The jobs as in `wanted`, by default as listed, but none before a predecessor.

    Jobs on a circle, and those that wait for one, are left out.
    """
    wanted = np.arange(len(links.lengths)) if wanted is None else wanted
    places = np.empty_like(wanted)
    places[wanted] = np.arange(len(wanted))
    if (places[links.values] < places[links.rows]).all():
        return wanted
    later = Lists.gathered(places[links.values], places[links.rows], len(wanted))
    starts, waiters = later.starts.tolist(), later.values.tolist()
    missing = links.lengths[wanted].tolist()
    ready = [place for place, count in enumerate(missing) if not count]
    order = []
    while ready:
        order.append(place := heapq.heappop(ready))
        for waiter in waiters[starts[place] : starts[place + 1]]:
            missing[waiter] -= 1
            if not missing[waiter]:
                heapq.heappush(ready, waiter)
    return wanted[order]


def _label(names: Texts, job: int) -> str:
    return f'Job {job + 1} ("{names[job]}")'


def _circle(names: Texts, links: Lists, ordered: Ints) -> InputError:
    is_stuck = np.ones(len(names), bool)
    is_stuck[ordered] = False
    job = int(is_stuck.argmax())
    path: dict[int, int] = {}
    while job not in path:
        path[job] = len(path)
        job = int(links.of(job)[is_stuck[links.of(job)].argmax()])
    circle = [quoted(names[k]) for k in list(path)[path[job] :]]
    if len(circle) > _LONGEST_CIRCLE:
        circle[_LONGEST_CIRCLE - 1 :] = [f"{len(circle) - _LONGEST_CIRCLE + 1:,} more"]
    steps = " after ".join([*circle, circle[0]])
    return InputError(f"{_label(names, job)} waits for itself, in a circle: {steps}")
