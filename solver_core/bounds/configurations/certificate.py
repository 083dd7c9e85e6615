"""The lower bound that a set of prices proves. It trusts nothing that the LP solver says."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from solver_core.bounds.configurations.job_block import option_costs
from solver_core.bounds.configurations.layout import NO_ROW, Layout
from solver_core.bounds.configurations.machine_block import QuotaKey
from solver_core.bounds.configurations.pricing import Pricer
from solver_core.bounds.configurations.region import Region
from solver_core.model.arrays import Floats

# The bound is a difference of sums; this share of their size is given up for rounding errors.
_ROUNDING = 1e-12
_MACHINES_AT_ONCE = 256


@dataclass(frozen=True)
class Prices:
    """Prices of a unit of work in each row, of a unit of budget, and of each quota."""

    work: Floats
    budget: float = 0.0
    quotas: dict[QuotaKey, float] = field(default_factory=dict)

    def towards(self, other: Prices, share: float) -> Prices:
        keep = 1 - share
        quotas = {
            key: keep * self.quotas.get(key, 0.0) + share * price
            for key, price in other.quotas.items()
        }
        budget = keep * self.budget + share * other.budget
        return Prices(keep * self.work + share * other.work, budget, quotas)


def consistent(layout: Layout, work: Floats) -> Floats:
    """Lower the prices until no job pays more than the area that it could take as a small job."""
    work = np.nan_to_num(work, nan=0.0, posinf=0.0).clip(min=0)
    served = layout.wider != NO_ROW
    for row in np.flatnonzero(served & ~layout.is_size)[::-1].tolist():
        work[row] = min(work[row], work[layout.wider[row]])
    work[served] = np.minimum(work[served], work[layout.wider[served]])
    return work


def certify(
    layout: Layout, region: Region, pricer: Pricer, prices: Prices, makespans: Floats
) -> Floats:
    """For each rising makespan, bound power term plus penalties of the schedules within it.

    Any prices give a true bound for the region's schedules, as far as `layout.scale` admits them.
    """
    work = consistent(layout, prices.work)
    net_costs = np.array(
        [pricer.least_net_costs(k, work, makespans) for k in range(len(layout.kinds))]
    ).reshape(len(layout.kinds), len(makespans))
    paid = float(option_costs(layout, work).min(axis=1).sum())
    return add_up(layout, region, prices, paid, net_costs)


def add_up(
    layout: Layout, region: Region, prices: Prices, paid: float, net_costs: Floats
) -> Floats:
    """What the jobs pay, plus each machine's net cost under its best type, less the budget's."""
    instance = layout.instance
    offered = region.offered & (layout.kind_of >= 0)
    fees = np.zeros(offered.shape)
    refund = magnitude = 0.0
    if prices.budget > 0 and np.isfinite(instance.budget):
        fees += prices.budget * np.where(offered, instance.activation_costs, 0)
        refund = magnitude = prices.budget * instance.budget
    for machines, t, least, most in region.quotas:
        price = prices.quotas.get((machines, t), 0.0)
        fees[list(machines), t] -= price
        refund -= price * (least if price > 0 else most)
        magnitude += abs(price) * len(machines)
    fees[~offered] = np.inf
    # Shrinking every term towards minus infinity, by its own size, outweighs the rounding.
    fees = _shrunk(fees)
    net_costs = np.vstack([_shrunk(net_costs), np.zeros(net_costs.shape[1])])
    total = np.full(net_costs.shape[1], _shrunk(np.array(paid)) - refund - _ROUNDING * magnitude)
    for first in range(0, instance.machine_count, _MACHINES_AT_ONCE):
        part = slice(first, first + _MACHINES_AT_ONCE)
        total += (net_costs[layout.kind_of[part]] + fees[part, :, None]).min(axis=1).sum(axis=0)
    return np.where(np.isnan(total), 0.0, total)


def _shrunk(terms: Floats) -> Floats:
    return terms * np.where(terms > 0, 1 - _ROUNDING, 1 + _ROUNDING)
