"""Sweeps of the budget and of the objective's mix, solved in the background."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from loadbal_gui.actions import make_action
from loadbal_gui.document.document import Document
from loadbal_gui.gantt.tips import key_html
from loadbal_gui.messages import plain_label
from loadbal_gui.panels.sweep_plot import Spot, SweepPlot
from loadbal_gui.solving.task import Task
from loadbal_gui.theme import colours
from solver_core.analysis.budget_sweep import sweep_budget, sweep_budgets
from solver_core.analysis.trade_sweep import SHARES, sweep_trade
from solver_core.model.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.result import Options
from solver_core.model.schedule import REJECTED

_SECONDS_SETTING = "sweep/seconds"
_INVITATION = (
    "Sweep Budget shows what a larger or smaller budget would do to the cost.\n"
    "Sweep Trade-off shows what an earlier finish costs in the power sum."
)


@dataclass
class Sweep:
    """`varied` names the instance's field that changes; `budgets` is empty for the trade-off."""

    instance: Instance
    varied: str
    budgets: list[float]
    remark: str = ""
    points: list[Any] = field(default_factory=list)

    def holds_for(self, instance: Instance) -> bool:
        same = instance.replace(**{self.varied: getattr(self.instance, self.varied)})
        return same.same_data(self.instance)


class SweepPanel(QWidget):
    started = Signal()
    running_changed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._sweep: Sweep | None = None
        self._task: Task | None = None
        self._stale = False
        self.sweep_actions = [
            make_action(self, "Sweep &Budget", self._sweep_budget, "Ctrl+B"),
            make_action(self, "Sweep Tra&de-off", self._sweep_trade),
        ]
        self.budget_button = QPushButton("Sweep Budget")
        self.trade_button = QPushButton("Sweep Trade-off")
        self.stop_button = QPushButton("Stop")
        self.seconds = QDoubleSpinBox(minimum=0.1, maximum=3600, decimals=1, suffix=" s a point")
        self.seconds.setToolTip("The time limit for each point")
        self.seconds.setValue(float(str(QSettings().value(_SECONDS_SETTING, 1.0, float))) or 1.0)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedHeight(6)
        self.status, self.message = plain_label(name="muted"), plain_label(_INVITATION, "muted")
        self.key = QLabel(textFormat=Qt.TextFormat.RichText)
        self.plot = SweepPlot()
        self._arrange()

        self.budget_button.clicked.connect(self._sweep_budget)
        self.trade_button.clicked.connect(self._sweep_trade)
        self.stop_button.clicked.connect(self.stop)
        self.seconds.valueChanged.connect(self._remember_seconds)
        self.plot.pointed.connect(self._show_status)
        self.plot.chosen.connect(self._load)
        self.plot.restyled.connect(self._draw)
        document.instance_changed.connect(self._check_data)
        document.plan_changed.connect(self._draw)
        document.replaced.connect(self._forget)
        self._forget()

    @property
    def running(self) -> bool:
        return self._task is not None

    def _arrange(self) -> None:
        controls, picture, row = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        for widget in (self.budget_button, self.trade_button, self.seconds, self.stop_button):
            controls.addWidget(widget)
        controls.addWidget(self.progress)
        controls.addStretch()
        controls.addWidget(self.key)
        controls.setSpacing(4)
        controls.setContentsMargins(0, 4, 0, 0)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setWordWrap(True)
        picture.setSpacing(0)
        picture.addWidget(self.plot, 1)
        picture.addWidget(self.message, 1)
        picture.addWidget(self.status)
        row.setContentsMargins(10, 4, 4, 4)
        row.addLayout(controls)
        row.addLayout(picture, 1)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)

    def _options(self) -> Options:
        return replace(self._document.options, time_limit=self.seconds.value())

    def _remember_seconds(self, seconds: float) -> None:
        QSettings().setValue(_SECONDS_SETTING, seconds)

    def _sweep_budget(self) -> None:
        instance, plan, options = self._document.instance, self._document.schedule, self._options()
        try:
            budgets = sweep_budgets(instance)
        except InputError as error:
            self._refuse(str(error))
            return
        sweep = Sweep(instance, "budget", budgets)
        self._start(sweep, lambda stop: sweep_budget(instance, budgets, options, stop, plan))

    def _sweep_trade(self) -> None:
        plan, options = self._document.schedule, self._options()
        if plan is None:
            self._refuse("Solve first (F5): this sweep starts from a current plan.")
            return
        remark = " Rejections stay as they were." if len(plan.jobs_on(REJECTED)) else ""
        sweep = Sweep(plan.instance, "psi", [], remark)
        self._start(sweep, lambda stop: sweep_trade(plan, options, stop))

    def _start(self, sweep: Sweep, points: Callable[[threading.Event], Iterator[Any]]) -> None:
        def work(report: Callable[[Any], None], stop: threading.Event) -> None:
            for so_far in points(stop):
                report(so_far)

        self._forget()
        self._sweep, self._task = sweep, Task(work)
        self._task.progressed.connect(self._take_points)
        self._task.refused.connect(self._refuse)
        self._task.finished.connect(self._end)
        self.progress.setRange(0, len(sweep.budgets or SHARES))
        self._task.start()
        self.running_changed.emit()
        self._take_points([])
        self.started.emit()

    def _take_points(self, points: list[Any]) -> None:
        if self._sweep is not None:
            self._sweep.points = points
            self.progress.setValue(len(points))
            self._draw()

    def stop(self) -> None:
        if self._task is not None:
            self._task.stop()

    def _end(self) -> None:
        self._task = None
        self.running_changed.emit()
        self._draw()

    def _forget(self) -> None:
        if self._task is not None:
            self._task.abandon()
        self._sweep, self._stale = None, False
        self.message.setText(_INVITATION)
        self._end()

    def _refuse(self, reason: str) -> None:
        self._forget()
        self.message.setText(reason)
        self.started.emit()

    def _check_data(self) -> None:
        """After an edit the points stay in view, but loading one would throw the edit away."""
        try:
            self._stale = bool(self._sweep and not self._sweep.holds_for(self._document.instance))
        except InputError:
            self._stale = True
        if self._stale:
            self.stop()

    def _draw(self) -> None:
        sweep, look = self._sweep, colours()
        for widget, visible in (
            *((each, sweep is not None) for each in (self.plot, self.status)),
            (self.key, sweep is not None and not self.running),
            *((each, self.running) for each in (self.progress, self.stop_button)),
            (self.message, sweep is None),
        ):
            widget.setVisible(visible)
        if sweep is None:
            return
        if sweep.budgets:
            self.plot.show_budgets(sweep.points, sweep.budgets)
        else:
            self.plot.show_trade(sweep.points, sweep.instance)
        self.plot.mark(None if self._stale else self._document.schedule, bool(sweep.budgets))
        keys = [("●", look.accent, "Plan"), ("●", look.warning, "Proven bound")]
        keys.append(("○", look.text, "In the chart"))
        if not all(spot.schedule for spot in self.plot.spots):
            keys.append(("✕", look.error, "No plan"))
        self.key.setText("<br>".join(map(key_html, keys)))
        self._show_status("")

    def _show_status(self, pointed: str) -> None:
        if (sweep := self._sweep) is None:
            return
        text = f"The best possible lies in the band. Click a point to load it.{sweep.remark}"
        if self._stale:
            text = "Out of date: the data has changed since this sweep."
        elif self.running:
            text = f"Solving point {len(sweep.points) + 1} of {self.progress.maximum()}…"
        self.status.setText(pointed or text)

    def _load(self, spot: Spot) -> None:
        if self._stale:
            self._document.notify("The data has changed since this sweep. Sweep again.")
        elif spot.schedule is not None and spot.schedule is not self._document.schedule:
            self._document.set_plan("Load Sweep Point", spot.schedule, spot.lower_bound)
            self._document.notify(f"Loaded. {spot.text}")
