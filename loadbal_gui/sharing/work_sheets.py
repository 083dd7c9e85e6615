"""A page for each machine's operator: the date, and the jobs in order with their times."""

import math
from datetime import date
from functools import partial

import numpy as np
from PySide6.QtGui import QPagedPaintDevice, QPageLayout

from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.pages import Pages, PrintedColumn, as_pdf
from loadbal_gui.sharing.recording import painter_on
from loadbal_gui.widgets.ink import Face
from solver_core.analysis.explain.descriptions import own_columns
from solver_core.base.arrays import Ints
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import counted
from solver_core.model.schedule import REJECTED
from solver_core.planning.due_dates import late_jobs
from solver_core.planning.rows import working_types
from solver_core.planning.rule_texts import intervals_text
from solver_core.report.job_table import time_texts
from solver_core.report.wording import duration, moment
from solver_core.units.dates import day_text
from solver_core.units.time_style import time_style

MOST_OWN_COLUMNS = 4


def pdf_work_sheets(content: Content, progress: Progress = SILENT) -> bytes:
    paint = partial(paint_work_sheets, content=content, progress=progress)
    return as_pdf(content.title, page_orientation(content), paint)


def page_orientation(content: Content) -> QPageLayout.Orientation:
    instance = content.plan.instance
    wide = len(instance.job_columns) + sum(map(instance.uses, ("families", "setups", "dues"))) > 2
    return QPageLayout.Orientation.Landscape if wide else QPageLayout.Orientation.Portrait


def paint_work_sheets(
    device: QPagedPaintDevice, content: Content, progress: Progress, machines: Ints | None = None
) -> None:
    """By default for each machine that is on, and then for the jobs that no machine got."""
    plan = content.plan
    order = content.scene().lanes.order
    if machines is None:
        on = order[working_types(plan.instance)[plan.machine_types[order]]]
        machines = np.append(on, [REJECTED] * bool(plan.offsets[0])).astype(np.int64)
    sizes = np.cumsum([0, *(len(plan.jobs_on(place)) + 1 for place in machines.tolist())])
    with painter_on(device) as painter:
        sheets = _Sheets(content, Pages(device, painter, content.ink(12), content.title))
        for index, place in enumerate(machines.tolist()):
            progress(sizes[index] / sizes[-1])
            sheets.pages.need(math.inf if index else 0)
            sheets.paint(place, progress.part(*sizes[index : index + 2] / sizes[-1]))


class _Sheets:
    """Paints one machine's heading and table of jobs at a time."""

    def __init__(self, content: Content, pages: Pages) -> None:
        self.pages = pages
        self._plan = content.plan
        self._instance = content.plan.instance
        self._large = Face(pages.ink.plain.font, 2, bold=True)
        self._has_types = working_types(self._instance).sum() > 1
        self._late = late_jobs(content.plan)

    def paint(self, place: int, progress: Progress) -> None:
        pages = self.pages
        ink = self.pages.ink
        jobs = self._plan.jobs_on(place)
        name = "Not planned" if place == REJECTED else self._instance.machine_names[place]
        pages.write(name, self._large, ink.look.text)
        columns = [
            PrintedColumn("Job", self._instance.job_names[jobs].tolist()),
            *self._rule_columns(jobs),
            *self._own_columns(jobs),
        ]
        if place != REJECTED:
            pages.write(self._dates(jobs), ink.bold, ink.look.text)
            for line in own_columns(self._instance.machine_columns, place):
                pages.write(line, ink.plain, ink.look.text)
            pages.write(self._summary(place, jobs), ink.plain, ink.look.muted)
            numbers = PrintedColumn("No.", [f"{turn:,}" for turn in range(1, len(jobs) + 1)], True)
            times = time_texts(self._plan, jobs) | {"Done": [""] * len(jobs)}
            columns = [
                numbers,
                *columns,
                *(PrintedColumn(*titled, True) for titled in times.items()),
            ]
        pages.y += 10
        if len(jobs):
            pages.table(name, columns, progress, padding=2.5)

    def _own_columns(self, jobs: Ints) -> list[PrintedColumn]:
        """The first few, and the due date among them."""
        own, due = self._instance.job_columns, self._instance.due_column
        wanted = sorted(own, key=lambda header: header != due)[:MOST_OWN_COLUMNS]
        columns = []
        for header in filter(wanted.__contains__, own):
            texts = own[header][jobs]
            if header == due and not self._instance.uses("dues"):
                texts = np.where(self._late[jobs], np.strings.add(texts, " (late)"), texts)
            columns.append(PrintedColumn(header, texts.tolist()))
        return columns

    def _rule_columns(self, jobs: Ints) -> list[PrintedColumn]:
        instance = self._instance
        columns = []
        if instance.uses("families"):
            columns.append(PrintedColumn("Family", instance.families[jobs].tolist()))
        if instance.uses("dues"):
            dues = [
                moment(instance, due, end=True) + " (late)" * late if due < math.inf else ""
                for due, late in zip(
                    instance.dues[jobs].tolist(), self._late[jobs].tolist(), strict=True
                )
            ]
            columns.append(PrintedColumn("Due", dues))
        return columns

    def _dates(self, jobs: Ints) -> str:
        plan = self._plan
        style = time_style(self._instance)
        first = style.date_of(plan.starts[jobs[0]] if len(jobs) else 0)
        if first is None:
            return f"Planned on {day_text(date.today(), long=True)}"
        last = style.date_of(plan.ends[jobs].max(initial=0), end=True)
        days = sorted({first.date(), (last or first).date()})
        return " to ".join(day_text(day, long=True) for day in days)

    def _summary(self, machine: int, jobs: Ints) -> str:
        instance = self._instance
        parts = []
        if self._has_types:
            parts.append(f"Set up as {instance.type_names[self._plan.machine_types[machine]]}.")
        if busy := instance.busy_until[machine]:
            parts.append(f"Busy until {moment(instance, busy, end=True)}.")
        work = duration(instance, self._plan.durations[jobs].sum())
        parts.append(f"{counted(len(jobs), 'job')}, {work} of work." if len(jobs) else "No jobs.")
        end = self._plan.loads[machine]
        if spans := [span for span in instance.downtime[machine] or () if span[0] < end]:
            parts.append(f"Down {intervals_text(time_style(instance), spans)}.")
        return " ".join(parts)
