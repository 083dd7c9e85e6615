"""How many machines of a price list suffice for some best plan.

The number must never cut off the optimum, and every machine beyond the need slows the solver.
"""

import bisect
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.fields import LARGEST, NO_MACHINE
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import ROUNDING, RULE_SLACK, TINY
from solver_core.planning.fleet_delays import Delays

_FULL = 1 + RULE_SLACK / 2  # of a deadline or a capacity, in a packing that must be feasible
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
    delays: Delays
    has_placing_rules: bool  # Something other than time bears on where a job may go.

    @staticmethod
    def of(jobs: Instance, sizes: Floats, capacities: Floats, prices: Floats) -> "BinPacking":
        """An instance's jobs by its deadline, on types of these sizes, capacities and prices."""
        deadline = min(max(jobs.deadline, TINY), LARGEST)
        with np.errstate(over="ignore"):
            shares = sizes / deadline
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
        is_tied = bool(tied_machines(jobs).any())
        may_avoid = is_tied or bool(np.isfinite(jobs.penalties).any())
        stuck = np.setdiff1d(items[np.isinf(jobs.penalties)], runs)
        misfit = np.flatnonzero(items == stuck[lengths[stuck].argmax()]) if len(stuck) else stuck
        kept = [labels[k] for k in runs]
        delays = Delays.of(jobs, items, runs, deadline)
        has_rules = is_tied or jobs.uses("together") or any(kept) or bool(demands.any())
        has_rules |= len(runs) < jobs.job_count
        return BinPacking(
            times[runs], demands[runs], kept, prices, may_avoid, misfit, delays, has_rules
        )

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
        rejects nothing that can run; if best fit breaks the budget, it spends less still. Only
        that packing and the merging of machines need the rules of time, which they overrate.
        """
        fits = np.isfinite(self.times)
        prices = self.prices
        if not len(fits):
            return np.zeros(len(prices), np.int64), 1
        # What an item costs on a type, if it pays only for the share of a machine that it fills.
        shares = np.where(fits, self.times, 0) * prices
        least = np.where(fits, shares, np.inf).min(axis=1)
        spend = self._enough_spend(np.where(fits, shares, np.inf)) * (1 + ROUNDING)
        most = fits.sum(axis=0).astype(np.float64)
        delays = self.delays
        if not (any(self.labels) or delays.releases.any() or len(delays.predecessors.values)):
            # Two machines of a type that are at most half full in both respects would be one.
            longest = self.times + (delays.entries + delays.setups)[:, None]
            filled = np.where(fits, longest + self.demands, 0).sum(axis=0)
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

    def _enough_spend(self, shares: Floats) -> float:
        """No cheapest plan spends more.

        An item that may not fit with its delays is granted the dearest machine that it could be on.
        So is every item under precedence, unless list scheduling can do better.
        """
        delays = self.delays
        dearest = np.where(np.isfinite(shares), self.prices, 0).max(axis=1)
        if len(delays.predecessors.values):
            best, totals = float(dearest.sum()), shares.sum(axis=0)
            for t in np.argsort(totals)[:_MOST_SOLE_TYPES].tolist():
                if totals[t] < best and not self.has_placing_rules:
                    count = delays.machines_with_precedence(self.times[:, t], _FULL)
                    best = min(best, count * self.prices[t]) if count < np.inf else best
            return best
        lost = (delays.entries + delays.setups + delays.releases)[:, None]
        shares = np.where((lost > 0) & (self.times + lost > _FULL), np.inf, shares)
        is_safe = np.isfinite(shares.min(axis=1))
        return self._best_fit_spend(shares, is_safe) + float(dearest[~is_safe].sum())

    def _best_fit_spend(self, shares: Floats, chosen: Bools) -> float:
        """The best of: each item on its cheapest type, and all on one of the promising types."""
        cheapest = shares.argmin(axis=1)
        totals = shares[chosen].sum(axis=0)
        kinds = np.unique(cheapest[chosen]).tolist()
        best = sum(self._pack(chosen & (cheapest == t), t) for t in kinds)
        for t in np.argsort(totals)[:_MOST_SOLE_TYPES].tolist():
            if totals[t] < best and kinds != [t]:
                best = min(best, self._pack(chosen, t))
        return best

    def _pack(self, chosen: Bools, t: int) -> float:
        """The price of the machines of one type that best fit decreasing opens for these items.

        A machine is filled from the deadline backwards: the latest releases come first, and each
        family in a run.
        """
        items, delays = np.flatnonzero(chosen), self.delays
        items = items[np.argsort(-np.maximum(self.times[items, t], self.demands[items, t]))]
        families = np.where(delays.entries > 0, delays.families, NO_LABEL)
        items = items[np.lexsort((families[items], -delays.releases[items]))]
        entries, releases = delays.entries[items].tolist(), delays.releases[items].tolist()
        times = (self.times[items, t] + delays.setups[items]).tolist()
        demands = self.demands[items, t].tolist()
        least_demand = min(demands, default=0)
        # Each machine's free time, free capacity and number, the fullest first.
        machines: list[tuple[float, float, int]] = []
        held = defaultdict[int, set[int]](set)
        opened, last, last_family = 0, 0, NO_LABEL
        rows = items.tolist(), families[items].tolist(), times, entries, releases, demands
        for item, family, time, entry, release, demand in zip(*rows, strict=True):
            labels = self.labels[item]
            first = bisect.bisect_left(machines, (time + entry + release,))
            tries: Iterable[int] = range(first, min(first + _MOST_TRIES, len(machines)))
            goes_on = NO_LABEL != family == last_family and machines[last][0] >= time + release
            for k in chain([last], tries) if goes_on else tries:
                if machines[k][1] >= demand and labels.isdisjoint(held[machines[k][2]]):
                    free_time, free_capacity, number = machines.pop(k)
                    free_time -= 0 if goes_on and k == last else entry
                    break
            else:
                free_time, free_capacity, number = _FULL - entry, _FULL, opened
                opened = opened + 1
            held[number] |= labels
            last_family = NO_LABEL
            if free_capacity - demand >= least_demand:
                machine = free_time - time, free_capacity - demand, number
                last, last_family = bisect.bisect(machines, machine), family
                machines.insert(last, machine)
        return float(opened * self.prices[t])


def tied_machines(instance: Instance) -> Bools:
    """The machines that a rule names. No other can stand in for one, so they are not counted."""
    tied: Bools = np.logical_or.reduce(instance.machine_sets[1][1:])
    tied[instance.pins[instance.pins != NO_MACHINE]] = True
    if instance.uses("max_moves"):
        tied[instance.homes[instance.homes != NO_MACHINE]] = True
    return tied
