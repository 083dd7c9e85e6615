"""The entry points for Open, drop and paste."""

from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from loadbal_gui.importing.background import run_with_progress
from solver_core.files.atomic import StrPath
from solver_core.files.instance_file import read_instance
from solver_core.files.loaded import Loaded
from solver_core.files.progress import Cancelled
from solver_core.model.errors import InputError
from solver_core.model.instance import Instance

OPEN_FILTER = "All files (*)"


def open_file(parent: QWidget | None, path: StrPath, current: Instance | None) -> Loaded | None:
    try:
        return run_with_progress(
            parent,
            f"Reading {Path(path).name}",
            lambda p: read_instance(path, on_progress=p.on_progress, stop=p.stop),
        )
    except InputError as error:
        QMessageBox.warning(parent, "Cannot open", str(error))
    except Cancelled:
        pass
    return None


def import_text(parent: QWidget | None, text: str, current: Instance | None) -> Loaded | None:
    return None
