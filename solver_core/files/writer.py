"""Saving in the format that a path calls for."""

import os
import warnings
from pathlib import Path

from solver_core.base.errors import InputError
from solver_core.files.export.shards import write_shards
from solver_core.files.export.table_writer import SUFFIXES
from solver_core.files.export.tables import jobs_warning, write_jobs, write_schedule
from solver_core.files.instance.file import write_instance
from solver_core.files.storage.atomic import StrPath, check_writable
from solver_core.model.arguments import checked
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule


def is_folder(path: StrPath) -> bool:
    """A folder is asked for by a closing slash, or by naming one that has no file's ending."""
    named = os.path.isdir(path) and Path(path).suffix.lower() not in (".json", *SUFFIXES)  # noqa: PTH112
    return named or os.fspath(path).endswith(("/", os.sep))


def check_target(path: StrPath) -> None:
    """Refuse a path that cannot be saved to, before any time is spent on solving."""
    if is_folder(path):
        return
    if Path(path).suffix.lower() not in (".json", *SUFFIXES):
        raise InputError(
            f"{path} cannot be saved: its name must end in .json, {', '.join(SUFFIXES)}, "
            "or in / for a folder of shards"
        )
    check_writable(path)


@checked(path=str | os.PathLike, content=Instance | Schedule)
def write(path: StrPath, content: Instance | Schedule) -> None:
    """Save an instance or a schedule. A failure leaves the old file whole.

    Args:
        path: With `.json`, the instance file. With `.csv`, `.tsv` or `.xlsx`, a table of the
            schedule, or of an instance's jobs. A folder gets a list of jobs per machine.
        content: A schedule is saved with its instance, where the format has room for that. A table
            of jobs has none for changeovers, and a warning says so.

    Raises:
        InputError: The ending is none of these, or the file cannot be written.

    Examples:
        >>> from pathlib import Path
        >>> write("shards/", balance({"a.py": 6, "b.py": 3}, 1).schedule)
        >>> Path("shards/shard-1.txt").read_text().split()
        ['a.py', 'b.py']
    """
    check_target(path)
    is_json = Path(path).suffix.lower() == ".json"
    if isinstance(content, Instance):
        if is_folder(path):
            raise InputError(f"{path} cannot be saved: shards need a schedule")
        (write_instance if is_json else write_jobs)(path, content)
        if not is_json and (warning := jobs_warning(content)):
            warnings.warn(warning, stacklevel=3)
    elif is_folder(path):
        write_shards(path, content)
    elif is_json:
        write_instance(path, content.instance, content)
    else:
        write_schedule(path, content)
