"""The Scheme panel: what the approximation scheme did on the run whose plan is in the chart."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.panels.scheme.figures import SchemeFigures
from loadbal_gui.panels.scheme.walk import SchemeWalk
from loadbal_gui.solving.methods import METHOD_TITLES
from loadbal_gui.widgets.actions import toggle_button
from loadbal_gui.widgets.layouts import hbox, use_surface_colour, vbox
from solver_core.analysis.explain.scheme.figures import promise_text
from solver_core.analysis.explain.scheme.walk import scheme_steps, steps_end_in
from solver_core.model.result import Result, Status
from solver_core.model.trace import SchemeTrace
from solver_core.report.quality import quality_sentence
from solver_core.report.wording import bound_text, cost_text

HINT = (
    f"Choose “{METHOD_TITLES['paper']}” or “{METHOD_TITLES['eptas']}” as the method and solve. You "
    "can then step through its rounding, guesses, MILP and packing on the chart."
)
LARGE_TEXT_SCALE = 1.45  # About the most at which a lesson fits a projector's 1280 x 720.
_MARGIN = 2
_OUT_OF_DATE = "Out of date: the data has changed since these steps. Solve again with F5."


class SchemePanel(QWidget):
    """Switches between the scheme's steps and its figures, for the run behind the plan."""

    text_resized = Signal(float)  # In points, for the chart to follow.
    height_wanted = Signal(int)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._run: Run | None = None
        self._shown: object = None
        self._starts_walk = False
        self.walk = SchemeWalk()
        self.figures = SchemeFigures()
        self.figures_button = toggle_button(
            "Figures", "The sizes, the MILP, the inequalities and the time for each step"
        )
        self.large_button = toggle_button("Large Text", "For the back of a room")
        pages = QStackedWidget()
        pages.addWidget(self.walk)
        pages.addWidget(self.figures)
        buttons = vbox(self.figures_button, self.large_button, None)
        hbox((pages, 1), buttons, on=self, margins=(0, _MARGIN, 6, _MARGIN))
        self.setFocusProxy(self.walk)
        use_surface_colour(self)
        self.figures_button.toggled.connect(pages.setCurrentIndex)
        self.large_button.toggled.connect(self._size_text)
        document.replaced.connect(self._forget)
        document.progressed.connect(self._refresh)
        document.plan_changed.connect(self._refresh)
        self._size_text()

    def step_through_when_solved(self) -> None:
        """Show the first step once the live run has ended."""
        self._starts_walk = True

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.walk.go_to(-1)

    def _forget(self) -> None:
        self._run = None
        self._starts_walk = False
        self._refresh()

    def _size_text(self) -> None:
        scale = LARGE_TEXT_SCALE if self.large_button.isChecked() else 1
        points = self.fontInfo().pointSizeF() * scale
        self.walk.set_text_size(points)
        self.text_resized.emit(points)
        self._ask_for_room()

    def _ask_for_room(self) -> None:
        if self.walk.table.isVisible():
            self.height_wanted.emit(self.walk.full_height + 2 * _MARGIN)

    def _refresh(self) -> None:
        document = self._document
        # A plan that was changed by hand belongs to no run, so the last run stays in view.
        self._run = run = document.live_run or document.source_run or self._run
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
            is_coming = document.live_run and document.live_run.options.method in ("paper", "eptas")
            waiting = "Solving…" if is_coming else HINT
            self.walk.offer([], waiting if trace is None else _OUT_OF_DATE)
            return
        self.figures.show_trace(trace)
        ended = document.live_run is None
        steps = scheme_steps(trace, result.schedule) if result.schedule and ended else []
        overview = self._overview(run, result, trace)
        if ended and result.schedule and not steps:
            overview.append("This plan did not come from packing, so there are no steps to show.")
        elif result.schedule and steps and not steps_end_in(trace, result.schedule):
            overview.append("The steps led to a dearer plan than the one that the run kept.")
        self.walk.offer(steps, "\n".join(overview))
        if steps:
            self._ask_for_room()
            if self._starts_walk:
                self._starts_walk = False
                self.walk.go_to(0)
                self.walk.setFocus()

    def _overview(self, run: Run, result: Result, trace: SchemeTrace) -> list[str]:
        document = self._document
        instance = run.instance
        if result.status is Status.INFEASIBLE:
            return ["No plan is possible."]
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
        is_single_pass = run.options.epsilon is not None or run.options.gamma is not None
        return [*lines, promise_text(trace, is_single_pass=is_single_pass)]
