"""The PDF report: the summary, the breakdown, the whole chart, and each machine's jobs."""

import math

import numpy as np
from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QPointF, QRectF
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter, QPen

from loadbal_gui.gantt.ink import Face, one_line, paint_pill
from loadbal_gui.gantt.labels import paint_pin
from loadbal_gui.gantt.layout import axis_height, lay_out, tray_height
from loadbal_gui.gantt.legend import legend_height, paint_legend
from loadbal_gui.gantt.painting import paint_chart
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.pages import Cell, Pages
from solver_core.analysis.descriptions import describe_machines
from solver_core.analysis.limits import explain
from solver_core.analysis.wording import amount, at_least, column_format, share
from solver_core.files.messages import counted
from solver_core.files.progress import SILENT, Progress
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED

LOWEST_ROW, TALLEST_ROW = 19, 34
TRAY_LINES = 6
_CHART_SHARE = 0.2


def pdf_report(content: Content, progress: Progress = SILENT) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setTitle(one_line(content.title))
    writer.setCreator("loadbal")
    paper = QPageSize(QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(paper, QPageLayout.Orientation.Landscape, QMarginsF()))
    with QPainter(writer) as painter:
        report = _Report(content, Pages(writer, painter, content.ink(11), content.title))
        report.summary(progress)
        report.chart(progress.part(0, _CHART_SHARE))
        report.job_lists(progress.part(_CHART_SHARE, 1))
    return bytes(buffer.data().data())


class _Report:
    def __init__(self, content: Content, pages: Pages) -> None:
        self.content, self.plan, self.pages = content, content.plan, pages
        self.scene, self.ink, self.look = content.scene(), pages.ink, pages.ink.look
        self.large = Face(self.ink.plain.font, 1.9, bold=True)
        self.heading = Face(self.ink.plain.font, 1.3, bold=True)

    def summary(self, progress: Progress) -> None:
        pages, ink, look, instance = self.pages, self.ink, self.look, self.plan.instance
        pages.write(self.content.title, self.large, look.text)
        counts = (
            f"{counted(instance.job_count, 'job')} on {counted(instance.machine_count, 'machine')}"
        )
        if self.scene.has_tray:
            counts += f", {self.scene.rejected_count:,} rejected"
        pages.write(counts, ink.plain, look.muted)
        pages.y += 12
        band = pages.take(4.4 * ink.plain.height)
        half = band.width() * 0.55
        self._figures(band.adjusted(0, 0, half - band.width(), 0))
        self._breakdown(band.adjusted(half, 0, 0, 0))
        pages.write(self.content.quality, ink.bold, look.text)
        limit = explain(self.plan, self.content.lower_bound, progress.stop)
        pages.write(limit.sentence, ink.plain, look.muted)
        pages.y += 14

    def chart(self, progress: Progress) -> None:
        pages, scene, ink = self.pages, self.scene, self.ink
        count, axis = scene.lanes.row_count, axis_height(ink)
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
        unit = plan.instance.time_unit
        pages.write(
            f"Jobs by machine{f', times in {unit}' if unit else ''}", self.heading, self.look.text
        )
        pages.y += 8
        names = np.strings.str_len(plan.instance.job_names)
        pages.begin_columns(2 if len(names) and names.mean() > 36 else 3)
        done, total = 0, plan.instance.job_count + plan.instance.machine_count + 1
        for place in self.scene.lanes.order.tolist() + [REJECTED] * (self.scene.rejected_count > 0):
            size = len(plan.jobs_on(place)) + 1
            self._job_list(place, progress.part(done / total, (done + size) / total))
            done += size

    def _figures(self, box: QRectF) -> None:
        instance, terms, bound = self.plan.instance, self.plan.breakdown, self.content.lower_bound
        figures = {"Cost": amount(self.plan.cost)}
        if bound is not None:
            figures["Proven bound"] = at_least(bound)
        figures["Makespan"] = amount(terms.makespan, instance.time_unit)
        if math.isfinite(instance.budget):
            figures["Budget spent"] = f"{amount(terms.budget_spent)} of {amount(instance.budget)}"
        roomy = sum(self.large.width(text) + 36 for text in figures.values()) < box.width()
        face, small = self.large if roomy else self.ink.bold, self.ink.plain
        for caption, text in figures.items():
            line = QRectF(box.left(), box.top(), box.width(), small.height)
            width = small.draw(self.pages.painter, line, caption, self.look.muted)
            line = QRectF(box.left(), line.bottom(), box.width(), face.height)
            width = max(width, face.draw(self.pages.painter, line, text, self.look.text))
            box.setLeft(box.left() + width + 30)

    def _breakdown(self, box: QRectF) -> None:
        painter, face, look = self.pages.painter, self.ink.plain, self.look
        instance, terms = self.plan.instance, self.plan.breakdown
        line = QRectF(box.left(), box.top(), box.width(), face.height * 1.15)
        for name, part in (
            (f"Makespan term (psi {instance.psi:.10g})", terms.makespan_term),
            (f"Power term (phi {instance.phi:g})", terms.power_term),
            ("Penalties", terms.penalty_term),
        ):
            face.draw(painter, line, name, look.muted)
            face.draw(painter, line.adjusted(0, 0, -180, 0), amount(part), look.text, 1)
            face.draw(painter, line, share(part, terms.cost), look.muted, 1)
            bar = QRectF(line.right() - 170, line.center().y() - 3, 124, 6)
            paint_pill(painter, bar, look.line, 3)
            if part:
                bar.setWidth(bar.width() * part / terms.cost)
                paint_pill(painter, bar, look.accent, 3)
            line.translate(0, line.height())

    def _job_list(self, place: int, progress: Progress) -> None:
        pages, plan, ink, look = self.pages, self.plan, self.ink, self.look
        jobs, instance = plan.jobs_on(place), plan.instance
        if place == REJECTED:
            name, facts, columns = "Rejected", "", {"Penalty": instance.penalties[jobs]}
        else:
            name, sentences = describe_machines(plan, np.array([place]))
            starts, facts = plan.starts[jobs], " ".join(sentences)
            columns = {"Start": starts, "End": starts + plan.durations[jobs]}
        write = column_format(np.concatenate(list(columns.values())))
        size = ink.plain.width(write(max(c.max(initial=0) for c in columns.values()))) + 30

        def continued() -> None:
            ink.bold.draw(
                pages.painter, pages.take(ink.bold.height), f"{name} (continued)", look.text
            )
            self._column_heads([(title, size) for title in columns])

        pages.on_break = None
        pages.need(7 * ink.plain.height)
        pages.write(name, ink.bold, look.text)
        if facts:
            pages.write(facts, ink.small, look.muted)
        if len(jobs):
            self._column_heads([(title, size) for title in columns])
        pages.on_break = continued
        for index, job in enumerate(jobs.tolist()):
            progress(index / len(jobs))
            cells = [(write(column[index]), size) for column in columns.values()]
            box = pages.write(instance.job_names[job], ink.plain, look.text, cells)
            if instance.pins[job] != NO_PIN:
                paint_pin(
                    pages.painter, QPointF(box.left() - 8, box.center().y()), QColor(look.text)
                )
        pages.y += 14

    def _column_heads(self, cells: list[Cell]) -> None:
        self.pages.y += 3
        box = self.pages.write("Job", self.ink.small, self.look.muted, cells)
        self.pages.painter.setPen(QPen(QColor(self.look.line), 0.8))
        self.pages.painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))
        self.pages.y += 2
