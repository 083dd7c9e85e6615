"""Edits of the order on a machine. It is one order of all jobs, so a re-plan keeps it.

A job that is pinned and has a negative rank has started: no other job is put before it.

Each edit takes the plan, whose own order it then starts from, or an instance that has none.
"""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.model.precedence import topological_order
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.state import Edit, Reordering
from solver_core.units.dates import day_comes_first, read_date
from solver_core.units.notation import is_quantity, read_text


def started_jobs(instance: Instance) -> Bools:
    """The jobs that were frozen as begun."""
    return (instance.ranks < 0) & (instance.pins != NO_MACHINE)


def run_first(plan: Schedule | Instance, jobs: Ints) -> Edit:
    """Put the jobs before all others that have not started."""
    return run_by(plan, ~_mask(plan, jobs), "Run first")


def run_last(plan: Schedule | Instance, jobs: Ints) -> Edit:
    """Put the jobs after all others on their machines."""
    return run_by(plan, _mask(plan, jobs), "Run last")


def run_before(plan: Schedule | Instance, jobs: Ints, successor: int | None) -> Edit:
    """Put the jobs just before another one, or last for None."""
    places = np.argsort(np.argsort(turns(plan), kind="stable")).astype(float)
    places[jobs] = len(places) if successor is None else places[successor] - 0.5
    return run_by(plan, places, "Reorder jobs")


def run_by(plan: Schedule | Instance, keys: np.ndarray, text: str) -> Edit:
    """Run the jobs by rising key, but after their predecessors. Equal keys keep their order."""
    instance = _instance(plan)
    started = started_jobs(instance)
    ranks = ranks_by(turns(plan), keys, started)
    if isinstance(plan, Schedule) and instance.uses("after"):
        ranks = ranks_by(_waiting_turns(plan, ranks), np.zeros(len(ranks)), started)
    return Reordering(text, instance.replace(ranks=ranks))


def turns(plan: Schedule | Instance) -> np.ndarray:
    """Keys by which all jobs sort into their present order."""
    if isinstance(plan, Instance):
        return plan.ranks
    if not (plan.has_own_order or plan.instance.uses("after")):
        return plan.instance.ranks
    keys = plan.ends[plan.order], plan.starts[plan.order], plan.assignment[plan.order] == REJECTED
    return np.argsort(plan.order[np.lexsort(keys)])


def due_keys(instance: Instance) -> Floats | None:
    """Sort keys by due date, with blanks last; None without due dates."""
    if instance.uses("dues"):
        return instance.dues
    texts = instance.job_columns.get(instance.due_column)
    return None if texts is None else np.nan_to_num(text_keys(texts.tolist()), nan=np.inf)


def runs_by_due_date(instance: Instance) -> bool:
    """Tell whether an order is set, and has the waiting jobs by their due dates."""
    if not instance.uses("ranks") or (keys := due_keys(instance)) is None:
        return False
    waiting = ~started_jobs(instance)
    keys = keys[waiting][np.argsort(instance.ranks[waiting], kind="stable")]
    return bool((keys[:-1] <= keys[1:]).all())


def ranks_by(ties: np.ndarray, keys: np.ndarray, started: Bools) -> Floats:
    """Ranks by rising key: from 1 up for waiting jobs, and negative for the `started` ones."""
    order = np.lexsort((ties, np.where(started, 0, keys), ~started))
    return (np.argsort(order) - started.sum() + ~started).astype(float)


def text_keys(texts: Sequence[str]) -> Floats:
    """Sort keys for a column of the user's: as numbers, dates or names. Blanks are NaN."""
    distinct = [text for text in dict.fromkeys(texts) if text.strip()]
    if all(is_quantity(text.strip()) for text in distinct):
        readings = np.array([read_text(text.strip())[1:] for text in distinct]).reshape(-1, 2)
        keys = readings[:, int(np.isnan(readings[:, 0]).any())]
    else:
        today = date.today()
        day_first = day_comes_first(distinct)
        # One "soon" among dates must not turn them into names: it goes before them.
        dates = [read_date(text, today, day_first=day_first, end_of_day=True) for text in distinct]
        keys = np.array([(when - datetime.min).total_seconds() if when else 0.0 for when in dates])
        names = [text for text, when in zip(distinct, dates, strict=True) if not when]
        keys[keys == 0] = name_ranks(names) - len(names)
    known = dict(zip(distinct, keys.tolist(), strict=True))
    return np.array([known.get(text, np.nan) for text in texts], float)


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


def _folded(names: Sequence[str]) -> str:
    joined = "\0".join(names)
    if joined.count("\0") >= len(names):
        joined = "\0".join(name.replace("\0", " ") for name in names)
    return joined.casefold()


def _waiting_turns(plan: Schedule, ranks: Floats) -> np.ndarray:
    """By rank alone, a job that waits lets others pass. Here its machine waits, if that can end."""
    wanted = np.argsort(ranks)
    queues = wanted[np.argsort(plan.assignment[wanted], kind="stable")][plan.offsets[0] :]
    shared = np.flatnonzero(np.diff(plan.assignment[queues]) == 0)
    links = plan.instance.predecessors
    waiting = np.append(links.rows, queues[shared + 1])
    awaited = np.append(links.values, queues[shared])
    order = topological_order(Lists.gathered(waiting, awaited, len(ranks)), wanted)
    return np.argsort(order) if len(order) == len(ranks) else ranks


def _instance(plan: Schedule | Instance) -> Instance:
    return plan.instance if isinstance(plan, Schedule) else plan


def _mask(plan: Schedule | Instance, jobs: Ints) -> Bools:
    mask = np.zeros(_instance(plan).job_count, bool)
    mask[jobs] = True
    return mask
