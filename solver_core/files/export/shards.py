"""Test shards: for each machine a text file with one name a line."""

from contextlib import ExitStack
from itertools import count
from pathlib import Path

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import listed
from solver_core.files.storage.atomic import StrPath, replacing
from solver_core.model.fields import RULES
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.homes import shard_name

# With more machines than this, holding every file open could pass the system's limit.
_AT_ONCE = 128


def shard_path(folder: StrPath, machine: int) -> Path:
    """Where a machine's list of tests is kept."""
    return Path(folder, shard_name(machine))


def shard_count(schedule: Schedule) -> int:
    """Where machines are paid for, the spare ones at the end get no shard."""
    if schedule.instance.minimise == "spend":
        return int(schedule.assignment.max(initial=REJECTED)) + 1
    return schedule.instance.machine_count


def _empty_shards_warning(schedule: Schedule) -> str:
    """A sentence on the shards that got no job, or ""."""
    idle = np.setdiff1d(np.arange(shard_count(schedule)), schedule.assignment)
    if not len(idle):
        return ""
    names = listed([shard_name(machine) for machine in idle.tolist()], 4)
    return f"Empty: {names}. A test runner that is given no names may run every test."


def shards_warning(schedule: Schedule) -> str:
    """Sentences on empty shards, and on the waits that a list of names cannot hold, or ""."""
    uses = schedule.instance.uses
    waits = " or ".join(
        RULES[name].phrase for name in ("releases", "after", "downtime") if uses(name)
    )
    lost = f"Shards hold each machine's order, but not its waits for {waits}." if waits else ""
    return f"{_empty_shards_warning(schedule)} {lost}".strip()


def write_shards(folder: StrPath, schedule: Schedule) -> list[Path]:
    """Write shard-1.txt and on, in the machines' order, and rejected.txt if it is needed.

    Shards beyond the last machine, from an earlier run, are removed: their tests would run twice.
    """
    instance = schedule.instance
    paths = {i: shard_path(folder, i) for i in range(shard_count(schedule))}
    rejected = Path(folder, "rejected.txt")
    if len(schedule.jobs_on(REJECTED)):
        paths[REJECTED] = rejected
    places = list(paths)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for first in range(0, len(places), _AT_ONCE):
            with ExitStack() as files:
                for place in places[first : first + _AT_ONCE]:
                    names = instance.job_names[schedule.jobs_on(place)].tolist()
                    lines = (" ".join(name.splitlines()) + "\n" for name in names)
                    file = files.enter_context(replacing(paths[place]))
                    file.write("".join(lines).encode())
                    file.flush()
        if REJECTED not in paths:
            rejected.unlink(missing_ok=True)
        for machine in count(shard_count(schedule)):
            if not shard_path(folder, machine).is_file():
                break
            shard_path(folder, machine).unlink()
    except OSError as error:
        raise InputError(f"{folder} cannot be saved: {(error.strerror or '').lower()}") from error
    return list(paths.values())
