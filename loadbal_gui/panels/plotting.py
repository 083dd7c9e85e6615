"""A small plot in the theme's colours, shared by the progress and the sweeps."""

from collections.abc import Sequence
from html import escape

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, Signal
from PySide6.QtGui import QColor, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from loadbal_gui.theme import colours
from loadbal_gui.widgets.ink import translucent
from solver_core.model.instance import Instance
from solver_core.units.numbers import amount
from solver_core.units.time_style import TimeStyle

_TIMES = ("Makespan", "Finish")


class Axis(pg.AxisItem):
    """Writes numbers as the rest of the window does. With `clock` they read like 1:30."""

    clock: TimeStyle | None = None

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        ticks = self.clock.ticks(low, high, max(3, int(size / 50))) if self.clock else []
        if len(ticks) < 2:
            return list(super().tickValues(low, high, size))
        return [(ticks[1][0] - ticks[0][0], [place for place, _ in ticks])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.clock is not None:
            return [self.clock.duration(value, unit=False) for value in values]
        return [amount(value if abs(value) > spacing / 2 else 0, digits=10) for value in values]


class Plot(pg.PlotWidget):
    """A fixed plot of lines, bands and dots in the theme's colours.

    Draw everything again on `restyled`.
    """

    restyled = Signal()

    def __init__(self) -> None:
        axes = {side: Axis(side, maxTickLength=3) for side in ("left", "bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 10, 16, 2)
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickTextOffset=5)
            axis.setTickDensity(1.3)
        self.setMinimumHeight(110)
        self._made = True

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "_made" in vars(self):
            self.restyled.emit()
        super().changeEvent(event)

    def begin(self, across: str, up: str, instance: Instance) -> None:
        """Empty the plot and name its axes. Those that are times get the instance's unit."""
        look = colours()
        style = TimeStyle(instance.time_unit, instance.time_format)
        self.plotItem.clear()
        self.setBackground(look.surface)
        for side, text in (("bottom", across), ("left", up)):
            axis = self.plotItem.getAxis(side)
            axis.clock = style if style.clock and text in _TIMES else None
            axis.setPen(look.line)
            axis.setTextPen(look.muted)
            axis.setLabel(escape(style.titled(text) if text in _TIMES else text), color=look.muted)

    def frame(self, xs: ArrayLike, ys: ArrayLike) -> None:
        self.plotItem.vb.setRange(xRange=_padded(xs, 0.03), yRange=_padded(ys, 0.08), padding=0)

    def line(self, xs: ArrayLike, ys: ArrayLike, colour: str) -> None:
        pen = pg.mkPen(colour, width=2)
        self.plotItem.addItem(pg.PlotCurveItem(np.array(xs), np.array(ys), pen=pen, antialias=True))

    def band(self, xs: ArrayLike, lows: ArrayLike, highs: ArrayLike) -> None:
        """Shade where the best possible lies, with the plans above and the bound below."""
        xs, lows, highs = (np.asarray(column, dtype=float) for column in (xs, lows, highs))
        outline = zip(np.append(xs, xs[::-1]), np.append(lows, highs[::-1]), strict=True)
        shade = QGraphicsPolygonItem(QPolygonF([QPointF(x, y) for x, y in outline]))
        shade.setPen(pg.mkPen(None))
        shade.setBrush(translucent(colours().accent, 0.13))
        self.plotItem.addItem(shade, ignoreBounds=True)
        self.line(xs, lows, colours().warning)
        self.line(xs, highs, colours().accent)

    def dots(
        self, xs: ArrayLike, ys: ArrayLike, colour: str, size: int = 9, **style: object
    ) -> None:
        look = {"pen": pg.mkPen(colours().surface), "brush": QColor(colour)} | style
        self.plotItem.addItem(pg.ScatterPlotItem(xs, ys, size=size, antialias=True, **look))


def _padded(values: ArrayLike, part: float) -> tuple[float, float]:
    low, high = float(np.min(values)), float(np.max(values))
    margin = max(part * (high - low), 1e-6 * abs(high)) if high > low else 0.01 * abs(high) or 1
    return low - margin, high + margin
