"""The light and the dark look. Widgets that paint themselves repaint on `PaletteChange`."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette


@dataclass(frozen=True)
class Colours:
    """A theme's colours by their purpose, as "#rrggbb"."""

    dark: bool
    window: str
    surface: str
    stripe: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    good: str
    warning: str
    error: str


LIGHT = Colours(
    dark=False,
    window="#f3f4f6",
    surface="#ffffff",
    stripe="#f8f9fb",
    line="#d9dce2",
    text="#1c2128",
    muted="#646c78",
    accent="#1f66d0",
    on_accent="#ffffff",
    selection="#d5e4fb",
    good="#17753c",
    warning="#9a5b00",
    error="#c22a2a",
)
DARK = Colours(
    dark=True,
    window="#23262c",
    surface="#191b20",
    stripe="#1e2126",
    line="#3a3f48",
    text="#e4e7ec",
    muted="#9aa2ae",
    accent="#6aa5fa",
    on_accent="#0d1524",
    selection="#28436b",
    good="#5fc98a",
    warning="#e8b04e",
    error="#f58585",
)


def colours() -> Colours:
    """The colours in use now."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def colours_for(theme: str) -> Colours:
    """The colours of the theme "light", "dark" or "system"."""
    if theme == "system":
        return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
    return DARK if theme == "dark" else LIGHT


def palette(look: Colours) -> QPalette:
    role = QPalette.ColorRole
    result = QPalette(QColor(look.window), QColor(look.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for roles, colour in (
        (texts, look.text),
        ((role.Base, role.ToolTipBase), look.surface),
        ((role.AlternateBase,), look.stripe),
        ((role.Mid,), look.line),
        ((role.PlaceholderText,), look.muted),
        ((role.Highlight,), look.selection),
        ((role.Accent, role.Link, role.LinkVisited), look.accent),
    ):
        for each in roles:
            result.setColor(each, QColor(colour))
    faded = QColor(look.muted)
    faded.setAlpha(150)
    for each in texts:
        result.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return result
