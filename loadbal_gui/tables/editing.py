"""Text editors that refuse a bad value where it was typed, and say why."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from loadbal_gui.tables.choices import Choices, Intervals, MachineSets
from loadbal_gui.tables.model import TableModel
from loadbal_gui.widgets.messages import plain_label
from loadbal_gui.widgets.text_table import Index
from solver_core.base.errors import InputError
from solver_core.planning.state import Edit

Hint = QAbstractItemDelegate.EndEditHint
_AFTER_KEY: dict[int, Hint] = {
    Qt.Key.Key_Return: Hint.SubmitModelCache,
    Qt.Key.Key_Enter: Hint.SubmitModelCache,
    Qt.Key.Key_Tab: Hint.EditNextItem,
    Qt.Key.Key_Backtab: Hint.EditPreviousItem,
}


class CheckedEdit(QLineEdit):
    """A line of text that shows, right beside it, why its value is refused.

    `make_edit` turns the text into an edit, or raises the reason against it.
    """

    def __init__(self, make_edit: Callable[[str], Edit], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._make_edit = make_edit
        self._original = ""
        self.setMaxLength(2**31 - 1)  # By default Qt cuts a long list off in silence.
        self.reason = plain_label(name="refusal", wrap=True)
        self.reason.setParent(self)
        self.reason.hide()
        self.destroyed.connect(self.reason.deleteLater)
        self.textChanged.connect(self.clear_refusal)

    def show_value(self, text: str) -> None:
        self.setText(text)
        self._original = self.text()
        self.clear_refusal()

    def checked_edit(self) -> Edit | None:
        """None if nothing was changed. A refusal is shown, and raised as InputError."""
        if self.text() == self._original:
            return None
        try:
            return self._make_edit(self.text())
        except InputError as error:
            self._refuse(str(error))
            raise

    def clear_refusal(self) -> None:
        self.reason.hide()
        self._mark(refused=False)

    def hideEvent(self, event: QEvent) -> None:
        self.reason.hide()

    def _refuse(self, reason: str) -> None:
        window = self.window()
        label = self.reason
        label.setParent(window)
        label.setText(reason)
        label.ensurePolished()
        label.setFixedWidth(min(380, label.fontMetrics().horizontalAdvance(reason) + 30))
        label.setFixedHeight(label.heightForWidth(label.width()))
        corner = self.mapTo(window, QPoint(0, self.height() + 1))
        if corner.y() + label.height() > window.height():
            corner.setY(corner.y() - self.height() - label.height() - 2)
        label.move(max(0, min(corner.x(), window.width() - label.width())), corner.y())
        label.show()
        label.raise_()
        self._mark(refused=True)

    def _mark(self, *, refused: bool) -> None:
        if bool(self.property("refused")) != refused:
            self.setProperty("refused", refused)
            self.style().polish(self)


class CellDelegate(QStyledItemDelegate):
    """Opens a `CheckedEdit` on a cell, and applies its text as one undoable edit."""

    def __init__(self, model: TableModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._model
        lines = np.array([index.row()])
        column = model.columns[index.column()]
        editor = CheckedEdit(
            lambda text: model.edit_for("Edit cell", lines, [(column, [text])]), parent
        )
        editor.setObjectName("cell")
        if isinstance(column, Choices):
            completer = QCompleter(list(model.document.instance.machine_names), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            editor.setCompleter(completer)
            editor.setPlaceholderText("machine")
        elif isinstance(column, MachineSets):
            editor.setPlaceholderText("any machine")
        elif isinstance(column, Intervals):
            editor.setPlaceholderText("from-to, from-to")
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, CheckedEdit)
        editor.show_value(index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, CheckedEdit)
        try:
            self._take(editor)
        except InputError as error:
            self._model.document.notify(f"The cell keeps its value. {error}.")

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Commit at once. Qt queues Enter, so keys typed ahead would land in the same cell."""
        if event.type() == QEvent.Type.KeyPress and isinstance(editor, CheckedEdit):
            assert isinstance(event, QKeyEvent)
            if event.key() in _AFTER_KEY:
                self.finish(editor, _AFTER_KEY[event.key()])
                return True
        return super().eventFilter(editor, event)

    def finish(self, editor: CheckedEdit, hint: Hint = Hint.NoHint) -> bool:
        """Take the text and close the editor, unless the text is refused."""
        try:
            self._take(editor)
        except InputError:
            return False
        self.closeEditor.emit(editor, hint)
        return True

    def _take(self, editor: CheckedEdit) -> None:
        if (edit := editor.checked_edit()) is not None:
            editor.show_value(editor.text())
            self._model.document.apply(edit)
