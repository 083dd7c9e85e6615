"""The plan's figures, how good it is proven to be, and what holds it back."""

from html import escape

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QGridLayout, QLabel, QProgressBar, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.solving.task import Task
from loadbal_gui.theme import colours
from loadbal_gui.widgets.layouts import hbox, let_shrink, vbox
from loadbal_gui.widgets.messages import plain_label, plain_tip
from solver_core.analysis.explain.limits import Limit, explain
from solver_core.base.arrays import Ints
from solver_core.base.text import counted
from solver_core.model.tolerances import OPTIMAL_GAP
from solver_core.planning.due_dates import late_jobs
from solver_core.planning.replan import thawed_warning
from solver_core.report.figures import cost_terms, figures, time_figures, verdict
from solver_core.report.quality import guarantee_sentence
from solver_core.report.wording import bound_text, cost_name, share
from solver_core.units.numbers import amount

EXPLAIN_AFTER_MILLISECONDS = 120
_BAR_STEPS = 1000
_MOST_FIGURES = 6
_TERMS = {
    "Spend": "The prices of the machines",
    "Lateness term": "The time by which each job is late, times its late cost",
    "Makespan term": "The makespan, times its weight psi",
    "Power term": "The sum of the loads to the power phi, times 1 − psi",
    "Penalties": "The penalties of the rejected jobs",
}


class Figure(QWidget):
    """A caption over a large number."""

    def __init__(self, scale: float) -> None:
        super().__init__()
        self.caption, self.value = plain_label(name="muted"), plain_label()
        font = self.value.font()
        font.setPointSizeF(self.fontInfo().pointSizeF() * scale)
        font.setWeight(QFont.Weight.DemiBold if scale > 1.6 else QFont.Weight.Normal)
        self.value.setFont(font)
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        vbox(self.caption, (self.value, 1), on=self, margins=(0, 0, 22, 0), spacing=0)
        # A long fleet is cut off rather than allowed to widen the window.
        self.value.setMinimumWidth(1)


class Term:
    """One line of the breakdown."""

    def __init__(self, grid: QGridLayout, row: int, name: str, tip: str) -> None:
        self.value, self.share = plain_label(), plain_label(name="muted")
        self.share.setMinimumWidth(self.share.fontMetrics().horizontalAdvance(" 100%"))
        self.bar = QProgressBar(maximum=_BAR_STEPS, textVisible=False)
        self.bar.setFixedHeight(6)
        self.bar.setMinimumWidth(24)
        self.bar.setMaximumWidth(130)
        for label in (self.value, self.share):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._widgets = plain_label(name, "muted"), self.value, self.bar, self.share
        for column, widget in enumerate(self._widgets):
            widget.setToolTip(tip)
            grid.addWidget(widget, row, column)

    def show(self, part: float | None, whole: float, *, enabled: bool) -> None:
        for widget in self._widgets:
            widget.setVisible(part is not None)
            widget.setEnabled(enabled)
        if part is not None:
            self.value.setText(amount(part))
            self.share.setText(share(part, whole))
            self.bar.setValue(round(_BAR_STEPS * part / whole) if part else 0)


class CostPanel(QWidget):
    """The strip above the chart: the cost and its terms, the gap, and what limits the plan."""

    details_requested = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.figures = [Figure(1.35 if index else 1.9) for index in range(_MOST_FIGURES)]
        self.quality, self.limit, self.news = _sentence(""), _sentence("muted"), _sentence("")
        self.news.setTextFormat(Qt.TextFormat.RichText)
        self.news.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(8)
        self.terms = {name: Term(grid, row, name, _TERMS[name]) for row, name in enumerate(_TERMS)}
        top = hbox(*self.figures, None, grid)
        vbox(top, self.quality, self.limit, self.news, on=self, margins=(12, 8, 12, 8), spacing=2)
        self._task: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=EXPLAIN_AFTER_MILLISECONDS)
        self._timer.timeout.connect(self._explain)
        self.news.linkActivated.connect(self._list_jobs)
        document.plan_changed.connect(self._refresh)
        document.progressed.connect(self._refresh)
        self._refresh()

    @property
    def shown(self) -> dict[str, str]:
        """Each figure's caption and value."""
        return {f.caption.text(): f.value.text() for f in self.figures if not f.isHidden()}

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._show_quality()
            self.news.clear()  # Links keep the colour that they were set in.
            self._show_news()
        super().changeEvent(event)

    def _refresh(self) -> None:
        plan, current = self._document.plan, not self._document.out_of_date
        texts = list(figures(plan).items()) if plan else [(cost_name(self._document.instance), "–")]
        for index, figure in enumerate(self.figures):
            caption, value = texts[index] if index < len(texts) else ("", "")
            figure.caption.setText(caption)
            figure.value.setText(value[:200])
            figure.setToolTip(plain_tip(value))
            figure.setVisible(bool(caption))
            figure.setEnabled(current)
        parts = cost_terms(plan) if plan else {}
        for name, term in self.terms.items():
            term.show(parts.get(name), plan.cost if plan else 0, enabled=current)
        self._show_quality()
        self._show_news()

        if self._task is not None:
            self._task.abandon()
        self.limit.setText(self._document.state.reason or " ")
        self._timer.start()

    def _show_quality(self) -> None:
        document = self._document
        look = colours()
        colour = look.text
        gap = document.gap
        if document.state.reason is not None:
            text = "Proven impossible: no plan meets every rule."
            colour = look.error
        elif document.plan is None:
            text = "No plan yet."
            colour = look.muted
        elif document.out_of_date:
            text = "These figures are for the data before your edit."
            colour = look.warning
        else:
            text = f"{verdict(document.plan, gap)} {self._guarantee()}".strip()
            colour = look.good if gap is not None and gap <= OPTIMAL_GAP else colour
        self.quality.setText(text)
        if (style := f"color: {colour}; font-weight: 600") != self.quality.styleSheet():
            self.quality.setStyleSheet(style)
        bound = document.lower_bound and bound_text(document.instance, document.lower_bound)
        self.quality.setToolTip(plain_tip(f"No plan is below {bound}." if bound else ""))

    def _guarantee(self) -> str:
        run = self._document.source_run
        trace = run.result.trace if run and run.result else None
        return guarantee_sentence(trace) if trace and trace.paper else ""

    def _jobs_that_are(self, what: str) -> Ints:
        plan = self._document.schedule
        if what == "moved" or plan is None:
            return self._document.state.moved
        return np.flatnonzero(late_jobs(plan))

    def _show_news(self) -> None:
        plan = self._document.schedule
        moved, late = (len(self._jobs_that_are(what)) for what in ("moved", "late"))
        news = [f"<a href='moved'>{counted(moved, 'job')}</a> moved."] * (moved > 0)
        if late:
            verb = "ends after its" if late == 1 else "end after their"
            is_rule = self._document.instance.uses("dues")
            caveat = "" if is_rule else "; the solver does not aim at due dates"
            news.append(f"<a href='late'>{counted(late, 'job')}</a> {verb} due date{caveat}.")
        for name, text in time_figures(plan).items() if plan else ():
            news += [escape(f"{name}: {text}.")] * (name != "Late" or not late)
        news += filter(None, [thawed_warning(self._document.instance)])
        self.news.setText(" ".join(news))
        self.news.setVisible(bool(news))

    def _list_jobs(self, what: str) -> None:
        self._document.selection.select(self._jobs_that_are(what))
        self.details_requested.emit()

    def _explain(self) -> None:
        plan, bound = self._document.schedule, self._document.lower_bound
        if plan is not None and self._document.live_run is None:
            self._task = Task(lambda _, stop: explain(plan, bound, stop))
            self._task.succeeded.connect(self._show_limit)
            self._task.start()

    def _show_limit(self, limit: Limit) -> None:
        self.limit.setText(limit.sentence)


def _sentence(name: str) -> QLabel:
    label = plain_label(" ", name)
    label.setWordWrap(True)
    let_shrink(label)
    return label
