"""What-if questions, solved in the background and shown as a plot beside a table."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QHeaderView, QLabel, QPushButton, QSizePolicy, QWidget

from loadbal_gui import settings
from loadbal_gui.document.document import Document
from loadbal_gui.panels.sweep.plot import SweepPlot
from loadbal_gui.solving.methods import for_sweeping, with_titles
from loadbal_gui.solving.task import Task
from loadbal_gui.theme import colours
from loadbal_gui.widgets.actions import make_action
from loadbal_gui.widgets.layouts import hbox, let_shrink, use_surface_colour, vbox
from loadbal_gui.widgets.messages import key_html, plain_label
from loadbal_gui.widgets.text_table import TextModel, plain_table
from solver_core.analysis.sweeps.curves import Curve, Spot
from solver_core.analysis.sweeps.kinds import KINDS, SweepKind
from solver_core.base.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

_HINT = "\n".join(f"{kind.title}: {kind.question}.".replace("&", "") for kind in KINDS)


@dataclass
class Sweep:
    """The points solved so far for one question, and the instance that it was asked about."""

    kind: SweepKind
    instance: Instance
    curve: Curve
    solved: int = 0

    def holds_for(self, instance: Instance) -> bool:
        if any(spot.schedule and spot.schedule.instance is instance for spot in self.curve.spots):
            return True
        try:
            varied = {field: getattr(self.instance, field) for field in self.kind.varied}
            return instance.replace(**varied).same_data(self.instance)
        except InputError:
            return False


class SpotsModel(TextModel):
    """A sweep's points as rows. The one whose plan is in the chart is bold."""

    headers: tuple[str, ...] = ("", "", "")

    def show_curve(self, curve: Curve, shown: Schedule | None) -> None:
        self.headers = curve.headers
        self.spots = curve.spots
        self._shown = shown
        self.show_keys(np.arange(len(curve.spots)))

    def text(self, key: int, column: int) -> str:
        return self.spots[key].cells[column]

    def tip(self, key: int) -> str:
        return self.spots[key].text

    def is_current(self, key: int) -> bool:
        return self._shown is not None and self.spots[key].schedule is self._shown


class SweepPanel(QWidget):
    """Solves again over a range of one limit, and loads the plan of a point that is clicked."""

    started = Signal()
    running_changed = Signal()
    export_requested = Signal(str, object, object)  # A title, a header and rows.

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._sweep: Sweep | None = None
        self._task: Task | None = None
        self._stale = False
        self.sweep_actions = []
        self.buttons = []
        for kind in KINDS:
            start = partial(self._start, kind)
            tip = f"Show {kind.question}"
            action = make_action(self, f"Sweep {kind.title}", start, *kind.keys, tip=tip)
            button = QPushButton(kind.title.replace("&", ""))
            button.setToolTip(tip)
            button.clicked.connect(action.trigger)
            self.sweep_actions.append(action)
            self.buttons.append(button)
        self.stop_button = QPushButton("Stop")
        self.export_button = QPushButton("Export…")
        self.seconds = QDoubleSpinBox(decimals=1, suffix=" s a point")
        self.seconds.setRange(0.1, settings.MAX_SWEEP_SECONDS)
        self.seconds.setToolTip("The time limit for each point")
        self.seconds.setValue(settings.SWEEP_SECONDS.get())
        self.status = plain_label(name="muted")
        self.message = plain_label(_HINT, "muted", wrap=True)
        self.key = QLabel(textFormat=Qt.TextFormat.RichText)
        self.plot = SweepPlot()
        self._model = SpotsModel(self)
        self.table = plain_table(self._model)
        self._arrange()

        self.stop_button.clicked.connect(self.stop)
        self.export_button.clicked.connect(self._export)
        self.seconds.valueChanged.connect(settings.SWEEP_SECONDS.set)
        self.plot.pointed.connect(self._show_status)
        self.plot.chosen.connect(self._load)
        self.plot.restyled.connect(self._draw)
        self.table.clicked.connect(self._load_row)
        self.table.activated.connect(self._load_row)
        document.instance_changed.connect(self._check_data)
        document.plan_changed.connect(self._draw)
        document.replaced.connect(self._forget)
        self._forget()

    @property
    def running(self) -> bool:
        return self._task is not None

    def stop(self) -> None:
        if self._task is not None:
            self._task.stop()

    def _arrange(self) -> None:
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setStretchLastSection(True)
        let_shrink(self.status)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.plot, self.table, self.message):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        controls = hbox(*self.buttons, self.seconds, None, self.stop_button, self.export_button)
        results = hbox((self.plot, 4), (self.table, 5), (self.message, 4))
        footer = hbox((self.status, 1), self.key)
        vbox(controls, (results, 1), footer, on=self, margins=(10, 6, 8, 4), spacing=4)
        use_surface_colour(self)

    def _start(self, kind: SweepKind) -> None:
        state = self._document.state
        instance = state.instance
        options = replace(for_sweeping(self._document.options), time_limit=self.seconds.value())

        def work(report: Any, stop: Any) -> None:
            def draw(points: list[Any]) -> None:
                report((kind.curve(points, instance), len(points)))

            kind.run(state, options=options, on_progress=draw, stop=stop)

        self._forget()
        self._sweep = Sweep(kind, instance, kind.curve([], instance))
        self._task = Task(work)
        self._task.progressed.connect(self._take_curve)
        self._task.refused.connect(self._refuse)
        self._task.finished.connect(self._end)
        self._task.start()
        self.running_changed.emit()
        self._draw()
        self.started.emit()

    def _take_curve(self, news: tuple[Curve, int]) -> None:
        if self._sweep is not None:
            self._sweep.curve, self._sweep.solved = news
            self._draw()

    def _end(self) -> None:
        self._task = None
        self.running_changed.emit()
        self._draw()

    def _forget(self) -> None:
        if self._task is not None:
            self._task.abandon()
        self._sweep = None
        self._stale = False
        self.message.setText(_HINT)
        self._end()

    def _refuse(self, reason: str) -> None:
        self._forget()
        self.message.setText(with_titles(reason))

    def _check_data(self) -> None:
        """After an edit the points stay in view, but loading one would throw the edit away."""
        self._stale = bool(self._sweep and not self._sweep.holds_for(self._document.instance))
        if self._stale:
            self.stop()

    def _draw(self) -> None:
        sweep = self._sweep
        look = colours()
        applicable = [kind.applies(self._document.state) for kind in KINDS]
        for button, applies in zip(self.buttons, applicable, strict=True):
            button.setVisible(applies or not any(applicable))
        for widget in (self.plot, self.table, self.status, self.key):
            widget.setVisible(sweep is not None)
        self.export_button.setVisible(sweep is not None and sweep.solved > 0 and not self.running)
        self.stop_button.setVisible(self.running)
        self.message.setVisible(sweep is None)
        if sweep is None:
            return
        shown = None if self._stale else self._document.schedule
        self.plot.show_curve(sweep.curve, sweep.instance, shown)
        row = self.table.currentIndex().row()
        scrolled = self.table.verticalScrollBar().value()
        self._model.show_curve(sweep.curve, shown)
        self.table.selectRow(row)
        self.table.verticalScrollBar().setValue(scrolled)
        keys = ("●", look.accent, "Plan"), ("―", look.warning, "Bound"), ("○", look.text, "Shown")
        self.key.setText(key_html(*keys))
        self._show_status("")

    def _show_status(self, pointed: str) -> None:
        if (sweep := self._sweep) is None:
            return
        text = "The best possible lies in the band. Click a point to load it."
        if self._stale:
            text = "Out of date: the data has changed since this sweep."
        elif self.running:
            text = f"Solving point {sweep.solved + 1}…"
        elif sweep.kind.keeps_rejections and sweep.instance.uses("penalties"):
            text += " Rejections stay as they were."
        self.status.setText(pointed or text)

    def _load_row(self, index: QModelIndex) -> None:
        self._load(self._model.spots[index.row()])

    def _load(self, spot: Spot) -> None:
        if self._stale:
            self._document.notify("The data has changed since this sweep. Sweep again.")
        elif spot.schedule is not None and spot.schedule is not self._document.schedule:
            self._document.set_plan("Load Sweep Point", spot.schedule, spot.lower_bound)
            self._document.notify(f"Loaded. {spot.text}")

    def _export(self) -> None:
        if (sweep := self._sweep) is not None:
            self.export_requested.emit(sweep.kind.title.replace("&", ""), *sweep.curve.export)
