"""What a set of dual prices proves, as a function of the machines' types and the makespan."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Bools, Floats
from solver_core.bounds.region import Region
from solver_core.model.tolerances import ROUNDING
from solver_core.problem.symmetry import GroupedFleet

# Where a range of makespans is probed; more points prove a little more.
_FRACTIONS = np.linspace(0, 1, 9)
EXTRA_TERMS = 1000  # Allows for the operations beside the sum over the jobs.
TERM_ERROR = 2.3e-16  # Just over twice the relative rounding error of one operation.


@dataclass(frozen=True)
class Cut:
    """A schedule's power term and penalties are at least `paid` plus its machines' net costs.

    A machine's net cost is `fixed - rates * room`, by its kind, and so concave in the makespan.
    """

    paid: float
    fixed: Floats
    rates: Floats

    @classmethod
    def priced(
        cls, fleet: GroupedFleet, paid: float, prices: Floats, rebates: Floats, knee: float
    ) -> Cut:
        """From what a kind can earn: at most `prices` for a unit of work, plus `rebates`.

        The part of a price that exceeds the power term's slope at the makespan `knee` pays for
        room. The rest is set against the power term, at the work where that earns the most.
        """
        problem = fleet.problem
        rates = prices
        net = -rebates
        magnitude = rebates
        if problem.power_weight:
            phi = problem.phi
            most = np.maximum(fleet.rooms(knee), 0)
            factors = problem.power_weight * phi / fleet.speeds
            slopes = factors * (fleet.idle_loads + most / fleet.speeds) ** (phi - 1)
            rest = np.minimum(prices, slopes)
            loads = (rest / factors) ** (1 / (phi - 1))
            work = np.maximum(loads - fleet.idle_loads, 0) * fleet.speeds
            power = fleet.power(slice(None), work)
            rates = prices - rest
            net = net + power - rest * work
            magnitude = magnitude + power + rest * work
        # Rounding in a sum of k terms is below k times 2 ** -53 of their magnitude.
        margin = (problem.job_count + EXTRA_TERMS) * TERM_ERROR
        return cls(paid - margin * abs(paid), net - margin * magnitude, rates * (1 + margin))

    def scaled(self, factor: float) -> Cut:
        """The cut of prices this many times as high. True only without powers and penalties."""
        return Cut(self.paid * factor, self.fixed * factor, self.rates * factor)

    def net_costs(self, rooms: Floats) -> Floats:
        """Per kind, a lower bound on a machine's power term less its earnings, in these rooms."""
        return self.fixed - self.rates * np.maximum(rooms, 0)

    def prunable_options(self, region: Region, row_prices: Floats, cutoff: float) -> Bools:
        """Reduced-cost fixing: the options with which one machine lifts the bound to `cutoff`."""
        problem = region.fleet.problem
        ends = np.array([region.low, region.high])
        net_costs = self.net_costs(region.fleet.rooms(ends))
        totals = region.choices.lagrangian(self.paid, net_costs, row_prices)[:, None]
        totals = totals + region.choices.excess(net_costs, row_prices)
        if problem.is_pure_makespan:
            return totals[1] > 0
        totals += problem.makespan_weight * ends[:, None] * (1 - ROUNDING)
        return totals[0 if problem.makespan_weight else 1 :].min(axis=0) >= cutoff

    def bound(self, region: Region, row_prices: Floats) -> float:
        """A lower bound on the region. `row_prices` has a row for `low` and one for `high`."""
        fleet, low, high = region.fleet, region.low, region.high
        problem = fleet.problem
        weight = problem.makespan_weight * (1 - ROUNDING)

        def rest(rooms: Floats, fractions: Floats) -> Floats:
            prices = row_prices[0] + fractions[:, None] * (row_prices[1] - row_prices[0])
            return region.choices.lagrangian(self.paid, self.net_costs(rooms), prices)

        if not weight or high <= low:
            value = float(rest(fleet.whole_rooms(np.array([high])), np.ones(1))[0])
            if problem.is_pure_makespan:
                return np.inf if value > 0 else low
            return weight * low + value
        if not problem.is_pure_makespan:
            ends = np.array([low, high])
            return float((weight * ends + rest(fleet.rooms(ends), np.arange(2.0))).min())
        # With nothing but the makespan to pay for, a positive rest shows that it is too short.
        makespans = low + _FRACTIONS * (high - low)
        values = rest(fleet.rooms(makespans), _FRACTIONS)
        if values[-1] > 0:
            return np.inf
        for k in np.flatnonzero(values > 0)[-1:].tolist():
            low = float(crossing(makespans[k], makespans[k + 1], values[k], values[k + 1]))
        if problem.step and np.ptp(fleet.speeds) > 0:
            makespans = np.minimum(low + _FRACTIONS * problem.step / fleet.speeds.mean(), high)
            fractions = (makespans - region.low) / (high - region.low)
            values = rest(fleet.whole_rooms(makespans), fractions)
            for k in np.flatnonzero(values > 0)[-1:].tolist():
                low = np.inf if makespans[k] == high else problem.makespans.above(makespans[k])
        return low


def crossing(low: float, high: float, at_low: Floats, at_high: Floats) -> Floats:
    """Where the chord meets 0. A concave function that is positive at `low` is so up to there."""
    return low + (high - low) * (at_low / (at_low - at_high)) * (1 - ROUNDING)
