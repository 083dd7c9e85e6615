"""The menu entries that share the chart and the report."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QGuiApplication

from loadbal_gui.document.document import Document
from loadbal_gui.gantt.view import GanttView
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.picture import ChartPicture
from loadbal_gui.sharing.printing import print_work_sheets
from loadbal_gui.sharing.report import pdf_report
from loadbal_gui.sharing.work_sheets import pdf_work_sheets
from loadbal_gui.widgets.actions import make_action
from solver_core.base.progress import Progress
from solver_core.files.export.table_writer import write_table
from solver_core.files.storage.atomic import replacing
from solver_core.report.job_table import Row

Render = Callable[[Content, Progress], bytes]

_KINDS = {
    ".pdf": "PDF documents (*.pdf)",
    ".png": "PNG images (*.png)",
    ".svg": "SVG drawings (*.svg)",
}
TABLE_FILES = {"Excel workbooks (*.xlsx)": ".xlsx", "CSV files (*.csv)": ".csv"}


class Saver(Protocol):
    """The window's way to ask for a file, and to write it in a thread and report the outcome."""

    def choose_target(self, title: str, ending: str, kinds: dict[str, str]) -> Path | None: ...

    def export(
        self, path: Path, write: Callable[..., object], *, cancellable: bool = True
    ) -> None: ...


class ShareActions(QObject):
    """The entries of the File menu that print, copy or export the current plan as drawn."""

    def __init__(self, document: Document, chart: GanttView, saver: Saver) -> None:
        super().__init__(chart)
        self._document = document
        self._chart = chart
        self._saver = saver

        def export(text: str, what: str, suffix: str, render: Render, *keys: str) -> QAction:
            return make_action(self, text, partial(self._export, what, suffix, render), *keys)

        self.print_action = make_action(
            self, "&Print Work Sheets…", self._print, "Ctrl+P", tip="A page for each machine"
        )
        self.actions = [
            export("&Work Sheets as PDF…", "work sheets", ".pdf", pdf_work_sheets, "Ctrl+Shift+P"),
            export("PDF &Report…", "report", ".pdf", pdf_report, "Ctrl+Shift+E"),
            export("Chart as &PNG…", "chart", ".png", lambda shown, _: ChartPicture(shown).png()),
            export("Chart as S&VG…", "chart", ".svg", lambda shown, _: ChartPicture(shown).svg()),
            make_action(self, "Chart to Clip&board", self._copy, "Ctrl+Shift+C"),
        ]
        document.plan_changed.connect(self._enable)
        self._enable()

    def export_table(self, title: str, header: list[str], rows: list[Row]) -> None:
        path = self._saver.choose_target(f"Export {title}", "-sweep", TABLE_FILES)

        def write(**_: Any) -> None:
            write_table(str(path), title, header, rows, len(rows))

        if path is not None:
            self._saver.export(path, write, cancellable=False)

    def _enable(self) -> None:
        for action in (*self.actions, self.print_action):
            action.setEnabled(self._document.schedule is not None)

    def _content(self) -> Content | None:
        if (plan := self._document.schedule) is None:
            return None
        title = plan.instance.name or self._document.title
        modes = self._chart.colour_by.mode, self._chart.sort_rows.mode
        return Content(title, plan, self._document.lower_bound, self._chart.font().family(), *modes)

    def _copy(self) -> None:
        if (content := self._content()) is not None:
            QGuiApplication.clipboard().setImage(ChartPicture(content).image())
            self._document.notify("Copied the chart.")

    def _print(self) -> None:
        content = self._content()
        machines = self._document.selection.machines
        if content is not None and print_work_sheets(self._chart.window(), content, machines):
            self._document.notify("Printed the work sheets.")

    def _export(self, what: str, suffix: str, render: Render) -> None:
        title = f"Export the {what.title()}"
        ending = f"-{what.replace(' ', '-')}"
        path = self._saver.choose_target(title, ending, {_KINDS[suffix]: suffix})
        if path is None or (content := self._content()) is None:
            return

        def write(**hooks: Any) -> None:
            progress = Progress(**hooks)
            with replacing(path) as file:
                file.write(render(content, progress))
                progress(1)  # The last moment at which Cancel leaves the old file.

        self._saver.export(path, write)
