"""Starts and stops solves, and hands their news to the document."""

import contextlib
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.solving.methods import with_method
from loadbal_gui.solving.task import Task
from solver_core.analysis.what_if.replanning import solve_near
from solver_core.base.errors import InputError
from solver_core.model.result import Options, Result
from solver_core.planning import goals

_EXAMPLE_SECONDS = 5.0
_PATIENCE_MS = 350


class SolveController(QObject):
    """Runs one solve at a time in a thread, from the current plan where that helps."""

    options_changed = Signal()
    refused = Signal(str)  # Why the chosen method cannot solve this instance.

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._run: Run | None = None
        self._task: Task | None = None
        document.progressed.connect(self._drop_ended_run)

    @property
    def running(self) -> bool:
        return self._run is not None

    @property
    def options(self) -> Options:
        return self._document.options

    def set_options(self, options: Options) -> None:
        self._document.options = options
        self.options_changed.emit()

    def solve(self) -> None:
        """The searching methods go on from the plan, so that an early Stop cannot make it worse."""
        document, options = self._document, self.options
        self._refit_fleet()
        searches = options.method in ("auto", "exact")
        # A reproducible plan must depend on the data and the seed alone.
        from_plan = (document.out_of_date or searches) and not options.reproducible
        self._start(document.begin_run(options), from_plan=from_plan)

    def keep_improving(self) -> None:
        """Go on from the present plan, past the gap that was asked for, until the time limit."""
        method = "exact" if self.options.method == "exact" else "auto"
        # With the same seed the search would tread the same path again.
        seed = (self.options.seed + len(self._document.runs)) % 2**63
        options = replace(with_method(self.options, method), gap=0.0, seed=seed)
        self._refit_fleet()
        self._start(self._document.begin_run(options, continued=True), from_plan=True)

    def solve_example(self, options: Options | None) -> None:
        options = options or Options(time_limit=_EXAMPLE_SECONDS)
        self._start(self._document.begin_run(options, incidental=True), from_plan=True)

    def stop(self) -> None:
        if self._run is not None and self._task is not None:
            self._run.stopped = True
            self._task.stop()
            # A solver in the middle of a long step is not waited for: its last report stands.
            end = partial(self._document.end_run, self._run)
            QTimer.singleShot(_PATIENCE_MS, self, end)

    def _refit_fleet(self) -> None:
        with contextlib.suppress(InputError):  # The solve then says what is wrong.
            if (edit := goals.refitted(self._document.instance)) is not None:
                self._document.apply(edit)

    def _start(self, run: Run, *, from_plan: bool) -> None:
        document = self._document
        # The paper's scheme refuses homes, and a better start would hide its own plan.
        from_plan = from_plan and run.options.method != "paper"
        start = (document.schedule or document.state.draft()) if from_plan else None
        homes = document.state.homes if from_plan else None
        task = Task(partial(solve_near, homes, run.instance, run.options, start))
        task.progressed.connect(partial(self._report, run))
        task.succeeded.connect(partial(self._report, run))
        task.refused.connect(self.refused)
        task.finished.connect(partial(document.end_run, run))
        self._run = run
        self._task = task
        task.start()

    def _report(self, run: Run, result: Result) -> None:
        self._document.report(run, result)

    def _drop_ended_run(self) -> None:
        if self._task is not None and self._run is not self._document.live_run:
            self._task.abandon()
            self._run = self._task = None
