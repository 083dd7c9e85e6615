"""Step 4 (section 5): the MILP's linear relaxation over a box of guesses.

Its three blocks are in `solver_core.bounds.configurations`. An LP is solved for one makespan, and
its prices then bound every makespan of the box.
"""

import numpy as np

from solver_core.bounds.configurations.certificate import Prices, certify
from solver_core.bounds.configurations.layout import Grain, Layout, Scale
from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.pricing import Pricer
from solver_core.bounds.configurations.region import Region
from solver_core.eptas.effort import Effort
from solver_core.eptas.guesses import WHOLE, Box, Hint
from solver_core.model.instance import Instance

_MOST_PROBES = 40
_KEPT_MODELS = 4


class Milp:
    """The relaxations of one rounding. Boxes of one shape share an LP and its basis."""

    def __init__(
        self, instance: Instance, grain: Grain, scale: Scale, accuracy: float, effort: Effort
    ) -> None:
        self.instance, self.grain, self.scale = instance, grain, scale
        self._accuracy, self._effort, self._tick = accuracy, effort, effort.tick
        self._models: dict[tuple[object, ...], ConfigurationLP] = {}

    def relax(self, box: Box, cutoff: float) -> tuple[ConfigurationLP, Solution] | None:
        """Raise the box's bounds, and return the solution at its most promising makespan.

        There is none if the bounds reach the cutoff, or if the LP solver fails.
        """
        model = self._models.pop(box.region.shape, None)
        layout = self._layout(box.region) if model is None else model.layout
        hint = box.hint.prices if box.hint and box.hint.layout is layout else None
        pricer = Pricer(layout, self._tick) if model is None else model.pricer
        prices = hint or Prices(np.zeros(layout.row_count))
        self._apply(box, layout, pricer, prices, cutoff)
        if box.bound >= cutoff:
            if model is not None:
                self._keep(model)
            return None
        if model is None or model.is_bloated:
            model = ConfigurationLP(layout, self._tick)
        if box.hint:
            model.adopt(box.hint.layout, box.hint.configurations)
        self._keep(model)
        model.restrict(box.region)
        solution = self._probe(box, model, prices, cutoff)
        return None if solution is None or box.bound >= cutoff else (model, solution)

    def _layout(self, region: Region) -> Layout:
        self._tick(5e-4 + 3e-7 * self.instance.sizes.size)
        return Layout(self.instance, region, self.grain, self.scale)

    def _keep(self, model: ConfigurationLP) -> None:
        self._models[model.layout.region.shape] = model
        if len(self._models) > _KEPT_MODELS:
            del self._models[next(iter(self._models))]

    def _probe(
        self, box: Box, model: ConfigurationLP, prices: Prices, cutoff: float
    ) -> Solution | None:
        """Solve at the makespan with the lowest bound, until the LP there is as low as that."""
        psi, solution, previous = self.instance.psi, None, None
        for _ in range(_MOST_PROBES):
            i = int(box.bounds.argmin())
            lowest, low, high = float(box.bounds[i]), float(box.lows[i]), float(box.highs[i])
            if lowest >= cutoff:
                return None
            # A box that is nearly pruned deserves a closer look.
            margin = self._accuracy * max(lowest, 1e-9 * self.scale.cost)
            margin = max(min(margin, 2 * (cutoff - lowest)), margin / 4)
            tolerance = margin / 8
            if psi * (high - low) > tolerance:
                box.split_makespan(i)
                self._apply(box, model.layout, model.pricer, prices, cutoff)
                continue
            # A little room above the interval spares the long hunt for a perfect packing.
            room = low * margin / (4 * lowest) if lowest > 0 else 0.0
            makespan = min(max(high, low + room), self.scale.makespan)
            if solution is not None and _is_fractional(solution):
                # The box will be split on its types, so its bound need not be final.
                tolerance = max(tolerance, min(cutoff - lowest, lowest / 20) / 2)
            goal = _Goal(lowest - psi * low, cutoff - psi * low, tolerance)
            self._effort.makespans_tried += 1
            solution = model.solve(makespan, goal.is_met)
            if solution is None:
                return None
            prices = solution.prices
            box.hint = Hint(model.layout, prices, tuple(solution.configurations))
            self._apply(box, model.layout, model.pricer, prices, cutoff)
            is_settled = solution.value <= goal.proven + tolerance or previous == (low, lowest)
            if not is_settled:
                previous = low, lowest
            elif solution.overdraft <= tolerance or not model.raise_fines():
                break
        return solution

    def _apply(
        self, box: Box, layout: Layout, pricer: Pricer, prices: Prices, cutoff: float
    ) -> None:
        bounds = np.where(box.lows > self.scale.makespan, np.inf, box.bounds)
        live = np.flatnonzero(bounds < cutoff)
        if len(live):
            highs = np.minimum(box.highs[live], self.scale.makespan)
            rest = certify(layout, box.region, pricer, prices, highs)
            bounds[live] = np.maximum(bounds[live], self.instance.psi * box.lows[live] + rest)
        box.bounds = bounds
        self._tick(3e-4 + 2e-8 * layout.sizes.size + 5e-9 * len(live) * layout.kind_of.size)


def _is_fractional(solution: Solution) -> bool:
    return bool((solution.machine_shares.max(axis=1) < 1 - WHOLE).any())


class _Goal:
    """When column generation at one makespan has done its part. Values lack the makespan term."""

    def __init__(self, proven: float, cutoff: float, tolerance: float) -> None:
        self.proven, self._cutoff, self._tolerance = proven, cutoff, tolerance

    def is_met(self, value: float, estimate: float) -> bool:
        gained = estimate - self.proven
        return (
            value <= max(self.proven, estimate) + self._tolerance
            or estimate >= self._cutoff + self._tolerance
            or gained > max(2 * (value - estimate), self._tolerance)
        )
