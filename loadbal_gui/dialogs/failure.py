"""The dialog for an exception that nobody expected."""

from pathlib import Path

from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from loadbal_gui.widgets.layouts import vbox
from loadbal_gui.widgets.messages import plain_label


class FailureDialog(QDialog):
    """Shows a traceback to copy into a bug report, and says that the work is still open."""

    def __init__(self, log: Path, parent: QWidget) -> None:
        super().__init__(parent, modal=True)
        self.setWindowTitle("Unexpected Error")
        text = plain_label(
            "Something went wrong inside loadbal. Your work is still open, and you can save it."
            f"\n\nThese details are also in {log}.",
            wrap=True,
        )
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        copy = buttons.addButton("Copy Details", QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(
            lambda: QGuiApplication.clipboard().setText(self.details.toPlainText())
        )
        vbox(text, self.details, buttons, on=self)
        self.resize(700, 400)
