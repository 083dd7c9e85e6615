"""The work sheets on a printer."""

import threading

from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter
from PySide6.QtWidgets import QProgressDialog, QWidget

from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.work_sheets import page_orientation, paint_work_sheets
from loadbal_gui.widgets.ink import one_line
from loadbal_gui.widgets.messages import warn
from solver_core.base.arrays import Ints
from solver_core.base.progress import Cancelled, Progress

_STEPS = 500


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
    bar = QProgressDialog("Printing", "Cancel", 0, _STEPS, parent)
    stop = threading.Event()
    bar.setWindowModality(Qt.WindowModality.WindowModal)
    bar.setMinimumDuration(300)

    def advance(fraction: float) -> None:
        bar.setValue(int(fraction * (_STEPS - 1)))
        if bar.wasCanceled():
            printer.abort()
            stop.set()

    try:
        paint_work_sheets(printer, content, Progress(advance, stop), machines)
    except Cancelled:
        return False
    except OSError as error:
        warn(parent, "Nothing was printed.", f"{error}.")
        return False
    finally:
        bar.reset()
        bar.deleteLater()
    return True
