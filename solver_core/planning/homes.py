"""Homes from a saved plan, by the names of jobs and machines."""

from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import counted, listed, quoted
from solver_core.model.fields import NO_MACHINE
from solver_core.model.loaded import Loaded

# A job's name, and its machine: by name, by index for a shard, or None if it was rejected.
Place = tuple[str, str | int | None]


def with_homes(loaded: Loaded, places: list[Place]) -> Loaded:
    """Jobs that share a name take its places in order. A new job has no home."""
    instance = loaded.instance
    places_of = defaultdict[str, deque[str | int | None]](deque)
    for name, place in places:
        places_of[name].append(place)
    names = instance.job_names.tolist()
    if places_of.keys().isdisjoint(names):
        raise InputError("The saved plan holds none of these jobs")
    before = [places_of[name].popleft() if places_of.get(name) else None for name in names]
    index: dict[str | int | None, int] = {name: i for i, name in enumerate(instance.machine_names)}
    index |= {i: i for i in range(instance.machine_count)}
    homes = np.array([index.get(place, NO_MACHINE) for place in before], np.int64)
    notes = loaded.notes
    if lost := [place for place in before if place is not None and place not in index]:
        gone = [shard_name(p) if isinstance(p, int) else p for p in dict.fromkeys(lost)]
        if (homes == NO_MACHINE).all():
            raise InputError(
                f"None of the saved plan's machines, such as {quoted(gone[0])}, is among these"
            )
        notes += (
            f"The saved plan has {counted(len(lost), 'job')} on machines that are gone "
            f"({listed(gone, 3)}). Placing them counts as no move.",
        )
    return replace(loaded, instance=instance.replace(homes=homes), schedule=None, notes=notes)


def shard_name(machine: int) -> str:
    """The file that lists a machine's tests, and so the name by which a folder knows it."""
    return f"shard-{machine + 1}.txt"
