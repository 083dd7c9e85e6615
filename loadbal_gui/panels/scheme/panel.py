"""The Scheme panel: what the approximation scheme did on the run whose plan is in the chart."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.panels.scheme.figures import SchemeFigures
from loadbal_gui.panels.scheme.walk import SchemeWalk
from loadbal_gui.widgets.actions import toggle_button
from loadbal_gui.widgets.layouts import hbox, use_surface_colour, vbox
from solver_core.analysis.explain.scheme_steps import scheme_steps
from solver_core.model.result import Result
from solver_core.model.trace import SchemeTrace
from solver_core.report.quality import format_gap, quality_sentence
from solver_core.report.wording import bound_text, cost_text
from solver_core.units.numbers import amount

HINT = (
    "Choose “Approximation scheme” as the method and solve. You can then step through its "
    "rounding, guess, configurations and packing on the chart."
)
_OUT_OF_DATE = "Out of date: the data has changed since these steps. Solve again with F5."


class SchemePanel(QWidget):
    """Switches between the scheme's steps and its figures, for the run behind the plan."""

    step_shown = Signal(object)  # A Scene for the chart, or None for the plan.

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._run: Run | None = None
        self._shown: object = None
        self.walk = SchemeWalk()
        self.figures = SchemeFigures()
        self.figures_button = toggle_button(
            "Figures", "The sizes, the MILP and the time for each step"
        )
        pages = QStackedWidget()
        pages.addWidget(self.walk)
        pages.addWidget(self.figures)
        hbox((pages, 1), vbox(self.figures_button, None), on=self, margins=(0, 2, 6, 2))
        self.setFocusProxy(self.walk)
        use_surface_colour(self)
        self.figures_button.toggled.connect(pages.setCurrentIndex)
        self.walk.step_shown.connect(self.step_shown)
        document.replaced.connect(self._forget)
        document.progressed.connect(self._refresh)
        document.plan_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.walk.go_to(-1)

    def _forget(self) -> None:
        self._run = None
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        # A plan that was changed by hand belongs to no run, so the last run stays in view.
        sources = (r for r in reversed(document.runs) if r.result and r.result.schedule)
        source = next((r for r in sources if r.result and r.result.schedule is document.plan), None)
        self._run = run = document.live_run or source or self._run
        result = run.result if run else None
        shown = result, document.state, document.live_run
        if not self.isVisible() or shown == self._shown:
            return
        self._shown = shown
        trace = result.trace if result else None
        stale = run is not None and document.has_changed_since(run)
        self.figures_button.setVisible(trace is not None and not stale)
        if run is None or result is None or trace is None or stale:
            self.figures_button.setChecked(False)
            self.walk.offer([], HINT if trace is None else _OUT_OF_DATE)
            return
        self.figures.show_trace(trace)
        ended = document.live_run is None
        steps = scheme_steps(trace, result.schedule) if result.schedule and ended else []
        overview = self._overview(run, result, trace)
        if ended and result.schedule and not steps:
            overview.append("This plan did not come from packing, so there are no steps to show.")
        self.walk.offer(steps, "\n".join(overview))

    def _overview(self, run: Run, result: Result, trace: SchemeTrace) -> list[str]:
        document = self._document
        instance = run.instance
        bound = f"No plan is below {bound_text(instance, result.lower_bound or 0)}"
        if result.cost is None:
            return [f"No plan yet. {bound}."]
        lines = [
            f"Run {run.number}: {quality_sentence(result.gap)} {bound}, and this one has "
            f"{cost_text(instance, result.cost)}."
        ]
        if document.schedule is None or document.schedule.cost != result.cost:
            lines.append("The figures above the chart are for another plan.")
        elif quality_sentence(document.gap) != quality_sentence(result.gap):
            lines.append("The gap above the chart is smaller: it uses another run's higher bound.")
        eps = f"ε = {amount(trace.eps, digits=3)}"
        if run.options.epsilon is not None or run.options.gamma is not None:
            return [*lines, f"One pass was asked for, with {eps}; the gap is what it proved."]
        return [
            *lines,
            f"A gap of {format_gap(trace.target_gap)} was asked for. {eps} is another number: the "
            "step of the rounding, which is refined until that gap is proven.",
        ]
