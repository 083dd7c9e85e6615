"""The form that does what a drag does: type part of a name, and press Enter."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from loadbal_gui.document.document import Document
from loadbal_gui.widgets.layouts import vbox
from loadbal_gui.widgets.places_model import PlacesModel
from loadbal_gui.widgets.steering import Steering
from loadbal_gui.widgets.text_table import plain_table
from solver_core.analysis.what_if.moves import jobs_label


class MoveDialog(QDialog):
    """Lists where the selected jobs could go and at what cost, and moves them there."""

    def __init__(self, document: Document, steering: Steering, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._steering = steering
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Move {jobs_label(document.instance, document.selection.jobs)}")
        self.search = QLineEdit(placeholderText="Find a machine", clearButtonEnabled=True)
        self._model = PlacesModel(self)
        self.table = plain_table(self._model)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._move = buttons.addButton("Move", QDialogButtonBox.ButtonRole.AcceptRole)
        self._move.setDefault(True)
        vbox(self.search, self.table, buttons, on=self)
        self.resize(400, 420)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.table.doubleClicked.connect(self.accept)
        self.search.textChanged.connect(self._fill)
        document.plan_changed.connect(self._fill)
        self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self.table.selectRow(self.table.currentIndex().row() + step)
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        if (target := self._chosen()) is not None:
            super().accept()
            self._steering.move_to(target)

    def _chosen(self) -> int | None:
        row = self.table.currentIndex().row()
        return int(self._model.keys[row]) if row >= 0 else None

    def _fill(self) -> None:
        if (plan := self._document.schedule) is None:
            self.reject()
            return
        # A running solve refills the list, which must not change the row that is chosen.
        chosen = self._chosen()
        model = self._model
        model.show_jobs(plan, self._document.selection.jobs, self.search.text())
        keys = model.keys.tolist()
        elsewhere = next((row for row, key in enumerate(keys) if not model.is_current(key)), 0)
        self.table.selectRow(keys.index(chosen) if chosen in keys else elsewhere)
        self._move.setEnabled(bool(keys))
