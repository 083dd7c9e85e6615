"""The goal: the plain questions, and the mix of makespan and power sum by their shares."""

import math

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QSlider, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.tables.fields import SettingField
from loadbal_gui.widgets.layouts import NO_MARGINS, vbox
from loadbal_gui.widgets.messages import plain_label
from solver_core.analysis.mix import makespan_share, psi_for_share, typical_loads
from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError
from solver_core.planning import goals
from solver_core.planning.due_dates import with_dues
from solver_core.planning.state import Edit

_GOALS = {
    "Finish soonest": "Only the makespan counts: when the last machine finishes",
    "Spend least by a deadline": "The cheapest machines, or the fewest, that finish in time",
    "Spread evenly": "Only the power sum counts: every machine's load to the power phi",
    "Mix soonest and evenly": "Makespan and power sum both count, in the shares that you set",
    "Keep due dates": "The least lateness, summed over the jobs. It needs due dates",
}
_SOONEST, _SPEND, _EVENLY, _MIX, _ON_TIME = range(5)
_SHARES = {_SOONEST: 1.0, _EVENLY: 0.0, _MIX: 0.5}


class Objective(QObject):
    """The controls for the goal, psi and phi. Holds the widgets; the form places them."""

    deadline_wanted = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.goal = QComboBox()
        self.goal.setAccessibleName("Goal")
        for index, (title, tip) in enumerate(_GOALS.items()):
            self.goal.addItem(title)
            self.goal.setItemData(index, tip, Qt.ItemDataRole.ToolTipRole)
        self.psi = SettingField(document, "psi", "weight")
        self.psi.setToolTip("cost = psi × makespan + (1 − psi) × power sum + penalties")
        self.phi = SettingField(document, "phi", "power")
        self.phi.setToolTip("The higher the power, the more a heavy load counts. Above 1, up to 16")
        self.share = QSlider(Qt.Orientation.Horizontal)
        self.share.setRange(1, 99)
        self.share.setTracking(False)
        self.share.setAccessibleName("Share of the makespan")
        self.share.setToolTip("Each term's share of their sum, at the plan's loads")
        self._shares = plain_label(name="muted")
        self.mix = QWidget()
        self.mix.setFocusProxy(self.psi)
        vbox(self.psi, self.share, self._shares, on=self.mix, margins=NO_MARGINS, spacing=2)
        self.goal.activated.connect(self._choose_goal)
        self.share.sliderMoved.connect(lambda percent: self._shares.setText(_share_text(percent)))
        self.share.valueChanged.connect(lambda percent: self._set_share(percent / 100))
        document.plan_changed.connect(self._refresh)
        self._refresh()

    def _present_goal(self) -> int:
        instance = self._document.instance
        if instance.minimise != "time":
            return _SPEND if instance.minimise == "spend" else _ON_TIME
        return {1.0: _SOONEST, 0.0: _EVENLY}.get(instance.psi, _MIX)

    def _loads(self) -> Floats:
        plan = self._document.plan
        has_work = plan is not None and plan.loads.any()
        return plan.loads if plan and has_work else typical_loads(self._document.instance)

    def _choose_goal(self, goal: int) -> None:
        document = self._document
        if goal == self._present_goal():
            return
        if goal == _ON_TIME:
            self._keep_due_dates()
            return
        if goal != _SPEND:
            self._set_share(_SHARES[goal])
            return
        had_budget = document.instance.uses("budget")
        document.apply(goals.spend_least(document.instance))
        news = "The budget is lifted. " if had_budget > document.instance.uses("budget") else ""
        if math.isinf(document.instance.deadline):
            news += "Type the deadline, then press F5."
            self.deadline_wanted.emit()
        document.notify(news.strip())

    def _keep_due_dates(self) -> None:
        document = self._document
        try:
            instance = goals.finish_soonest(document.state, document.instance.psi).instance
            edit = Edit("Change goal", with_dues(instance).replace(minimise="lateness"))
        except InputError as error:
            document.notify(f"The goal is unchanged. {error}.")
            self._refresh()
        else:
            document.apply(edit)

    def _set_share(self, share: float) -> None:
        document = self._document
        psi = psi_for_share(share, document.instance.phi, self._loads())
        try:
            if document.instance.minimise != "time":
                edit = goals.finish_soonest(document.state, psi)
                was_buying = document.instance.minimise == "spend"
                document.apply(edit)
                if was_buying and edit.instance.uses("budget"):
                    document.notify("The budget now limits the machines. Raise it to end sooner.")
            elif psi != document.instance.psi:
                document.apply(Edit("Change goal", document.instance.replace(psi=psi)))
        except InputError as error:
            document.notify(f"The goal is unchanged. {error}.")
        self._refresh()

    def _refresh(self) -> None:
        instance = self._document.instance
        goal = self._present_goal()
        self.goal.setCurrentIndex(goal)
        items = self.goal.model()
        assert isinstance(items, QStandardItemModel)
        items.item(_ON_TIME).setEnabled(instance.uses("dues") or bool(instance.due_column))
        if goal == _MIX and not self.share.isSliderDown():
            percent = round(100 * makespan_share(instance.psi, instance.phi, self._loads()))
            self.share.blockSignals(True)
            self.share.setValue(percent)
            self.share.blockSignals(False)
            self._shares.setText(_share_text(percent))


def _share_text(percent: int) -> str:
    return f"Makespan {percent}%, power {100 - percent}%"
