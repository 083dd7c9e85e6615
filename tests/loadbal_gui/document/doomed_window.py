"""A real application process that edits FILE and then waits to be killed, in STAGE."""

import os
import sys
import threading
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from loadbal_gui import process
from loadbal_gui.places import recovery_folder


def stall_the_save(descriptor, sync=os.fsync):
    if threading.current_thread().name.startswith("autosave"):
        return sync(descriptor)
    print("saving", flush=True)
    return time.sleep(60)


def edit(window, stage):
    table = window.workspace.tables.jobs
    table.setCurrentIndex(table.model().index(0, 1))
    table.edit(table.currentIndex())
    QTest.keyClicks(table.indexWidget(table.currentIndex()), "42\r")
    if stage == "save":
        QApplication.processEvents()
        os.fsync = stall_the_save
        window.saving.save()
    while not any(recovery_folder().glob("*.recovery")):
        QTest.qWait(10)
    print("editing", flush=True)


if __name__ == "__main__":
    process.compile_in_background = lambda: None  # A killed process would leave compilers behind.
    with process.running_window(Path(sys.argv[1])) as window:
        window.document.replaced.connect(
            lambda: QTimer.singleShot(0, lambda: edit(window, sys.argv[2]))
        )
        QTimer.singleShot(60_000, lambda: os._exit(1))
        QApplication.exec()
