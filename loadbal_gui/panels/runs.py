"""The solves of this document: restore one, or compare two."""

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QPushButton, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.runs import Run
from loadbal_gui.gantt.comparing import Comparison
from loadbal_gui.solving.methods import METHOD_TITLES
from loadbal_gui.widgets.actions import make_action
from loadbal_gui.widgets.layouts import hbox, let_shrink, use_surface_colour, vbox
from loadbal_gui.widgets.messages import plain_label
from loadbal_gui.widgets.text_table import TextModel, plain_table
from solver_core.model.result import Status
from solver_core.model.schedule import Schedule
from solver_core.report.quality import format_gap
from solver_core.report.wording import cost_text


class RunsModel(TextModel):
    """Each finished solve with its method, cost, gap and time.

    The keys are positions in the document's list, the latest first.
    """

    headers = ("Run", "Method", "Cost", "Gap", "Time")

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.runs: list[Run] = []

    def reload(self) -> None:
        self.runs = list(self._document.runs)
        self.show_keys(np.arange(len(self.runs))[::-1])

    def text(self, key: int, column: int) -> str:
        run = self.runs[key]
        if column == 0:
            notes = (
                ("in the chart", self.is_current(key)),
                ("continued", run.continued),
                ("stopped", run.stopped),
                ("other data", self._document.has_changed_since(run)),
            )
            said = ", ".join(note for note, holds in notes if holds)
            return f"Run {run.number}" + (f" ({said})" if said else "")
        if (result := run.result) is None:
            return ""
        cost = "impossible" if result.status is Status.INFEASIBLE else "no plan"
        gap = "–" if result.gap is None else format_gap(result.gap)
        return (
            METHOD_TITLES[run.options.method],
            cost if result.cost is None else cost_text(run.instance, result.cost),
            "optimal" if result.status is Status.OPTIMAL else gap,
            f"{result.seconds:.2f} s",
        )[column - 1]

    def is_current(self, key: int) -> bool:
        plan = _plan_of(self.runs[key])
        return plan is not None and plan is self._document.schedule


class RunsPanel(QWidget):
    """Lists the finished solves, with buttons to bring one back or to compare two."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._model = RunsModel(document, self)
        self.table = plain_table(self._model, 11)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)  # The method.
        self.restore = make_action(
            self, "&Restore Run", self._restore, tip="Bring back the run's plan and its data"
        )
        self.compare = make_action(
            self, "&Compare Runs", self._compare, tip="Show two plans one above the other"
        )
        self.run_actions = [self.restore, self.compare]
        self._hint = plain_label(name="muted")
        let_shrink(self._hint)
        self.restore_button = self._button("Restore", self.restore)
        self.compare_button = self._button("Compare", self.compare)
        bottom = hbox((self._hint, 1), self.restore_button, self.compare_button)
        vbox(self.table, bottom, on=self, margins=(10, 2, 10, 6))
        use_surface_colour(self)

        self.table.activated.connect(self.restore.trigger)
        self.table.selectionModel().selectionChanged.connect(self._refresh)
        document.runs_changed.connect(self._reload)
        document.plan_changed.connect(self._refresh)
        self._reload()

    def _button(self, text: str, action: QAction) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(action.toolTip())
        button.clicked.connect(action.trigger)
        action.enabledChanged.connect(button.setEnabled)
        return button

    def _reload(self) -> None:
        self._model.reload()
        self._refresh()

    def _refresh(self) -> None:
        chosen = self._chosen()
        pair = self._pair()
        self.restore.setEnabled(len(chosen) == 1)
        self.compare.setEnabled(len(pair) == 2)
        hint = "Select two runs to compare them, or one to compare it with the chart."
        if len(pair) == 2:
            hint = f"Compare shows {pair[0][0]} above {pair[1][0]}."
        self._hint.setText(hint if self._model.runs else "Every solve is listed here.")
        self.table.viewport().update()

    def _chosen(self) -> list[Run]:
        rows = [index.row() for index in self.table.selectionModel().selectedRows()]
        runs = [self._model.runs[key] for key in sorted(self._model.keys[rows].tolist())]
        return [run for run in runs if _plan_of(run)]

    def _pair(self) -> list[tuple[str, Schedule]]:
        """The two selected runs; or the one selected, else the latest other, and the chart."""
        shown = self._document.plan
        runs = self._chosen()
        if not runs:
            runs = [run for run in self._model.runs if _plan_of(run) not in (None, shown)][-1:]
        pair = [(_title(run), plan) for run in runs if (plan := _plan_of(run))]
        if len(pair) == 1 and shown is not None and shown is not pair[0][1]:
            sources = [_title(run) for run in self._model.runs if _plan_of(run) is shown]
            pair.append((sources[0] if sources else "Present plan", shown))
        return pair

    def _restore(self) -> None:
        for run in self._chosen()[:1]:
            if run.result is not None and (plan := run.result.schedule) is not None:
                edited = not plan.instance.same_data(self._document.instance)
                self._document.set_plan(f"Restore Run {run.number}", plan, run.result.lower_bound)
                data = ", with the data as it was then. Undo brings your edits back" * edited
                self._document.notify(f"Restored run {run.number}{data}.")

    def _compare(self) -> None:
        Comparison(self._pair(), self).show()


def _plan_of(run: Run) -> Schedule | None:
    return None if run.result is None else run.result.schedule


def _title(run: Run) -> str:
    return f"Run {run.number} ({METHOD_TITLES[run.options.method]})"
