"""Asking how few machines, or which cheapest ones, finish by a deadline."""

import math
from collections.abc import Mapping
from datetime import timedelta

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import listed, quoted, squeeze
from solver_core.model.arguments import by_name, checked, limits, number
from solver_core.model.fields import FIELDS, Content, Owner
from solver_core.model.instance import Instance
from solver_core.model.price_list import OFF, is_off
from solver_core.planning.refitting import with_fresh_machines
from solver_core.planning.rows import changeovers_on

ON = "On"


@checked(jobs=Instance, prices=by_name, capacity=limits)
def fleet_for_deadline(
    jobs: Instance,
    deadline: float | timedelta,
    prices: Mapping[str, float] | None = None,
    *,
    capacity: float | Mapping[str, float] = math.inf,
) -> Instance:
    """The jobs on any number of machines, for the cheapest fleet that meets the deadline.

    The instance has `any_number` set: after a change, `solve` adds the machines that it lacks.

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
    names, sources = _types_of(jobs, prices)
    costs = np.array(list(prices.values()) if prices else [1], np.float64)
    if not (costs >= 0).all() or np.isinf(costs).any():
        raise InputError("A price must be a number from 0 up")
    if isinstance(capacity, Mapping):
        capacities = np.full(len(names), math.inf)
        places = {squeeze(name): kind for kind, name in enumerate(names)}
        for name, limit in capacity.items():
            if squeeze(name) in places:
                capacities[places[squeeze(name)]] = limit
            elif not is_off(name) and squeeze(name) not in map(squeeze, jobs.type_names):
                raise InputError(
                    f"{quoted(name)} has a capacity, but the types are {listed(names)}"
                )
    else:
        capacities = np.full(len(names), capacity, np.float64)
    of_machines = (Content.MACHINE, Content.MACHINE_SET)
    dropped = {f.name: None for f in FIELDS if f.owner is Owner.MACHINE or f.content in of_machines}
    offers = np.where(np.eye(len(names), dtype=bool), costs, np.inf)
    one_of_each = {
        "sizes": np.column_stack([np.full(jobs.job_count, np.inf), jobs.sizes[:, sources]]),
        "changeovers": changeovers_on(jobs, [0, *sources]),
        "type_names": [OFF, *names],
        "speeds": np.ones(len(names)),
        "activation_costs": np.column_stack([np.zeros(len(names)), offers]),
        "capacities": capacities,
    }
    price_list = jobs.replace(
        **dropped | one_of_each,
        deadline=deadline,
        minimise="spend",
        max_moves=None,
        any_number=True,
    )
    return with_fresh_machines(price_list)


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
        changeovers=changeovers_on(instance, [0, *range(instance.type_count)]),
        type_names=[OFF, *([ON] if names == ("Standard",) else names)],
    )


def _types_of(jobs: Instance, prices: Mapping[str, float] | None) -> tuple[list[str], list[int]]:
    """The types that are for sale, and for each the jobs' type that gives its times."""
    own = {name: t for t, name in enumerate(jobs.type_names) if not is_off(name)}
    if not own or prices == {}:
        raise InputError("There is no type that can run a job")
    if prices is None:
        if len(own) > 1:
            raise InputError(f"The jobs have sizes for {listed(list(own))}: each needs a price")
        return [ON if name == "Standard" else name for name in own], [*own.values()]
    loose = {squeeze(name): t for name, t in own.items()}
    columns = [own.get(name, loose.get(squeeze(name), -1)) for name in prices]
    if len(own) == 1 and max(columns) < 0:
        columns = [*own.values()] * len(prices)
    for name, column in zip(prices, columns, strict=True):
        if column < 0:
            raise InputError(
                f"{quoted(name)} has a price, but the jobs have sizes only for {listed(list(own))}"
            )
    return list(prices), columns
