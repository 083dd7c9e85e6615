"""What stands above the chart while it shows a step."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from loadbal_gui.widgets.layouts import hbox, let_shrink, vbox
from loadbal_gui.widgets.messages import plain_label

_COST_SCALE, _TITLE_SCALE = 1.9, 1.2


class StepHeadline(QWidget):
    """The cost at a step, and which step it is."""

    def __init__(self) -> None:
        super().__init__()
        self.cost_name, self.cost = plain_label(name="muted"), plain_label()
        self.source, self.title = plain_label(name="muted"), plain_label()
        for label in (self.source, self.title):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for label in (self.cost_name, self.cost, self.source, self.title):
            let_shrink(label)
        cost, step = vbox(self.cost_name, self.cost, spacing=0), vbox(self.source, self.title)
        step.setSpacing(0)
        hbox((cost, 1), (step, 1), on=self, margins=(12, 6, 12, 4))

    def set_text_size(self, points: float) -> None:
        self.setStyleSheet(f"font-size: {points}pt")
        for label, scale in ((self.cost, _COST_SCALE), (self.title, _TITLE_SCALE)):
            label.setStyleSheet(f"font-size: {points * scale}pt; font-weight: 600")
