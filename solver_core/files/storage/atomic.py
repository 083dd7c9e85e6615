"""Writing that either replaces a file whole or leaves it as it was."""

import contextlib
import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from solver_core.base.errors import InputError

StrPath = str | os.PathLike[str]

_CAUSES = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOTDIR: "its folder does not exist",
    errno.EACCES: "the folder is read-only, or another program holds the file",
    errno.EROFS: "the drive is read-only",
    errno.ENOSPC: "the disk is full",
}


def _refusal(path: StrPath, cause: str | OSError) -> InputError:
    if isinstance(cause, OSError):
        cause = _CAUSES.get(cause.errno or 0) or (cause.strerror or str(cause)).lower()
    return InputError(f"{path} cannot be saved: {cause}")


def check_writable(path: StrPath) -> None:
    """Refuse a target that is sure to fail, before any work is spent on its content."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir():
            raise _refusal(path, "it is a folder")
        if not target.parent.is_dir():
            raise _refusal(path, _CAUSES[errno.ENOENT])
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is not an ordinary file")
        # A rename would get past the file's own protection, and root past the folder's.
        places = [(target, "the file")]
        if sys.platform != "win32":  # Windows marks Documents read-only, and writes there.
            places.append((target.parent, "its folder"))
        for place, what in places:
            if place.exists() and not (place.stat().st_mode & 0o222 and os.access(place, os.W_OK)):
                raise _refusal(path, f"{what} is read-only")
    except OSError as error:
        raise _refusal(path, error) from error


@contextlib.contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block ends well."""
    check_writable(path)
    target = Path(os.path.realpath(path))  # A link stays a link.
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            with contextlib.suppress(OSError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Not every system can open or sync a folder.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
