"""Details of the selection: a job's other places, or the machines' parts in the cost."""

import numpy as np
from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QTabBar, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.theme import colours
from loadbal_gui.widgets.ink import LONGEST_NAME
from loadbal_gui.widgets.layouts import hbox, let_shrink, use_surface_colour, vbox
from loadbal_gui.widgets.messages import plain_label
from loadbal_gui.widgets.places_model import PlacesModel
from loadbal_gui.widgets.steering import Steering
from loadbal_gui.widgets.text_table import TextModel, plain_table
from solver_core.analysis.explain.descriptions import describe_jobs, describe_machines, job_facts
from solver_core.analysis.what_if.moves import place_name
from solver_core.base.arrays import Ints
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.report.machines import contributions, sets_makespan
from solver_core.report.wording import cost_is_time, moment, share
from solver_core.units.numbers import amount

_MOST_FACTS = 14
_LONGEST_FACT = 500


class MachinesModel(TextModel):
    """Every machine with its end and its part in the cost, the last to finish first."""

    headers: tuple[str, ...] = ("Machine", "Ends", "Jobs")

    def show_plan(self, plan: Schedule) -> None:
        self._plan = plan
        self._parts = contributions(plan)
        self._last = sets_makespan(plan)
        last = "Price" if plan.instance.minimise == "spend" else "Share"
        self.headers = ("Machine", "Ends", "Jobs" if cost_is_time(plan.instance) else last)
        self.show_keys(np.argsort(-plan.loads, kind="stable"))

    def text(self, key: int, column: int) -> str:
        plan = self._plan
        part = self._parts[key]
        count = len(plan.jobs_on(key))
        if column == 0:
            return plan.instance.machine_names[key]
        if column == 1:
            return moment(plan.instance, plan.loads[key], end=True) if count else "–"
        texts = {"Jobs": f"{count:,}", "Price": amount(part), "Share": share(part, plan.cost)}
        return texts[self.headers[2]]

    def colour(self, key: int, column: int) -> str | None:
        return colours().error if column == 1 and self._last[key] else None


class JobsModel(TextModel):
    """The selected jobs: where they came from if all have moved, else where and when they end."""

    headers: tuple[str, ...] = ("Job", "On", "Ends")

    def show_jobs(self, plan: Schedule, jobs: Ints, homes: Ints | None) -> None:
        self._plan = plan
        self._homes = homes
        moved = homes is not None and bool(
            ((homes[jobs] != NO_MACHINE) & (homes[jobs] != plan.assignment[jobs])).all()
        )
        self.headers = ("Job", "From", "To") if moved else ("Job", "On", "Ends")
        self.show_keys(jobs)

    def text(self, key: int, column: int) -> str:
        plan = self._plan
        header = self.headers[column]
        if header == "Job":
            return str(plan.instance.job_names[key])
        if header == "From" and self._homes is not None:
            return place_name(plan, self._homes[key])
        if header == "Ends" and plan.assignment[key] != REJECTED:
            return moment(plan.instance, plan.ends[key], end=True)
        return "" if header == "Ends" else place_name(plan, plan.assignment[key])

    def tip(self, key: int) -> str:
        return "\n".join([self.text(key, 0), *job_facts(self._plan, key, self._homes)])


class DetailsPanel(QWidget):
    """Describes the selected jobs or machines, with buttons to move and pin the jobs."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._steering = Steering(document, self)
        self.title = plain_label(wrap=True)
        self.facts = plain_label(wrap=True)
        self.title.setStyleSheet("font-weight: 600")
        self._places = PlacesModel(self)
        self._machines = MachinesModel(self)
        self._jobs = JobsModel(self)
        self.places = plain_table(self._places, 11)
        self.machines = plain_table(self._machines, 12)
        self.jobs = plain_table(self._jobs, 12)
        self.tabs = QTabBar(drawBase=False)
        self.tabs.addTab("Jobs")
        self.tabs.addTab("All in One Place")
        self.machines.setColumnWidth(2, self.fontMetrics().horizontalAdvance(">99.9%") + 8)
        self.move_button = QPushButton("Move Here")
        self.pin_button = QPushButton("Pin")
        let_shrink(self.title)
        let_shrink(self.facts)
        tables = [(table, 1) for table in (self.jobs, self.places, self.machines)]
        buttons = hbox(self.move_button, self.pin_button)
        heading = (self.title, self.facts, self.tabs)
        vbox(*heading, *tables, None, buttons, on=self, margins=(10, 8, 6, 6))
        self.setMinimumWidth(270)
        use_surface_colour(self)

        self.places.activated.connect(self._move)
        self.places.selectionModel().selectionChanged.connect(self._enable_move)
        self.tabs.currentChanged.connect(self._refresh)
        self.jobs.activated.connect(self._select_job)
        self.machines.clicked.connect(self._select_machine)
        self.machines.activated.connect(self._select_machine)
        self.move_button.clicked.connect(self._move)
        self.pin_button.clicked.connect(self._toggle_pin)
        document.plan_changed.connect(self._refresh)
        document.selection.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan = self._document.schedule
        selection = self._document.selection
        jobs, machines = selection.jobs, selection.machines
        listing = len(jobs) > 1 and self.tabs.currentIndex() == 0
        shows_jobs = plan is not None and len(jobs) > 0
        self.tabs.setVisible(shows_jobs and len(jobs) > 1)
        self.jobs.setVisible(shows_jobs and listing)
        self.places.setVisible(shows_jobs and not listing)
        self.move_button.setVisible(shows_jobs and not listing)
        self.pin_button.setVisible(shows_jobs)
        self.machines.setVisible(plan is not None and len(jobs) == 0)
        if plan is None:
            title = "The plan is out of date" if self._document.out_of_date else "No plan yet"
            facts = ["Solve (F5), then click a job or a machine."]
        elif len(jobs):
            self._places.show_jobs(plan, jobs)
            self._jobs.show_jobs(plan, jobs, self._document.state.homes)
            title, facts = describe_jobs(self._places.move, jobs, self._document.state.homes)
            self.pin_button.setText("Unpin" if self._all_pinned() else "Pin")
            self.pin_button.setEnabled(bool((plan.assignment[jobs] != REJECTED).any()))
            self._enable_move()
        else:
            scrolled = self.machines.verticalScrollBar().value()
            self._machines.show_plan(plan)
            self.machines.verticalScrollBar().setValue(scrolled)
            for row in np.flatnonzero(np.isin(self._machines.keys, machines))[:1].tolist():
                self.machines.selectRow(row)
            title, facts = describe_machines(plan, machines)
        self.title.setText(title[:LONGEST_NAME])
        self.facts.setText("\n".join(fact[:_LONGEST_FACT] for fact in facts[:_MOST_FACTS]))

    def _target(self) -> int | None:
        rows = self.places.selectionModel().selectedRows()
        key = int(self._places.keys[rows[0].row()]) if rows else None
        move = self._places.move
        return None if key in (None, move.origin) or move.barriers.barred[key] else key

    def _enable_move(self) -> None:
        self.move_button.setEnabled(self._target() is not None)
        self.move_button.setText("Reject" if self._target() == REJECTED else "Move Here")

    def _move(self) -> None:
        if (target := self._target()) is not None:
            self._steering.move_to(target)

    def _all_pinned(self) -> bool:
        return bool((self._document.instance.pins[self._document.selection.jobs] != NO_PIN).all())

    def _toggle_pin(self) -> None:
        self._steering.set_pinned(not self._all_pinned())

    def _select_machine(self, index: QModelIndex) -> None:
        self._document.selection.select((), [self._machines.keys[index.row()]], self)

    def _select_job(self, index: QModelIndex) -> None:
        self._document.selection.select([self._jobs.keys[index.row()]])
