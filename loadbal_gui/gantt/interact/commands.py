"""The menu entries and keys that do what a drag does, and more."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.gantt.interact.move_dialog import MoveDialog
from loadbal_gui.gantt.interact.ordering import successor_after_step
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.actions import Entries, fill_menu, make_action
from loadbal_gui.widgets.ink import menu_text
from loadbal_gui.widgets.steering import Steering, move_change
from solver_core.analysis.what_if.moves import Move, place_name
from solver_core.analysis.what_if.retyping import type_refusal
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.units.numbers import amount

QUICK_TARGETS = 12


class Commands(QObject):
    """The Plan menu and the chart's context menus, enabled to suit the selection."""

    def __init__(self, document: Document, steering: Steering, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._steering = steering
        self._widget = parent
        self.scene: Scene | None = None
        self.move_to = make_action(self, "&Move to…", self._ask_target, "Ctrl+M")
        self.move_up = make_action(self, "Move &Up a Row", partial(self._by_row, -1), "Alt+Up")
        self.move_down = make_action(self, "Move &Down a Row", partial(self._by_row, 1), "Alt+Down")
        self.reject = make_action(self, "&Reject", lambda: steering.move_to(REJECTED), "Ctrl+R")
        self.pin = make_action(
            self, "&Pin", lambda: steering.set_pinned(True), "Ctrl+K", icon_name="push-pin",
            tip="Keep the selected jobs where they are in every solve",
        )  # fmt: skip
        self.unpin = make_action(self, "U&npin", lambda: steering.set_pinned(False), "Ctrl+Shift+K")
        self.change_type = make_action(self, "Change Machine &Type…", self.open_type_menu, "Ctrl+T")
        self.order_actions = [
            make_action(self, "Run &First", lambda: steering.run_at_end(first=True), "Alt+Home"),
            make_action(self, "Run &Earlier", lambda: self._move_along_row(-1), "Alt+Left"),
            make_action(self, "Run L&ater", lambda: self._move_along_row(1), "Alt+Right"),
            make_action(self, "Run &Last", lambda: steering.run_at_end(first=False), "Alt+End"),
        ]
        self.entries: list[QAction | None] = [
            self.move_to, self.move_up, self.move_down, self.reject, None,
            *self.order_actions, None, self.pin, self.unpin, None, self.change_type,
        ]  # fmt: skip
        self._menu: QMenu | None = None
        document.plan_changed.connect(self._enable)
        document.selection.changed.connect(self._enable)
        self._enable()

    def open_context_menu(self, where: QPoint, otherwise: Entries) -> None:
        menu = self._new_menu()
        plan = self._document.schedule
        if plan is not None and len(self._document.selection.jobs):
            self._fill_targets(menu.addMenu("Move &to"), plan)
            rejecting = [self.reject] * plan.instance.uses("penalties")
            fill_menu(
                menu, [*rejecting, None, *self.order_actions[::3], None, self.pin, self.unpin, None]
            )
        if plan is not None and self.change_type.isEnabled():
            self._fill_types(menu.addMenu("Machine T&ype"), plan)
            menu.addSeparator()
        fill_menu(menu, otherwise).popup(where)

    def open_type_menu(self, where: QPoint | None = None) -> None:
        if (plan := self._document.schedule) is not None and self._machine(plan) is not None:
            menu = self._new_menu()
            self._fill_types(menu, plan)
            menu.popup(where or self._widget.mapToGlobal(self._widget.rect().center()))

    def _new_menu(self) -> QMenu:
        if self._menu is not None:
            self._menu.deleteLater()
        self._menu = QMenu(self._widget)
        return self._menu

    def _machine(self, plan: Schedule) -> int | None:
        """The one selected machine, or that of the one selected job."""
        selection = self._document.selection
        selected = selection.machines
        machines = selected if len(selected) else plan.assignment[selection.jobs]
        return int(machines[0]) if len(machines) == 1 and machines[0] != REJECTED else None

    def _enable(self) -> None:
        plan = self._document.schedule
        jobs = self._document.selection.jobs
        for action in filter(None, self.entries):
            action.setEnabled(plan is not None and len(jobs) > 0)
        if plan is not None:
            placed = plan.assignment[jobs] != REJECTED
            pinned = plan.instance.pins[jobs] != NO_PIN
            for action in (self.reject, *self.order_actions):
                action.setEnabled(bool(placed.any()))
            self.pin.setEnabled(bool((placed & ~pinned).any()))
            self.unpin.setEnabled(bool(pinned.any()))
            machine = self._machine(plan)
            self.change_type.setEnabled(machine is not None and plan.instance.type_count > 1)

    def _fill_targets(self, menu: QMenu, plan: Schedule) -> None:
        move = Move(plan, self._document.selection.jobs)
        places = move.best_first()
        others = places[(places != REJECTED) & (places != move.origin)]
        for place in others[:QUICK_TARGETS].tolist():
            text = f"{menu_text(place_name(plan, place))}\t{move_change(move, place)}"
            menu.addAction(text, partial(self._steering.move_to, place))
        fill_menu(menu, [None, self.move_to])

    def _fill_types(self, menu: QMenu, plan: Schedule) -> None:
        instance = plan.instance
        machine = self._machine(plan)
        if machine is None:
            return
        if np.isfinite(instance.budget):
            spent = f"{amount(plan.breakdown.budget_spent)} of {amount(instance.budget)}"
            menu.addAction(f"Budget spent: {spent}").setEnabled(False)
            menu.addSeparator()
        for kind in np.flatnonzero(instance.offered[machine]).tolist():
            types = np.where(np.arange(instance.machine_count) == machine, kind, plan.machine_types)
            note = f"price {amount(instance.activation_costs[machine, kind])}"
            # A refused type stays clickable, since a click shows the full reason.
            if not instance.exact_budget.allows(types):
                note += ", over budget"
            elif type_refusal(plan, machine, kind):
                note += ", breaks a rule"
            text = f"{menu_text(instance.type_names[kind])}\t{note}"
            action = menu.addAction(text, partial(self._steering.retype, machine, kind))
            action.setCheckable(True)
            action.setChecked(bool(kind == plan.machine_types[machine]))

    def _ask_target(self) -> None:
        MoveDialog(self._document, self._steering, self._widget).open()

    def _move_along_row(self, step: int) -> None:
        plan = self._document.schedule
        jobs = self._document.selection.jobs
        if plan is not None and len(places := np.unique(plan.assignment[jobs])) == 1:
            self._steering.put_before(int(places[0]), successor_after_step(plan, jobs, step))
        else:
            self._steering.refuse("Select jobs of one machine to change their turn.")

    def _by_row(self, step: int) -> None:
        """Move to the nearest row that way that can take the selection."""
        plan = self._document.schedule
        jobs = self._document.selection.jobs
        if plan is None or self.scene is None or not len(jobs):
            return
        places = np.append(self.scene.lanes.order, REJECTED)[::step]
        beyond = places[np.flatnonzero(np.isin(places, plan.assignment[jobs]))[0] + 1 :]
        move = Move(plan, jobs)
        allowed = beyond[np.isfinite(move.costs[beyond])]
        if len(allowed):
            self._steering.move_to(int(allowed[0]))
        else:
            reason = move.refusal(int(beyond[0])) if len(beyond) else None
            self._steering.refuse(reason or f"There is no row {'below' if step > 0 else 'above'}.")
