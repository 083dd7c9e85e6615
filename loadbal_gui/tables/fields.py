"""A text field for one setting of the instance."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence

from loadbal_gui.document.document import Document
from loadbal_gui.document.state import Edit
from loadbal_gui.tables.cell_text import exact, read_numbers
from loadbal_gui.tables.editing import CheckedEdit
from solver_core.model.errors import InputError

_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class SettingField(CheckedEdit):
    """Takes its text on Enter or on leaving. `infinite` is the word for infinity, if allowed."""

    def __init__(self, document: Document, field: str, noun: str, infinite: str = "") -> None:
        super().__init__(self._edit)
        self._document, self._field, self._noun, self._infinite = document, field, noun, infinite
        self.setAccessibleName(noun)
        self.setPlaceholderText(infinite)
        document.instance_changed.connect(self._refresh)
        self._refresh()

    def finish_typing(self) -> bool:
        try:
            edit = self.checked_edit()
        except InputError:
            return False
        if edit is not None:
            self._document.apply(edit)
        return True

    def event(self, event: QEvent) -> bool:
        """Leave undo and redo to the document while nothing is typed here."""
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            assert isinstance(event, QKeyEvent)
            if any(map(event.matches, _HISTORY_KEYS)):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish_typing()
        elif event.key() == Qt.Key.Key_Escape:
            self._refresh()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason and not self.finish_typing():
            self._document.notify(f"The {self._noun} is unchanged. {self.reason.text()}.")
            self._refresh()

    def _edit(self, text: str) -> Edit:
        instance = self._document.instance
        is_text = isinstance(getattr(instance, self._field), str)
        value = text.strip() if is_text else read_numbers([text], self._infinite)[0]
        return Edit(f"Change {self._noun}", instance.replace(**{self._field: value}))

    def _refresh(self) -> None:
        value = getattr(self._document.instance, self._field)
        self.show_value(value if isinstance(value, str) else exact(value).replace("inf", ""))
        self.setCursorPosition(0)
