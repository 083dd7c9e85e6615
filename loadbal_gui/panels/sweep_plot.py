"""The two sweeps as plots whose points can be pointed at and clicked."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from loadbal_gui.panels.plotting import Plot
from loadbal_gui.theme import colours
from solver_core.analysis import trade_sweep
from solver_core.analysis.budget_sweep import BudgetPoint, budget_band
from solver_core.analysis.trade_sweep import TradePoint
from solver_core.analysis.wording import amount, at_least
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule

REACH = 14


class Spot(NamedTuple):
    x: float
    y: float
    text: str
    schedule: Schedule | None
    lower_bound: float | None


class SweepPlot(Plot):
    pointed = Signal(str)
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.spots: list[Spot] = []
        self._shown: Schedule | None = None

    def show_budgets(self, points: Sequence[BudgetPoint], budgets: Sequence[float]) -> None:
        self.begin("Budget", "Cost")
        found = [(point, point.schedule.cost) for point in points if point.schedule is not None]
        heights = [height for point, cost in found for height in (cost, point.lower_bound or cost)]
        self.frame(budgets, heights or [0, 1])
        if boxes := budget_band(points):
            lefts, rights, bounds, costs = np.array(boxes).T
            xs = np.column_stack([lefts, rights]).ravel()
            ends = [*costs.repeat(2), found[-1][1]]
            self.band([*xs, xs[-1]], [*bounds.repeat(2), bounds[-1]], ends)
        self.spots = [_budget_spot(point, max(heights, default=1)) for point in points]
        self.dots(
            [p.budget for p, _ in found], [p.lower_bound for p, _ in found], colours().warning, 7
        )

    def show_trade(self, points: Sequence[TradePoint], instance: Instance) -> None:
        unit = f" ({instance.time_unit})" if instance.time_unit else ""
        self.begin(f"Makespan{unit}", "Power sum")
        self.spots = [_trade_spot(point) for point in sorted(points, key=lambda p: p.makespan)]
        if not points:
            self.frame([0, 1], [0, 1])
            return
        found = np.array([point.makespan for point in points])
        least = min(trade_sweep.makespan_floor(points) or found.min(), found.min())
        most = found.max() + max(0.05 * (found.max() - least), 1e-3 * least)
        xs = np.unique([*np.linspace(least, most, 200), *found, *np.nextafter(found, 0)])
        xs = xs[xs >= least]
        lows, highs = trade_sweep.power_floor(points, xs), trade_sweep.power_found(points, xs)
        heights = [*highs[np.isfinite(highs)], *lows[lows > 0]]
        self.frame(xs, heights)
        # Left of the quickest plan nothing is known from above, so the band leaves the picture.
        self.band(
            xs, lows, np.minimum(highs, 2 * self.plotItem.vb.viewRange()[1][1] - min(heights))
        )

    def mark(self, shown: Schedule | None, by_budget: bool) -> None:
        """Draw the points, and a ring where the plan that is in the chart lies."""
        look, self._shown = colours(), shown
        for spots, colour, symbol in (
            ([spot for spot in self.spots if spot.schedule], look.accent, "o"),
            ([spot for spot in self.spots if not spot.schedule], look.error, "x"),
        ):
            self.dots(
                [spot.x for spot in spots], [spot.y for spot in spots], colour, 11, symbol=symbol
            )
        if shown is not None and self.spots:
            x, y = shown.instance.budget, shown.cost
            if not by_budget:
                x, y = shown.breakdown.makespan, trade_sweep.power_sum(shown)
            if math.isfinite(x):
                self.dots([x], [y], look.text, 18, pen=pg.mkPen(look.text, width=1.5), brush=None)

    def position(self, spot: Spot) -> QPointF:
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(QPointF(spot.x, spot.y))))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        shapes = Qt.CursorShape
        self.viewport().setCursor(
            shapes.PointingHandCursor if spot and spot.schedule else shapes.ArrowCursor
        )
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
        return nearest if nearest and distance(nearest) <= REACH else None


def _budget_spot(point: BudgetPoint, top: float) -> Spot:
    budget, plan = f"Budget {amount(point.budget, digits=9)}", point.schedule
    if plan is None:
        verdict = "no plan is possible" if math.isinf(point.lower_bound) else "no plan was found"
        return Spot(point.budget, top, f"{budget}: {verdict}.", None, None)
    text = f"{budget}: cost {amount(plan.cost)}, and none below {at_least(point.lower_bound)}."
    return Spot(point.budget, plan.cost, text, plan, point.lower_bound)


def _trade_spot(point: TradePoint) -> Spot:
    makespan = amount(point.makespan, point.schedule.instance.time_unit)
    text = f"Makespan {makespan}, power sum {amount(point.power_sum)} (psi {point.psi:.12g})."
    return Spot(point.makespan, point.power_sum, text, point.schedule, point.lower_bound)
