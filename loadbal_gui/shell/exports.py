"""The schedule, the two tables and test shards as files for other programs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.sharing.actions import TABLE_FILES
from loadbal_gui.shell.saving import Saving
from loadbal_gui.widgets.actions import Entries, make_action
from loadbal_gui.widgets.messages import DESTROY, REJECT, ask
from solver_core.base.text import counted
from solver_core.files.export import tables
from solver_core.files.export.shards import shard_count, shards_warning, write_shards


class Exports(QObject):
    """The entries of File > Export that write data rather than pictures."""

    def __init__(self, document: Document, window: QWidget, saving: Saving) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        self._saving = saving
        schedule = partial(self._export, "schedule", tables.write_timetable, "schedule")
        jobs = partial(self._export, "jobs", tables.write_jobs, "instance")
        machines = partial(self._export, "machines", tables.write_machines, "instance")
        self._of_plan = [
            make_action(self, "&Schedule as XLSX or CSV…", schedule, "Ctrl+E"),
            make_action(self, "&Test Shards…", self._export_shards),
        ]
        self.entries: Entries = [
            *self._of_plan,
            None,
            make_action(self, "&Jobs Table…", jobs),
            make_action(self, "&Machines Table…", machines),
        ]
        document.plan_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        for action in self._of_plan:
            action.setEnabled(self._document.schedule is not None)

    def _export(self, what: str, write: Callable[..., Any], source: str) -> None:
        path = self._saving.choose_target(f"Export the {what.title()}", f"-{what}", TABLE_FILES)
        content = getattr(self._document, source)
        if content is None:
            self._document.notify("Nothing was exported: the plan is out of date.")
        elif path:
            warning = tables.jobs_warning(content) if what == "jobs" else ""
            done = warning and f"Exported {path.name}. {warning}"
            self._saving.export(path, partial(write, path, content), done=done)

    def _export_shards(self) -> None:
        start = str(self._saving.suggestion("").parent)
        name = QFileDialog.getExistingDirectory(self._window, "Folder for the Shards", start)
        schedule = self._document.schedule
        folder = Path(name)
        if not name or schedule is None:
            return
        if any(folder.glob("shard-*.txt")):
            headline = f'"{folder.name}" holds shards already.'
            if ask(self._window, headline, "", {"Cancel": REJECT, "Replace": DESTROY}) != "Replace":
                return
        shards = counted(shard_count(schedule), "shard")
        done = f"Wrote {shards} to {folder}. {shards_warning(schedule)}".strip()
        # No Cancel: some new shards beside some old ones would run tests twice or never.
        self._saving.export(
            folder, lambda **_: write_shards(folder, schedule), done=done, cancellable=False
        )
