"""`balance`: sizes and machines in, the names for each machine out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver_core.api.builder import Model, Time
from solver_core.api.tables import (
    PerRow,
    capacity_per_type,
    downtime_per_machine,
    jobs_of,
    machines_of,
    names_after,
    per_row,
)
from solver_core.base.errors import InputError
from solver_core.model.arguments import by_name, checked
from solver_core.model.fields import FIELD, FIELDS, Content, Field, Owner
from solver_core.model.result import Options, Result
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.fleet import fleet_for_deadline
from solver_core.planning.refitting import with_working_machines_first
from solver_core.report.fleet import shown_machines
from solver_core.report.summary import headline
from solver_core.solve import solve


@dataclass(frozen=True, kw_only=True, repr=False)
class Balanced(Result):
    """What `balance` returns: a `Result` that always has a schedule, with the jobs by your keys.

    Attributes:
        groups: For each machine's name, its jobs in running order. A job is its key in `sizes`, or
            its position if that is a list. A fleet that was sized for a deadline has no empty
            group.
        rejected: The jobs that run nowhere. Only a job with a penalty can be among them.
        times: For each job that runs, its (start, end). Jobs that share a key have their first
            start and their last end.

    Examples:
        >>> sorted(balance([5, 3, 2], 2).groups.values())
        [[0], [1, 2]]
    """

    schedule: Schedule
    groups: dict[str, list[Any]]
    rejected: list[Any]
    times: dict[Any, tuple[float, float]]


class NoSchedule(InputError):
    """Raised by `balance` if no plan keeps the rules, or if none was found in the time.

    Attributes:
        result: Its `status` tells which, and its `reason` names the rules that clash.

    Examples:
        >>> try:
        ...     balance({"cut": 5}, 2, deadline=4)
        ... except NoSchedule as error:
        ...     print(error.result.status)
        infeasible
    """

    def __init__(self, result: Result) -> None:
        super().__init__(headline(result))
        self.result = result

    def __reduce__(self) -> tuple[object, ...]:
        return NoSchedule, (self.result,)


@checked(Options, prices=by_name)
def balance(
    sizes: PerRow,
    machines: int | PerRow | None = None,
    *,
    deadline: Time | None = None,
    prices: Mapping[str, float] | None = None,
    together: PerRow | None = None,
    apart: PerRow | None = None,
    only_on: PerRow | None = None,
    pins: PerRow | None = None,
    penalties: PerRow | None = None,
    demands: PerRow | None = None,
    capacity: float | PerRow | None = None,
    busy_until: Time | PerRow | None = None,
    homes: PerRow | None = None,
    max_moves: int | None = None,
    families: PerRow | None = None,
    setups: Time | PerRow | None = None,
    changeovers: Mapping[Any, Any] | None = None,
    releases: Time | PerRow | None = None,
    after: PerRow | None = None,
    downtime: PerRow | None = None,
    dues: Time | PerRow | None = None,
    late_costs: float | PerRow | None = None,
    minimise: str = "time",
    psi: float = 1.0,
    phi: float = 2.0,
    time_unit: str = "",
    **options: Any,
) -> Balanced:
    """Spread jobs over machines so that the last one finishes as early as can be.

    A rule for jobs is a dict or Series from some of the jobs' keys, or a list with a value for
    every job. None, NaN, NA and NaT mean no rule. Any time may be a timedelta.

    Args:
        sizes: A dict, a list or a pandas Series of numbers. For a size per machine type: a
            DataFrame with a column for each type, or a dict for each job. A job cannot run on a
            type for which it has no size.
        machines: Their number, their speeds, their names, or a dict from name to speed. With
            sizes per type: a dict from type to number. Leave it out, and give a `deadline`, to
            find the fewest machines.
        deadline: No job ends later.
        prices: The price of a machine of each type. With a `deadline` and no `machines`, the
            cheapest fleet is found.
        together: A label per job. Jobs that share one share a machine.
        apart: A label per job. No two jobs that share one share a machine.
        only_on: The names of the machines that may run a job.
        pins: The name of the machine that must run a job.
        penalties: The cost of rejecting a job.
        demands: What a job takes of a machine's capacity; by default 1.
        capacity: One for all machines, or one for each; with `prices`, for each type. Without
            demands it caps the number of jobs.
        busy_until: The time at which all machines start, or each.
        homes: A job's present machine. Among plans of equal cost, fewer moves win.
        max_moves: The most jobs that may leave their home.
        families: A label per job. A job needs no set-up after one of its own family.
        setups: The time that a machine needs before a job, at any speed.
        changeovers: `{(from, to): time}` between families, or another form that `Model` takes.
            They replace the set-ups.
        releases: The time before which a job does not start.
        after: The keys of the jobs that must end before a job starts.
        downtime: A list of (from, to) for all machines, or one for each. Work pauses in it.
        dues: The time after which a job is late.
        late_costs: The cost of a job's being one unit of time late; by default 1.
        minimise: With "lateness", the cost is that of the late jobs instead of the finish.
        psi: The weight of the makespan in the cost; the rest is on the sum of load ** phi.
        phi: The power of the loads.
        time_unit: The unit of plain times, and of the result. Sizes that are timedeltas make it
            "s" by default.
        **options: Those of `Options`, such as `time_limit`, `gap` and `reproducible`.

    Raises:
        NoSchedule: The rules cannot all be kept, or no plan was found in the time.
        InputError: A value is out of range, or a name matches nothing.

    Examples:
        >>> hours = {"cut": 6, "weld": 3, "drill": 2, "paint": 1}
        >>> result = balance(hours, 2)
        >>> sorted(result.groups.values()), result.cost, result.lower_bound
        ([['cut'], ['weld', 'drill', 'paint']], 6.0, 6.0)
        >>> balance(hours, 2, together={"cut": "frame", "paint": "frame"}).cost
        7.0
        >>> len(balance(hours, deadline=6).groups)
        2
        >>> balance({"cut": 6, "weld": 3}, 2, after={"weld": "cut"}).times["weld"]
        (6.0, 9.0)
    """
    given = _by_field(locals())
    settings = Options(**options)
    _check_goal(minimise, machines, dues)
    keys, amounts, types = jobs_of(sizes, machines if prices is None else prices)
    if after is not None:
        known = {key: str(key) for key in keys}
        cells = per_row(after, keys, "after", "job")
        given[FIELD["after"]] = [names_after(cell, known) for cell in cells]
    model = Model(types or ["Standard"], **{f.name: v for f, v in given.items() if not f.is_column})
    for key, size, own in zip(keys, amounts, _rows(given, Owner.JOB, keys), strict=True):
        model.add_job(str(key), size, **own)
    if machines is not None:
        if prices is not None:
            raise InputError("prices choose the machines, so machines cannot be given as well")
        fleet = machines_of(machines, types)
        if downtime is not None:
            given[FIELD["downtime"]] = downtime_per_machine(downtime, len(fleet))
        for key, own in zip(fleet, _rows(given, Owner.MACHINE, list(fleet)), strict=True):
            model.add_machine(key, **fleet[key], **own)
        instance = model.instance()
    elif deadline is None:
        raise InputError("Give the machines, or a deadline for which to find the fewest")
    elif tied := [field.name for field in given if _needs_machines(field)]:
        raise InputError(f"Rules such as {tied[0]} need given machines")
    else:
        model.add_machine("Machine 1")
        instance = fleet_for_deadline(
            model.instance(), deadline, prices, capacity=capacity_per_type(capacity, prices)
        )
    result = solve(instance, settings)
    if (schedule := result.schedule) is None:
        raise NoSchedule(result)
    if machines is None:
        schedule = with_working_machines_first(schedule)
    names = schedule.instance.machine_names
    return Balanced(
        **vars(replace(result, schedule=schedule)),
        groups={names[i]: [keys[j] for j in schedule.jobs_on(i)] for i in shown_machines(schedule)},
        rejected=[keys[j] for j in schedule.jobs_on(REJECTED)],
        times=_times(schedule, keys),
    )


def _check_goal(goal: Any, machines: Any, dues: Any) -> None:
    if not isinstance(goal, str) or goal not in ("time", "lateness"):
        raise InputError(f'minimise must be "time" or "lateness", not {goal!r:.60}')
    if goal == "lateness" and (machines is None or dues is None):
        raise InputError('minimise="lateness" needs dues, and given machines')


def _times(schedule: Schedule, keys: list[Any]) -> dict[Any, tuple[float, float]]:
    times: dict[Any, tuple[float, float]] = {}
    starts, ends = schedule.starts.tolist(), schedule.ends.tolist()
    for job in np.flatnonzero(schedule.assignment != REJECTED).tolist():
        start, end = times.get(keys[job], (math.inf, 0.0))
        times[keys[job]] = min(start, starts[job]), max(end, ends[job])
    return times


def _by_field(arguments: dict[str, Any]) -> dict[Field, Any]:
    """The rules and settings that were given, each under its field's name or key."""
    found = {f: arguments.get(f.name, arguments.get(f.key)) for f in FIELDS if f.name != "sizes"}
    return {field: value for field, value in found.items() if value is not None}


def _rows(given: dict[Field, Any], owner: Owner, keys: list[Any]) -> list[dict[str, Any]]:
    """The keywords of `Model.add_job` or `add_machine` for each job or machine."""
    rules = {
        f.key: per_row(values, keys, f.name if owner is Owner.JOB else f.key, owner.name.lower())
        for f, values in given.items()
        if f.owner is owner
    }
    return [{key: column[row] for key, column in rules.items()} for row in range(len(keys))]


def _needs_machines(field: Field) -> bool:
    """A capacity can belong to a type, but no other trait of a machine can."""
    if field.owner is Owner.MACHINE:
        return field.name != "capacities"
    return field.content in (Content.MACHINE, Content.MACHINE_SET) or field.name == "max_moves"
