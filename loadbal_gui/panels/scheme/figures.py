"""The figures of a run of the approximation scheme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QLabel, QScrollArea, QWidget

from loadbal_gui.panels.scheme.charts import Bar, BarList, RoundingPlot
from loadbal_gui.widgets.layouts import NO_MARGINS, hbox, vbox
from loadbal_gui.widgets.messages import plain_label
from solver_core.analysis.explain.scheme.figures import guesses_text, program_text, rounding_text
from solver_core.analysis.explain.scheme.step import lemma_check
from solver_core.model.trace import SchemeTrace
from solver_core.units.numbers import amount

_COLUMN_CHARACTERS = 38


class SchemeFigures(QScrollArea):
    """The scheme's rounding, guesses, MILP, inequalities and timings.

    Three columns where there is room for them, else one.
    """

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.rounding = paragraph()
        self.guesses = paragraph()
        self.program = paragraph()
        self.lemmas = paragraph()
        self._lemmas_heading = _heading("The paper's inequalities")
        self.cost_note = paragraph("muted")
        self.sizes = RoundingPlot()
        self.costs = BarList()
        self.times = BarList()

        self._steps = QWidget()
        self._columns = hbox(on=self._steps, margins=NO_MARGINS, spacing=20)
        for parts in (
            ("Rounding", self.rounding, self.sizes, "Guesses", self.guesses),
            ("MILP", self.program, self._lemmas_heading, self.lemmas),
            ("Cost after each step", self.costs, self.cost_note, "Time per step", self.times),
        ):
            self._columns.addLayout(_column(parts), 1)
        page = QWidget()
        vbox(self._steps, on=page, spacing=0).addStretch(1)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Approximation scheme")

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= 3 * _COLUMN_CHARACTERS * self.fontMetrics().averageCharWidth()
        direction = QBoxLayout.Direction
        self._columns.setDirection(direction.LeftToRight if is_wide else direction.TopToBottom)
        for column in range(self._columns.count()):
            self._columns.setStretch(column, int(is_wide))
        super().resizeEvent(event)

    def show_trace(self, trace: SchemeTrace) -> None:
        self.rounding.setText(rounding_text(trace))
        self.sizes.show_sizes(trace.sizes.sample, trace.eps)
        self.guesses.setText(guesses_text(trace))
        lemmas = trace.paper.lemmas if trace.paper else ()
        self.lemmas.setText("\n".join(lemma_check(lemma).sentence for lemma in lemmas))
        for widget in (self._lemmas_heading, self.lemmas):
            widget.setVisible(bool(lemmas))
        self.program.setText(program_text(trace))
        bound = trace.lower_bound
        costs = [Bar(step, cost - bound, amount(cost)) for step, cost in trace.conversion]
        times = [Bar(step, time, f"{1000 * time:,.0f} ms") for step, time in trace.seconds]
        self.costs.show_bars(costs)
        self.cost_note.setText("Bars start at the proven bound." if costs else "None yet.")
        self.times.show_bars(times)


def paragraph(style: str = "") -> QLabel:
    label = plain_label(name=style, wrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def scrolled(*labels: QLabel) -> QScrollArea:
    """Paragraphs that scroll where they would otherwise take the chart's room."""
    page = QWidget()
    area = QScrollArea(widgetResizable=True)
    vbox(*labels, on=page, margins=NO_MARGINS, spacing=2).addStretch(1)
    area.setWidget(page)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    page.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def _heading(text: str) -> QLabel:
    label = plain_label(text)
    label.setStyleSheet("font-weight: 600")
    label.setContentsMargins(0, 6, 0, 0)
    return label


def _column(parts: tuple[str | QWidget, ...]) -> QBoxLayout:
    """Stack the widgets; a text becomes a heading."""
    return vbox(*(_heading(p) if isinstance(p, str) else p for p in parts), None, spacing=2)
