"""A sweep as a plot whose points can be pointed at and clicked."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from loadbal_gui.panels.plotting import Plot
from loadbal_gui.theme import colours
from solver_core.analysis.sweeps.curves import Curve, Spot
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

CLICK_RADIUS = 14


class SweepPlot(Plot):
    """Draws plans and bounds along a sweep, and tells which point is hovered over or chosen."""

    pointed = Signal(str)
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.spots: list[Spot] = []
        self._shown: Schedule | None = None

    def show_curve(self, curve: Curve, instance: Instance, shown: Schedule | None) -> None:
        """A ring marks `shown`, the plan that is in the chart."""
        look = colours()
        self.spots = curve.spots
        self._shown = shown
        self.begin(curve.across, curve.up, instance)
        xs, lows, highs = curve.band
        heights = [spot.y for spot in self.spots] + [low for low in lows if low > 0]
        self.frame([*xs, *(spot.x for spot in self.spots)] or [0, 1], heights or [0, 1])
        if len(xs):
            # Where no plan is known the band has no top, and leaves the picture.
            above = 2 * self.plotItem.vb.viewRange()[1][1] - min(heights)
            self.band(xs, lows, [min(high, above) for high in highs])
        for spots, colour, symbol in (
            ([spot for spot in self.spots if spot.schedule], look.accent, "o"),
            ([spot for spot in self.spots if not spot.schedule], look.error, "x"),
        ):
            self.dots(
                [spot.x for spot in spots], [spot.y for spot in spots], colour, 11, symbol=symbol
            )
        if shown is not None and self.spots and math.isfinite((place := curve.locate(shown))[0]):
            ring = pg.mkPen(look.text, width=1.5)
            self.dots(place[:1], place[1:], look.text, 18, pen=ring, brush=None)

    def position(self, spot: Spot) -> QPointF:
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(QPointF(spot.x, spot.y))))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        shapes = Qt.CursorShape
        shape = shapes.PointingHandCursor if spot and spot.schedule else shapes.ArrowCursor
        self.viewport().setCursor(shape)
        self.pointed.emit(spot.text if spot else "")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        if spot and spot.schedule and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(spot)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        spots = [spot for spot in self.spots if spot.schedule]
        if not spots or event.key() not in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            event.ignore()
            return
        here = next((index for index, spot in enumerate(spots) if spot.schedule is self._shown), -1)
        step = 1 if event.key() == Qt.Key.Key_Right else -1
        self.chosen.emit(spots[min(max(here + step, 0), len(spots) - 1)])

    def _spot_at(self, point: QPointF) -> Spot | None:
        def distance(spot: Spot) -> float:
            return (self.position(spot) - point).manhattanLength()

        nearest = min(self.spots, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= CLICK_RADIUS else None
