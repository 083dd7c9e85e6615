"""The machines that a price list holds.

With `any_number` an instance has a fixed number of machines all the same, each of which can stay
off. That number must follow the jobs, the deadline and the prices.
"""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.limits import check_counts
from solver_core.model.fields import NO_MACHINE, Owner
from solver_core.model.instance import Instance
from solver_core.model.price_list import is_off
from solver_core.model.schedule import REJECTED, Draft, Schedule
from solver_core.planning.fleet_size import BinPacking, tied_machines
from solver_core.planning.rows import NEW_ROW, picked, relinked_columns, unused_names

# A group that fits on no machine gets one for each of its jobs, up to this many. Else the reason
# why there is no plan could be a lack of machines.
_MOST_MISFITS = 64
# Spare machines slow the solver. They are dropped once there are this many times the need.
_SURPLUS = 2
_GENERATED_NAME = re.compile(r"Machine \d+")
# Instances that are known to have enough machines: counting takes a packing of all jobs.
_sufficient: WeakSet[Instance] = WeakSet()


class _Need(NamedTuple):
    """So many machines with these activation costs and this capacity."""

    costs: Floats
    capacity: float
    machines: int


def with_enough_machines(instance: Instance) -> Instance:
    """The instance itself, or with the machines appended that a best plan could need."""
    return refit(instance, may_drop=False)[0]


def refit(instance: Instance, *, may_drop: bool = True) -> tuple[Instance, Ints | None]:
    """Fit the number of machines to the problem as it now is, if any number may be had.

    Also gives each machine's earlier index or NEW_ROW, or None if nothing changed. A machine that
    a rule names, or that the user has named or annotated, is never dropped.
    """
    if not instance.any_number or (instance in _sufficient and not may_drop):
        return instance, None
    counted = ~tied_machines(instance)
    kept = _marked_machines(instance)
    lacking = []
    for need in _needs(instance):
        alike = np.flatnonzero(counted & (instance.activation_costs == need.costs).all(axis=1))
        kept[alike[: need.machines]] = True
        lacking.append(need._replace(machines=max(0, need.machines - len(alike))))
    added = sum(need.machines for need in lacking)
    if not may_drop or instance.machine_count + added <= _SURPLUS * (kept.sum() + added):
        kept[:] = True
    if kept.all() and not added:
        _sufficient.add(instance)
        return instance, None
    rows = np.flatnonzero(kept)
    return _with_machines(instance, rows, lacking), np.append(rows, np.full(added, NEW_ROW))


def with_fresh_machines(price_list: Instance) -> Instance:
    """The price list on just the machines that a best plan could need, none of them its own."""
    return _with_machines(price_list, np.zeros(0, np.int64), _needs(price_list))


def with_spare_machines(plan: Schedule | Draft, fleet: Instance) -> Draft:
    """A plan's choices on a fleet that has grown since: the further machines are off."""
    off = next(kind for kind, name in enumerate(fleet.type_names) if is_off(name))
    spare = np.full(max(0, fleet.machine_count - len(plan.machine_types)), off)
    draft = plan.draft if isinstance(plan, Schedule) else plan
    return draft._replace(machine_types=np.append(plan.machine_types, spare))


def on_enough_machines(plan: Schedule) -> Schedule:
    """The same plan, for `with_enough_machines` of its instance."""
    fleet = with_enough_machines(plan.instance)
    return plan if fleet is plan.instance else Schedule(fleet, *with_spare_machines(plan, fleet))


def with_working_machines_first(schedule: Schedule) -> Schedule:
    """Renumber a fleet so that its spare machines come last, unless the names mean something."""
    instance = schedule.instance
    if _marked_machines(instance).any():
        return schedule
    order = np.lexsort((schedule.machine_types, np.diff(schedule.offsets) == 0))
    columns = picked(instance, Owner.MACHINE, order) | {"machine_names": instance.machine_names}
    places = np.append(np.argsort(order), REJECTED)[schedule.assignment]
    types = schedule.machine_types[order]
    return Schedule(instance.replace(**columns), types, places, schedule.draft.order)


def alike_machines(instance: Instance, machines: Ints) -> Ints:
    """These, and on a price list all others of their types, which share a price and a capacity."""
    if not instance.any_number:
        return machines
    kinds = np.unique(instance.offered, axis=0, return_inverse=True)[1].ravel()
    return np.flatnonzero(np.isin(kinds, kinds[machines]))


def is_same_price_list(one: Instance, other: Instance) -> bool:
    """Tell whether two fleets differ only in how many machines they hold, and none is marked."""

    def terms(fleet: Instance) -> tuple[object, ...]:
        offers = np.unique(np.column_stack([fleet.activation_costs, fleet.capacities]), axis=0)
        return fleet.type_names, offers.tolist(), fleet.deadline, fleet.time_unit

    are_open = all(fleet.any_number and not _marked_machines(fleet).any() for fleet in (one, other))
    return are_open and terms(one) == terms(other)


def with_machines_named(instance: Instance, names: Iterable[str]) -> Instance:
    """A price list with a machine of each name, if all of its machines are alike."""
    known = set(instance.machine_names)
    new = [name for name in dict.fromkeys(names) if name not in known]
    if not (new and instance.any_number) or (instance.offered != instance.offered[0]).any():
        return instance
    check_counts(instance.job_count, instance.machine_count + len(new), instance.type_count)
    rows = np.append(np.arange(instance.machine_count), np.zeros(len(new), np.int64))
    columns = picked(instance, Owner.MACHINE, rows)
    return instance.replace(**columns | {"machine_names": [*instance.machine_names, *new]})


def misfit_jobs(instance: Instance) -> Ints:
    """With any number of machines: a job or group that no number of them can run."""
    return _price_list(instance)[2].misfit if instance.any_number else np.zeros(0, np.int64)


def _price_list(instance: Instance) -> tuple[Ints, Floats, BinPacking]:
    """The types that are for sale, their capacities, and the jobs as items on them."""
    working = np.array([not is_off(name) for name in instance.type_names])
    kinds = np.flatnonzero(working & instance.offered.any(axis=0))
    sellers = instance.offered[:, kinds].argmax(axis=0)
    capacities, prices = instance.capacities[sellers], instance.activation_costs[sellers, kinds]
    return kinds, capacities, BinPacking.of(instance, instance.sizes[:, kinds], capacities, prices)


def _needs(instance: Instance) -> list[_Need]:
    """The machines that suffice for some best plan, beside those that rules name."""
    kinds, capacities, packing = _price_list(instance)
    if instance.minimise == "spend":
        per_type, in_all = packing.most_for_least_spend()
    else:
        per_type, in_all = packing.most_within(instance.budget)
    least = int(np.clip(len(packing.misfit), 1, _MOST_MISFITS))
    rows = np.tile([0 if is_off(name) else np.inf for name in instance.type_names], (len(kinds), 1))
    rows = rows.astype(np.float64)
    rows[np.arange(len(kinds)), kinds] = packing.prices
    if (capacities == capacities[0]).all():
        return [_Need(rows.min(axis=0), capacities[0], max(in_all, least))]
    # A capacity belongs to a machine, so here each machine is of one type, or off.
    return list(map(_Need, rows, capacities, per_type.clip(least).tolist()))


def _with_machines(instance: Instance, kept: Ints, further: list[_Need]) -> Instance:
    numbers = [need.machines for need in further]
    added = sum(numbers)
    check_counts(instance.job_count, len(kept) + added, instance.type_count)
    rows = np.append(kept, np.full(added, NEW_ROW))
    columns = picked(instance, Owner.MACHINE, rows)
    names = unused_names("Machine", len(kept) + 1, columns["machine_names"].tolist())
    columns["machine_names"][len(kept) :] = list(islice(names, added))
    columns["activation_costs"][len(kept) :] = np.repeat([n.costs for n in further], numbers, 0)
    capacities = np.repeat([need.capacity for need in further], numbers)
    columns["capacities"] = np.append(instance.capacities[kept], capacities)
    fleet = instance.replace(**columns, **relinked_columns(instance, rows, rows))
    _sufficient.add(fleet)
    return fleet


def _marked_machines(instance: Instance) -> Bools:
    """Those that a job refers to, or that carry something of the user's."""
    marked = tied_machines(instance)
    marked[instance.homes[instance.homes != NO_MACHINE]] = True
    marked |= [not _GENERATED_NAME.fullmatch(name) for name in instance.machine_names]
    for texts in instance.machine_columns.values():
        marked |= texts != ""
    return marked
