"""Making actions, and the way in which a view offers its own to the menus."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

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


def choice_menu(
    title: str, choices: dict[str, str], choose: Callable[[str], None], parent: QWidget
) -> QMenu:
    """One of several. `choices` maps each key, which is also its action's data, to its text."""
    menu = QMenu(title, parent)
    group = QActionGroup(menu)
    for key, text in choices.items():
        action = make_action(group, text, partial(choose, key))
        action.setCheckable(True)
        action.setData(key)
        menu.addAction(group.addAction(action))
    return menu
