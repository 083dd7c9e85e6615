"""Homes from a saved plan, by the names of jobs and machines."""

from dataclasses import replace

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import counted, listed, quoted
from solver_core.model.fields import NO_MACHINE
from solver_core.model.loaded import Loaded
from solver_core.planning.names import rows_by_name
from solver_core.planning.refitting import with_machines_named
from solver_core.planning.rows import NEW_ROW

# A job's name, and its machine: by name, by index for a shard, or None if it was rejected.
Place = tuple[str, str | int | None]


def with_homes(loaded: Loaded, places: list[Place]) -> Loaded:
    """Jobs that share a name take its places in order. A new job has no home."""
    instance = loaded.instance
    rows = rows_by_name([name for name, _ in places], instance.job_names)
    if (rows == NEW_ROW).all():
        raise InputError("The saved plan holds none of these jobs")
    before = [None if row == NEW_ROW else places[row][1] for row in rows.tolist()]
    wanted = (f"Machine {p + 1}" if isinstance(p, int) else p for p in before if p is not None)
    instance = with_machines_named(
        instance, sorted(set(wanted), key=lambda name: (len(name), name))
    )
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
