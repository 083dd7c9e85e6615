"""Save and Save As, and the questions that keep them from destroying anything."""

import contextlib
import re
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from loadbal_gui import settings
from loadbal_gui.document.autosave import Autosave
from loadbal_gui.document.document import Document
from loadbal_gui.places import recovery_folder
from loadbal_gui.widgets.background import run_with_progress
from loadbal_gui.widgets.messages import ACCEPT, DESTROY, REJECT, ask, warn
from solver_core.base.errors import InputError
from solver_core.base.progress import Cancelled, Progress
from solver_core.files.instance.file import write_instance

Stamp = list[int] | None
_NOTHING_LOST = "Nothing was overwritten, and your work is still open."
_INSTANCE_FILES = {"loadbal instances (*.json)": ".json"}


def stamp_of(path: Path) -> Stamp:
    """What changes when any program writes the file; None if there is no file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return [status.st_mtime_ns, status.st_size]


class Saving:
    """Writes the document, and asks before any work or file would be lost.

    `stamp` is that of the document's file as we last saw it; `imported` are never written.
    """

    def __init__(self, document: Document, window: QWidget, finish_typing: Callable[[], bool]):
        self._document = document
        self._window = window
        self._finish_typing = finish_typing
        self.autosave = Autosave(document, recovery_folder(), self.about)
        self.stamp: Stamp = None
        self.imported: list[Path] = []

    def about(self) -> dict[str, Any]:
        """What recovered work needs in order to be saved as safely as before."""
        return {
            "title": self._document.title,
            "path": str(self._document.path or ""),
            "imported": list(map(str, self.imported)),
            "stamp": self.stamp,
        }

    def may_discard(self) -> bool:
        """Tell whether the document may be closed, asking first if it holds unsaved work."""
        self._finish_typing()
        if not self._document.modified:
            return True
        answer = ask(
            self._window,
            f'Save the changes to "{self._document.title}"?',
            "They are lost otherwise.",
            {"Save": ACCEPT, "Discard": DESTROY, "Cancel": REJECT},
        )
        return answer == "Discard" or (answer == "Save" and self.save())

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if not self._finish_typing():
            return False
        if stamp_of(path) not in (self.stamp, None):
            answer = ask(
                self._window,
                f'"{path.name}" was changed by another program.',
                "Overwriting it loses those changes.",
                {"Save As…": ACCEPT, "Overwrite": DESTROY, "Cancel": REJECT},
            )
            if answer != "Overwrite":
                return answer == "Save As…" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        if not self._finish_typing():
            return False
        path = self.choose_target("Save As", "", _INSTANCE_FILES)
        return path is not None and self._write(path)

    def choose_target(self, title: str, ending: str, kinds: dict[str, str]) -> Path | None:
        """Ask for a file to write. `kinds` maps the dialog's filters to their extensions."""
        suffixes = list(kinds.values())
        suggestion = self.suggestion(ending + suffixes[0])
        if self._is_imported(suggestion):
            suggestion = self.suggestion(f"{ending}-plan{suffixes[0]}")
        name, kind = QFileDialog.getSaveFileName(
            self._window, title, str(suggestion), ";;".join(kinds)
        )
        if not name:
            return None
        path = Path(name).absolute()
        if not self._is_imported(path) and path.suffix.lower() not in suffixes:
            path = Path(f"{path}{kinds.get(kind, suffixes[0])}")
        if self._is_imported(path):
            detail = "loadbal never overwrites a file that it imported. Choose another name."
            warn(self._window, f'"{path.name}" is the imported file.', detail)
            return None
        # The dialog has only asked about the name as it was typed.
        if path != Path(name).absolute() and stamp_of(path) is not None:
            buttons = {"Cancel": REJECT, "Replace": DESTROY}
            if ask(self._window, f'"{path.name}" exists already.', "", buttons) != "Replace":
                return None
        return path

    def suggestion(self, ending: str) -> Path:
        source = self._document.path or next(iter(self.imported), None)
        if source is not None:
            return source.with_name(source.stem + ending)
        words = re.findall(r"\w+", self._document.title.lower())
        return settings.last_folder() / ("-".join(words) + ending)

    def export(
        self, path: Path, write: Callable[..., object], *, done: str = "", cancellable: bool = True
    ) -> None:
        """Call `write(on_progress=, stop=)` in a thread, and tell the user how it went."""
        try:
            self._run(path, write, cancellable)
        except InputError as error:
            warn(self._window, f"{error}.", _NOTHING_LOST)
        except Cancelled:
            pass
        else:
            self._document.notify(done or f"Exported {path.name}.")

    def _run(self, path: Path, write: Callable[..., object], cancellable: bool = True) -> None:
        written = threading.Event()

        def work(progress: Progress) -> None:
            write(on_progress=progress.on_progress, stop=progress.stop)
            written.set()

        try:
            run_with_progress(self._window, f"Writing {path.name}", work, cancellable=cancellable)
        except Cancelled:
            # A Cancel that came too late must not hide that the file was replaced.
            if not written.is_set():
                self._document.notify(f"Writing {path.name} was cancelled.")
                raise

    def _write(self, path: Path) -> bool:
        state = self._document.state
        instance = state.instance
        schedule = state.recosted()
        left_out = state.plan is not None and schedule is None
        # A plan that cannot be saved is kept as the homes, so that moves still count from it.
        if left_out and not instance.uses("max_moves"):
            instance = instance.replace(homes=state.homes)
        self.autosave.flush()  # In case the process is killed during the save.
        try:
            self._run(path, partial(write_instance, path, instance, schedule))
        except InputError as error:
            buttons = {"Save As…": ACCEPT, "Cancel": REJECT}
            answer = ask(self._window, f"{error}.", _NOTHING_LOST, buttons)
            return answer == "Save As…" and self.save_as()
        except Cancelled:
            return False
        self.stamp = stamp_of(path)
        self._document.mark_saved(state, path)
        settings.note_recent(path)
        without = " without the plan, which no longer fits the data" if left_out else ""
        homes = "" if instance is state.instance else " Each job's machine is kept as its home."
        self._document.notify(f"Saved {path.name}{without}.{homes}")
        return True

    def _is_imported(self, path: Path) -> bool:
        for source in self.imported:
            with contextlib.suppress(OSError):
                if path.samefile(source):
                    return True
        return False
