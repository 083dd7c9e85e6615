"""A dialog of labelled fields that stays open, with the reason, while its values are refused."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLabel, QWidget

from loadbal_gui.widgets.layouts import vbox
from loadbal_gui.widgets.messages import plain_label
from solver_core.base.errors import InputError

_NOTE_WIDTH = 340


class FormDialog(QDialog):
    """A subclass fills `form` and checks it in `take_values`; a refusal shows under the fields."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = QFormLayout()
        self.refusal = plain_label(name="error", wrap=True)
        self.refusal.hide()
        button = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(button.Ok | button.Cancel)
        buttons.accepted.connect(self._accept_if_valid)
        buttons.rejected.connect(self.reject)
        layout = vbox(self.form, self.refusal, buttons, on=self)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)

    def add_note(self, *texts: str) -> QLabel:
        """A note with room for each of the texts that it may come to show. It shows the last."""
        note = plain_label(name="muted", wrap=True)
        note.setAlignment(Qt.AlignmentFlag.AlignTop)
        note.setFixedWidth(_NOTE_WIDTH)
        height = 2 * note.fontMetrics().height()
        for text in texts:
            note.setText(text)
            height = max(height, note.heightForWidth(_NOTE_WIDTH))
        note.setMinimumHeight(height)
        self.form.addRow("", note)
        return note

    def take_values(self) -> None:
        """Read the fields, or raise InputError."""
        raise NotImplementedError

    def _accept_if_valid(self) -> None:
        try:
            self.take_values()
        except InputError as error:
            self.refusal.setText(f"{error}.")
            self.refusal.show()
        else:
            self.accept()
