"""The ZIP archive around XLSX and ODS, checked before anything in it is parsed."""

import io
import zipfile

from solver_core.base.errors import InputError
from solver_core.base.limits import MAX_UNPACKED_BYTES
from solver_core.base.progress import Cancelled, Progress
from solver_core.files.formats.sheet import Sheet
from solver_core.files.formats.workbooks.ods import read_ods
from solver_core.files.formats.workbooks.xlsx import read_xlsx


def read_workbook(data: bytes, progress: Progress) -> list[Sheet]:
    """The visible sheets of an XLSX or ODS file. Any damage becomes an InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} "
                    "MiB: save the list as CSV"
                )
            names = archive.namelist()
            if "content.xml" in names:
                return read_ods(archive, progress)
            if any(name.endswith("workbook.xml") for name in names):
                return read_xlsx(archive, progress)
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib and the parsers fail in a dozen ways on damage.
        raise InputError("The workbook is damaged or cut off") from error
    if any(name.endswith("workbook.bin") for name in names):
        raise InputError("This is a binary Excel workbook (XLSB): save it as XLSX or CSV")
    raise InputError("This ZIP archive is no XLSX or ODS workbook")
