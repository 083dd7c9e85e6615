"""Painting set-ups and downtime, in quiet greys so that the jobs keep the colours."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from loadbal_gui.gantt.paint.bars import SHAPES_ON_PAPER, SHAPES_ON_SCREEN, boxes, paint_image
from loadbal_gui.gantt.scene.lanes import LOWEST_SHAPE_ROW, Viewport
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.widgets.ink import Ink, translucent

# Each one's opacity. A job that pauses shows through downtime.
STOPS = {"Set-up": 0.6, "Downtime": 0.28}
_THICKEST_SETUP = 6  # pixels


def paint_stops(painter: QPainter, scene: Scene, kind: str, view: Viewport, ink: Ink) -> None:
    """As shapes while they are few, else by the pixel, as the bars are."""
    lanes = scene.stops.get(kind)
    if lanes is None or not len(rows := view.rows(lanes.row_count)):
        return
    limit = SHAPES_ON_PAPER if ink.vector else SHAPES_ON_SCREEN
    is_tall = view.row_height >= LOWEST_SHAPE_ROW
    if is_tall and (slots := lanes.within(rows, view.start, view.end, limit)) is not None:
        for box in boxes(lanes.bars(slots), view):
            paint_stop(painter, kind, box.adjusted(0, -view.gap, 0, view.gap), ink)
    elif is_tall or kind == "Downtime":  # A low row has no room for a set-up's line.
        rect = view.rect
        times = view.time(rect.left() + 0.5 + np.arange(round(rect.width())))
        found = lanes.sample(rows[:: math.ceil(1 / view.row_height)], times)
        pixels = (found >= 0) * np.uint32(QColor(ink.look.muted).rgba())
        images = pixels[:, None] if is_tall else [pixels]
        height = view.row_height * len(rows) / len(images)
        painter.setOpacity(STOPS[kind])
        for top, image in zip(view.y(rows).tolist(), images, strict=False):
            paint_image(painter, _band(kind, QRectF(rect.left(), top, rect.width(), height)), image)
        painter.setOpacity(1)


def paint_stop(painter: QPainter, kind: str, box: QRectF, ink: Ink) -> None:
    painter.fillRect(_band(kind, box), translucent(ink.look.muted, STOPS[kind]))


def _band(kind: str, box: QRectF) -> QRectF:
    """Downtime fills its row; a set-up is a line along the middle."""
    height = box.height()
    spare = max(height / 3, (height - _THICKEST_SETUP) / 2) if kind == "Set-up" else 0
    return box.adjusted(0, spare, 0, -spare)
