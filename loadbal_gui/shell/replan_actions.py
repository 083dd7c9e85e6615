"""The Re-plan menu: what has started, which machines are out, and how many jobs may move."""

import math
from datetime import datetime

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from loadbal_gui.dialogs.value import MachinesDialog, ValueDialog
from loadbal_gui.document.document import Document
from loadbal_gui.tables.cell_text import read_numbers
from loadbal_gui.tables.fields import read_moment
from loadbal_gui.widgets.actions import Entries, make_action
from solver_core.base.arrays import Ints
from solver_core.base.text import counted, listed
from solver_core.planning import replan
from solver_core.planning.order import started_jobs
from solver_core.planning.state import Edit
from solver_core.units.time_style import time_style

_FREEZE_NOTE = "Jobs that start before then are pinned, and stay first on their machines."
_LIMIT_NOTE = "How many jobs may change machine. New jobs do not count. Blank is no limit."


class ReplanActions(QObject):
    """Menu entries that adapt a plan under way, each as one undoable edit."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._window = window
        self._freeze = make_action(self, "&Freeze What Has Started…", self._ask_moment)
        self._thaw = make_action(self, "&Unfreeze", self._unfreeze)
        self._limit = make_action(self, "&Limit the Moves…", self._ask_limit)
        self._homes = make_action(
            self,
            "&Count Moves from This Plan",
            self._set_homes,
            tip="Make each job's present machine its home",
        )
        self._no_homes = make_action(self, "Forget the &Homes", self._forget_homes)
        self._out = make_action(self, "Take Machine &Out…", self._take_out)
        self._back = make_action(self, "Put Machine &Back", self._put_back)
        self.of_machines = [self._out, self._back]
        self.entries: Entries = [
            *(self._freeze, self._thaw, None, *self.of_machines, None),
            *(self._limit, self._homes, self._no_homes),
        ]
        document.plan_changed.connect(self._enable)
        document.selection.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        document = self._document
        instance = self._document.instance
        self._freeze.setEnabled(document.plan is not None)
        self._thaw.setEnabled(instance.uses("ranks") and bool(started_jobs(instance).any()))
        self._limit.setEnabled(document.plan is not None or instance.uses("homes"))
        self._homes.setEnabled(document.schedule is not None)
        self._no_homes.setEnabled(instance.uses("homes"))
        self._out.setEnabled(instance.machine_count > 0)
        self._back.setEnabled(len(self._machines_out()) > 0)

    def _ask_moment(self) -> None:
        style = time_style(self._document.instance)
        now = datetime.now()
        dialog = ValueDialog(self._window, "Freeze", "Started by", _FREEZE_NOTE, self._freeze_at)
        dialog.value.setPlaceholderText("such as Mon 12:00" if style.calendar else style.label)
        under_way = style.calendar is not None and style.calendar.start < now
        dialog.ask(style.date_text(now) if under_way else "")

    def _freeze_at(self, text: str) -> None:
        document = self._document
        before = self._document.instance
        edit = replan.freeze_started(document.state, read_moment(before, text))
        document.apply(edit)
        news = f"Froze {counted(int(started_jobs(edit.instance).sum()), 'job')}."
        if idle := int((edit.instance.busy_until != before.busy_until).sum()):
            news += f" Idle time on {counted(idle, 'machine')} is counted under Busy until."
        document.notify(news)

    def _unfreeze(self) -> None:
        self._document.apply(replan.unfreeze(self._document.instance))

    def _ask_limit(self) -> None:
        def take(text: str) -> None:
            document.apply(replan.limit_moves(document.state, read_numbers([text], "no limit")[0]))
            document.notify("The plan keeps the limit." if document.schedule else "Solve with F5.")

        document = self._document
        limit = self._document.instance.max_moves
        note = _LIMIT_NOTE
        if forced := replan.forced_moves(document.state):
            note = f"The rules alone move {counted(forced, 'job')}, so allow at least that. {note}"
        dialog = ValueDialog(self._window, "Limit the Moves", "At most", note, take)
        dialog.ask("" if math.isinf(limit) else f"{limit:.0f}")

    def _set_homes(self) -> None:
        if (plan := self._document.schedule) is not None:
            self._document.apply(replan.set_homes(plan))

    def _forget_homes(self) -> None:
        instance = self._document.instance.replace(homes=None, max_moves=None)
        self._document.apply(Edit("Forget homes", instance))

    def _take_out(self) -> None:
        document = self._document
        names = self._document.instance.machine_names
        ticked = set(document.selection.machines.tolist())
        dialog = MachinesDialog(self._window, "Machines to Take Out", names, ticked)
        chosen = sorted(dialog.chosen) if dialog.exec() else []
        dialog.deleteLater()
        if chosen:
            document.apply(replan.take_out(document.instance, np.array(chosen)))
            out = listed([names[machine] for machine in chosen])
            document.notify(f"No further job goes to {out}. Solve with F5.")

    def _machines_out(self) -> Ints:
        """Those of the selected machines, or else of all, that can take no further job."""
        selected = self._document.selection.machines
        out = replan.machines_out(self._document.instance)
        return np.intersect1d(out, selected) if len(selected) else out

    def _put_back(self) -> None:
        self._document.apply(replan.put_back(self._document.instance, self._machines_out()))
        self._document.notify("Its capacity is now unlimited. Solve with F5.")
