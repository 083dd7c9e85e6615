"""The instance for "how few machines, or which cheapest fleet, finish by this deadline?"

Any number of machines may be had, but an instance has a fixed number, each of which can stay off.
That number must never cut off the optimum, and every machine beyond the need slows the solver.
"""

import bisect
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.errors import InputError
from solver_core.base.limits import check_counts
from solver_core.base.text import fold, listed, quoted, squeeze
from solver_core.model.arguments import by_name, checked, limits, number
from solver_core.model.fields import FIELDS, LARGEST, Content, Owner
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.tolerances import ROUNDING, RULE_SLACK, TINY

OFF, ON = "Off", "On"
_OFF_NAMES = ("off", "idle", "aus", "unused")
_MOST_TRIES = 64  # machines per item, where capacities or labels bar the best fit
_MOST_SOLE_TYPES = 8
_MOST_MISFITS = 64


def is_off(type_name: str) -> bool:
    return fold(type_name) in _OFF_NAMES


@checked(jobs=Instance, prices=by_name, capacity=limits)
def fleet_for_deadline(
    jobs: Instance,
    deadline: float | timedelta,
    prices: Mapping[str, float] | None = None,
    *,
    capacity: float | Mapping[str, float] = math.inf,
) -> Instance:
    """The jobs on enough machines for the cheapest fleet that meets the deadline.

    The number of machines holds for these jobs and this deadline: call it again after a change.

    Args:
        jobs: Its machines, and with them its homes, are dropped.
        deadline: In the unit of the sizes, or a timedelta.
        prices: By the names of the jobs' types; jobs with one size have it on every type. Without
            prices a machine costs 1, so that the cost is their number.
        capacity: That of a machine, or one per type.

    Raises:
        InputError: A job is tied to a machine, or a priced type has no sizes.

    Examples:
        >>> solve(fleet_for_deadline(Instance([6, 3, 2, 1], [1]), deadline=6)).cost
        2.0
    """
    deadline = number(deadline, "The deadline", jobs.time_unit)
    if not 0 < deadline < math.inf:
        raise InputError(f"The deadline must be a number above 0, not {deadline:g}")
    if jobs.uses("only_on") or (jobs.pins >= 0).any():
        raise InputError("Jobs cannot be tied to machines that are yet to be chosen")
    if prices is not None:
        prices = {name: price for name, price in prices.items() if not is_off(name)}
    names, sizes = _sizes_on(jobs, prices)
    costs = np.array(list(prices.values()) if prices else [1], np.float64)
    if not (costs >= 0).all() or np.isinf(costs).any():
        raise InputError("A price must be a number from 0 up")
    if isinstance(capacity, Mapping):
        capacities = np.array([capacity.get(name, math.inf) for name in names], np.float64)
    else:
        capacities = np.full(len(names), capacity, np.float64)
    packing = _Packing.of(jobs, sizes / deadline, capacities, costs)
    per_type, in_all = packing.most_machines()
    # Where there is no plan, the reason must not be a lack of machines.
    least = min(len(packing.misfit), _MOST_MISFITS)
    per_type = per_type.clip(least)
    in_all = max(in_all, least)
    if (capacities == capacities[0]).all():
        check_counts(jobs.job_count, in_all, len(names) + 1)
        offers = np.tile(costs, (in_all, 1))
        capacities = np.full(in_all, capacities[0])
    else:  # A capacity belongs to a machine, so here each machine is of one type, or off.
        check_counts(jobs.job_count, per_type.sum(), len(names) + 1)
        kinds = np.repeat(np.arange(len(names)), per_type.clip(1))
        offers = np.where(kinds[:, None] == np.arange(len(names)), costs, np.inf)
        capacities = capacities[kinds]
    of_machines = (Content.MACHINE, Content.MACHINE_SET)
    dropped = {f.name: None for f in FIELDS if f.owner is Owner.MACHINE or f.content in of_machines}
    changes = {
        "sizes": np.column_stack([np.full(jobs.job_count, np.inf), sizes]),
        "type_names": [OFF, *names],
        "speeds": np.ones(len(offers)),
        "activation_costs": np.column_stack([np.zeros(len(offers)), offers]),
        "capacities": capacities,
    }
    return jobs.replace(**dropped | changes, deadline=deadline, minimise="spend", max_moves=None)


def price_list_of(instance: Instance) -> dict[str, float] | None:
    """The prices, if the instance has the shape that `fleet_for_deadline` gives."""
    costs, offered = instance.activation_costs[:, 1:], instance.offered[:, 1:]
    if instance.minimise != "spend" or instance.type_names[0] != OFF or not costs.size:
        return None
    prices = costs.min(axis=0)
    is_one_list = np.isfinite(prices).all() and (costs == prices)[offered].all()
    is_open = offered.all() or (instance.uses("capacities") and (offered.sum(axis=1) == 1).all())
    is_plain = instance.machine_names[-1] == f"Machine {instance.machine_count}" and not (
        instance.uses("busy_until") or (instance.speeds != 1).any()
    )
    if is_one_list and is_open and is_plain and not instance.activation_costs[:, 0].any():
        return dict(zip(instance.type_names[1:], prices.tolist(), strict=True))
    return None


def misfit_jobs(instance: Instance) -> Ints:
    """Of a fleet from a price list: a job or group that no number of machines can run."""
    if price_list_of(instance) is None:
        return np.zeros(0, np.int64)
    capacities = np.where(instance.offered, instance.capacities[:, None], 0).max(axis=0)[1:]
    shares = instance.sizes[:, 1:] / min(max(instance.deadline, TINY), LARGEST)
    return _Packing.of(instance, shares, capacities, np.zeros(len(capacities))).misfit


def resize_fleet(instance: Instance, deadline: float | None = None) -> Instance:
    """The same question, with enough machines again after the jobs or the deadline have changed."""
    if (prices := price_list_of(instance)) is None:
        raise InputError("These machines are given one by one, not as a price list")
    capacities = np.where(instance.offered, instance.capacities[:, None], 0).max(axis=0)
    return fleet_for_deadline(
        instance,
        instance.deadline if deadline is None else deadline,
        prices,
        capacity=dict(zip(instance.type_names, capacities.tolist(), strict=True)),
    )


def allow_off(instance: Instance) -> Instance:
    """Let each of the given machines stay off. If none has a price, each costs 1."""
    costs, names = instance.activation_costs, instance.type_names
    if any(map(is_off, names)):
        return instance
    if not costs[instance.offered].any():
        costs = costs + 1
    return instance.replace(
        sizes=np.column_stack([np.full(instance.job_count, np.inf), instance.sizes]),
        activation_costs=np.column_stack([np.zeros(instance.machine_count), costs]),
        type_names=[OFF, *([ON] if names == ("Standard",) else names)],
    )


def _sizes_on(jobs: Instance, prices: Mapping[str, float] | None) -> tuple[list[str], Floats]:
    own = {name: t for t, name in enumerate(jobs.type_names) if not is_off(name)}
    if not own or prices == {}:
        raise InputError("There is no type that can run a job")
    if prices is None:
        if len(own) > 1:
            raise InputError(f"The jobs have sizes for {listed(list(own))}: each needs a price")
        return [ON if name == "Standard" else name for name in own], jobs.sizes[:, [*own.values()]]
    loose = {squeeze(name): t for name, t in own.items()}
    columns = [own.get(name, loose.get(squeeze(name), -1)) for name in prices]
    if len(own) == 1 and max(columns) < 0:
        columns = [*own.values()] * len(prices)
    for name, column in zip(prices, columns, strict=True):
        if column < 0:
            raise InputError(
                f"{quoted(name)} has a price, but the jobs have sizes only for {listed(list(own))}"
            )
    return list(prices), jobs.sizes[:, columns]


@dataclass(frozen=True)
class _Packing:
    """Bin packing with priced bins. An item is a job, or the jobs that stay together."""

    times: Floats  # items x types, as shares of the deadline; infinite where it does not fit
    demands: Floats  # items x types, as shares of the capacity
    labels: list[frozenset[int]]  # of keep-apart
    prices: Floats
    may_reject: bool
    misfit: Ints  # the jobs of the longest item that must run and fits nowhere, if there is one

    @staticmethod
    def of(jobs: Instance, shares: Floats, capacities: Floats, prices: Floats) -> "_Packing":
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
        may_reject = bool(np.isfinite(jobs.penalties).any())
        stuck = np.setdiff1d(items[np.isinf(jobs.penalties)], runs)
        misfit = np.flatnonzero(items == stuck[lengths[stuck].argmax()]) if len(stuck) else stuck
        kept = [labels[k] for k in runs]
        return _Packing(times[runs], demands[runs], kept, prices, may_reject, misfit)

    def most_machines(self) -> tuple[Ints, int]:
        """How many machines, of each type and in all, suffice for some optimal plan.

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
            if not self.may_reject:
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
