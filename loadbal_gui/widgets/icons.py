"""Icons from the Phosphor font, in the theme's colours."""

import qtawesome
from PySide6.QtGui import QColor, QIcon

from loadbal_gui.theme import LIGHT, Colours

# qtawesome reads these objects at each paint, so changing them recolours every icon.
_INKS = {role: QColor(getattr(LIGHT, role)) for role in ("text", "on_accent")}
_DISABLED = QColor(128, 134, 144, 130)


def icon(name: str, ink: str = "text") -> QIcon:
    return qtawesome.icon(f"ph.{name}", color=_INKS[ink], color_disabled=_DISABLED)


def recolour_icons(look: Colours) -> None:
    for role, ink in _INKS.items():
        ink.setRgba(QColor(getattr(look, role)).rgba())
