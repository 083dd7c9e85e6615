"""How many machines of a price list suffice for some best plan.

The number must never cut off the optimum, and every machine beyond the need slows the solver.
"""

import bisect
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.fields import LARGEST, NO_MACHINE
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import ROUNDING, RULE_SLACK, TINY

_MOST_TRIES = 64  # machines per item, where capacities or labels bar the best fit
_MOST_SOLE_TYPES = 8  # on which best fit tries all items


@dataclass(frozen=True)
class BinPacking:
    """Bin packing with priced bins. An item is a job, or the jobs that stay together."""

    times: Floats  # items x types, as shares of the deadline; infinite where it does not fit
    demands: Floats  # items x types, as shares of the capacity
    labels: list[frozenset[int]]  # of keep-apart
    prices: Floats
    may_avoid: bool  # Some items may be rejected, or run on machines that are not counted here.
    misfit: Ints  # the jobs of the longest item that must run and fits nowhere, if there is one

    @staticmethod
    def of(jobs: Instance, sizes: Floats, capacities: Floats, prices: Floats) -> "BinPacking":
        """An instance's jobs by its deadline, on types of these sizes, capacities and prices."""
        with np.errstate(over="ignore"):
            shares = sizes / min(max(jobs.deadline, TINY), LARGEST)
        groups = jobs.together_numbers
        alone = groups.max(initial=-1) + 1 + np.arange(len(groups))
        items = np.unique(np.where(groups == NO_LABEL, alone, groups), return_inverse=True)[1]
        times = np.zeros((items.max(initial=-1) + 1, len(prices)))
        np.add.at(times, items, shares)
        needs = np.bincount(items, jobs.demands, len(times))[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            demands = np.where(needs > 0, needs / capacities, 0)
        lengths = times.min(axis=1)
        times[np.maximum(times, demands) > 1 + RULE_SLACK + ROUNDING] = np.inf
        labels = [frozenset[int]()] * len(times)
        for job in np.flatnonzero(jobs.apart_numbers != NO_LABEL).tolist():
            if jobs.apart_numbers[job] in labels[items[job]]:
                times[items[job]] = np.inf
            labels[items[job]] |= {int(jobs.apart_numbers[job])}
        runs = np.flatnonzero(np.isfinite(times).any(axis=1))
        may_avoid = bool(np.isfinite(jobs.penalties).any() or tied_machines(jobs).any())
        stuck = np.setdiff1d(items[np.isinf(jobs.penalties)], runs)
        misfit = np.flatnonzero(items == stuck[lengths[stuck].argmax()]) if len(stuck) else stuck
        kept = [labels[k] for k in runs]
        return BinPacking(times[runs], demands[runs], kept, prices, may_avoid, misfit)

    def most_within(self, budget: float) -> tuple[Ints, int]:
        """How many machines, of each type and in all, a plan within this budget can put to work."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            affordable = np.floor(budget * (1 + ROUNDING) / self.prices)
        most = np.fmin(np.isfinite(self.times).sum(axis=0), affordable).astype(np.int64)
        in_all = np.fmin(min(len(self.times), most.sum()), affordable[most > 0].max(initial=1))
        return most, max(1, int(in_all))

    def most_for_least_spend(self) -> tuple[Ints, int]:
        """How many machines, of each type and in all, suffice for some cheapest plan.

        Take the optimal plan with the fewest machines. It spends no more than best fit, which
        rejects nothing that can run; if best fit breaks the budget, it spends less still.
        """
        fits = np.isfinite(self.times)
        prices = self.prices
        if not len(fits):
            return np.zeros(len(prices), np.int64), 1
        # What an item costs on a type, if it pays only for the share of a machine that it fills.
        shares = np.where(fits, self.times, 0) * prices
        least = np.where(fits, shares, np.inf).min(axis=1)
        spend = self._best_fit_spend(np.where(fits, shares, np.inf)) * (1 + ROUNDING)
        most = fits.sum(axis=0).astype(np.float64)
        if not any(self.labels):
            # Two machines of a type that are at most half full in both respects would be one.
            filled = np.where(fits, self.times + self.demands, 0).sum(axis=0)
            most = np.minimum(most, np.floor(2 * filled * (1 + ROUNDING)) + 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            most = np.fmin(most, np.floor(spend / prices))
            if not self.may_avoid:
                # A plan costs the items' least prices, plus what each machine wastes.
                used = np.where(fits, np.where(shares > 0, least[:, None] / shares, 1), 0)
                waste = prices * (1 - used.max(axis=0) * (1 + 2 * RULE_SLACK)).clip(0)
                spare = spend - least.sum() * (1 - 2 * RULE_SLACK)
                most = np.fmin(most, np.floor(spare / waste))
        in_all = 0
        for t in np.argsort(prices).tolist():  # The cheapest machines give the largest number.
            count = min(most[t], spend // prices[t]) if prices[t] else most[t]
            in_all, spend = in_all + int(count), spend - count * prices[t]
        return most.astype(np.int64), max(1, min(in_all, len(fits)))

    def _best_fit_spend(self, shares: Floats) -> float:
        """The best of: each item on its cheapest type, and all on one of the promising types."""
        cheapest = shares.argmin(axis=1)
        totals = shares.sum(axis=0)
        best = sum(self._pack(cheapest == t, t) for t in np.unique(cheapest).tolist())
        for t in np.argsort(totals)[:_MOST_SOLE_TYPES].tolist():
            if totals[t] < best and (cheapest != t).any():
                best = min(best, self._pack(np.ones(len(shares), np.bool_), t))
        return best

    def _pack(self, chosen: Bools, t: int) -> float:
        """The price of the machines of one type that best fit decreasing opens for these items."""
        items = np.flatnonzero(chosen)
        items = items[np.argsort(-np.maximum(self.times[items, t], self.demands[items, t]))]
        times, demands = self.times[items, t].tolist(), self.demands[items, t].tolist()
        full = 1 + RULE_SLACK / 2
        least_demand = min(demands, default=0)
        # Each machine's free time, free capacity and number, the fullest first.
        machines: list[tuple[float, float, int]] = []
        held = defaultdict[int, set[int]](set)
        opened = 0
        for item, time, demand in zip(items.tolist(), times, demands, strict=True):
            labels = self.labels[item]
            first = bisect.bisect_left(machines, (time,))
            for k in range(first, min(first + _MOST_TRIES, len(machines))):
                if machines[k][1] >= demand and labels.isdisjoint(held[machines[k][2]]):
                    free_time, free_capacity, number = machines.pop(k)
                    break
            else:
                free_time = full
                free_capacity = full
                number = opened
                opened = opened + 1
            held[number] |= labels
            if free_capacity - demand >= least_demand:
                bisect.insort(machines, (free_time - time, free_capacity - demand, number))
        return float(opened * self.prices[t])


def tied_machines(instance: Instance) -> Bools:
    """The machines that a rule names. No other can stand in for one, so they are not counted."""
    tied: Bools = np.logical_or.reduce(instance.machine_sets[1][1:])
    tied[instance.pins[instance.pins != NO_MACHINE]] = True
    if instance.uses("max_moves"):
        tied[instance.homes[instance.homes != NO_MACHINE]] = True
    return tied
