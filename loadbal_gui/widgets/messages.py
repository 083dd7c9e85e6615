"""Telling and asking the user. Names from their files are never read as HTML."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

ACCEPT = QMessageBox.ButtonRole.AcceptRole
DESTROY = QMessageBox.ButtonRole.DestructiveRole
REJECT = QMessageBox.ButtonRole.RejectRole


def plain_tip(text: str) -> str:
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def key_html(*entries: tuple[str, str, str]) -> str:
    """A legend from triples of symbol, colour and plain text."""
    parts = (
        f"<span style='color:{ink}'>{mark}</span>&nbsp;{html.escape(text)}"
        for mark, ink, text in entries
    )
    return " &nbsp; ".join(parts)


def plain_label(text: str = "", name: str = "", *, wrap: bool = False) -> QLabel:
    """`name` picks a rule of the style sheet."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setObjectName(name)
    return label


def ask(
    parent: QWidget,
    headline: str,
    detail: str,
    buttons: dict[str, QMessageBox.ButtonRole],
    icon: QMessageBox.Icon = QMessageBox.Icon.Warning,
) -> str:
    """Return the label that was chosen. The first is the default; Esc takes the REJECT one."""
    box = QMessageBox(icon, "loadbal", f"{headline}\n\n{detail}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    added = {label: box.addButton(label, role) for label, role in buttons.items()}
    box.setDefaultButton(next(iter(added.values())))
    box.exec()
    chosen = next((label for label, button in added.items() if button is box.clickedButton()), "")
    box.deleteLater()
    return chosen


def warn(parent: QWidget, headline: str, detail: str) -> None:
    ask(parent, headline, detail, {"OK": REJECT})


def inform(parent: QWidget, headline: str, detail: str) -> None:
    ask(parent, headline, detail, {"OK": REJECT}, QMessageBox.Icon.Information)
