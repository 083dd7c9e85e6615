"""The status bar: what the solver is doing or last did, and the size of the selection."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.solving.methods import METHOD_TITLES
from loadbal_gui.widgets.layouts import let_shrink
from loadbal_gui.widgets.messages import plain_label
from solver_core.base.text import counted
from solver_core.model.result import Status

MESSAGE_MS = 8000
_CLOCK_MS = 250
_OUTCOMES = {
    Status.OPTIMAL: "proved the plan optimal in",
    Status.WITHIN_TARGET: "reached the gap that was asked for in",
    Status.INFEASIBLE: "proved that no plan exists in",
    Status.FEASIBLE: "ended after",
    Status.UNKNOWN: "found no plan in",
}


class StatusBar(QStatusBar):
    """Shows the solver's activity, the document's passing messages and what is selected."""

    def __init__(self, document: Document) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document = document
        self._run: Run | None = None
        self._began = 0.0
        self.activity = plain_label(name="muted")
        let_shrink(self.activity)
        self.activity.setIndent(8)
        self._selected = plain_label(name="muted")
        self._selected.setContentsMargins(8, 0, 8, 0)
        self._busy = QProgressBar(maximum=0, textVisible=False)
        self._busy.hide()
        self._busy.setFixedSize(110, 6)
        self.addWidget(self.activity, 1)
        self.addPermanentWidget(self._busy)
        self.addPermanentWidget(self._selected)
        self._clock = QTimer(self, interval=_CLOCK_MS)
        self._clock.timeout.connect(self._describe)
        document.progressed.connect(self._follow_run)
        document.plan_changed.connect(self._describe)
        document.notified.connect(lambda sentence: self.showMessage(sentence, MESSAGE_MS))
        document.selection.changed.connect(self._count_selection)

    def _follow_run(self) -> None:
        run = self._document.live_run
        if run is not self._run:
            self._run = run
            self._began = time.monotonic()
            self._busy.setVisible(run is not None)
            self._clock.stop()
            if run is not None:
                self.clearMessage()
                self._clock.start()
        self._describe()

    def _describe(self) -> None:
        self.activity.setText(self._sentence())

    def _sentence(self) -> str:
        document = self._document
        if (run := document.live_run) is not None:
            doing = run.result.activity if run.result else ""
            verb = "Stopping" if run.stopped else "Solving"
            return f"{verb}, {time.monotonic() - self._began:.0f} s. {doing}"
        last = document.runs[-1] if document.runs else None
        if last and last.result and last.instance is document.instance:
            if last.result.schedule is not document.schedule:
                return ""
            cut_short = last.stopped and last.result.status in (Status.FEASIBLE, Status.UNKNOWN)
            outcome = "was stopped after" if cut_short else _OUTCOMES[last.result.status]
            if outcome == "ended after" and last.result.seconds >= last.options.time_limit:
                outcome = "reached its time limit after"
            title = METHOD_TITLES[last.options.method]
            return f"Run {last.number} ({title}) {outcome} {last.result.seconds:.2f} s."
        return "Press F5 to solve." if document.schedule is None else ""

    def _count_selection(self) -> None:
        selection = self._document.selection
        counts = ((len(selection.jobs), "job"), (len(selection.machines), "machine"))
        parts = " and ".join(counted(count, noun) for count, noun in counts if count)
        self._selected.setText(f"{parts} selected" if parts else "")
