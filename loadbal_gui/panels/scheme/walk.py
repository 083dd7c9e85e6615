"""The scheme's steps as a list to walk through, and each step's picture as a scene of the chart."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QPushButton, QWidget

from loadbal_gui.gantt.scene.colouring import CATEGORIES, GREY, Colouring
from loadbal_gui.gantt.scene.scene import AXIS_ROOM, Flag, Scene
from loadbal_gui.panels.scheme.figures import paragraph, scrolled
from loadbal_gui.theme import colours
from loadbal_gui.widgets.layouts import hbox, vbox
from loadbal_gui.widgets.text_table import TextModel, plain_table
from solver_core.analysis.explain.scheme_steps import SEPARATOR, SHADES, Picture, SchemeStep
from solver_core.model.tolerances import ROUNDING

_COLOURS = (CATEGORIES[0], CATEGORIES[2], GREY, CATEGORIES[1], "#f5edc4", GREY)


class StepScene(Scene):
    """One step of the scheme for the chart to draw, with that step's own colours and markers."""

    def __init__(self, title: str, picture: Picture) -> None:
        super().__init__(picture.rows)
        self._title = title
        self._picture = picture

    def short_name(self, name: str) -> str:
        return name.rpartition(SEPARATOR)[2]

    @cached_property
    def colouring(self) -> Colouring:
        shades = self._picture.shades
        legend = [(_COLOURS[shade], SHADES[shade]) for shade in np.unique(shades).tolist()]
        return Colouring(_COLOURS, shades.astype(np.uint8), self._title, legend)

    @cached_property
    def extent(self) -> float:
        return max(super().extent, (self._picture.extent or 0) * AXIS_ROOM)

    @cached_property
    def flags(self) -> list[Flag]:
        picture = self._picture
        makespan = self.plan.breakdown.makespan
        flags = [self.flag("Makespan", makespan, False)] * bool(picture.extent and makespan)
        return flags + ([self.flag(*picture.mark, True)] if picture.mark else [])


class StepsModel(TextModel):
    """Each step with the factor by which it raised the cost, and the one the paper allows."""

    headers = ("Step", "Loss", "Allowed")
    steps: list[SchemeStep]

    def text(self, key: int, column: int) -> str:
        step = self.steps[key]
        if column == 0:
            return f"{key + 1}. {step.title}"
        factor = None if step.loss is None else step.loss[column]
        return f"× {factor:.4g}" if isinstance(factor, float | int) else ""

    def colour(self, key: int, column: int) -> str | None:
        return colours().warning if column == 1 and _exceeds(self.steps[key]) else None

    def tip(self, key: int) -> str:
        return _loss_sentence(self.steps[key])


class SchemeWalk(QWidget):
    """Steps through the scheme, with a sentence and a chart for each step.

    No row is current while the chart shows the plan.
    """

    step_shown = Signal(object)  # A Scene, or None for the plan.

    def __init__(self) -> None:
        super().__init__()
        self._model = StepsModel(self)
        self.table = plain_table(self._model)
        self.table.setAccessibleName("Steps of the scheme")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.back = QPushButton("Back")
        self.next = QPushButton("Next")
        self.leave = QPushButton("Show the Plan")
        self.heading = paragraph()
        self.sentence = paragraph()
        self.heading.setStyleSheet("font-weight: 600")
        buttons = hbox(self.back, self.next, self.leave, None)
        text = vbox(buttons, (scrolled(self.heading, self.sentence), 1))
        hbox((self.table, 3), (text, 5), on=self, margins=(6, 4, 6, 0))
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
        self.heading.setVisible(index >= 0)
        if index < 0:
            self.sentence.setText(self._overview)
            self.step_shown.emit(None)
            return
        step = steps[index]
        title = f"Step {index + 1} of {len(steps)}: {step.title}"
        source = f"section {step.section}" if step.section else "not in the paper"
        self.heading.setText(f"{title} ({source})")
        self.sentence.setText(f"{step.sentence} {_loss_sentence(step)}".strip())
        self.step_shown.emit(StepScene(title, step.draw()))


def _exceeds(step: SchemeStep) -> bool:
    loss = step.loss
    return bool(loss and loss.allowed is not None and loss.factor > loss.allowed * (1 + ROUNDING))


def _loss_sentence(step: SchemeStep) -> str:
    if (loss := step.loss) is None:
        return ""
    sentence = f"The step multiplies the cost by {loss.factor:.4g}"
    if loss.allowed is None:
        return f"{sentence}."
    caveat = ", but only with its own far finer constants" * _exceeds(step)
    return f"{sentence}; the paper allows {loss.allowed:.4g}{caveat}."
