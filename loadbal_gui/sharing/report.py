"""The PDF report: the summary, the breakdown, the whole chart, and each machine's jobs."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import (
    QPagedPaintDevice,
    QPageLayout,
    QPainter,
)

from loadbal_gui.gantt.paint.chart import paint_chart
from loadbal_gui.gantt.paint.legend import legend_height, paint_legend
from loadbal_gui.gantt.scene.layout import axis_height, lay_out, tray_height
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.pages import Pages, PrintedColumn, as_pdf
from loadbal_gui.widgets.ink import Face, paint_pill
from solver_core.analysis.explain.descriptions import machine_facts
from solver_core.analysis.explain.limits import explain
from solver_core.analysis.what_if.moves import place_name
from solver_core.base.progress import SILENT, Progress
from solver_core.base.text import counted
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED
from solver_core.report.figures import cost_terms, figures, time_figures
from solver_core.report.job_table import time_texts
from solver_core.report.wording import bound_text, column_format, share
from solver_core.units.numbers import amount

LOWEST_ROW, TALLEST_ROW = 19, 70
TRAY_LINES = 6
_CHART_SHARE = 0.2


def pdf_report(content: Content, progress: Progress = SILENT) -> bytes:
    def paint(device: QPagedPaintDevice) -> None:
        with QPainter(device) as painter:
            report = _Report(content, Pages(device, painter, content.ink(11), content.title))
            report.summary(progress)
            report.chart(progress.part(0, _CHART_SHARE))
            report.job_lists(progress.part(_CHART_SHARE, 1))

    return as_pdf(content.title, QPageLayout.Orientation.Landscape, paint)


class _Report:
    """Paints the report's three parts, one after the other, onto flowing pages."""

    def __init__(self, content: Content, pages: Pages) -> None:
        self.content = content
        self.plan = content.plan
        self.pages = pages
        self.scene = content.scene()
        self.ink = pages.ink
        self.look = pages.ink.look
        self.large = Face(self.ink.plain.font, 1.9, bold=True)
        self.heading = Face(self.ink.plain.font, 1.3, bold=True)

    def summary(self, progress: Progress) -> None:
        pages = self.pages
        ink = self.ink
        look = self.look
        instance = self.plan.instance
        pages.write(self.content.title, self.large, look.text)
        counts = (
            f"{counted(instance.job_count, 'job')} on {counted(instance.machine_count, 'machine')}"
        )
        if self.scene.has_tray:
            counts += f", {self.scene.rejected_count:,} rejected"
        pages.write(counts, ink.plain, look.muted)
        pages.y += 12
        band = pages.take(4.4 * ink.plain.height)
        half = band.width() * (0.6 if cost_terms(self.plan) else 1)
        self._figures(band.adjusted(0, 0, half - band.width(), 0))
        self._breakdown(band.adjusted(half, 0, 0, 0))
        pages.write(self.content.quality, ink.bold, look.text)
        if times := time_figures(self.plan):
            pages.write(
                " ".join(f"{k}: {text}." for k, text in times.items()), ink.plain, look.text
            )
        limit = explain(self.plan, self.content.lower_bound, progress.stop)
        pages.write(limit.sentence, ink.plain, look.muted)
        pages.y += 14

    def chart(self, progress: Progress) -> None:
        pages = self.pages
        scene = self.scene
        ink = self.ink
        count = scene.lanes.row_count
        axis = axis_height(ink)
        legend = min(legend_height(scene, pages.width, ink), pages.body.height() / 3)
        tray = tray_height(scene, pages.width, ink, TRAY_LINES)
        pages.need(legend + axis + tray + 3 * LOWEST_ROW)
        height = (pages.room - legend - axis - tray - 1) / max(1, count)
        height = min(height, TALLEST_ROW) if height >= LOWEST_ROW else LOWEST_ROW
        first = 0
        while first < max(1, count):
            progress(first / max(1, count))
            paint_legend(pages.painter, scene, pages.take(legend), ink)
            left = max(1, count) - first
            ends = left * height + axis + tray <= pages.room
            rows = left if ends else min(left - 1, int((pages.room - axis) / height))
            box = pages.take(axis + rows * height + ends * tray)
            layout = lay_out(scene, box, ink, TRAY_LINES if ends else 0)
            paint_chart(pages.painter, layout.showing(0, scene.extent, first, first + rows), ink)
            first += rows
            pages.need(math.inf)

    def job_lists(self, progress: Progress) -> None:
        pages, plan = self.pages, self.plan
        pages.write("Jobs by machine", self.heading, self.look.text)
        pages.y += 8
        names = np.strings.str_len(plan.instance.job_names)
        pages.begin_columns(
            2 if plan.instance.start_date or (len(names) and names.mean() > 30) else 3
        )
        done = 0
        total = plan.instance.job_count + plan.instance.machine_count + 1
        for place in self.scene.lanes.order.tolist() + [REJECTED] * (self.scene.rejected_count > 0):
            size = len(plan.jobs_on(place)) + 1
            self._job_list(place, progress.part(done / total, (done + size) / total))
            done += size

    def _figures(self, box: QRectF) -> None:
        shown = figures(self.plan)
        bound = self.content.lower_bound
        if bound is not None:
            shown["Proven bound"] = bound_text(self.plan.instance, bound)
        roomy = sum(self.large.width(text) + 36 for text in shown.values()) < box.width()
        face = self.large if roomy else self.ink.bold
        small = self.ink.plain
        for caption, text in shown.items():
            line = QRectF(box.left(), box.top(), box.width(), small.height)
            width = small.draw(self.pages.painter, line, caption, self.look.muted)
            line = QRectF(box.left(), line.bottom(), box.width(), face.height)
            width = max(width, face.draw(self.pages.painter, line, text, self.look.text))
            box.setLeft(box.left() + width + 30)

    def _breakdown(self, box: QRectF) -> None:
        painter = self.pages.painter
        face = self.ink.plain
        look = self.look
        cost = self.plan.cost
        line = QRectF(box.left(), box.top(), box.width(), face.height * 1.15)
        for name, part in cost_terms(self.plan).items():
            face.draw(painter, line, name, look.muted)
            face.draw(painter, line.adjusted(0, 0, -180, 0), amount(part), look.text, 1)
            face.draw(painter, line, share(part, cost), look.muted, 1)
            bar = QRectF(line.right() - 170, line.center().y() - 3, 124, 6)
            paint_pill(painter, bar, look.line, 3)
            if part:
                bar.setWidth(bar.width() * part / cost)
                paint_pill(painter, bar, look.accent, 3)
            line.translate(0, line.height())

    def _job_list(self, place: int, progress: Progress) -> None:
        pages = self.pages
        plan = self.plan
        ink = self.ink
        look = self.look
        jobs = plan.jobs_on(place)
        instance = plan.instance
        names = instance.job_names[jobs]
        names = np.where(instance.pins[jobs] == NO_PIN, names, np.strings.add(names, " (pinned)"))
        pages.need(9 * ink.plain.height)
        pages.write(place_name(plan, place), ink.bold, look.text)
        if place == REJECTED:
            penalties = instance.penalties[jobs]
            columns = [
                PrintedColumn("Penalty", list(map(column_format(penalties), penalties)), True)
            ]
        else:
            pages.write(" ".join(machine_facts(plan, place)), ink.small, look.muted)
            columns = [PrintedColumn(*titled, True) for titled in time_texts(plan, jobs).items()][
                :2
            ]
        if len(jobs):
            pages.table(
                place_name(plan, place), [PrintedColumn("Job", names.tolist()), *columns], progress
            )
        pages.y += 14
