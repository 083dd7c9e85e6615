"""The goal: presets, and the mix of makespan and power sum by each one's share of the cost."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QSlider, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.document.state import Edit
from loadbal_gui.messages import plain_label
from loadbal_gui.tables.fields import SettingField
from solver_core.analysis.mix import makespan_share, psi_for_share, typical_loads
from solver_core.model.arrays import Floats
from solver_core.model.errors import InputError

# Title, the makespan's share, explanation.
_GOALS = (
    ("Finish earliest", 1.0, "Only the makespan counts: when the last machine finishes"),
    ("Spread evenly", 0.0, "Only the power sum counts: every machine's load to the power phi"),
    ("Mix", 0.5, "Both count, in the shares that you set"),
)
_MIX = 2


class ObjectiveRows(QWidget):
    def __init__(self, document: Document, label_width: int) -> None:
        super().__init__()
        self._document = document
        self.goal = QComboBox()
        self.goal.setAccessibleName("Goal")
        for index, (title, _, tip) in enumerate(_GOALS):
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
        self._shares.setMinimumWidth(self.fontMetrics().horizontalAdvance(_share_text(50)))
        self._lay_out(label_width)
        self.goal.activated.connect(self._choose_goal)
        self.share.sliderMoved.connect(lambda percent: self._shares.setText(_share_text(percent)))
        self.share.valueChanged.connect(lambda percent: self._set_share(percent / 100))
        document.plan_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self, label_width: int) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnMinimumWidth(0, label_width)
        self.phi.setMaximumWidth(48)
        row = (plain_label("Goal"), self.goal, plain_label("Weight ψ"), self.psi)
        for column, widget in enumerate((*row, plain_label("Power φ"), self.phi)):
            grid.addWidget(widget, 0, column)
        grid.setColumnStretch(3, 1)
        grid.addWidget(self.share, 1, 1)
        grid.addWidget(self._shares, 1, 2, 1, 4)

    def _loads(self) -> Floats:
        plan = self._document.plan
        has_work = plan is not None and plan.loads.any()
        return plan.loads if plan and has_work else typical_loads(self._document.instance)

    def _choose_goal(self, index: int) -> None:
        if index != _MIX or self._document.instance.psi in (0, 1):
            self._set_share(_GOALS[index][1])

    def _set_share(self, share: float) -> None:
        document, instance = self._document, self._document.instance
        psi = psi_for_share(share, instance.phi, self._loads())
        try:
            if psi != instance.psi:
                document.apply(Edit("Change goal", instance.replace(psi=psi)))
        except InputError as error:
            document.notify(f"The goal is unchanged. {error}.")
        self._refresh()

    def _refresh(self) -> None:
        instance = self._document.instance
        goal = {1.0: 0, 0.0: 1}.get(instance.psi, _MIX)
        self.goal.setCurrentIndex(goal)
        self.share.setVisible(goal == _MIX)
        self._shares.setVisible(goal == _MIX)
        if goal == _MIX and not self.share.isSliderDown():
            percent = round(100 * makespan_share(instance.psi, instance.phi, self._loads()))
            self.share.blockSignals(True)
            self.share.setValue(percent)
            self.share.blockSignals(False)
            self._shares.setText(_share_text(percent))


def _share_text(percent: int) -> str:
    return f"Makespan {percent}%, power sum {100 - percent}%"
