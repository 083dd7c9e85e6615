"""The latest solve's cost and bound over time."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.panels.plotting import Plot
from loadbal_gui.theme import colours
from loadbal_gui.widgets.actions import toggle_button
from loadbal_gui.widgets.layouts import NO_MARGINS, hbox, let_shrink, use_surface_colour, vbox
from loadbal_gui.widgets.messages import key_html
from solver_core.base.arrays import Floats
from solver_core.report.quality import format_gap
from solver_core.report.wording import bound_text, cost_name, cost_text

# A close view spans this many of the present gaps on either side.
CLOSE_GAPS = 4
SMALLEST_GAP = 1e-4  # A smaller gap is drawn as if it were this share of the cost.


class ProgressPanel(QWidget):
    """Plots the best cost and the proven bound against time, with the gap shaded between."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.key = QLabel(textFormat=Qt.TextFormat.RichText)
        let_shrink(self.key)
        self.close_up = toggle_button("Close Up", "Zoom in on the gap that is left")
        self.plot = Plot()
        top = hbox((self.key, 1), self.close_up, margins=(12, 6, 12, 0))
        vbox(top, (self.plot, 1), on=self, margins=NO_MARGINS, spacing=0)
        use_surface_colour(self)
        changes = (document.progressed, document.instance_changed)
        for signal in (*changes, self.plot.restyled, self.close_up.toggled):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        document = self._document
        look = colours()
        run = document.latest_run
        instance = run.instance if run else document.instance
        self.plot.begin("Seconds", cost_name(instance), instance)
        if run is None or run.result is None or run.result.cost is None:
            self.key.setText("Solve (F5) to watch the cost fall and the proven bound rise.")
            self.plot.frame([0, 1], [0, 1])
            return
        seconds, costs, bounds = _steps(run)
        self.plot.band(seconds, bounds, costs)
        self.plot.dots(seconds[-1:], bounds[-1:], look.warning)
        self.plot.dots(seconds[-1:], costs[-1:], look.accent)
        heights = np.append(costs, bounds[bounds > 0])
        if self.close_up.isChecked():
            reach = CLOSE_GAPS * max(costs[-1] - bounds[-1], SMALLEST_GAP * costs[-1])
            heights = heights.clip(bounds[-1] - reach, costs[-1] + reach)
        self.plot.frame([0, seconds[-1]], heights)
        gap = "" if run.result.gap is None else f"Gap {format_gap(run.result.gap)}"
        stale = " (out of date: the data has changed)" * document.has_changed_since(run)
        self.key.setText(
            key_html(
                ("", look.text, f"Run {run.number}{stale}"),
                ("●", look.accent, f"Best plan {cost_text(instance, costs[-1])}"),
                ("●", look.warning, f"Proven bound {bound_text(instance, bounds[-1])}"),
                ("", look.text, gap),
            )
        )


def _steps(run: Run) -> tuple[Floats, Floats, Floats]:
    """The corners of both staircases: each value holds until the next report."""
    points = [(p.seconds, p.cost, p.lower_bound or 0) for p in run.curve if p.cost is not None]
    seconds, costs, bounds = np.array(points).T.repeat(2, axis=1)
    return seconds[1:], costs[:-1], bounds[:-1]
