"""The scheme's steps as a list to walk through, and each step's picture as a scene of the chart."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractScrollArea, QHeaderView, QPushButton, QWidget

from loadbal_gui.gantt.scene.colouring import CATEGORIES, GREY, Colouring
from loadbal_gui.gantt.scene.scene import AXIS_ROOM, Flag, Scene
from loadbal_gui.panels.scheme.figures import paragraph, scrolled
from loadbal_gui.panels.scheme.headline import StepHeadline
from loadbal_gui.theme import colours
from loadbal_gui.widgets.layouts import hbox, vbox
from loadbal_gui.widgets.text_table import TextModel, plain_table
from solver_core.analysis.explain.scheme.pictures import SEPARATOR, SHADES, Picture
from solver_core.analysis.explain.scheme.step import SchemeStep

_PALE_YELLOW, _PALE_GREEN = "#f5edc4", "#b5dfc8"
_COLOURS = (
    CATEGORIES[0], CATEGORIES[2], GREY, CATEGORIES[1], _PALE_YELLOW, GREY, _PALE_GREEN,
    _PALE_YELLOW, _PALE_GREEN,
)  # fmt: skip
_MARGINS = (6, 4, 6, 0)
_ROW_PADDING = 3


class StepScene(Scene):
    """One step of the scheme for the chart to draw, with that step's own colours and markers."""

    def __init__(self, picture: Picture) -> None:
        super().__init__(picture.rows)
        self.axis_title = picture.axis
        self._picture = picture

    def short_name(self, name: str) -> str:
        return name.rpartition(SEPARATOR)[2]

    @cached_property
    def colouring(self) -> Colouring:
        shades = self._picture.shades
        legend = [(_COLOURS[shade], SHADES[shade]) for shade in np.unique(shades).tolist()]
        return Colouring(_COLOURS, shades.astype(np.uint8), "", legend)

    @cached_property
    def extent(self) -> float:
        return max(super().extent, self._picture.extent * AXIS_ROOM)

    @cached_property
    def flags(self) -> list[Flag]:
        return [self.flag(*mark) for mark in self._picture.marks]


class StepsModel(TextModel):
    """Each step with its cost, its factor, and the factor that the paper allows."""

    headers = ("Step", "Cost", "Factor", "Allowed")
    steps: list[SchemeStep]

    def text(self, key: int, column: int) -> str:
        step = self.steps[key]
        factors = (step.checks[-1].factor, step.checks[-1].allowed) if step.checks else ("", "")
        return (f"{key + 1}. {step.title}", step.cost, *factors)[column]

    def colour(self, key: int, column: int) -> str | None:
        fails = not all(check.holds for check in self.steps[key].checks)
        return colours().warning if fails and self.headers[column] == "Factor" else None

    def tip(self, key: int) -> str:
        return _checks_text(self.steps[key])


class SchemeWalk(QWidget):
    """Steps through the scheme, with a sentence and a chart for each step.

    No row is current while the chart shows the plan. `headline` belongs above the chart.
    """

    step_shown = Signal(object)  # A Scene, or None for the plan.

    def __init__(self) -> None:
        super().__init__()
        self.headline = StepHeadline()
        self._model = StepsModel(self)
        self.table = plain_table(self._model)
        self.table.setAccessibleName("Steps of the scheme")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.setSizeAdjustPolicy(QAbstractScrollArea.SizeAdjustPolicy.AdjustToContents)
        self.back = QPushButton("Back")
        self.next = QPushButton("Next")
        self.leave = QPushButton("Show the Plan")
        self.sentence = paragraph()
        self.checks = paragraph()
        self.checks.setStyleSheet("font-weight: 600")
        buttons = hbox(self.back, self.next, self.leave, None)
        text = vbox(buttons, (scrolled(self.sentence, self.checks), 1))
        hbox(self.table, (text, 1), on=self, margins=_MARGINS, spacing=12)
        self.setFocusProxy(self.next)
        self.back.clicked.connect(lambda: self.go_to(self.current - 1))
        self.next.clicked.connect(lambda: self.go_to(self.current + 1))
        self.leave.clicked.connect(lambda: self.go_to(-1))
        self.table.selectionModel().selectionChanged.connect(self._show_step)
        self.offer([], "")

    @property
    def current(self) -> int:
        rows = self.table.selectionModel().selectedRows()
        return rows[0].row() if rows else -1

    @property
    def full_height(self) -> int:
        """The height at which every step is in view."""
        table = self.table
        rows = table.verticalHeader().length() + table.horizontalHeader().sizeHint().height()
        return rows + _MARGINS[1] + _ROW_PADDING

    def set_text_size(self, points: float) -> None:
        # Under a style sheet, children do not inherit a font that is set in code.
        self.setStyleSheet(f"font-size: {points}pt")
        self.headline.set_text_size(points)
        self.table.ensurePolished()
        rows = self.table.verticalHeader()
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.table.fontMetrics().height() + _ROW_PADDING)
        self.table.resizeColumnsToContents()

    def offer(self, steps: list[SchemeStep], overview: str) -> None:
        """`overview` is shown while no step is."""
        self._model.steps = steps
        self._overview = overview
        self._model.show_keys(np.arange(len(steps)))
        for widget in (self.table, self.back, self.next, self.leave):
            widget.setVisible(bool(steps))
        self._show_step()

    def go_to(self, step: int) -> None:
        if 0 <= step < len(self._model.steps):
            self.table.selectRow(step)
        else:
            self.table.clearSelection()

    def _show_step(self) -> None:
        index = self.current
        steps = self._model.steps
        # Next leads on from the last step to the plan, so that it never loses the focus.
        self.next.setText("Step Through" if index < 0 else "Next")
        for button in (self.back, self.leave):
            if index < 0 and button.hasFocus():
                self.next.setFocus(Qt.FocusReason.OtherFocusReason)
            button.setEnabled(index >= 0)
        self.checks.setVisible(index >= 0)
        if index < 0:
            self.sentence.setText(self._overview)
            self.step_shown.emit(None)
            return
        step = steps[index]
        headline = self.headline
        headline.cost_name.setText(step.cost_name)
        headline.cost.setText(step.cost)
        headline.source.setText(f"Section {step.section}" if step.section else "Not in the paper")
        headline.title.setText(f"Step {index + 1} of {len(steps)}: {step.title}")
        self.sentence.setText(step.sentence)
        self.checks.setText(_checks_text(step))
        self.step_shown.emit(StepScene(step.draw()))


def _checks_text(step: SchemeStep) -> str:
    return "\n".join(check.sentence for check in step.checks)
