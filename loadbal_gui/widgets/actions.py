"""Making actions, and the way in which a view offers its own to the menus."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from loadbal_gui.widgets.icons import icon

# None is a separator.
Entries = Sequence[QAction | QMenu | None]


def make_action(
    parent: QObject,
    text: str,
    slot: Callable[[], object],
    *keys: str | QKeySequence.StandardKey,
    icon_name: str = "",
    tip: str = "",
) -> QAction:
    action = QAction(text, parent)
    shortcuts: list[QKeySequence] = []
    for key in keys:
        found = [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
        shortcuts += [each for each in found if each not in shortcuts]
    action.setShortcuts(shortcuts)
    if icon_name:
        action.setIcon(icon(icon_name))
    if shortcuts:
        native = shortcuts[0].toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip or action.toolTip()} ({native})")
    elif tip:
        action.setToolTip(tip)
    action.setStatusTip(tip)
    action.triggered.connect(lambda: slot())
    return action


def fill_menu(menu: QMenu, entries: Entries) -> QMenu:
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, QMenu):
            menu.addMenu(entry)
        else:
            menu.addAction(entry)
    return menu


def tool_button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button


def toggle_button(text: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setCheckable(True)
    return button


def with_mnemonics(entries: Entries) -> Entries:
    """Give each action that has none a letter of its own: the start of a word, if one is free."""
    actions = [each.menuAction() if isinstance(each, QMenu) else each for each in entries if each]
    taken = {action.text().partition("&")[2][:1].lower() for action in actions}
    for action in sorted(actions, key=lambda each: len(each.text())):  # Short ones have few to try.
        text = action.text()
        free = [k for k, c in enumerate(text) if c.isalpha() and c.lower() not in taken]
        if free and "&" not in text:
            at = max((k for k in free if text[k].isupper()), default=free[0])
            taken.add(text[at].lower())
            action.setText(f"{text[:at]}&{text[at:]}")
    return entries
