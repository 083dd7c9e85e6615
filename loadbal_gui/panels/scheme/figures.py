"""The figures of a run of the approximation scheme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QLabel, QScrollArea, QWidget

from loadbal_gui.panels.scheme.charts import Bar, BarList, RoundingPlot
from loadbal_gui.widgets.layouts import NO_MARGINS, hbox, vbox
from loadbal_gui.widgets.messages import plain_label
from solver_core.base.text import counted
from solver_core.model.trace import SchemeTrace
from solver_core.units.numbers import amount

_COLUMN_CHARACTERS = 38


class SchemeFigures(QScrollArea):
    """The scheme's rounding, guesses, MILP and timings.

    Three columns where there is room for them, else one.
    """

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.rounding = paragraph()
        self.guesses = paragraph()
        self.program = paragraph()
        self.cost_note = paragraph("muted")
        self.sizes = RoundingPlot()
        self.costs = BarList()
        self.times = BarList()

        self._steps = QWidget()
        self._columns = hbox(on=self._steps, margins=NO_MARGINS, spacing=20)
        for parts in (
            ("Rounding", self.rounding, self.sizes),
            ("Guesses", self.guesses, "MILP", self.program),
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
        self.rounding.setText(_rounding(trace))
        self.sizes.show_sizes(trace.sizes.sample, trace.eps)
        self.guesses.setText(
            f"The MILP was tried at {counted(trace.makespans_tried, 'makespan')}. Nodes of the "
            f"proof: {trace.guesses_tried:,} visited, {trace.guesses_pruned:,} pruned, "
            f"{trace.guesses_open:,} open."
        )
        self.program.setText(_program(trace))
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


def _column(parts: tuple[str | QWidget, ...]) -> QBoxLayout:
    """Stack the widgets; a text becomes a heading."""
    column = vbox(spacing=2)
    for part in parts:
        if isinstance(part, str):
            part = plain_label(part)
            font = part.font()
            font.setBold(True)
            part.setFont(font)
            column.addSpacing(6)
        column.addWidget(part)
    column.addStretch(1)
    return column


def _rounding(trace: SchemeTrace) -> str:
    refined = f", after {counted(trace.refinements, 'refinement')}" * (trace.refinements > 0)
    return (
        f"ε = {amount(trace.eps, digits=3)} and γ = {amount(trace.gamma, digits=3)}{refined}. "
        f"{counted(trace.sizes.before, 'size')} became {trace.sizes.after:,}, and "
        f"{counted(trace.speeds.before, 'speed')} became {trace.speeds.after:,}."
    )


def _program(trace: SchemeTrace) -> str:
    program = trace.program
    if program is None:
        return "Not solved yet." if trace.cost is None else "Branching settled every job."
    guess = program.makespan_guess
    return (
        f"{counted(program.rows, 'row')} and {counted(program.columns, 'column')}, with "
        f"{counted(program.configurations, 'configuration')} generated. "
        f"Value {amount(program.value)}"
        + ("." if guess is None else f" at the makespan guess {amount(guess)}.")
    )
