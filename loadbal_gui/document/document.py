"""The open instance and its plan. Views watch its signals and change it through its commands."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal

from loadbal_gui.document.features import Features
from loadbal_gui.document.history import History
from loadbal_gui.document.runs import Run
from loadbal_gui.document.selection import Selection
from solver_core.base.arrays import Ints
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result, Status, relative_gap
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import CONTRADICTION
from solver_core.planning.rows import NEW_ROW, present_rows
from solver_core.planning.state import UNMOVED, Edit, Origins, State, same_problem


def blank_instance() -> Instance:
    return Instance([], [1.0, 1.0])


class Document(QObject):
    """The open instance, its plan and its runs: the one thing that every view shares.

    Every command is one undo step. A command given during a solve ends that solve first.
    """

    replaced = Signal()  # Another file was opened; the two signals below come first.
    instance_changed = Signal()
    plan_changed = Signal()  # The plan, its bound or its being out of date; follows every change.
    progressed = Signal()  # `live_run` began, reported or ended.
    runs_changed = Signal()
    status_changed = Signal()  # The path, the unsaved mark, or what undo and redo would do.
    saved = Signal()
    notified = Signal(str)  # A sentence for the status bar.

    def __init__(self, instance: Instance | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.selection = Selection(self)
        self.state = State(instance or blank_instance())
        self.features = Features(self.instance, self)
        self.history = History()
        self.runs: list[Run] = []
        self.live_run: Run | None = None
        self.options = Options()
        self.path: Path | None = None
        self.title = "Untitled"
        # Where the present rows were before the latest `instance_changed`.
        self.last_moves = UNMOVED
        self._saved: State | None = self.state
        self._before_run = self.state

    @property
    def instance(self) -> Instance:
        return self.state.instance

    @property
    def plan(self) -> Schedule | None:
        """What to draw. When out of date, its `instance` is the earlier one."""
        return self.state.plan

    @property
    def schedule(self) -> Schedule | None:
        """The plan if it is current, else None."""
        return self.state.schedule

    @property
    def out_of_date(self) -> bool:
        return self.plan is not None and self.schedule is None

    @property
    def lower_bound(self) -> float | None:
        return self.state.lower_bound

    @property
    def gap(self) -> float | None:
        if self.schedule is None or self.lower_bound is None:
            return None
        return relative_gap(self.schedule.cost, self.lower_bound)

    @property
    def modified(self) -> bool:
        return self.state is not self._saved

    @property
    def latest_run(self) -> Run | None:
        return self.live_run or (self.runs[-1] if self.runs else None)

    @property
    def source_run(self) -> Run | None:
        """The finished run that gave the plan. A plan that was changed by hand has none."""
        sources = (r for r in reversed(self.runs) if r.result and r.result.schedule is self.plan)
        return None if self.plan is None else next(sources, None)

    def has_changed_since(self, run: Run) -> bool:
        """Tell whether the run solved another problem, so that its bound does not hold now."""
        return not same_problem(run.instance, self.instance)

    def to_plan(self, kind: str, rows: ArrayLike) -> Ints:
        """Turn present "jobs" or "machines" into the plan's; those it lacks are left out."""
        origin = getattr(self.state.origins, kind)
        found = np.asarray(rows, dtype=np.int64)
        return found if origin is None else origin[found][origin[found] != NEW_ROW]

    def from_plan(self, kind: str, rows: ArrayLike) -> Ints:
        """Turn the plan's "jobs" or "machines" into present ones; deleted ones are left out."""
        origin = getattr(self.state.origins, kind)
        found = np.asarray(rows, dtype=np.int64)
        return found if origin is None else np.flatnonzero(np.isin(origin, found))

    def open(
        self,
        instance: Instance,
        schedule: Schedule | None = None,
        *,
        path: Path | None = None,
        title: str = "Untitled",
        modified: bool = False,
    ) -> None:
        """Start afresh, with no history. `path` is where Save writes."""
        self.open_state(State(instance, schedule), path=path, title=title, modified=modified)

    def open_state(self, state: State, *, path: Path | None, title: str, modified: bool) -> None:
        self.live_run = None
        self.runs = []
        self.history = History()
        self.path = path
        self.title = path.name if path else title
        self._saved = None if modified else state
        self.features.follow(state.instance, afresh=True)
        self._show(state, _all_new(state.instance))
        self.progressed.emit()
        self.runs_changed.emit()
        self.replaced.emit()

    def mark_saved(self, state: State, path: Path | None) -> None:
        self._saved = state
        self.path = path
        self.title = path.name if path else self.title
        self.status_changed.emit()
        self.saved.emit()

    def apply(self, edit: Edit) -> None:
        """Edit the data. The plan stays, out of date if its costs changed or it breaks a rule."""
        self.interrupt_run()
        was_price_list = self.instance.any_number
        self._push(edit.text, self.state.after(edit), edit.origins)
        if was_price_list and not self.instance.any_number:
            self.notify("These machines are now all that there are, and no price list.")

    def set_plan(self, text: str, schedule: Schedule, lower_bound: float | None = None) -> None:
        """Make a schedule the plan, and its instance the document's.

        `lower_bound` must be proven for that instance. The document's own bound is kept if the
        instance poses the same problem.
        """
        self.interrupt_run()
        old, new = self.instance, schedule.instance
        known = self.lower_bound if same_problem(old, new) else None
        same_shape = (old.sizes.shape, old.machine_count) == (new.sizes.shape, new.machine_count)
        baseline = self.state.baseline if same_shape else None
        state = State(new, schedule, _best_bound(schedule, known, lower_bound), baseline=baseline)
        self._push(text, state, UNMOVED if same_shape else _all_new(new))

    def undo(self) -> None:
        self.interrupt_run()
        if self.history.undo_text is not None:
            step = self.history.undo()
            old = step.before.instance
            counts = (old.job_count, old.machine_count, old.type_count)
            back = (
                None if origin is None else present_rows(origin, count)
                for origin, count in zip(step.origins, counts, strict=True)
            )
            self._show(step.before, Origins(*back))

    def redo(self) -> None:
        self.interrupt_run()
        if self.history.redo_text is not None:
            step = self.history.redo()
            self._show(step.after, step.origins)

    def notify(self, sentence: str) -> None:
        self.notified.emit(sentence)

    def begin_run(
        self, options: Options, *, continued: bool = False, incidental: bool = False
    ) -> Run:
        self.interrupt_run()
        self._before_run = self.state
        number = self.runs[-1].number + 1 if self.runs else 1
        self.live_run = run = Run(number, self.instance, options, continued, incidental)
        self.progressed.emit()
        return run

    def report(self, run: Run, result: Result) -> None:
        """Show a live run's news. A run that has been ended is not heard."""
        if run is not self.live_run:
            return
        run.note(result)
        state = self.state
        schedule = result.schedule or self.schedule
        bound = _best_bound(schedule, state.lower_bound, result.lower_bound)
        reason = result.reason if not schedule and result.status is Status.INFEASIBLE else None
        if (schedule, bound, reason) != (self.schedule, state.lower_bound, state.reason):
            plan, origins = (schedule, UNMOVED) if schedule else (state.plan, state.origins)
            news = State(
                state.instance, plan, bound, reason, origins, state.homes if schedule else None
            )
            if run.incidental and not self.modified:
                self._saved = news
            self._show(news)
        self.progressed.emit()

    def end_run(self, run: Run) -> None:
        """Record all that a run reported as one undo step."""
        if run is not self.live_run:
            return
        self.live_run = None
        if self.state is not self._before_run and not run.incidental:
            self.history.record("Solve", self._before_run, self.state, UNMOVED)
        if run.result is not None:
            self.runs.append(run)
            self.runs_changed.emit()
        self.progressed.emit()
        self.status_changed.emit()

    def interrupt_run(self) -> None:
        if self.live_run is not None:
            self.live_run.stopped = True
            self.end_run(self.live_run)

    def _push(self, text: str, state: State, moves: Origins) -> None:
        self.history.record(text, self.state, state, moves)
        self._show(state, moves)

    def _show(self, state: State, moves: Origins = UNMOVED) -> None:
        old = self.instance
        self.state = state
        self.last_moves = moves
        selection = self.selection
        reselected = not moves.unmoved and selection.assign(
            present_rows(moves.jobs, old.job_count)[selection.jobs],
            present_rows(moves.machines, old.machine_count)[selection.machines],
        )
        if state.instance is not old:
            self.features.follow(state.instance, afresh=False)
            self.instance_changed.emit()
        self.plan_changed.emit()
        if reselected:
            selection.changed.emit(self)
        self.status_changed.emit()


def _all_new(instance: Instance) -> Origins:
    counts = (instance.job_count, instance.machine_count, instance.type_count)
    return Origins(*(np.full(count, NEW_ROW) for count in counts))


def _best_bound(schedule: Schedule | None, *bounds: float | None) -> float | None:
    """The highest bound that the schedule does not contradict."""
    cost = np.inf if schedule is None else schedule.cost
    held = [min(b, cost) for b in bounds if b is not None and b <= cost * (1 + CONTRADICTION)]
    return max(held, default=None)
