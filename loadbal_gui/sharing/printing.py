"""The work sheets on a printer."""

import tempfile
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtGui import QPagedPaintDevice
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.recording import Recording
from loadbal_gui.sharing.work_sheets import page_orientation, paint_work_sheets
from loadbal_gui.widgets.background import run_with_progress
from loadbal_gui.widgets.ink import one_line
from loadbal_gui.widgets.messages import warn
from solver_core.base.arrays import Ints
from solver_core.base.errors import InputError
from solver_core.base.progress import Cancelled, Progress
from solver_core.files.storage.atomic import replacing


def print_work_sheets(parent: QWidget, content: Content, selected: Ints) -> bool:
    """Ask for a printer and print. "Selection" in the dialog means the selected machines."""
    printer = QPrinter()
    printer.setDocName(one_line(content.title))
    printer.setPageOrientation(page_orientation(content))
    printer.setFullPage(True)
    dialog = QPrintDialog(printer, parent)
    options = QAbstractPrintDialog.PrintDialogOption
    dialog.setOption(options.PrintPageRange, False)
    dialog.setOption(options.PrintSelection, len(selected) > 0)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return False
    machines = selected if printer.printRange() == QPrinter.PrintRange.Selection else None
    pages = Recording(printer)
    lay_out = partial(paint_work_sheets, cast(QPagedPaintDevice, pages), content, machines=machines)
    to_file = printer.outputFormat() == QPrinter.OutputFormat.PdfFormat
    send = partial(_print_to_file, printer, pages) if to_file else pages.play
    try:
        run_with_progress(parent, "Preparing the pages", lay_out)
        run_with_progress(parent, "Printing", send, cancellable=False)
    except Cancelled:
        return False
    except (OSError, InputError) as error:
        warn(parent, "Nothing was printed.", f"{error}.")
        return False
    return True


def _print_to_file(printer: QPrinter, pages: Recording, progress: Progress) -> None:
    """By way of a scratch file, since Qt empties its target first and reports no failed write."""
    with replacing(printer.outputFileName()) as file, tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "pages.pdf")
        printer.setOutputFileName(str(scratch))
        pages.play(progress)
        pdf = scratch.read_bytes()
        if not pdf.rstrip().endswith(b"%%EOF"):
            raise OSError("The pages could not all be written")
        file.write(pdf)
