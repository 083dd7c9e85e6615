"""The legend: a title, then a swatch and a text for each colour."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from loadbal_gui.gantt.paint.bars import MARKS, mark_pen
from loadbal_gui.gantt.paint.labels import paint_pin
from loadbal_gui.gantt.paint.stops import STOPS, paint_stop
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import Ink, paint_pill

SWATCH = 16
SPACING = 14
_PIN = "pin"
_HOURS_OFF = "#9aa0ab"


def legend_height(scene: Scene, width: float, ink: Ink) -> float:
    return _entries(scene, width, ink)[-1][2].bottom()


def paint_legend(painter: QPainter, scene: Scene, rect: QRectF, ink: Ink) -> None:
    """Wrap over as many lines as fit, and count the entries that do not."""
    entries = _entries(scene, rect.width(), ink)
    shown = [entry for entry in entries if entry[2].bottom() <= rect.height() + 1]
    if 1 < len(shown) < len(entries):
        last = shown.pop()[2]
        last.setRight(rect.width())
        shown.append(("", f"+{len(entries) - len(shown)} more", last))
    for colour, text, place in shown:
        box = place.translated(rect.topLeft())
        middle = QPointF(box.left() + 5.5, box.center().y())
        if colour == _PIN:
            paint_pin(painter, middle, QColor(ink.look.text))
        elif colour in MARKS:
            painter.setPen(mark_pen(colour, ink))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(QRectF(box.left() + 1, middle.y() - 5, 10, 10), 2, 2)
        elif colour in STOPS:
            paint_stop(painter, colour, QRectF(box.left(), middle.y() - 6.5, 11, 13), ink)
        elif colour:
            paint_pill(painter, QRectF(box.left(), middle.y() - 5.5, 11, 11), colour, 2.5)
        label = box.adjusted(SWATCH if colour else 0, 0, 0, 0)
        ink.small.draw(painter, label, text, ink.look.text if colour else ink.look.muted)


def _entries(scene: Scene, width: float, ink: Ink) -> list[tuple[str, str, QRectF]]:
    entries = [(mark, mark) for mark in scene.marks if scene.colour_mode != "mark"]
    entries += [(kind, kind) for kind in scene.stops]
    if scene.pinned is not None:
        entries.append((_PIN, "Pinned"))
    entries += [("", scene.colouring.title), *scene.colouring.legend]
    if len(scene.timeline.bands) and scene.timeline.bands[0, 0] < scene.extent:
        entries.append((_HOURS_OFF, "Hours off"))
    if hidden := scene.plan.instance.machine_count - scene.lanes.row_count:
        entries.append(("", f"{hidden:,} more off"))
    placed = []
    x = y = 0.0
    line = ink.small.height + 4
    for colour, text in entries:
        needed = min(width, ink.small.width(text) + (SWATCH if colour else 0))
        if x + needed > width:
            x, y = 0.0, y + line
        placed.append((colour, text, QRectF(x, y, needed, line)))
        x += needed + SPACING * bool(text)
    return placed
