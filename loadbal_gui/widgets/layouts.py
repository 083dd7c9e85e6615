"""Rows and columns of widgets, each built in one expression."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QBoxLayout, QLayout, QSizePolicy, QWidget

# A widget or a layout, alone or with its stretch factor; or None, for room that stretches.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
Margins = tuple[int, int, int, int]  # Left, top, right and bottom.
NO_MARGINS = (0, 0, 0, 0)


def hbox(
    *parts: Part, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    """The parts from left to right, as the layout `on` a widget or as a part of another."""
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight, on), parts, margins, spacing)


def vbox(
    *parts: Part, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    """The same from top to bottom."""
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom, on), parts, margins, spacing)


def _filled(
    box: QBoxLayout, parts: tuple[Part, ...], margins: Margins | None, spacing: int
) -> QBoxLayout:
    box.setSpacing(spacing)
    if margins is not None:
        box.setContentsMargins(*margins)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch()
        elif isinstance(item, QLayout):
            box.addLayout(item, stretch)
        else:
            box.addWidget(item, stretch)
    return box


def let_shrink(widget: QWidget) -> None:
    """Keep a long text from widening the window."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)


def use_surface_colour(widget: QWidget) -> None:
    """Give a widget the background of tables and charts."""
    widget.setBackgroundRole(QPalette.ColorRole.Base)
    widget.setAutoFillBackground(True)
