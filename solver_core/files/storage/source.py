"""The bytes of a file, within the size limit."""

from pathlib import Path

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_FILE_BYTES
from solver_core.files.storage.atomic import StrPath

_TOO_LARGE = f"The file is larger than the limit of {MAX_FILE_BYTES // 2**30} GiB"


def read_bytes(path: StrPath) -> bytes:
    """All of a file or a pipe. Whatever prevents that becomes an InputError."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file")
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)
        with path.open("rb") as file:
            blocks = [file.read(size)]
            # A pipe has no size, and may have no end.
            while block := file.read(2**20):
                blocks.append(block)
                size += len(block)
                if size > MAX_FILE_BYTES:
                    raise InputError(_TOO_LARGE)
    except FileNotFoundError:
        raise InputError("There is no such file") from None
    except OSError as error:
        raise InputError(f"The file cannot be read: {(error.strerror or '').lower()}") from None
    return b"".join(blocks)
